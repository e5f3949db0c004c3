/** [ms from the first, R or W, offset, bytes]. Each sample below holds these, written out by hand. */
export const REQUESTS = [
  [0, 'R', 51_200, 4096],
  [1.5, 'W', 2 ** 41, 8192],
  [4, 'R', 0, 65_536],
  [1004.25, 'W', 10_240, 1536],
];

export const SAMPLES = {
  spc: '0,100,4096,R,7.000000\n1,4294967296,8192,W,7.001500\n0,0,65536,R,7.004000\n1,20,1536,W,8.004250\n',
  msr: `128166372000000001,srv,0,Read,51200,4096,1201
128166372000015001,srv,1,Write,2199023255552,8192,77
128166372000040001,srv,0,Read,0,65536,901
128166372010042501,srv,1,Write,10240,1536,5
`,
  blkparse: `  8,0    1        1     0.000000000   697  Q   R 100 + 8 [cat]
  8,0    1        2     0.000001000   697  P   N [cat]
  8,16   0        1     0.001500000   698  Q  WS 4294967296 + 16 [dd]
  8,0    1        4     0.002000000     0  C   R 100 + 8 [0]
  8,0    1        5     0.004000000   697  Q  RA 0 + 128 [cat]
  8,16   0        2     1.004250000   698  Q   W 20 + 3 [dd]
CPU0 (8,0):
 Reads Queued:           2,       68KiB\t Writes Queued:           0,        0KiB
Events (8,0): 6 entries
`,
  'fio-iolog-v2': `fio version 2 iolog
/dev/sda add
/dev/sda open
/dev/sda read 51200 4096
/dev/sda wait 1500 0
/dev/sdb write 2199023255552 8192
/dev/sda wait 2500 0
/dev/sda read 0 65536
/dev/sda sync 0 0
/dev/sda wait 1000250 0
/dev/sdb write 10240 1536
/dev/sda close
`,
  'fio-iolog-v3': `fio version 3 iolog
10 /dev/sda add
100 /dev/sda read 51200 4096
1600 /dev/sdb write 2199023255552 8192
4100 /dev/sda read 0 65536
4200 /dev/sda trim 0 512
1004350 /dev/sdb write 10240 1536
`,
  alibaba: `0,R,51200,4096,1577808000000000
1,W,2199023255552,8192,1577808000001500
0,R,0,65536,1577808000004000
1,W,10240,1536,1577808001004250
`,
  'disksim-ascii': '10.000000 0 100 8 1\n11.500000 1 4294967296 16 0\n14.000000 0 0 128 1\n1014.250000 1 20 3 0\n',
  'disksim-validate': `R Miss 100 8 1000.00 500.00
W Hit 4294967296 16 2000.50 499.50
R Doub 0 128 250.00 1000000.00
W Miss 20 3 900.00 0.00
`,
  systor: `Timestamp,Response,IOType,LUN,Offset,Size
1456200000.000000000,0.000195,R,0,51200,4096
1456200000.001500000,0.000807,W,1,2199023255552,8192
1456200000.004000000,0.000270,R,0,0,65536
1456200001.004250000,0.000167,W,1,10240,1536
`,
  fiu: `71000000000000 900 nfsd 100 8 R 2 0 0ceabec78138093c66cc59ee7192d0d7
71000001500000 901 Web Content 4294967296 16 W 2 1 602c595ba5e3f4d03208c155c2e4e6be
71000004000000 900 nfsd 0 128 R 2 0 403a290b4230d4e81933f5a302c27e4b
71001004250000 900 nfsd 20 3 W 2 1 8cd094b85741cca6e7d83cb64693bb1f
`,
  biosnoop: `TIME(s) COMM PID DISK T SECTOR BYTES LAT(ms)
0.000000 cat 400 sda R 100 4096 0.33
0.001500 Pool 2 R 401 sdb W 4294967296 8192 0.62
0.004000 kworker/1:2 402 sda R 0 65536 0.68
1.004250 mozStorage #1 403 sdb W 20 1536 0.56
`,
  thesios: `filename,file_offset,application,c_time,io_zone,redundancy_type,op_type,service_class,from_flash_cache,\
cache_hit,request_io_size_bytes,disk_io_size_bytes,response_io_size_bytes,start_time,disk_time
f0,51200,app,17,WARM,REPLICATED,READ,OTHER,0,1,4096,0,7,1705400000.000000,0.0
f1,2199023255552,app,17,WARM,REPLICATED,WRITE,OTHER,0,0,8192,0,0,1705400000.001500,0.0
f0,0,app,17,COLD,REPLICATED,READ,OTHER,0,0,65536,7,7,1705400000.004000,0.008
f1,10240,app,17,WARM,REPLICATED,WRITE,OTHER,0,0,1536,0,0,1705400001.004250,0.0
`,
  csv: `op,time_ms,disk,size_bytes,lba
read,0.0,a,4096,100
write,1.5,b,8192,4294967296
read,4.0,a,65536,0
write,1004.25,b,1536,20
`,
};

/** These hold the same requests at times that their formats or columns can state: 0, 1, 1 and 3 seconds. */
export const COARSE_SAMPLES = [
  [
    'tencent-cbs',
    '1538400000,100,8,0,1101\n1538400001,4294967296,16,1,12\n1538400001,0,128,0,1101\n1538400003,20,3,1,12\n',
  ],
  [
    'fio-latency',
    `5, 82358, 0, 4096, 51200, 0
1005, 40618, 1, 8192, 2199023255552, 0
1005, 46730, 0, 65536, 0, 1
2000, 9000, 2, 4096, 8192, 0
3005, 83074, 1, 1536, 10240, 0
`,
  ],
  ['csv', 'time_s,op,bytes,lbn\n0,28,4096,100\n1,8a,8192,4294967296\n1,35,0,0\n1,0x08,65536,0\n3,2A,1536,20\n'],
  ['csv', 'time_s,op,bytes,lbn\n0,40,4096,100\n1,138,8192,4294967296\n1,8,65536,0\n3,42,1536,20\n'],
  [
    'csv',
    'time_s,rwbs,bytes,lbn\n0,RA,4096,100\n1,WFS,8192,4294967296\n1,DS,512,8\n1,RM,65536,0\n2,FF,0,0\n3,W,1536,20\n',
  ],
  ['csv', 'time_ms,disk,lbn,sectors,op\n0,0,100,8,28\n1000,0,4294967296,16,2a\n1000,0,0,128,28\n3000,0,20,3,2a\n'],
];

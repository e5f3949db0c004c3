import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readBlockTrace } from '../../src/formats/block.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { COARSE_SAMPLES, REQUESTS, SAMPLES } from './block-samples.ts';

/** Each request as [ms from the first, R or W, offset, bytes]. */
async function read(content, options = {}) {
  const rows = [];
  const trace = await readBlockTrace(
    nodeFiles,
    scratchFile(content),
    options,
    ({ timeNs, isWrite, offsetBytes, bytes }) => {
      rows.push([timeNs, isWrite ? 'W' : 'R', offsetBytes, bytes]);
    },
  );
  return { ...trace, requests: rows.map(([timeNs, ...rest]) => [(timeNs - rows[0][0]) / 1e6, ...rest]) };
}

const refused = (content, options = {}) => refusal(read(content, options));
const cells = (text, change) =>
  text.replace(/^.+$/gm, (line) => change(line.trim().split(text.includes(' + ') ? / +/ : /[ ,\t]+/)));

const SAVINGS: [string, (text: string) => string | Uint8Array][] = [
  ['as it is', (text) => text],
  ['with no final newline', (text) => text.trimEnd()],
  ['with a mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['in UTF-16, packed', (text) => gzipSync(Buffer.from(text, 'utf16le'))],
  ['under a title in Latin-1', (text) => Buffer.from(`Mesuré le 3 mars 2024, en µs\n\n${text}`, 'latin1')],
  ['with comments and empty rows', (text) => `# note\n${text.replaceAll('\n', '\n\n;;;\n// 1 2 3\n')}`],
  ['in capitals', (text) => text.toUpperCase()],
  ['in small letters', (text) => text.toLowerCase()],
  ['with tabs', (text) => cells(text, (row) => row.join('\t'))],
  [
    'with semicolons and decimal commas',
    (text) => cells(text, (row) => `${row.join(';')};`).replace(/(?<=\d)\.(?=\d)/g, ','),
  ],
  ['in quotes', (text) => cells(text, (row) => row.map((cell) => `"${cell}"`).join(','))],
  ['with each row in one cell', (text) => text.replace(/^.+$/gm, '"$&"')],
];

describe.each(Object.entries(SAMPLES))('%s', (format, text) => {
  it.each(SAVINGS)('is detected and read %s', async (_, save) => {
    expect(await read(save(text))).toMatchObject({ format, requests: REQUESTS });
  });

  it('can be forced', async () => {
    expect((await read(text, { format })).requests).toEqual(REQUESTS);
  });

  it('gives the line of a bad row, be it the first, the last or one in between', async () => {
    for (const [, , , bytes] of REQUESTS) {
      const size = new RegExp(`(?<=[\\w+][ ,])(?:${bytes}|${Number(bytes) / 512})(?=[ ,](?!iolog)|$)`);
      const lines = text.split('\n');
      const index = lines.findIndex((line) => size.test(line));
      for (const damage of [
        (line) => line.replace(size, '-$&'),
        (line) => line.replace(size, 'x'),
        (line) => line.slice(0, line.search(size) - 1),
      ])
        expect(await refused(lines.with(index, damage(lines[index])).join('\n'))).toContain(`line ${index + 1}: `);
    }
  });

  it('refuses prose after the requests', async () => {
    expect(await refused(`${text}the end\n`)).toContain(`line ${text.split('\n').length}: `);
  });
});

describe.each(COARSE_SAMPLES)('%s, sample %#', (format, text) => {
  const requests = REQUESTS.map(([, ...rest], index) => [[0, 1000, 1000, 3000][index], ...rest]);
  it.each(SAVINGS)('is detected and read %s', async (_, save) => {
    expect(await read(save(text))).toMatchObject({ format, requests, warnings: [] });
  });
});

it('keeps every tick of timestamps past 2^53', async () => {
  const { requests } = await read('128166372999999999,h,0,Read,0,512,1\n128166373000000002,h,0,Read,0,512,1\n');
  expect(requests[1][0]).toBe(0.0003);
  const respelled = await read('1.28166372999999999E+17,h,0,Read,0,512,1\n128166373000000002.0,h,0,Read,0,512,1\n');
  expect(respelled.requests).toEqual(requests);
});

it('takes the liberties of the SPC specification', async () => {
  expect((await read('0, 8, 0, r, 1.5, extra, 7\n0,9,512,W,2\n')).requests).toEqual([
    [0, 'R', 4096, 0],
    [500, 'W', 4608, 512],
  ]);
});

it("reads DiskSim's flags as hexadecimal", async () => {
  const { requests } = await read('1.0 0 0 1 a\n2.0 0 0 1 1b\n3.0 0 0 1 10\n');
  expect(requests.map(([, operation]) => operation)).toEqual(['W', 'R', 'W']);
});

describe('blkparse', () => {
  const line = (time, rest) => `  8,0    1   1  ${time}  77  ${rest}\n`;

  it('counts only what moves data', async () => {
    const others = [
      'Q FWS [jbd2]',
      'Q FWS 0 [jbd2]',
      'Q WS 0 + 0 [x]',
      'Q D 8 + 8 [x]',
      'D N 0 (00 ..) [x]',
      'D R 8 (12 01 ..) [x]',
      'm N cfq7 insert',
      'UT N [x] 1',
    ];
    const { totals } = await read(['Q WBS 8 + 8 [a b]', ...others].map((rest) => line('0.1', rest)).join(''));
    expect([totals.requests, totals.writes, totals.otherOperations]).toEqual([1, 1, 4]);
  });

  it('falls back on D, then on C, and finds a Q however late', async () => {
    const [queued, issued, completed] = ['Q', 'D', 'C'].map((action) => line('0.1', `${action} R 8 + 8 [0]`));
    expect((await read(completed + issued)).action).toBe('D');
    expect((await read(completed)).action).toBe('C');
    expect(await read(issued.repeat(500) + queued)).toMatchObject({ action: 'Q', totals: { requests: 1 } });
    expect((await read(queued + issued + issued, { action: 'D' })).totals.requests).toBe(2);
    expect(await refused(issued, { action: 'Q' })).toContain('It has some with D');
  });

  it('reads the usual lines of a long capture as it reads any others', async () => {
    const events = Array.from({ length: 3000 }, (_, at) =>
      line(
        `${at >> 3}.${String(at * 333_331).padStart(9, '0')}`,
        `${'QGDC'[at % 4]} ${['R', 'WS', 'RA'][at % 3]} ${at * 1e7} + ${at % 5} [x]`,
      ).replace('8,0', `8,${at % 7}`),
    ).join('');
    for (const action of ['Q', 'D']) {
      const [usual, tabbed] = [await read(events, { action }), await read(events.replace(/ +/g, '\t'), { action })];
      expect([usual.totals.requests, usual.totals.otherOperations]).toEqual([600, 150]);
      expect(usual).toEqual(tabbed);
    }
    expect(await refused(events + line('9.000000000', 'Q R 8 + 99999999 [x]'))).toMatch(/line 3001: .*over the limit/);
  });

  it('joins a device that a spreadsheet cut in two', async () => {
    const { totals } = await read(SAMPLES.blkparse.replaceAll(',', ';'));
    expect(totals.devices.map(({ name }) => name)).toEqual(['8,0', '8,16']);
  });

  it('restores a time before the origin', async () => {
    const { totals } = await read(line('1266874889.709551116', 'Q R 8 + 8 [x]') + line('0.000000100', 'Q R 8 + 8 [x]'));
    expect(totals.durationNs).toBe(600);
  });
});

describe('named columns', () => {
  it.each([
    ['Device,Op,Sector,Sectors,Time (ms)\n0,R,2,1,1\n0,W,4,2,3\n', {}],
    ['# time_us offset length rw\n1000 1024 512 read\n3000 2048 1024 write\n', {}],
    ['note,lba,size,is_write,timeNs\n"a, ""b""",2,512,0,0\n,4,1024,1,2000000\n', {}],
    ['offset;bytes;type;timestamp\n1024;512;R;2024-03-01 23:59:59,999\n2048;1024;W;2024-03-02 00:00:00,001\n', {}],
    ['time_s,offset,size,op\n1700000000.999999999,1024,512,R\n1700000001.001999999,2048,1024,W\n', {}],
    [
      'when,where,n,what\n1,2,1,R\n3,4,2,W\n',
      {
        columns: { time: 'When', address: 'where', size: 3, operation: 'what' },
        timeUnit: 'ms',
        addressUnit: 'sectors',
        sizeUnit: 'sectors',
      },
    ],
    [
      'R,1024,512,1\nW,2048,1024,3\n',
      { columns: { operation: 1, address: 2, size: 3, time: 4 }, timeUnit: 'ms', addressUnit: 'bytes' },
    ],
  ])('reads %j', async (text, options) => {
    const requests = [
      [0, 'R', 1024, 512],
      [2, 'W', 2048, 1024],
    ];
    expect(await read(text, options)).toMatchObject({ format: 'csv', requests });
  });

  it.each([
    ['spc', 'ASU,LBA,Size,Opcode,Timestamp'],
    ['msr', 'Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime'],
    ['alibaba', 'device_id,opcode,offset,length,timestamp'],
    ['disksim-ascii', 'time device blkno size flags'],
  ])("leaves %s its format under its publisher's names, repeated or not", async (format, header) => {
    expect(await read(`${header}\n${SAMPLES[format]}${header}\n`)).toMatchObject({ format, requests: REQUESTS });
  });
});

it.each([
  ['time,offset,size,op\n1,0,512,R\n', /line 1: .*"time".*--time-unit.*`timeUnit`/],
  ['time_s,address,size,op\n1,0,512,R\n', /--address-unit/],
  ['time_s,lba,length,op\n1,0,8,R\n', /--size-unit/],
  ['time_s,lba,offset,bytes,op\n1,0,0,512,R\n', /"lba" or "offset".*--columns address=NAME/],
  ['time_s,offset,size,kind\n1,0,512,W\n', /--columns operation=NAME/],
  ['when,offset,size,op\n1,0,512,W\n2,0,512,W\n', /--columns time=NAME/],
  ['time_s,offset,size,op\n1,0,512,7\n', /line 2: "7" is not an operation.*--operations/],
  ['time_s,offset,size,op\n1,0,512,R\n1,5,0,512,R\n', /line 3: .*too many columns/],
  ['0,8,512,R,0,25\n0,8,512,R,0,5\n', /decimals of the time.*--format spc/],
  ['938513000 4 26 16 0\n938828000 3 19 16 1\n', /nanoseconds.*--time-unit/],
  ['0;8;8.192;R;1\n0;8;512;R;2\n', /line 1: .*thousands separator/],
  ['1.28166E+17,h,0,Read,0,512,1\n128166372000000000,h,0,Read,0,512,1\n', /line 1: .*scientific notation/],
  ['1.28166E+17,h,0,Read,0,512,1\n', /line 1: .*msr.*scientific notation/],
  ['0;657 728;8 192;R;0,5\n', /line 1: .*spc.*"657 728" has thousands separators/],
  ['0,8,512,R,1\n0,8,2147483648,R,1\n', /line 2: .*limit of 1 GiB/],
  ['0,8,512,R,1\n0,99999999999999,512,R,1\n', /line 2: .*limit of 8 PiB/],
  ['fio version 2 iolog\nf add\n', /no read or write/],
  ['1\tI\t0\t5000\n2\tP\t40\t900\n', /line 1: this is not a block trace/],
  ['0,8,512,R,1\n0,8,\0', /line 2: .*binary/],
])('refuses %j', async (text, message) => {
  expect(await refused(text)).toMatch(message);
});

it('refuses an endless line, a gzip bomb and endless devices', async () => {
  expect(await refused(SAMPLES.spc + '1'.repeat(100_000))).toMatch(/line 5: .*65536 characters/);
  expect(await refused(gzipSync('0,8,512,R,1\n'.repeat(500_000)))).toContain('200 times');
  const devices = Array.from({ length: 65_537 }, (_, device) => `${device},8,512,R,1\n`);
  expect(await refused(devices.join(''))).toMatch(/line 65537: .*65,536 devices/);
});

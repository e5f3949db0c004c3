import type { Notation } from './operations.ts';
import type { BlockFormat, Role, SizeUnit, TimeUnit } from './vocabulary.ts';

/** A format with one request a row. Columns count from 0; −1 is one that the format lacks. */
export interface Table extends Readonly<Record<Role, number>> {
  /** For messages. */
  readonly name: string;
  /** The first part of a device's name. */
  readonly host: number;
  /** A name that may hold spaces. */
  readonly process: number;
  readonly minCells: number;
  readonly maxCells: number;
  readonly notation: Notation;
  readonly times: 'whole' | 'decimal' | 'dates';
  readonly hasNumberedDevices: boolean;
  readonly timeUnit: TimeUnit;
  readonly addressUnit: SizeUnit;
  readonly sizeUnit: SizeUnit;
}

export interface PublishedTable extends Table {
  /** As the manual gives them. A last `…` stands for any further columns. */
  readonly columns: string;
  /** The publisher's names for them, which settle the format. */
  readonly header?: string;
}

/** What a word in `columns` says of its column. A column with any other word is not read. */
const MEANINGS: Record<string, readonly [Role | 'host' | 'process', Partial<Table>?]> = {
  seconds: ['time', { timeUnit: 's' }],
  ms: ['time', { timeUnit: 'ms' }],
  µs: ['time', { timeUnit: 'us' }],
  ticks: ['time', { timeUnit: '100ns' }],
  ns: ['time', { timeUnit: 'ns' }],
  host: ['host'],
  major: ['host'],
  minor: ['device'],
  device: ['device'],
  name: ['device', { hasNumberedDevices: false }],
  process: ['process'],
  'R|W': ['operation'],
  rwbs: ['operation', { notation: 'rwbs' }],
  flags: ['operation', { notation: 'flags' }],
  is_write: ['operation', { notation: 'isWrite' }],
  direction: ['operation', { notation: 'direction' }],
  offset: ['address'],
  sector: ['address', { addressUnit: 'sectors' }],
  bytes: ['size'],
  sectors: ['size', { sizeUnit: 'sectors' }],
};

const USUAL = {
  time: -1,
  host: -1,
  device: -1,
  process: -1,
  operation: -1,
  address: -1,
  size: -1,
  notation: 'words',
  hasNumberedDevices: true,
  timeUnit: 's',
  addressUnit: 'bytes',
  sizeUnit: 'bytes',
} as const;

type Entry = readonly [format: BlockFormat, columns: string, times: Table['times'], header?: string];

const ENTRIES: readonly Entry[] = [
  ['spc', 'device,sector,bytes,R|W,seconds,…', 'decimal'],
  ['msr', 'ticks,host,device,R|W,offset,bytes,response', 'whole'],
  ['alibaba', 'device,R|W,offset,bytes,µs', 'whole'],
  ['disksim-ascii', 'ms device sector sectors flags', 'decimal'],
  ['tencent-cbs', 'seconds,sector,sectors,is_write,device', 'whole', 'Timestamp,Offset,Size,IOType,VolumeID'],
  ['fio-latency', 'ms,latency,direction,bytes,offset,…', 'whole'],
  ['systor', 'seconds,response,R|W,device,offset,bytes', 'decimal', 'Timestamp,Response,IOType,LUN,Offset,Size'],
  ['fiu', 'ns pid process sector sectors R|W major minor hash …', 'whole'],
  [
    'biosnoop',
    'seconds process pid name rwbs sector bytes latency …',
    'decimal',
    'TIME(s) COMM PID DISK T SECTOR BYTES',
  ],
  [
    'thesios',
    'name,offset,_,_,_,_,R|W,_,_,_,bytes,_,_,seconds,_,…',
    'decimal',
    'filename,file_offset,application,c_time,io_zone,redundancy_type,op_type,service_class,from_flash_cache,' +
      'cache_hit,request_io_size_bytes,disk_io_size_bytes,response_io_size_bytes,start_time',
  ],
];

function tableOf([format, columns, times, header]: Entry): PublishedTable {
  const words = columns.split(/[ ,]/).filter((word) => word !== '…');
  const table = {
    ...USUAL,
    ...(header && { header }),
    name: `${format} (${words.join(', ')})`,
    columns,
    times,
    minCells: words.length,
    maxCells: columns.endsWith('…') ? Infinity : words.length,
  };
  for (const [index, word] of words.entries()) {
    const [role, traits] = MEANINGS[word] ?? [];
    if (role) Object.assign(table, traits, { [role]: index });
  }
  return table;
}

/** The formats that differ only in their columns. */
export const TABLES: ReadonlyMap<BlockFormat, PublishedTable> = new Map(
  ENTRIES.map((entry) => [entry[0], tableOf(entry)]),
);

import { quoted } from '../../common/printable.ts';
import { BadRow, type Row } from './row.ts';
import { Timestamps } from './timestamps.ts';
import {
  UNIT_BYTES,
  UNIT_NS,
  type BlockRequest,
  type BlockTraceOptions,
  type Parser,
  type Role,
  type RowKind,
  type SizeUnit,
  type TimeUnit,
} from './vocabulary.ts';

/** How the column of operations is written: as words, as DiskSim's flags, or as the answer to a question. */
export type Notation = 'words' | 'flags' | 'isRead' | 'isWrite';

/** A format with one request a row. Columns count from 0; −1 is one that the format lacks. */
export interface Table extends Readonly<Record<Role, number>> {
  /** For messages. */
  readonly name: string;
  readonly host: number;
  readonly minCells: number;
  readonly maxCells: number;
  readonly notation: Notation;
  readonly times: 'whole' | 'decimal' | 'dates';
  readonly hasNumberedDevices: boolean;
  readonly timeUnit: TimeUnit;
  readonly addressUnit: SizeUnit;
  readonly sizeUnit: SizeUnit;
}

const USUAL = {
  host: -1,
  minCells: 5,
  maxCells: 5,
  notation: 'words',
  times: 'whole',
  hasNumberedDevices: true,
  addressUnit: 'bytes',
  sizeUnit: 'bytes',
} as const;

export const TABLES = {
  spc: {
    ...USUAL,
    name: 'spc (unit, sector, bytes, R or W, seconds)',
    device: 0,
    address: 1,
    size: 2,
    operation: 3,
    time: 4,
    maxCells: Infinity,
    times: 'decimal',
    timeUnit: 's',
    addressUnit: 'sectors',
  },
  msr: {
    ...USUAL,
    name: 'msr (timestamp, host, disk, Read or Write, offset, bytes, response time)',
    time: 0,
    host: 1,
    device: 2,
    operation: 3,
    address: 4,
    size: 5,
    minCells: 7,
    maxCells: 7,
    timeUnit: '100ns',
  },
  alibaba: {
    ...USUAL,
    name: 'alibaba (device, R or W, offset, bytes, microseconds)',
    device: 0,
    operation: 1,
    address: 2,
    size: 3,
    time: 4,
    timeUnit: 'us',
  },
  'disksim-ascii': {
    ...USUAL,
    name: 'disksim-ascii (milliseconds, device, sector, sectors, flags)',
    time: 0,
    device: 1,
    address: 2,
    size: 3,
    operation: 4,
    notation: 'flags',
    times: 'decimal',
    timeUnit: 'ms',
    addressUnit: 'sectors',
    sizeUnit: 'sectors',
  },
} as const satisfies Record<string, Table>;

type Operation = 'read' | 'write' | 'other';

/** Besides the words, blktrace's letters: RA is a read-ahead and WS a synchronous write. */
export function operationNamed(word: string): Operation | undefined {
  if (/^(?:reads?|rd|f?r[afsm]*)$/i.test(word)) return 'read';
  if (/^(?:writes?|wr|f?w[bfsm]*)$/i.test(word)) return 'write';
  return /^(?:trim|discard|unmap|flush|f?(?:data)?sync)$/i.test(word) ? 'other' : undefined;
}

function answered(word: string, yes: Operation, no: Operation): Operation | undefined {
  if (/^(?:1|true|yes)$/i.test(word)) return yes;
  return /^(?:0|false|no)$/i.test(word) ? no : undefined;
}

const NOTATIONS: Record<Notation, { readonly meaning: string; read(word: string): Operation | undefined }> = {
  words: { meaning: 'an operation such as R, W, Read or Write', read: operationNamed },
  flags: {
    meaning: 'a set of flags in hexadecimal, such as 1 for a read and 0 for a write',
    read(word) {
      if (!/^(?:0x)?[\da-f]{1,8}(?:[.,]0{1,2})?$/i.test(word)) return undefined;
      return Number.parseInt(word, 16) % 2 === 1 ? 'read' : 'write';
    },
  },
  isRead: { meaning: '1, 0, true or false', read: (word) => answered(word, 'read', 'write') },
  isWrite: { meaning: '1, 0, true or false', read: (word) => answered(word, 'write', 'read') },
};

const MAX_REMEMBERED_WORDS = 100;

export class TableParser implements Parser {
  private readonly table: Table;
  private readonly timestamps: Timestamps;
  private readonly addressBytes: number;
  private readonly sizeBytes: number;
  private readonly operations = new Map<string, Operation>();

  constructor(table: Table, { timeUnit, addressUnit, sizeUnit }: BlockTraceOptions) {
    this.table = table;
    const unit = table.times === 'dates' ? 's' : (timeUnit ?? table.timeUnit);
    this.timestamps = new Timestamps(UNIT_NS[unit], table.times === 'whole' && timeUnit === undefined);
    this.addressBytes = UNIT_BYTES[addressUnit ?? table.addressUnit];
    this.sizeBytes = UNIT_BYTES[sizeUnit ?? table.sizeUnit];
  }

  get hasTimes(): boolean {
    return this.table.time >= 0;
  }

  parse(row: Row, into: BlockRequest): RowKind {
    const { table, timestamps } = this;
    row.demandCells(table.minCells, table.maxCells, table.name);
    const operation = table.operation < 0 ? 'read' : this.operationOf(row.cell(table.operation));
    if (operation === 'other') return 'other';
    into.isWrite = operation === 'write';
    into.offsetBytes = row.whole(table.address, 'address') * this.addressBytes;
    into.bytes = row.whole(table.size, 'size') * this.sizeBytes;
    if (table.device >= 0) into.device = this.deviceOf(row);
    if (table.time >= 0)
      into.timeNs = table.times === 'dates' ? timestamps.readDate(row, table.time) : timestamps.read(row, table.time);
    return 'request';
  }

  private deviceOf(row: Row): string {
    const { device, host, hasNumberedDevices } = this.table;
    const name = hasNumberedDevices ? String(row.whole(device, 'device')) : row.cell(device);
    if (name === '') throw new BadRow('the row names no device. Complete or remove the row.');
    return host < 0 ? name : `${row.cell(host)}_${name}`;
  }

  private operationOf(word: string): Operation {
    const remembered = this.operations.get(word);
    if (remembered !== undefined) return remembered;
    const notation = NOTATIONS[this.table.notation];
    const operation = notation.read(word);
    if (operation === undefined)
      throw new BadRow(`${quoted(word)} is not ${notation.meaning}. Correct or remove the row.`);
    if (this.operations.size < MAX_REMEMBERED_WORDS) this.operations.set(word, operation);
    return operation;
  }
}

import type { Row } from './row.ts';

export const BLOCK_FORMATS = [
  'spc',
  'msr',
  'blkparse',
  'fio-iolog-v2',
  'fio-iolog-v3',
  'alibaba',
  'disksim-ascii',
  'disksim-validate',
  'tencent-cbs',
  'fio-latency',
  'systor',
  'fiu',
  'biosnoop',
  'thesios',
  'csv',
] as const;

export type BlockFormat = (typeof BLOCK_FORMATS)[number];

/** In every one of the formats, whatever the drive that was traced. */
export const TRACE_SECTOR_BYTES = 512;

export const TIME_UNITS = ['s', 'ms', 'us', '100ns', 'ns'] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];
export const UNIT_NS: Record<TimeUnit, number> = { s: 1e9, ms: 1e6, us: 1e3, '100ns': 100, ns: 1 };

export const SIZE_UNITS = ['bytes', 'sectors', 'KiB', '4KiB'] as const;
export type SizeUnit = (typeof SIZE_UNITS)[number];
export const UNIT_BYTES: Record<SizeUnit, number> = { bytes: 1, sectors: TRACE_SECTOR_BYTES, KiB: 1024, '4KiB': 4096 };

/** blkparse's actions that can stand for an arrival, best first: queued, issued, completed. */
export const ACTIONS = ['Q', 'D', 'C'] as const;
export type Action = (typeof ACTIONS)[number];

/** What `wait N` means in fio's version 2 log: N µs after the last wait as in its manual, or N ms from the start. */
export const WAITS = ['manual', 'fio'] as const;
export type Wait = (typeof WAITS)[number];

/** `skip` is any other operation, which is counted but not replayed. */
export const OPERATIONS = ['read', 'write', 'skip'] as const;
export type Operation = (typeof OPERATIONS)[number];

export const ROLES = ['time', 'device', 'operation', 'address', 'size'] as const;
export type Role = (typeof ROLES)[number];

/** What is left out is detected, or follows from the format. */
export interface BlockTraceOptions {
  readonly format?: BlockFormat | undefined;
  readonly timeUnit?: TimeUnit | undefined;
  readonly addressUnit?: SizeUnit | undefined;
  readonly sizeUnit?: SizeUnit | undefined;
  /** For `csv`: each column's name in the header, or its position from 1. */
  readonly columns?: Readonly<Partial<Record<Role, string | number | undefined>>> | undefined;
  /** What the codes in a column of operations stand for. */
  readonly operations?: Readonly<Record<string, Operation>> | undefined;
  readonly action?: Action | undefined;
  readonly wait?: Wait | undefined;
}

/** One read or write. A reader fills the same object for every row. */
export class BlockRequest {
  /** From an origin of the reader's choosing, so it may be negative. */
  timeNs = 0;
  device = '0';
  offsetBytes = 0;
  bytes = 0;
  isWrite = false;
  /** In `disksim-validate`: how long the real drive took, and how long it was then left idle. */
  measuredNs = 0;
  gapNs = 0;
}

/** A row holds a request, another operation such as a flush or a trim, or the format's own bookkeeping. */
export type RowKind = 'request' | 'other' | 'note';

/** Reads the rows of one file, in order. It throws `BadRow`. */
export interface Parser {
  parse(row: Row, into: BlockRequest): RowKind;
  /** A short cut for the line that begins at `start`, if it is sound and just as its program prints it. */
  parseUsual?(text: string, start: number, into: BlockRequest): RowKind | undefined;
  /** After the last row of a trace that has requests: the warnings about it. It may throw `BadRow` too. */
  finish?(): string[];
  /** True unless it says otherwise. */
  readonly hasTimes?: boolean;
  /** For blkparse: the best action that the rows so far have had. */
  readonly bestAction?: Action | undefined;
  /** For fio: how the waits were read, if there were any. */
  readonly wait?: Wait | undefined;
}

/** The end of a message about something that only the user can settle. */
export const settleWith = (flag: string, key: string): string =>
  `with --${flag}, or with \`${key}\` in the background entry`;

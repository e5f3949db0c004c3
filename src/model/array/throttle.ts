import { SLEEP_NS } from '../../../machines/array/resync.ts';
import type { SyncKind } from '../../../machines/array/vocabulary.ts';
import type { SyncThrottle } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { ArrayDescription } from './description.ts';
import { ROW_BYTES, ROW_SECTORS } from './geometry.ts';
import type { RequestMapping } from './mapping.ts';

/** md looks at its speed, and for other work, after every 128 KiB. */
const STEP_ROWS = 32;
/** Steps that nothing holds back reach a disk as one operation of up to this many rows. */
const MERGED_ROWS = 128;
const MAX_WINDOW_ROWS = 2048;
/** md takes its speed over the last ten marks, which are three seconds apart. */
const MARKS = 10;
const MARK_NS = 3 * NS_PER_S;
/** A rebuild that yields to deadlines does so once a request has waited for this share of its time, or for this long. */
const PATIENCE = { share: 0.25, ns: NS_PER_S / 2 };

export interface Mark {
  readonly timeNs: number;
  readonly row: number;
}

/** A rebuild or a scrub, as far as it has come. */
export interface SyncProgress {
  readonly start: Mark;
  readonly latest: Mark;
}

export const windowRowsOf = ({ cacheRows }: Pick<ArrayDescription, 'cacheRows'>): number =>
  Math.min(cacheRows, MAX_WINDOW_ROWS);

export class Throttle implements SyncThrottle {
  readonly progress: Partial<Record<SyncKind, SyncProgress>> = {};
  private kind: SyncKind = 'rebuild';
  private marks: Mark[] = [];
  private row = 0;
  /** How many requests had been taken when the step before the last, and the last, were asked for. */
  private takenAtSteps = [0, 0];
  private readonly array: ArrayDescription;
  private readonly clients: RequestMapping;
  private readonly clock: Clock;

  constructor(array: ArrayDescription, clients: RequestMapping, clock: Clock) {
    this.array = array;
    this.clients = clients;
    this.clock = clock;
  }

  begin(kind: SyncKind, row: number): void {
    const start = { timeNs: this.clock.nowNs, row };
    this.kind = kind;
    this.row = row;
    this.marks = [start];
    // One that goes on from where another failure stopped it is the same rebuild.
    if (row === 0 || this.progress[kind]?.latest.row !== row) this.progress[kind] = { start, latest: start };
  }

  advance(row: number): void {
    const {
      marks,
      clock: { nowNs },
    } = this;
    this.row = row;
    if (nowNs - marks.at(-1)!.timeNs >= MARK_NS && marks.push({ timeNs: nowNs, row }) > MARKS) marks.shift();
    this.progress[this.kind] = { start: this.progress[this.kind]!.start, latest: { timeNs: nowNs, row } };
  }

  stepEnd(from: number): number {
    const { level, rows, chunkSectors } = this.array.geometry;
    const wanted = this.hasOtherWork() && !this.isBelowMin() ? STEP_ROWS : MERGED_ROWS;
    const most = Math.min(wanted, Math.ceil(windowRowsOf(this.array) / 2));
    // The other copy of the next chunk may be on another member.
    const chunkRows = chunkSectors / ROW_SECTORS;
    return Math.min(rows, from + (level === 'raid10' ? Math.min(most, chunkRows - (from % chunkRows)) : most));
  }

  noteStep(): void {
    this.takenAtSteps = [this.takenAtSteps[1]!, this.taken];
  }

  isBelowMin(): boolean {
    const { bytes, spanNs } = this.recently();
    return bytes < (this.array.sync.min * spanNs) / NS_PER_S;
  }

  /** With half a sleep of grace, it is as often ahead of its limit as behind. */
  isAboveMax(): boolean {
    const { bytes, spanNs } = this.recently();
    return bytes > (this.array.sync.max * (spanNs + SLEEP_NS / 2)) / NS_PER_S;
  }

  hasOtherWork(): boolean {
    const { pending, bestEffortPending } = this.clients;
    return (this.heedsDeadlines ? bestEffortPending : pending.size) > 0 || this.taken > this.takenAtSteps[0]!;
  }

  isDeadlineNear(): boolean {
    if (!this.heedsDeadlines) return false;
    const { nowNs } = this.clock;
    for (const { issuedNs, deadlineNs } of this.clients.pending)
      if (deadlineNs < Infinity && nowNs - issuedNs >= Math.min(PATIENCE.ns, PATIENCE.share * (deadlineNs - issuedNs)))
        return true;
    return false;
  }

  private get heedsDeadlines(): boolean {
    return this.array.sync.policy === 'deadline';
  }

  /** Of the requests that md's rule applies to. */
  private get taken(): number {
    return this.heedsDeadlines ? this.clients.bestEffortTaken : this.clients.taken;
  }

  private recently(): { bytes: number; spanNs: number } {
    const { marks, row } = this;
    const { nowNs } = this.clock;

    return { bytes: (row - marks[0]!.row) * ROW_BYTES, spanNs: nowNs - marks[0]!.timeNs };
  }
}

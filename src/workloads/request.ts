import type { Peer, Request } from '../../machines/index.ts';
import type { Drive } from '../drives/drive.ts';
import type { Clock } from '../kernel/kernel.ts';

/** A request as observers see it. */
export interface DiskRequest extends Request {
  /** Counts from 1 in order of issue, over the whole server. */
  readonly id: number;
  /** The disk's index in the result's `disks`. */
  readonly diskIndex: number;
  readonly sector: number;
  readonly cylinder: number;
  readonly bytes: number;
  readonly issuedNs: number;
  /** Infinite for best-effort work. */
  readonly deadlineNs: number;
  /** The block's number in its stream; −1 for best-effort work. */
  readonly block: number;
}

/** A request with room for the accounts, which would otherwise need a table entry for each request in flight. */
export interface TrackedRequest extends DiskRequest {
  /** The request's place in the ledger; −1 while it is not in flight. */
  ledgerSlot: number;
  bytesTransferred: number;
  readyNs: number;
}

export interface Order {
  readonly client: Peer;
  readonly diskIndex: number;
  readonly sector: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  readonly deadlineNs: number;
  readonly block: number;
}

/** The disks, as clients see them. */
export class Storage {
  readonly clock: Clock;
  readonly drive: Drive;
  private readonly schedulers: readonly Peer[];
  private lastId = 0;

  constructor(clock: Clock, drive: Drive, schedulers: readonly Peer[]) {
    this.clock = clock;
    this.drive = drive;
    this.schedulers = schedulers;
  }

  get disks(): number {
    return this.schedulers.length;
  }

  request({ client, diskIndex, sector, bytes, isWrite, deadlineNs, block }: Order): TrackedRequest {
    return {
      id: ++this.lastId,
      isWrite,
      client,
      scheduler: this.schedulers[diskIndex]!,
      diskIndex,
      sector,
      cylinder: this.drive.cylinderOf(sector),
      bytes,
      issuedNs: this.clock.nowNs,
      deadlineNs,
      block,
      ledgerSlot: -1,
      bytesTransferred: 0,
      readyNs: NaN,
    };
  }
}

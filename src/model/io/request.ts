import type { Peer, Request } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { below, type Random } from '../../kernel/random.ts';
import { sectorsIn, type Drive } from '../drives/drive.ts';

/** A request of a block trace. The disks serve it in one or more pieces, and the result counts it once. */
export class TracedRequest {
  readonly bytes: number;
  /** The client's own count, apart from the observers', so that measuring cannot change a run. */
  piecesAwaited = 0;
  hasFailed = false;
  private piecesInFlight = 0;

  constructor(bytes: number) {
    this.bytes = bytes;
  }

  get hasEnded(): boolean {
    return this.piecesInFlight === 0;
  }

  addPiece(): void {
    this.piecesAwaited++;
    this.piecesInFlight++;
  }

  endPiece(hasFailed: boolean): void {
    this.piecesInFlight--;
    this.hasFailed ||= hasFailed;
  }
}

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
  /** Only a request that the scenario placed itself may have one. */
  readonly name: string | undefined;
  /** It comes from a load of `class: background`, for which nobody waits. */
  readonly isBackground: boolean;
  /** The request of a block trace that this is a piece of, or all of. */
  readonly traced: TracedRequest | undefined;
}

/** A request with room for the accounts, which would otherwise need a table entry for each request in flight. */
export interface TrackedRequest extends DiskRequest {
  /** The request's place in the ledger; −1 while it is not in flight. */
  ledgerSlot: number;
  bytesTransferred: number;
  readyNs: number;
}

/** For a request that ends now. One that has a deadline and fails has missed it. */
export const isMiss = ({ deadlineNs }: DiskRequest, nowNs: number, hasFailed: boolean): boolean =>
  nowNs > deadlineNs || (hasFailed && deadlineNs < Infinity);

export interface IoSpec {
  readonly client: Peer;
  readonly diskIndex: number;
  readonly sector: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  readonly deadlineNs: number;
  readonly block: number;
  readonly name?: string;
  readonly isBackground?: boolean;
  readonly traced?: TracedRequest;
}

/** The disks, as clients see them. */
export class Storage {
  readonly clock: Clock;
  readonly drive: Drive;
  readonly schedulers: readonly Peer[];
  private lastId = 0;

  constructor(clock: Clock, drive: Drive, schedulers: readonly Peer[]) {
    this.clock = clock;
    this.drive = drive;
    this.schedulers = schedulers;
  }

  get disks(): number {
    return this.schedulers.length;
  }

  /** The first sector of a random one of a disk's blocks of this size. */
  randomSector(random: Random, bytes: number): number {
    const sectors = sectorsIn(bytes);
    return below(random, Math.floor(this.drive.sectors / sectors)) * sectors;
  }

  request(order: IoSpec): TrackedRequest {
    const { client, diskIndex, sector, bytes, isWrite, deadlineNs, block, name, isBackground = false } = order;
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
      name,
      isBackground,
      traced: order.traced,
      ledgerSlot: -1,
      bytesTransferred: 0,
      readyNs: NaN,
    };
  }
}

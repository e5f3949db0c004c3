import type { Fifo, Peer } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { SECTOR_BYTES, sectorsIn } from '../../model/drives/drive.ts';
import { workaheadOf } from './admission/slack.ts';
import type { SessionDemand } from './bounds.ts';
import { timestampsOf, type RealTimeFile } from './files.ts';
import { LogicalClock } from './logical-clock.ts';
import type { Candidate } from './policies.ts';

/** The arguments of request_session(). */
export interface SessionRequest {
  readonly client: Peer;
  readonly demand: SessionDemand;
  readonly file: RealTimeFile;
  readonly firstBlock: number;
  /** The file begins again as it ends. */
  readonly loops: boolean;
  readonly aheadBytes: number;
  /** For a session that is in progress as the run begins: how much of a block its full FIFO lacks, from 0 to 1. */
  readonly phase: number | undefined;
}

/** What a session needs of the client that opened it. */
export interface SessionOwner {
  readonly scheduler: Peer;
  close(session: Session): void;
}

/** One session. A write is kept as its equivalent read, with G' = P and P' = G + B (section 2.2 of the paper). */
export class Session implements Fifo, Candidate {
  readonly request: SessionRequest;
  readonly demand: SessionDemand;
  readonly clock: LogicalClock;
  readonly scheduler: Peer;
  readonly diskIndex: number;
  readonly isWrite: boolean;
  readonly askedNs: number;
  startedNs: number | undefined = undefined;
  isClosed = false;
  /** Of its operation in progress. */
  deadlineNs = Infinity;

  /** B, and what it is to become. */
  capacityBytes = 0;
  allottedBytes = 0;
  /** M and U(M): in the present WAS, and in the one that start-up aims at. */
  blocks = 0;
  operationNs = 0;
  aimedBlocks = 0;
  aimedOperationNs = 0;
  /** As last measured. */
  workaheadNs = 0;
  roomBlocks = 0;

  /** Read into the FIFO, or written from it. */
  movedBlocks = 0;
  private lengthBlocks: number;
  private readonly owner: SessionOwner;
  private readonly time: Clock;

  constructor(request: SessionRequest, owner: SessionOwner, time: Clock) {
    const { demand, file, firstBlock, loops, aheadBytes } = request;
    this.request = request;
    this.demand = demand;
    this.owner = owner;
    this.time = time;
    this.scheduler = owner.scheduler;
    this.diskIndex = file.diskIndex;
    this.isWrite = demand.isWrite;
    this.askedNs = time.nowNs;
    this.lengthBlocks = loops ? Infinity : file.timetable.blocks - firstBlock;
    const timestamps = timestampsOf(file, demand.blockBytes, firstBlock, this.lengthBlocks);
    this.clock = new LogicalClock(time, demand.rate, aheadBytes, timestamps);
  }

  get hasStarted(): boolean {
    return this.startedNs !== undefined;
  }

  startClient(): void {
    this.clock.startClient();
  }

  stopClient(): void {
    this.clock.stopClient();
  }

  /** A recording ends with the last whole block that the client has put, and stays until that is written. */
  close(): void {
    this.isClosed = true;
    const putBlocks = Math.floor(this.clock.takenBytes / this.demand.blockBytes);
    this.lengthBlocks = this.isWrite ? Math.min(this.lengthBlocks, putBlocks) : 0;
    if (this.isWrite) this.clock.letRun();
    this.owner.close(this);
  }

  get isStarving(): boolean {
    return this.clock.hasPassed(this.starvesAtBytes);
  }

  get isEmpty(): boolean {
    return this.clock.hasPassed(this.clock.putBytes);
  }

  get isTransferred(): boolean {
    return this.blocksLeft <= 0;
  }

  /** It needs no more of the disk or of the buffer. */
  get isGone(): boolean {
    return this.isClosed && this.isTransferred;
  }

  get isOver(): boolean {
    return this.isTransferred && (this.isWrite || this.isEmpty);
  }

  get hasLateOperation(): boolean {
    return this.deadlineNs <= this.time.nowNs;
  }

  get timeUntilStarvingNs(): number {
    return this.clock.timeUntilPassedNs(this.starvesAtBytes);
  }

  get timeUntilEmptyNs(): number {
    return this.clock.timeUntilPassedNs(this.clock.putBytes);
  }

  get timeUntilRoomNs(): number {
    return this.clock.timeUntilTakenNs(this.clock.putBytes + this.demand.blockBytes - this.capacityBytes);
  }

  /** Its workahead falls to 0 unless the disk serves it. */
  get isHeadingForStarvation(): boolean {
    return !this.isStarving && this.clock.willPass(this.starvesAtBytes);
  }

  get blocksLeft(): number {
    return this.lengthBlocks - this.movedBlocks;
  }

  measure(): void {
    this.workaheadNs = workaheadOf(this.demand, this.clock.putBytes - this.clock.bytes);
    this.roomBlocks = Math.min(this.fittingBlocks, this.blocksLeft, this.demand.maxBlocks);
  }

  nextBoundNs(blocks: number): number {
    const bytes = blocks * this.demand.blockBytes;
    return this.demand.placedBoundNs(blocks, this.nextSector(blocks) + sectorsIn(bytes));
  }

  /** An operation is one request, so one that would pass the end of the file's space is placed to end there. */
  nextSector(blocks: number): number {
    const { file, firstBlock } = this.request;
    const { blockBytes } = this.demand;
    const offset = Math.floor((((firstBlock + this.movedBlocks) % file.timetable.blocks) * blockBytes) / SECTOR_BYTES);
    const sector = (file.firstSector + offset) % file.endSector;
    return Math.max(0, Math.min(sector, file.endSector - sectorsIn(blocks * blockBytes)));
  }

  /** Returns how many of the blocks were moved: a read's enter one by one, until the next does not fit. */
  move(blocks: number): number {
    const moved = this.isWrite ? blocks : Math.max(0, Math.min(blocks, this.fittingBlocks));
    this.movedBlocks += moved;
    this.updatePut();
    return moved;
  }

  /** Sets B. A read gives up what no longer fits, to read it again; returns how many blocks that is. */
  resize(bytes: number): number {
    this.capacityBytes = bytes;
    const cut = this.isWrite ? 0 : Math.max(0, -this.fittingBlocks);
    this.movedBlocks -= cut;
    this.updatePut();
    return cut;
  }

  /** How much free space a write can give up, and keep this much workahead. Its data cannot be dropped. */
  spareBytes(workaheadNs: number, takenBytes: number): number {
    const keptBytes = this.clock.bytes + this.demand.cushionBytes + (this.demand.rate * workaheadNs) / NS_PER_S;
    return Math.max(0, Math.floor(this.clock.putBytes - Math.max(keptBytes, takenBytes)));
  }

  /** Puts the session in progress: with this much workahead, or else with a full FIFO. */
  resume(workaheadNs: number | undefined): void {
    const { blockBytes, cushionBytes, rate } = this.demand;
    const heldBytes =
      workaheadNs === undefined
        ? this.capacityBytes - this.request.phase! * blockBytes
        : cushionBytes + (rate * workaheadNs) / NS_PER_S;
    if (!this.isWrite) this.movedBlocks = Math.min(Math.ceil(heldBytes / blockBytes), this.lengthBlocks);
    this.updatePut();
    this.clock.setBytes(Math.max(0, this.clock.putBytes - heldBytes));
  }

  private get starvesAtBytes(): number {
    return this.clock.putBytes - this.demand.cushionBytes;
  }

  /** A reader that is waiting for data takes it as it enters, but a writer's must be there. */
  private get fittingBlocks(): number {
    const takenBytes = this.isWrite ? this.clock.takenBytes : this.clock.wantedBytes;
    return Math.floor((takenBytes + this.capacityBytes - this.clock.putBytes) / this.demand.blockBytes);
  }

  private updatePut(): void {
    this.clock.setPut(this.movedBlocks * this.demand.blockBytes + (this.isWrite ? this.capacityBytes : 0));
  }
}

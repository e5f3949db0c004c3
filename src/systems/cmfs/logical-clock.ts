// The client's side of a session: Anderson, Osawa and Govindan 1991, sections 2.1 and 2.3.
import { NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';

/** For a variable-rate file: when each block is due, from the client's start. */
export interface Timestamps {
  readonly blockBytes: number;
  /** Block `blocks` is due as the file ends. */
  readonly blocks: number;
  readonly dueNs: (block: number) => number;
}

/**
 * C and G of a read session, in bytes, as functions of time. A moving client takes data at the rate R, a fixed
 * distance ahead of C, as far as it is due and in the FIFO. For a variable-rate file that is the client of Claim 2.
 * Reading a value changes none that is read later, so looking does not disturb a run.
 */
export class LogicalClock {
  /** The most data that was due and not yet taken. */
  mostBehindBytes = 0;
  private readonly time: Clock;
  private readonly bytesPerNs: number;
  private readonly aheadBytes: number;
  private readonly timestamps: Timestamps | undefined;
  private put = 0;
  /** C, at the last time that anything but time changed. */
  private anchorBytes = 0;
  private anchorNs = 0;
  /** The client takes nothing beyond this. */
  private limitBytes = 0;
  /** When the next block of a variable-rate file falls due; infinite if none will. */
  private nextDueNs = Infinity;
  private dueBlocks = 0;
  /** When block 0 was due, or would have been without the pauses. */
  private originNs = 0;
  private stoppedNs = 0;

  constructor(time: Clock, rate: number, aheadBytes: number, timestamps: Timestamps | undefined) {
    this.time = time;
    this.bytesPerNs = rate / NS_PER_S;
    this.aheadBytes = aheadBytes;
    this.timestamps = timestamps;
  }

  /** P. */
  get putBytes(): number {
    return this.put;
  }

  /** C. */
  get bytes(): number {
    return Math.min(this.unhinderedBytes, this.put);
  }

  /** G. */
  get takenBytes(): number {
    return Math.min(this.wantedBytes, this.put);
  }

  /** What G would be if the FIFO had it all. */
  get wantedBytes(): number {
    return Math.min(this.bytes + this.aheadBytes, this.limitBytes);
  }

  setPut(bytes: number): void {
    this.anchor();
    this.put = bytes;
  }

  /** For a session that is in progress as the run begins. */
  setBytes(bytes: number): void {
    this.anchorBytes = this.limitBytes = bytes;
  }

  startClient(): void {
    this.anchor();
    if (this.timestamps === undefined) return this.letRun();
    this.originNs += this.time.nowNs - this.stoppedNs;
    this.release(this.timestamps);
  }

  stopClient(): void {
    this.anchor();
    this.limitBytes = this.takenBytes;
    this.nextDueNs = Infinity;
    this.stoppedNs = this.time.nowNs;
  }

  /** From now on only P holds the clock back. */
  letRun(): void {
    this.anchor();
    this.limitBytes = this.nextDueNs = Infinity;
  }

  /** Whether C is beyond a place, or would be if P let it. Half a nanosecond is allowed for rounding. */
  hasPassed(bytes: number): boolean {
    return this.unhinderedBytes > bytes + this.bytesPerNs / 2;
  }

  /** Whether C will pass a place with no further move by the client. */
  willPass(bytes: number): boolean {
    this.catchUp();
    return this.limitBytes > bytes + this.bytesPerNs / 2;
  }

  /** No later than the time until `hasPassed`, in whole nanoseconds and at least one. */
  timeUntilPassedNs(bytes: number): number {
    return this.timeUntilNs(bytes - this.bytes, this.willPass(bytes)) + 1;
  }

  /** No later than the time until the client has taken this much, likewise. */
  timeUntilTakenNs(bytes: number): number {
    return Math.max(1, this.timeUntilNs(bytes - this.wantedBytes, this.limitBytes >= bytes));
  }

  private timeUntilNs(bytesLeft: number, isDue: boolean): number {
    return Math.max(Math.ceil(bytesLeft / this.bytesPerNs), isDue ? 0 : this.nextDueNs - this.time.nowNs);
  }

  private get unhinderedBytes(): number {
    this.catchUp();
    return this.unhinderedAt(this.time.nowNs);
  }

  private unhinderedAt(timeNs: number): number {
    return Math.min(this.anchorBytes + (timeNs - this.anchorNs) * this.bytesPerNs, this.limitBytes);
  }

  private anchor(): void {
    this.anchorBytes = this.bytes;
    this.anchorNs = this.time.nowNs;
  }

  private catchUp(): void {
    while (this.nextDueNs <= this.time.nowNs) {
      // A client that is waiting for data goes on waiting, so nothing changes for it.
      if (this.limitBytes <= this.put) {
        this.anchorBytes = this.unhinderedAt(this.nextDueNs);
        this.anchorNs = this.nextDueNs;
      }
      const clockBytes = Math.min(this.unhinderedAt(this.nextDueNs), this.put);
      this.dueBlocks++;
      this.release(this.timestamps!);
      if (this.limitBytes < Infinity)
        this.mostBehindBytes = Math.max(this.mostBehindBytes, this.limitBytes - clockBytes);
    }
  }

  private release({ blockBytes, blocks, dueNs }: Timestamps): void {
    const isOver = this.dueBlocks > blocks;
    this.limitBytes = isOver ? Infinity : Math.max(this.limitBytes, this.dueBlocks * blockBytes);
    this.nextDueNs = isOver ? Infinity : this.originNs + dueNs(this.dueBlocks);
  }
}

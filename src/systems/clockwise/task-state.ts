import type { TaskSet, Timing } from './task-set.ts';

/**
 * A task on one disk: a stream's, or the periodic server's. It is in its set until it is closed and its last request
 * has ended. The admission test and the disk's scheduler each keep their own, from the events that they see.
 */
export class TaskState implements Timing {
  readonly costNs: number;
  readonly periodNs: number;
  /** The earliest time of its next release, which is also the deadline of its last. */
  nextReleaseNs = 0;
  /** One while it is open, and one for each unfinished request. */
  private holds = 1;
  private readonly set: TaskSet;

  constructor({ costNs, periodNs }: Timing, set: TaskSet) {
    this.costNs = costNs;
    this.periodNs = periodNs;
    this.set = set;
    set.change(this, 1);
  }

  /** Counts a request that comes now, and returns its release time. */
  addRequest(nowNs: number): number {
    const releaseNs = Math.max(nowNs, this.nextReleaseNs);
    this.nextReleaseNs = releaseNs + this.periodNs;
    this.holds++;
    return releaseNs;
  }

  /** A request has ended, or the task is closed. */
  letGo(): void {
    if (--this.holds === 0) this.set.change(this, -1);
  }
}

import type { ChannelState } from '../../model/metrics/invariants.ts';
import { lineLength } from '../scsi/job.ts';
import type { WaitProperty } from '../scsi/properties.ts';

/** Follows one wait of one disk along a single run. Steps count from 1. */
export class WaitWatch {
  readonly disk: number;
  private readonly wait: WaitProperty;
  /** For each request in line, oldest first, the transfers that have started during its wait. */
  private readonly line: number[] = [];
  private lastDeparture = 0;
  private lastEmpty = 0;
  private lastCounted = 0;

  constructor(wait: WaitProperty, disk: number) {
    this.wait = wait;
    this.disk = disk;
  }

  /** The wait so far of the oldest request in line. */
  get transfers(): number {
    return this.line[0] ?? 0;
  }

  /** Whether one request has been first in line ever since `step` was taken, while a transfer that counts started. */
  isPassedOverSince(step: number): boolean {
    return this.lastEmpty < step && this.lastDeparture <= step && this.lastCounted > step;
  }

  /** `started` is the index of the disk whose transfer the step started, or −1. */
  afterStep(channel: ChannelState, step: number, started: number): void {
    const { line } = this;
    const length = lineLength(this.wait, channel, this.disk);
    if (line.splice(0, line.length - length).length > 0) this.lastDeparture = step;
    if (length === 0) this.lastEmpty = step;
    if (started >= 0 && (started !== this.disk || this.wait.countOwnTransfers)) {
      this.lastCounted = step;
      for (const index of line.keys()) line[index]!++;
    }
    while (line.length < length) line.push(0);
  }
}

import { lineLength, type WaitProperty } from './model.ts';

/** Follows one wait of one party along a single run. Steps count from 1. */
export class WaitWatch<View> {
  readonly party: number;
  private readonly wait: WaitProperty<View>;
  /** For each request in line, oldest first, the services that have started during its wait. */
  private readonly line: number[] = [];
  private lastDeparture = 0;
  private lastEmpty = 0;
  private lastCounted = 0;

  constructor(wait: WaitProperty<View>, party: number) {
    this.wait = wait;
    this.party = party;
  }

  /** The wait so far of the oldest request in line. */
  get services(): number {
    return this.line[0] ?? 0;
  }

  /** Whether one request has been first in line ever since `step` was taken, while a service that counts started. */
  isPassedOverSince(step: number): boolean {
    return this.lastEmpty < step && this.lastDeparture <= step && this.lastCounted > step;
  }

  /** `started` is the party whose service the step started, or −1. */
  afterStep(view: View, step: number, started: number): void {
    const { line } = this;
    const length = lineLength(this.wait, view, this.party);
    if (line.splice(0, line.length - length).length > 0) this.lastDeparture = step;
    if (length === 0) this.lastEmpty = step;
    if (started >= 0 && (started !== this.party || this.wait.countsOwn)) {
      this.lastCounted = step;
      for (const index of line.keys()) line[index]!++;
    }
    while (line.length < length) line.push(0);
  }
}

import { meanOf } from '../../common/sums.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { Histogram } from '../../model/metrics/histogram.ts';
import type { Ledger } from '../../model/metrics/ledger.ts';

/** A run is judged in this many equal windows, of which the first third are left to settle. */
export const WINDOWS = 12;

/** A rise in the mean use of a deadline, over a third of a run, matters if this many more like it would use up what is left. */
const RISES_TO_MATTER = 20;
/** A queue that grows from nothing at an even pace is 1.67 times as long in the last third as in the second. */
const QUEUE_GROWTH = { factor: 1.25, requests: 10 };

/** A histogram takes nanoseconds and gives milliseconds. */
const SCALE = 1e6;

/** The means of a series in its second and last third, if it rose so evenly that chance is unlikely to explain it. */
function riseIn(series: readonly number[]): readonly [before: number, after: number] | undefined {
  const length = series.length / WINDOWS;
  const means = Array.from({ length: WINDOWS }, (_, window) =>
    meanOf(series.slice(window * length, (window + 1) * length)),
  );
  const [middle, last] = [means.slice(WINDOWS / 3, -WINDOWS / 3), means.slice(-WINDOWS / 3)];
  const higher = last.filter((mean) => mean > Math.max(...middle));
  return higher.length >= last.length - 1 ? [meanOf(middle), meanOf(last)] : undefined;
}

/** Follows how much of the time to its deadline each request uses, and the queue of best-effort work. */
export class DriftWatch {
  private readonly ledger: Ledger;
  private readonly uses = new Histogram();
  private readonly meanUses: number[] = [];
  private readonly queues: number[] = [];
  private sum = 0;
  private count = 0;

  constructor(clock: Clock, ledger: Ledger, warmupNs: number) {
    this.ledger = ledger;
    ledger.onRequestEnded(({ issuedNs, deadlineNs, block }) => {
      if (block < 0 || deadlineNs === Infinity || deadlineNs <= issuedNs || clock.nowNs < warmupNs) return;
      const use = (clock.nowNs - issuedNs) / (deadlineNs - issuedNs);
      this.uses.record(SCALE * use);
      this.sum += use;
      this.count++;
    });
  }

  /** What all but one in a thousand of the streams' requests stayed within. Above 1 they miss. */
  get peakUse(): number {
    return this.uses.spread().p999;
  }

  endWindow(): void {
    this.meanUses.push(this.count === 0 ? (this.meanUses.at(-1) ?? 0) : this.sum / this.count);
    this.queues.push(this.ledger.requests.filter(({ deadlineNs }) => deadlineNs === Infinity).length);
    this.sum = this.count = 0;
  }

  /** After a multiple of `WINDOWS` windows: what is drifting, if anything is. */
  drift(heedsUses: boolean): string | undefined {
    const [useBefore, useAfter] = (heedsUses && riseIn(this.meanUses)) || [0, 0];
    if (useAfter > useBefore && RISES_TO_MATTER * (useAfter - useBefore) > 1 - this.peakUse)
      return "the streams' buffers keep draining";
    const [before, after] = riseIn(this.queues) ?? [0, 0];
    return after > QUEUE_GROWTH.factor * before + QUEUE_GROWTH.requests
      ? 'the queue of best-effort work keeps growing'
      : undefined;
  }
}

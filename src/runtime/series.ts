import { NS_PER_MS } from '../common/units.ts';
import { isMiss } from '../model/io/request.ts';
import type { Probe } from './simulation.ts';

/** What happened in one step of a run. A request counts in the step in which it ends. */
export interface SeriesPoint {
  readonly fromNs: number;
  readonly toNs: number;
  readonly realtimeBytes: number;
  readonly bestEffortBytes: number;
  /** Disk operations that are waiting or in service, as a mean over the step. */
  readonly queueDepth: number;
  readonly missed: number;
}

const USUAL_STEPS = 200;

/** The least of 1, 2 or 5 times a power of ten that cuts a run into no more than the usual number of steps. */
export function usualStepNs(durationNs: number): number {
  const leastNs = Math.max(NS_PER_MS, durationNs / USUAL_STEPS);
  const power = 10 ** Math.floor(Math.log10(leastNs));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= leastNs)!;
}

/** Tells of each step as soon as it is over, and keeps none. */
export class SeriesRecorder {
  private readonly probe: Probe;
  private readonly stepNs: number;
  private readonly onPoint: (point: SeriesPoint) => void;
  private fromNs = 0;
  private sums = { realtimeBytes: 0, bestEffortBytes: 0, missed: 0 };
  /** The integral of the depth over this step, up to `changedNs`. */
  private area = 0;
  private changedNs = 0;
  private depth: number;

  constructor(probe: Probe, stepNs: number, onPoint: (point: SeriesPoint) => void) {
    const { kernel, ledger } = probe;
    this.probe = probe;
    this.stepNs = stepNs;
    this.onPoint = onPoint;
    this.depth = ledger.operations.length;
    for (const type of ['issued', 'completed'])
      kernel.listen(type, () => {
        this.catchUp();
        this.depth = ledger.operations.length;
      });
    kernel.listen('missed', () => {
      this.catchUp();
      this.sums.missed++;
    });
    ledger.onRequestEnded((request) => {
      this.catchUp();
      if (isMiss(request, kernel.nowNs, request.hasFailed)) this.sums.missed++;
      if (!request.hasFailed)
        this.sums[request.deadlineNs === Infinity ? 'bestEffortBytes' : 'realtimeBytes'] += request.bytes;
    });
  }

  /** Tells of the last step, which may be short. */
  finish(): void {
    this.catchUp();
    if (this.changedNs > this.fromNs) this.endStep();
  }

  /** What happens just as a step ends belongs to it. */
  private catchUp(): void {
    const { nowNs } = this.probe.kernel;
    while (nowNs > this.fromNs + this.stepNs) {
      this.integrateTo(this.fromNs + this.stepNs);
      this.endStep();
    }
    this.integrateTo(nowNs);
  }

  private integrateTo(timeNs: number): void {
    this.area += this.depth * (timeNs - this.changedNs);
    this.changedNs = timeNs;
  }

  private endStep(): void {
    const { fromNs, changedNs: toNs } = this;
    this.onPoint({ fromNs, toNs, ...this.sums, queueDepth: this.area / (toNs - fromNs) });
    this.sums = { realtimeBytes: 0, bestEffortBytes: 0, missed: 0 };
    this.fromNs = toNs;
    this.area = 0;
  }
}

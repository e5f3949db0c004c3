import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Refusal } from '../admission/verdict.ts';

const MAX_KEPT_REFUSALS = 100;

export interface AdmissionResult {
  readonly test: string;
  readonly admitted: number;
  readonly refused: number;
  /** The first hundred. */
  readonly refusals: readonly (Refusal & { readonly stream: string; readonly timeMs: number })[];
}

/** The answers of the admission test. Those of the warm-up count too, because most streams arrive at time 0. */
export class Admissions {
  private readonly clock: Clock;
  private readonly refusals: AdmissionResult['refusals'][number][] = [];
  private readonly counts = { admitted: 0, refused: 0 };

  constructor(clock: Clock) {
    this.clock = clock;
  }

  admitted(): void {
    this.counts.admitted++;
  }

  refused(stream: string, refusal: Refusal): void {
    if (this.counts.refused++ < MAX_KEPT_REFUSALS)
      this.refusals.push({ stream, timeMs: this.clock.nowNs / NS_PER_MS, ...refusal });
  }

  result(test: string): AdmissionResult {
    return { test, ...this.counts, refusals: [...this.refusals] };
  }
}

import type { EventObject } from 'xstate';
import { isSection } from '../common/fields.ts';
import { NS_PER_S } from '../common/units.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { DiskRequest } from '../model/io/request.ts';
import { runBlocksEndNs } from '../systems/rt-opt/run-end.ts';
import type { ResolvedLoad } from './loads.ts';
import type { ResolvedScenario } from './resolve.ts';
import type { Settings } from './schema.ts';
import { refuser, type ScenarioSource } from './source.ts';

export const MAX_RUN_NS = 104 * 86_400 * NS_PER_S;
const FIRST_ALLOWANCE_NS = NS_PER_S;
/** A replay none of whose requests ends for this long is starved, and would keep the run going for ever. */
const PATIENCE_NS = 600 * NS_PER_S;

/** A scenario with block traces and no `duration` lasts until their last request has ended. */
export const lastsAsItsTraces = ({ content }: ScenarioSource, { background }: Settings): boolean =>
  isSection(content) && content['duration'] === undefined && background.some((load) => 'trace' in load);

export interface ResolvedLength {
  /** If there are `tracedRequests`, its `duration` is only an estimate. */
  readonly settings: Settings;
  /** How many requests of block traces must end for the run to end; 0 if it has a fixed duration. */
  readonly tracedRequests: number;
}

export function resolveLength(
  source: ScenarioSource,
  settings: Settings,
  loads: readonly ResolvedLoad[],
): ResolvedLength {
  if (!lastsAsItsTraces(source, settings)) return { settings, tracedRequests: 0 };
  const replays = loads.flatMap(({ replay }) => replay ?? []);
  const lengthNs = Math.max(...replays.map((replay) => replay.lengthNs));
  if (settings.warmup > lengthNs)
    throw refuser(source)(
      ['warmup'],
      `must be shorter than the trace, which takes about ${(lengthNs / NS_PER_S).toFixed(3)} s`,
    );
  return {
    settings: { ...settings, duration: Math.min(MAX_RUN_NS, lengthNs + FIRST_ALLOWANCE_NS) },
    tracedRequests: replays.reduce((sum, { requests }) => sum + requests, 0),
  };
}

/** RT-OPT's `runBlocks` cuts the duration to the time that they take. It needs the finished plan. */
export function endingAtRunBlocks(plan: ResolvedScenario): ResolvedScenario {
  if (plan.system !== 'rtOpt') return plan;
  const { duration, warmup } = plan.settings;
  const endNs = Math.max(warmup + 1, runBlocksEndNs(plan));
  return { ...plan, settings: { ...plan.settings, duration: Math.min(duration, endNs) } };
}

/** When one run ends, as far as is known. */
export class RunLength {
  endNs: number;
  private left: number;
  private progressNs = 0;

  /** It must listen after the statistics, which count the pieces. */
  constructor(kernel: Kernel, { settings, tracedRequests }: ResolvedLength) {
    this.endNs = settings.duration;
    this.left = tracedRequests;
    if (tracedRequests === 0) return;
    kernel.listen('completed', (notice) => {
      const { traced } = (notice as EventObject & { request: DiskRequest }).request;
      if (traced === undefined) return;
      this.progressNs = kernel.nowNs;
      if (traced.hasEnded && --this.left === 0) kernel.stopBy((this.endNs = kernel.nowNs));
    });
  }

  /** At the end, puts it off if a trace has requests left, and says whether it did. */
  extend(inFlight: readonly DiskRequest[]): boolean {
    if (this.left === 0 || this.endNs === MAX_RUN_NS) return false;
    const sinceNs = this.endNs - PATIENCE_NS;
    if (this.progressNs < sinceNs && inFlight.some(({ traced, issuedNs }) => traced && issuedNs < sinceNs))
      return false;
    this.endNs = Math.min(MAX_RUN_NS, this.endNs + Math.max(FIRST_ALLOWANCE_NS, Math.round(this.endNs / 100)));
    return true;
  }
}

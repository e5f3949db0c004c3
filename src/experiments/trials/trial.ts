import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { InputError } from '../../common/errors.ts';
import { changesMembers } from '../../config/array.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { whileRebuilding } from '../../model/array/description.ts';
import { MAX_BACKLOG } from '../../model/metrics/ledger.ts';
import { Simulation, type RunResult } from '../../runtime/simulation.ts';
import { groupsFallingBehind } from '../../runtime/warnings.ts';
import type { Changes } from './recipe.ts';

const FIRST_SLICE_EVENTS = 2000;
const LARGEST_SLICE_EVENTS = 400_000;

/** A run, whole or cut short. */
export interface Measured {
  readonly result: RunResult;
  /** The real-time requests that were served, failed, dropped, or are unfinished past their deadline. */
  readonly due: number;
}

/** A run that asks whether a load fits. One that does not may have ended early. */
export interface Trial extends Measured {
  readonly fits: boolean;
  /** Why it does not, where the result's misses do not say. */
  readonly problem?: Problem;
  /** For viewers who arrive or leave, the run with as many as ever watch at once. */
  readonly peak?: Measured;
}

/** Why a load does not fit, and what limits it if that is known. */
export interface Problem {
  readonly kind: 'space' | 'disks' | 'channel' | 'unsteady';
  readonly text: string;
}

/** A scenario with some more changes. */
export type Resolve = (changes: Changes) => Promise<ResolvedScenario>;

/** Where a rebuild is tried: at its start, when most has to be reconstructed, and in the slowest zone. */
const REBUILD_PLACES = [0, 0.95];

/** A run that ends before its viewers have come says nothing of what limits them, but the run at their peak does. */
export const tellingOf = (trial: Trial): Measured =>
  trial.peak && trial.peak.due > 2 * trial.due ? trial.peak : trial;

export const missRatioOf = ({ result, due }: Measured): number => (due === 0 ? 0 : result.realtime.missed / due);

export type OnFraction = (fraction: number) => void;

/** A simulation that runs in slices, with a look at it after each. */
export class WatchedRun {
  readonly simulation: Simulation;
  private dropped = 0;
  private readonly warmupNs: number;

  constructor(resolved: ResolvedScenario, engine: EngineName, samplesSync: boolean) {
    this.simulation = new Simulation(resolved, { engine }, { samplesSync });
    this.warmupNs = resolved.settings.warmup;
    Simulation.probe(this.simulation).kernel.listen('missed', () => {
      if (this.simulation.nowNs >= this.warmupNs) this.dropped++;
    });
  }

  /** Slices grow with the run, so a run that is stopped goes on for at most an eighth too long. */
  async advance(untilNs: number, goesOn: () => boolean): Promise<void> {
    const probe = Simulation.probe(this.simulation);
    const slice = (): number => Math.min(LARGEST_SLICE_EVENTS, FIRST_SLICE_EVENTS + (probe.kernel.events >>> 3));
    while (goesOn() && !probe.advance(untilNs, slice())) await yieldToEventLoop();
  }

  /** The same, but a backlog that passes its limit gives false and no error. */
  async advanceUnlessOverloaded(untilNs: number, goesOn: () => boolean): Promise<boolean> {
    try {
      await this.advance(untilNs, goesOn);
      return true;
    } catch (error) {
      if (error instanceof InputError && this.simulation.backlog >= MAX_BACKLOG) return false;
      throw error;
    }
  }

  measured(): Measured {
    const { nowNs } = this.simulation;
    const result = this.simulation.result();
    const { requests } = Simulation.probe(this.simulation).ledger;
    const overdue = nowNs < this.warmupNs ? 0 : requests.filter(({ deadlineNs }) => deadlineNs < nowNs).length;
    return { result, due: result.realtime.requests + result.realtime.failed + overdue + this.dropped };
  }
}

export async function runWhole(
  resolved: ResolvedScenario,
  engine: EngineName,
  onFraction: OnFraction,
): Promise<WatchedRun> {
  const run = new WatchedRun(resolved, engine, true);
  const { simulation } = run;
  await run.advance(simulation.durationNs, () => (onFraction(simulation.nowNs / simulation.durationNs), true));
  return run;
}

/** A refusal ends the run, and so does the first miss if none is allowed. A ratio is known only at the end. */
async function runOnce(
  resolved: ResolvedScenario,
  engine: EngineName,
  maxMiss: number,
  onFraction: OnFraction,
  untilNs: number,
): Promise<Trial> {
  const run = new WatchedRun(resolved, engine, false);
  const [shortage] = resolved.space.shortages;
  if (shortage !== undefined) return { ...run.measured(), fits: false, problem: { kind: 'space', text: shortage } };
  const { simulation } = run;
  const isLost = ({ admission, realtime }: RunResult): boolean =>
    (admission?.refused ?? 0) > 0 || (maxMiss === 0 && realtime.missed > 0);
  const hasEnded = await run.advanceUnlessOverloaded(untilNs, () => {
    onFraction(simulation.nowNs / simulation.durationNs);
    return !isLost(simulation.result());
  });
  const measured = run.measured();
  const fits = hasEnded && !isLost(measured.result) && missRatioOf(measured) <= maxMiss;
  if (!fits || groupsFallingBehind(resolved, measured.result).length === 0) return { ...measured, fits };
  return { ...measured, fits: false, problem: { kind: 'unsteady', text: "the cameras' segments pile up" } };
}

/** With `array.rebuild.mustHold`, the server in the midst of a rebuild, at each of the places in turn. That is its only failure. */
export function rebuildingAt(resolved: ResolvedScenario, turn: number): ResolvedScenario {
  const { array, settings } = resolved;
  if (!settings.array?.rebuild.mustHold) return resolved;
  return {
    ...resolved,
    settings: {
      ...settings,
      timeline: settings.timeline.filter((action) => !changesMembers(action, array!, resolved)),
    },
    array: whileRebuilding(array!, REBUILD_PLACES[turn % REBUILD_PLACES.length]!),
  };
}

/** With `array.rebuild.mustHold`, the load must fit during a rebuild. The run is the first that fails, or else the first. */
export async function runTrial(
  resolved: ResolvedScenario,
  engine: EngineName,
  maxMiss: number,
  onFraction: OnFraction,
  untilNs = resolved.settings.duration,
): Promise<Trial> {
  if (!resolved.settings.array?.rebuild.mustHold) return runOnce(resolved, engine, maxMiss, onFraction, untilNs);
  let first: Trial | undefined;
  for (const index of REBUILD_PLACES.keys()) {
    const trial = await runOnce(
      rebuildingAt(resolved, index),

      engine,
      maxMiss,
      (fraction) => onFraction((index + fraction) / REBUILD_PLACES.length),
      untilNs,
    );
    if (!trial.fits) return trial;
    first ??= trial;
  }
  return first!;
}

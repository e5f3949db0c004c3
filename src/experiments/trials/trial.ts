import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { InputError } from '../../common/errors.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { whileRebuilding } from '../../model/array/description.ts';
import { MAX_BACKLOG } from '../../model/metrics/ledger.ts';
import { Simulation, type RunResult } from '../../runtime/simulation.ts';
import { groupsFallingBehind } from '../../runtime/warnings.ts';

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
  readonly problem?: { readonly kind: 'space' | 'backlog'; readonly text: string };
}

/** Where a rebuild is tried: at its start, when most has to be reconstructed, and in the slowest zone. */
const REBUILD_PLACES = [0, 0.95];

export const missRatioOf = ({ result, due }: Measured): number => (due === 0 ? 0 : result.realtime.missed / due);

export type OnFraction = (fraction: number) => void;

/** A simulation that runs in slices, with a look at it after each. */
class WatchedRun {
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
): Promise<Measured> {
  const run = new WatchedRun(resolved, engine, true);
  const { simulation } = run;
  await run.advance(simulation.durationNs, () => (onFraction(simulation.nowNs / simulation.durationNs), true));
  return run.measured();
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
  try {
    await run.advance(untilNs, () => {
      onFraction(simulation.nowNs / simulation.durationNs);
      return !isLost(simulation.result());
    });
  } catch (error) {
    if (!(error instanceof InputError && simulation.backlog >= MAX_BACKLOG)) throw error;
    return { ...run.measured(), fits: false };
  }
  const measured = run.measured();
  const fits = !isLost(measured.result) && missRatioOf(measured) <= maxMiss;
  if (!fits || groupsFallingBehind(resolved, measured.result).length === 0) return { ...measured, fits };
  return { ...measured, fits: false, problem: { kind: 'backlog', text: "the cameras' segments pile up" } };
}

/** With `array.rebuild.mustHold`, the load must fit during a rebuild. The run is the first that fails, or else the first. */
export async function runTrial(
  resolved: ResolvedScenario,
  engine: EngineName,
  maxMiss: number,
  onFraction: OnFraction,
  untilNs = resolved.settings.duration,
): Promise<Trial> {
  const { array, settings } = resolved;
  if (!settings.array?.rebuild.mustHold) return runOnce(resolved, engine, maxMiss, onFraction, untilNs);
  let first: Trial | undefined;
  for (const [index, share] of REBUILD_PLACES.entries()) {
    const rebuilding = { ...resolved, array: whileRebuilding(array!, share) };
    const trial = await runOnce(
      rebuilding,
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

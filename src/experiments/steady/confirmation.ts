import { grouped } from '../../common/printable.ts';
import { meanOf, sumOf } from '../../common/sums.ts';
import { counted } from '../../common/table.ts';
import { MAX_RUN_NS, NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { Simulation } from '../../runtime/simulation.ts';
import { utilizationOf } from '../search/bottleneck.ts';
import { Demand } from '../trials/demand.ts';
import type { Changes } from '../trials/recipe.ts';
import { rebuildingAt, WatchedRun, type Measured, type Problem, type Resolve } from '../trials/trial.ts';
import { caveatsOf } from './caveats.ts';
import { DriftWatch, WINDOWS } from './drift.ts';
import { peakLoad } from './peak-load.ts';

/** Variable rates add a chance of their own. Runs of few requests could not show one miss in a thousand, and many streams even out. */
const SEEDS = { least: 4, usual: 8, variableRate: 24, most: 40 };
const REQUESTS = { least: 12_000, ample: 24_000 };
/** So many will do for a load that is far from the edge. */
const FEW_SEEDS = 3;
const FAR_FROM_EDGE = { use: 0.3, busy: 0.7 };
/** It keeps these seeds apart from any that a user counts through. */
const SEED_STRIDE = 1_000_003;
/** A run lasts this share of the duration, or so many times what a buffer holds, or so many of a camera's segments. */
const LENGTH = { share: 1 / 6, leads: 16, segments: 6 };
/** One that seems to drift is doubled, up to this many times its length. */
const MOST_STRETCH = 8;
/** The share of requests that may miss by chance in these runs, beyond what the user allows. */
const TOLERANCE = 2e-4;
/**
 * Once a run has come this near to the edge, the peak use of a deadline and the utilisation must be within these, so many standard
 * deviations above their mean. They lie a little over 1, so that a server which is exactly full passes.
 */
const RESERVE = { fromBusy: 0.85, fromUse: 0.85, deviations: 2.5, use: 1.01, busy: 1.02 };

export const NOTHING_DUE =
  'no request of a stream is due after the warm-up, even in longer runs, so nothing shows what fits. Let the streams play';

/** What further runs on fresh seeds showed of a load that had fitted in one. */
export interface Confirmation {
  readonly runs: number;
  /** Of them all. */
  readonly simulatedMs: number;
  readonly requests: number;
  readonly missed: number;
  readonly problem?: Problem | undefined;
  /** Left out if there are none. */
  readonly warnings?: readonly string[];
}

interface Observed extends Measured {
  readonly peakUse: number;
  readonly busy: number;
  readonly drift: string | undefined;
}

/** Past the warm-up. Buffers start full, so a server that is short by a share s of its load misses nothing for 1/s leads. */
function lengthOf(resolved: ResolvedScenario): number {
  const { settings, groups, hasScript, loads } = resolved;
  const isScripted =
    hasScript || settings.timeline.length + settings.requests.length > 0 || loads.some(({ replay }) => replay);
  const neededNs = groups.map(({ group: { segment }, segments, library }) => {
    if (segment !== undefined) return LENGTH.segments * segment;
    const blockNs = library.mean(({ timetable: { dueNs, blocks } }) => dueNs(blocks) / blocks);
    return LENGTH.leads * (segments - 1) * blockNs;
  });
  const lengthNs = Math.max((settings.duration - settings.warmup) * (isScripted ? 1 : LENGTH.share), ...neededNs);
  return Math.min(Math.ceil(lengthNs / NS_PER_S) * NS_PER_S, Math.floor((MAX_RUN_NS - settings.warmup) / MOST_STRETCH));
}

function seedCount({ groups }: ResolvedScenario, requestsInRun: number): number {
  const toReach = (requests: number): number => Math.ceil(requests / requestsInRun);
  const enough = groups.some(({ rate }) => rate === undefined)
    ? SEEDS.variableRate
    : Math.max(SEEDS.least, Math.min(SEEDS.usual, toReach(REQUESTS.ample)));
  return Math.min(SEEDS.most, Math.max(enough, toReach(REQUESTS.least)));
}

/** `isLost` may end the run at the end of any window. */
async function observe(
  resolved: ResolvedScenario,
  engine: EngineName,
  lengthNs: number,
  isLost: (measured: Measured) => boolean,
): Promise<Observed> {
  const { warmup, duration } = resolved.settings;
  const run = new WatchedRun(resolved, engine, false);
  const { kernel, ledger } = Simulation.probe(run.simulation);
  const watch = new DriftWatch(kernel, ledger, warmup);
  let drift: string | undefined;
  for (let window = 1, last = WINDOWS; window <= last; window++) {
    const untilNs = warmup + Math.round((window * lengthNs) / WINDOWS);
    const hasEnded = await run.advanceUnlessOverloaded(untilNs, () => true);
    if (!hasEnded) drift = 'the backlog passes the limit of a run';
    if (!hasEnded || isLost(run.measured())) break;
    watch.endWindow();
    if (window < last) continue;
    // A system may read as late as it dares, so there the use of a deadline says nothing of the load.
    drift = watch.drift(resolved.system === undefined);
    if (drift !== undefined && untilNs < duration) last *= 2;
  }
  const measured = run.measured();
  const { disk, channel } = utilizationOf(measured.result);
  return { ...measured, peakUse: watch.peakUse, busy: Math.max(disk, channel), drift };
}

/** What a figure of the runs may come to on an unlucky seed. */
function unlucky(figures: readonly number[]): number {
  const mean = meanOf(figures);
  return (
    mean + RESERVE.deviations * Math.sqrt(sumOf(figures.map((figure) => (figure - mean) ** 2)) / (figures.length - 1))
  );
}

/** Seeds differ in where their movies lie. If some came near to missing, a few of those that were not tried would miss. */
const lacksReserve = (runs: readonly Observed[]): boolean =>
  runs.some(({ busy, peakUse }) => busy >= RESERVE.fromBusy && peakUse >= RESERVE.fromUse) &&
  unlucky(runs.map(({ peakUse }) => peakUse)) > RESERVE.use;

/** An unlucky seed might overload the server, or its policy might cope, as C-SCAN does with a longer queue. Only more seeds can tell. */
const maySaturate = (runs: readonly Observed[]): boolean =>
  runs.every(({ result: { array } }) => (array?.rebuild ?? array?.scrub) === undefined) &&
  unlucky(runs.map(({ busy }) => busy)) > RESERVE.busy;

const isFarFromEdge = ({ peakUse, busy, result }: Observed): boolean =>
  peakUse < FAR_FROM_EDGE.use && busy < FAR_FROM_EDGE.busy && result.realtime.missed === 0;

/** Whether a load holds in the steady state: at its peak, on fresh seeds, with nothing drifting and something in reserve. */
export async function confirm(resolveWith: Resolve, engine: EngineName, maxMiss: number): Promise<Confirmation> {
  const written = await resolveWith({});
  const { seed, warmup } = written.settings;
  const load = peakLoad(written);
  const lengthNs = lengthOf(written);
  const perRun = (new Demand(await resolveWith(load)).requestsPerSecond * lengthNs) / NS_PER_S;
  const seeds = seedCount(written, perRun);

  const warnings = caveatsOf(written, warmup + lengthNs);
  const expected = seeds * perRun;
  const runs: Observed[] = [];
  const total = (figureOf: (run: Measured) => number, all: readonly Measured[] = runs): number =>
    sumOf(all.map(figureOf));
  const missedOf = ({ result }: Measured): number => result.realtime.missed;
  const answer = (text?: string): Confirmation => ({
    runs: runs.length,
    simulatedMs: total(({ result }) => result.simulatedMs),
    requests: total(({ due }) => due),
    missed: total(missedOf),
    problem: text === undefined ? undefined : { kind: 'unsteady', text },
    ...(warnings.length > 0 && { warnings }),
  });
  const missesTooMany = (
    all: readonly Measured[],
    due = Math.max(
      expected,
      total((run) => run.due, all),
    ),
  ): boolean => total(missedOf, all) > (maxMiss + TOLERANCE) * due;
  const missesText = (): string =>
    `${grouped(total(missedOf))} of ${counted(
      total(({ due }) => due),
      'request',
    )} missed in ${counted(runs.length, 'further run')} on fresh seeds`;

  while (runs.length < seeds || (runs.length < SEEDS.most && maySaturate(runs) && !lacksReserve(runs))) {
    const changes: Changes = {
      ...load,
      seed: (seed % 2 ** 48) + SEED_STRIDE * (runs.length + 1),
      duration: `${warmup + MOST_STRETCH * lengthNs} ns`,
    };
    const resolved = rebuildingAt(await resolveWith(changes), runs.length);
    const run = await observe(resolved, engine, lengthNs, (soFar) => missesTooMany([...runs, soFar]));
    runs.push(run);
    if (missesTooMany(runs)) return answer(missesText());
    if (run.drift !== undefined)
      return answer(
        `${run.drift}, in a run of ${grouped(Math.round((run.result.simulatedMs * NS_PER_MS) / NS_PER_S))} s`,
      );
    if (Object.keys(load).length > 0 && (run.result.admission?.refused ?? 0) > 0)
      return answer('the admission test refuses a stream once all who may watch at once do');
    if (runs.length >= FEW_SEEDS && written.system === undefined && runs.every(isFarFromEdge)) break;
  }
  if (
    missesTooMany(
      runs,
      total(({ due }) => due),
    )
  )
    return answer(missesText());
  const isAtRisk = maxMiss === 0 && written.system === undefined && lacksReserve(runs);
  return answer(
    isAtRisk ? 'on fresh seeds requests come so near to their deadlines that some other seed would miss' : undefined,
  );
}

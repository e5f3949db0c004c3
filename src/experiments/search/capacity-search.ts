import { InputError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { MAX_STREAMS } from '../../config/schema.ts';
import type { EngineName } from '../../kernel/engines.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import { SYSTEMS } from '../../systems/index.ts';
import type { Changes } from '../trials/recipe.ts';
import { runTrial, type Measured, type OnFraction, type Trial } from '../trials/trial.ts';
import {
  FULLY_BUSY,
  limitOfRefusal,
  SATURATED,
  tighterOf,
  utilizationOf,
  type Limit,
  type Utilization,
} from './bottleneck.ts';
import { edgeOf, narrow, shares } from './search.ts';
import type { SearchRules } from './search-rules.ts';

/** The short runs that find where to start are this share of a whole one, and find it to within the tolerance. */
const SCOUT_SHARE = 1 / 16;
const SHORTEST_SCOUT_NS = 3 * NS_PER_S;
const SCOUT_TOLERANCE = 0.03;
/** The buffer is the limit if this many times as much of it carries this many times the streams. */
const MORE_BUFFER = 4;
const MORE_STREAMS = 1.05;
const MIN_TELLING_BACKLOG = 1000;

export interface ProbeRecord {
  readonly streams: number;
  readonly fits: boolean;
  readonly missed: number;
  readonly due: number;
  readonly simulatedMs: number;
  /** Why it does not fit, where its misses do not say. */
  readonly problem?: string;
}

export interface Search {
  readonly streams: number;
  readonly limit: Limit;
  /** The real-time requests that were due with that many streams, and how many of them missed. */
  readonly requests: number;
  readonly missed: number;
  readonly utilization: Utilization;
  /** Why the next stream was turned away, if an admission test did so. */
  readonly refusal?: Refusal;
  /** Higher counts that were seen to fit, although a lower one does not. */
  readonly alsoFits: readonly number[];
  /** The runs that settled a count, by count. */
  readonly probes: readonly ProbeRecord[];
}

/** The run is that at the capacity, or with one stream if not even that fits. */
export interface Found extends Measured {
  readonly capacity: Search;
}

export function countsFor(resolved: ResolvedScenario, groups: readonly number[], streams: number): Changes {
  const weights = groups.map((group) => resolved.settings.streams[group]!.count);
  return Object.fromEntries(shares(streams, weights).map((count, at) => [`streams.${groups[at]}.count`, count]));
}

export function checkGroups({ settings: { streams }, refuse }: ResolvedScenario, groups: readonly number[]): void {
  if (streams.length === 0) throw refuse(['streams'], 'a capacity search needs a group of streams to grow. Add one');
  const absent = groups.find((group) => group >= streams.length);
  if (absent !== undefined)
    throw refuse(['streams'], `there is no group ${absent} to grow. The groups are 0 to ${streams.length - 1}`);
}

/** The search for one seed. */
class Searcher {
  private readonly trials = new Map<number, Trial>();

  constructor(
    private readonly resolved: ResolvedScenario,
    private readonly resolveWith: (changes: Changes) => Promise<ResolvedScenario>,
    private readonly engine: EngineName,
    private readonly rules: SearchRules,
    private readonly onFraction: OnFraction,
  ) {}

  async search(): Promise<Found> {
    const { around, groups, hint, failsAt = Infinity } = this.rules;
    const { viewers, settings, refuse } = this.resolved;
    const written = sumOf(groups.map((group) => settings.streams[group]!.count));
    const most = MAX_STREAMS - (sumOf(viewers) - written);
    const start = hint ?? (await this.scout(Math.max(1, written), most));
    const failures = [...this.trials].filter(([, { fits }]) => !fits).map(([count]) => count);
    const high = Math.min(most + 1, failsAt, ...failures);
    const fits = async (count: number): Promise<boolean> => (await this.trial(count)).fits;
    const streams = await edgeOf(fits, high, start, Math.ceil(start * SCOUT_TOLERANCE), around);
    if (streams === most)
      throw refuse([], `even ${grouped(most)} streams fit, which is the limit. Search a smaller part of the server`);
    for (let count = streams + 1; count <= Math.min(most, streams + 1 + around); count++) await fits(count);

    const { result, due } = await this.trial(Math.max(1, streams));
    const tooMany = await this.trial(streams + 1);
    const next = tooMany.result.admission?.refusals[0];
    const { stream: _, timeMs: __, ...refusal } = next ?? ({} as NonNullable<typeof next>);
    const probes = [...this.trials].sort(([a], [b]) => a - b).map(([count, trial]) => recordOf(count, trial));
    const capacity: Search = {
      streams,
      limit: next ? limitOfRefusal(next) : await this.limitAt(streams, result, tooMany),
      requests: streams === 0 ? 0 : due,
      missed: streams === 0 ? 0 : result.realtime.missed,
      utilization: utilizationOf(result),
      ...(next && { refusal }),
      alsoFits: probes.filter((probe) => probe.fits && probe.streams > streams).map((probe) => probe.streams),
      probes,
    };
    return { result, due, capacity };
  }

  /** A guess from short runs. A miss in the first part of a run is a miss in the whole, so those answers are kept. */
  private async scout(written: number, most: number): Promise<number> {
    const { duration, warmup } = this.resolved.settings;
    const untilNs = Math.min(
      duration,
      warmup + Math.max(SHORTEST_SCOUT_NS, Math.ceil((duration - warmup) * SCOUT_SHARE)),
    );
    const seemsToFit = async (count: number): Promise<boolean> => {
      const trial = await this.run(count, {}, untilNs < duration ? untilNs : undefined);
      if (untilNs === duration || (!trial.fits && this.rules.maxMiss === 0)) this.trials.set(count, trial);
      const { disk, channel } = utilizationOf(trial.result);
      return trial.fits && Math.max(disk, channel) < FULLY_BUSY;
    };
    return (await narrow(seemsToFit, { low: 0, high: most + 1 }, written, written, SCOUT_TOLERANCE)).low || 1;
  }

  private async trial(count: number): Promise<Trial> {
    const trial = this.trials.get(count) ?? (await this.run(count));
    this.trials.set(count, trial);
    const { backlog, realtime, bestEffort } = trial.result;
    const isUntold = backlog > Math.max(MIN_TELLING_BACKLOG, realtime.requests + bestEffort.requests);
    if (trial.fits && (trial.due === 0 || isUntold) && count > MIN_TELLING_BACKLOG) {
      throw this.resolved.refuse(
        ['duration'],
        `the run is too short to tell: with ${grouped(count)} streams, it ends before most requests are due. Lengthen it`,
      );
    }
    return trial;
  }

  private async run(count: number, changes: Changes = {}, untilNs?: number): Promise<Trial> {
    const { groups, maxMiss, around } = this.rules;
    // A search takes about this many whole runs. The estimate only moves a progress bar.
    const expected = 3 + around;
    const done = [...this.trials.values()].filter(({ fits }) => fits).length;
    const onFraction: OnFraction = (fraction) => this.onFraction(Math.min(0.95, (done + fraction) / expected));
    try {
      const resolved = await this.resolveWith({ ...countsFor(this.resolved, groups, count), ...changes });
      return await runTrial(resolved, this.engine, maxMiss, onFraction, untilNs);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.message} (The search was trying a count of ${grouped(count)}.)`, { cause: error });
    }
  }

  private async limitAt(streams: number, result: Measured['result'], tooMany: Trial): Promise<Limit> {
    if (tooMany.problem?.kind === 'space') return 'space';
    if (tooMany.result.realtime.failed > 0) return 'fault';
    const { disk, channel } = utilizationOf(result);
    const tighter = tighterOf(result, result.simulatedMs - this.resolved.settings.warmup / NS_PER_MS);
    if (Math.max(disk, channel) >= SATURATED || tooMany.problem) return tighter;
    if (!this.rules.explain) return tighter === 'channel' ? tighter : 'buffer';
    const buffers = this.resolved.groups.flatMap(({ segments, blockBytes, group: { segment } }, group) =>
      segment === undefined
        ? [
            [`streams.${group}.buffer`, `${MORE_BUFFER * segments * blockBytes} B`] as const,
            [`streams.${group}.deadlinePeriods`, null] as const,
          ]
        : [],
    );
    const { system } = this.resolved;
    const shared = system && SYSTEMS[system].withMoreBuffer?.(result[system]!, MORE_BUFFER);
    try {
      const { fits } = await this.run(Math.floor(streams * MORE_STREAMS) + 1, shared ?? Object.fromEntries(buffers));
      return fits ? 'buffer' : tighter;
    } catch (error) {
      // The buffers are as large as they may be, or a system sizes them itself.
      if (error instanceof InputError) return tighter;
      throw error;
    }
  }
}

export function recordOf(streams: number, { fits, due, result, problem }: Trial): ProbeRecord {
  return {
    streams,
    fits,
    missed: result.realtime.missed,
    due,
    simulatedMs: result.simulatedMs,
    ...(problem && { problem: problem.text }),
  };
}

export async function searchCapacity(
  resolveWith: (changes: Changes) => Promise<ResolvedScenario>,
  engine: EngineName,
  rules: SearchRules,
  onFraction: OnFraction,
): Promise<Found> {
  return new Searcher(await resolveWith({}), resolveWith, engine, rules, onFraction).search();
}

import { InputError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { MAX_STREAMS } from '../../config/schema.ts';
import type { EngineName } from '../../kernel/engines.ts';
import type { Refusal } from '../../model/admission/verdict.ts';
import { SYSTEMS } from '../../systems/index.ts';
import { confirm, NOTHING_DUE, type Confirmation } from '../steady/confirmation.ts';
import { steadyTrial } from '../steady/steady-trial.ts';
import type { Changes } from '../trials/recipe.ts';
import { runTrial, tellingOf, type Measured, type OnFraction, type Resolve, type Trial } from '../trials/trial.ts';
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
  /** Whether the answer had to hold in the steady state, and if so the further runs that showed it. */
  readonly steady?: boolean;
  readonly confirmation?: Confirmation | undefined;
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
  private readonly confirmations = new Map<number, Confirmation>();

  constructor(
    private readonly resolved: ResolvedScenario,
    private readonly resolveWith: Resolve,
    private readonly engine: EngineName,
    private readonly rules: SearchRules,
    private readonly onFraction: OnFraction,
  ) {}

  async search(): Promise<Found> {
    const { around, groups, hint, steady, failsAt = Infinity } = this.rules;
    const { viewers, settings, refuse } = this.resolved;
    const written = sumOf(groups.map((group) => settings.streams[group]!.count));
    const most = MAX_STREAMS - (sumOf(viewers) - written);
    const start = hint ?? (await this.scout(Math.max(1, written), most));
    const failures = [...this.trials].filter(([, { fits }]) => !fits).map(([count]) => count);
    const high = Math.min(most + 1, failsAt, ...failures);
    const fits = async (count: number): Promise<boolean> => {
      const trial = await this.trial(count);
      return steady && (trial.peak ?? trial).due === 0 ? this.holds(count) : trial.fits;
    };
    const holds = steady ? (count: number): Promise<boolean> => this.holds(count) : undefined;
    const streams = await edgeOf(fits, high, start, Math.ceil(start * SCOUT_TOLERANCE), around, holds);
    if (streams === most)
      throw refuse([], `even ${grouped(most)} streams fit, which is the limit. Search a smaller part of the server`);
    // Above a count that fails only in the steady state, a single run would fit and say nothing.
    const isLowered = this.confirmations.get(streams + 1)?.problem !== undefined;
    for (let count = streams + 1; !isLowered && count <= Math.min(most, streams + 1 + around); count++)
      await fits(count);

    const atCapacity = await this.trial(Math.max(1, streams));
    const { result, due } = atCapacity;
    const telling = tellingOf(atCapacity).result;
    const tooMany = isLowered ? undefined : await this.trial(streams + 1);
    const next = tooMany?.result.admission?.refusals[0];
    const { stream: _, timeMs: __, ...refusal } = next ?? ({} as NonNullable<typeof next>);
    const probes = this.probes();
    const capacity: Search = {
      streams,
      limit: next ? limitOfRefusal(next) : await this.limitAt(streams, telling, tooMany),
      requests: streams === 0 ? 0 : due,
      missed: streams === 0 ? 0 : result.realtime.missed,
      utilization: utilizationOf(telling),
      ...(next && { refusal }),
      steady,
      confirmation: this.confirmations.get(streams),
      alsoFits: probes.filter((probe) => probe.fits && probe.streams > streams).map((probe) => probe.streams),
      probes,
    };
    return { result, due, capacity };
  }

  private probes(): ProbeRecord[] {
    const records = new Map([...this.trials].map(([count, trial]) => [count, recordOf(count, trial)]));
    for (const [streams, { problem, requests: due, missed, simulatedMs }] of this.confirmations)
      if (problem) records.set(streams, { streams, fits: false, missed, due, simulatedMs, problem: problem.text });
    const least = Math.min(...[...this.confirmations].flatMap(([count, { problem }]) => (problem ? count : [])));
    return [...records.values()]
      .filter(({ streams, fits }) => !fits || streams < least)
      .sort((a, b) => a.streams - b.streams);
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
      const { result, due } = trial.peak ?? trial;
      const { disk, channel } = utilizationOf(result);
      // With nothing due, every count would seem to fit.
      if (trial.fits && due === 0 && this.rules.steady) return this.holds(count);
      return trial.fits && Math.max(disk, channel) < FULLY_BUSY;
    };
    return (await narrow(seemsToFit, { low: 0, high: most + 1 }, written, written, SCOUT_TOLERANCE)).low || 1;
  }

  /** Whether a count holds in the steady state.  */
  private async holds(count: number): Promise<boolean> {
    if (this.trials.get(count)?.fits === false) return false;
    const confirmation = this.confirmations.get(count) ?? (await this.confirm(count));
    this.confirmations.set(count, confirmation);
    if (confirmation.problem !== undefined) return false;
    if (confirmation.requests === 0) throw this.resolved.refuse([], NOTHING_DUE);
    return true;
  }

  private async trial(count: number): Promise<Trial> {
    const trial = this.trials.get(count) ?? (await this.run(count));
    this.trials.set(count, trial);
    const { backlog, realtime, bestEffort } = trial.result;
    const isUntold = backlog > Math.max(MIN_TELLING_BACKLOG, realtime.requests + bestEffort.requests);
    if (trial.fits && !this.rules.steady && (trial.due === 0 || isUntold) && count > MIN_TELLING_BACKLOG) {
      throw this.resolved.refuse(
        ['duration'],
        `the run is too short to tell: with ${grouped(count)} streams, it ends before most requests are due. Lengthen it`,
      );
    }
    return trial;
  }

  private async run(count: number, changes: Changes = {}, untilNs?: number): Promise<Trial> {
    const { maxMiss, around, steady } = this.rules;
    // A search takes about this many whole runs. The estimate only moves a progress bar.
    const expected = 3 + around;
    const done = [...this.trials.values()].filter(({ fits }) => fits).length;
    const onFraction: OnFraction = (fraction) => this.onFraction(Math.min(0.95, (done + fraction) / expected));
    return this.at(count, async (resolve) =>
      steady
        ? steadyTrial((more) => resolve({ ...changes, ...more }), this.engine, maxMiss, onFraction, untilNs)
        : runTrial(await resolve(changes), this.engine, maxMiss, onFraction, untilNs),
    );
  }

  private confirm(count: number, changes: Changes = {}): Promise<Confirmation> {
    return this.at(count, (resolve) =>
      confirm((more) => resolve({ ...changes, ...more }), this.engine, this.rules.maxMiss),
    );
  }

  private async at<Answer>(count: number, work: (resolve: Resolve) => Promise<Answer>): Promise<Answer> {
    try {
      return await work((changes) =>
        this.resolveWith({ ...countsFor(this.resolved, this.rules.groups, count), ...changes }),
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${error.message} (The search was trying a count of ${grouped(count)}.)`, { cause: error });
    }
  }

  private async limitAt(streams: number, result: Measured['result'], tooMany?: Trial): Promise<Limit> {
    const kind = tooMany?.problem?.kind;
    if (kind !== undefined && kind !== 'unsteady') return kind;
    if (tooMany && tooMany.result.realtime.failed > 0) return 'fault';
    const { disk, channel } = utilizationOf(result);
    const tighter = tighterOf(result, result.simulatedMs - this.resolved.settings.warmup / NS_PER_MS);
    if (Math.max(disk, channel) >= SATURATED || kind !== undefined) return tighter;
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
      const [count, changes] = [Math.floor(streams * MORE_STREAMS) + 1, shared ?? Object.fromEntries(buffers)];
      if (!(await this.run(count, changes)).fits) return tighter;
      // A larger buffer flatters a short run all the more.
      return this.rules.steady && (await this.confirm(count, changes)).problem ? tighter : 'buffer';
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
  resolveWith: Resolve,
  engine: EngineName,
  rules: SearchRules,
  onFraction: OnFraction,
): Promise<Found> {
  return new Searcher(await resolveWith({}), resolveWith, engine, rules, onFraction).search();
}

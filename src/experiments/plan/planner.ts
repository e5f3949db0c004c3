import type { Access } from '../../../machines/host/adapter-context.ts';
import { InputError } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { Scenario } from '../../config/schema.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { capacity } from '../capacity.ts';
import { withPool } from '../jobs/create-pool.ts';
import type { Pool, PoolOptions } from '../jobs/pool.ts';
import type { Progress } from '../jobs/tally.ts';
import { utilizationOf, type Limit, type Utilization } from '../search/bottleneck.ts';
import type { Confirmation } from '../steady/confirmation.ts';
import { tellingOf } from '../trials/trial.ts';
import { prune, storageOf, type BoundName, type Obstacle } from './bounds.ts';
import { candidatesOf, costsOf, runNsOf, type Candidate } from './candidates.ts';
import { obstacleIn } from './obstacle.ts';
import { readProblem, type Priced, type Problem, type Question } from './problem.ts';
import { MonotoneSearch } from './search.ts';
import { Trials } from './trials.ts';
import { scenarioFor } from './written.ts';

const MAX_REQUESTS_IN_A_RUN = 100_000_000;
/** Over half of a search is usually done after this many runs for each family. It only moves a progress bar. */
const RUNS_PER_FAMILY = 4;

/** The ways in which a runner-up may differ from the best, the most useful first. */
const TRAITS = {
  drive: ({ family }) => family.offer,
  channels: ({ channels }) => channels,
  blockSize: ({ family }) => family.blockBytes,
  policy: ({ family }) => family.policy,
  access: ({ family }) => family.access,
} satisfies Record<string, (candidate: Candidate) => unknown>;

export type Trait = keyof typeof TRAITS;

export interface PlannedServer {
  readonly scenario: Scenario;
  readonly cost: number;
  /** It carried this many, within the limits, on every seed. */
  readonly streams: number;
  readonly costs: { readonly disks: number; readonly channels: number; readonly memory: number };
  readonly drive: string;
  readonly channels: number;
  readonly perChannel: number;
  readonly blockBytes: number;
  readonly bufferBlocks: number;
  readonly policy: string;
  readonly access: Access;
  readonly memoryBytes: number;
  readonly storageBytes: number;
  readonly startupMs: number;
  /** The rest are of the runs that confirmed it: their length, their total, and the worst of them. */
  readonly runMs: number;
  readonly requests: number;
  readonly utilization: Utilization;
  /** Null if no best-effort request was served. */
  readonly responseMs: number | null;
  /** The further runs that showed it to hold in the steady state. */
  readonly confirmation?: Confirmation | undefined;
}

export interface Headroom {
  /** The most streams with no miss on the confirming seeds; null, with a `reason`, if the search was refused. */
  readonly capacity: number | null;
  /** The share of `streams` by which the capacity is higher. */
  readonly headroom: number | null;
  readonly bottleneck: Limit | null;
  readonly reason?: string;
}

export interface ServerPlan {
  readonly version: 1;
  readonly streams: number;
  readonly best: (PlannedServer & Headroom) | null;
  /** Each is the cheapest that differs from the best in any one of its `differs`. */
  readonly alternatives: readonly (PlannedServer & { readonly differs: readonly Trait[] })[];
  readonly obstacle?: Obstacle;
  /** The prices that were not given. */
  readonly placeholders: readonly Priced[];
  readonly responseFigure: string;
  readonly maxResponseMs: number | null;
  readonly seeds: Problem['seeds'];
  readonly warnings: readonly string[];
  readonly search: {
    readonly candidates: number;
    readonly pruned: Readonly<Record<BoundName, number>>;
    /** Those that searched and confirmed, for the runners-up too, but not those of the headroom. */
    readonly runs: number;
    /** Servers that passed the search and failed on a fresh seed. */
    readonly overturned: number;
  };
}

export interface SolveOptions extends PoolOptions {
  readonly engine?: EngineName | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

function describe(problem: Problem, candidate: Candidate, trials: Trials): PlannedServer {
  const { family, cost, channels, perChannel, bufferBlocks, memoryBytes, startupNs } = candidate;
  const runs = trials.confirmations.get(candidate)!.filter((run) => run.kind !== 'invalid');
  const busiest = (part: keyof Utilization): number =>
    Math.max(...runs.map(({ trial }) => utilizationOf(tellingOf(trial).result)[part]));
  const responseMs = Math.max(...runs.map((run) => run.responseMs ?? Infinity));
  return {
    scenario: scenarioFor(problem, candidate),
    cost,
    streams: problem.streams,
    costs: costsOf(problem, candidate),
    drive: family.offer.name,
    channels,
    perChannel,
    blockBytes: family.blockBytes,
    bufferBlocks,
    policy: family.policy,
    access: family.access,
    memoryBytes,
    storageBytes: storageOf(candidate, problem),
    startupMs: startupNs / NS_PER_MS,
    runMs: runs[0]!.trial.result.simulatedMs,
    requests: runs.reduce((sum, { trial }) => sum + trial.due, 0),
    utilization: { disk: busiest('disk'), channel: busiest('channel') },
    responseMs: responseMs === Infinity ? null : responseMs,
    confirmation: trials.steadyRuns.get(candidate),
  };
}

async function headroomOf(problem: Problem, scenario: Scenario, pool: Pool, engine: EngineName): Promise<Headroom> {
  const { streams, groups, seeds } = problem;
  const rules = {
    groups: [...groups],
    seed: seeds.confirm[0]!,
    seeds: seeds.confirm.length,
    hint: streams,
    around: 0,
    steady: problem.planning.steady,
  };
  try {
    const found = await capacity(scenario, { ...rules, pool, engine });
    // The streams asked for are known to fit on these seeds, even if a lower count misses by chance.
    const most = Math.max(streams, found.streams);
    return { capacity: most, headroom: (most - streams) / streams, bottleneck: found.limit };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { capacity: null, headroom: null, bottleneck: null, reason: error.message };
  }
}

function checkEffort(problem: Problem, candidates: readonly Candidate[]): void {
  const rates = new Map([...problem.demands.values()].map((demand) => [demand, demand.requestsPerSecond]));
  const requests = candidates.reduce(
    (most, each) => Math.max(most, (rates.get(each.family.demand)! * runNsOf(problem, each)) / NS_PER_S),
    0,
  );
  if (requests <= MAX_REQUESTS_IN_A_RUN) return;
  throw problem.resolved.refuse(
    ['plan'],
    `one run would take ${grouped(Math.round(requests))} requests, and the limit is ${grouped(MAX_REQUESTS_IN_A_RUN)}. ` +
      'Plan a part of the server, or lower "duration", plan.bufferBlocks or plan.outlast',
  );
}

export async function solve(problem: Problem, options: SolveOptions = {}): Promise<ServerPlan> {
  const { streams, planning, placeholders, seeds } = problem;
  const { engine = 'compiled', onProgress } = options;
  const candidates = candidatesOf(problem);
  const { left, counts, obstacle } = prune(problem, candidates);
  const answer = (found: Partial<ServerPlan>, { runs, overturned } = { runs: 0, overturned: 0 }): ServerPlan => ({
    version: 1,
    streams,
    best: null,
    alternatives: [],
    ...found,
    placeholders,
    responseFigure: planning.responseFigure,
    maxResponseMs: planning.maxResponse === undefined ? null : planning.maxResponse / NS_PER_MS,
    seeds,
    search: { candidates: candidates.length, pruned: counts, runs, overturned },
    warnings: [...problem.warnings, ...(found.best?.confirmation?.warnings ?? [])],
  });
  if (obstacle) return answer({ obstacle });
  checkEffort(problem, left);

  const traits = (Object.keys(TRAITS) as Trait[])
    .filter((trait) => left.some((each) => TRAITS[trait](each) !== TRAITS[trait](left[0]!)))
    .slice(0, planning.alternatives);
  const total = traits.length + 2;
  let done = 0;
  const usualRuns = RUNS_PER_FAMILY * (new Set(left.map(({ family }) => family)).size + total);
  const report = (runs: number): void =>
    onProgress?.({ total, done, failed: 0, resumed: 0, work: total * (1 - Math.exp(-runs / usualRuns)) });
  report(0);

  return withPool(options, async (pool) => {
    const trials = new Trials(problem, pool, engine, report);
    const search = new MonotoneSearch(left, trials);
    const cheapest = async (isWanted?: (candidate: Candidate) => boolean): Promise<Candidate | undefined> => {
      const found = await search.cheapest(isWanted);
      done++;
      report(trials.runs);
      return found;
    };
    try {
      const best = await cheapest();
      if (!best) return answer({ obstacle: obstacleIn(trials.failures, problem) }, trials);
      const runnersUp = new Map<Candidate, Trait[]>();
      for (const trait of traits) {
        const other = await cheapest((each) => TRAITS[trait](each) !== TRAITS[trait](best));
        if (other) runnersUp.set(other, [...(runnersUp.get(other) ?? []), trait]);
      }
      const server = describe(problem, best, trials);
      const headroom = await headroomOf(problem, server.scenario, pool, engine);
      const alternatives = [...runnersUp]
        .sort(([a], [b]) => a.cost - b.cost)
        .map(([candidate, differs]) => ({ ...describe(problem, candidate, trials), differs }));
      return answer({ best: { ...server, ...headroom }, alternatives }, trials);
    } finally {
      await trials.settle();
    }
  });
}

export type PlanOptions = Question & SolveOptions;

/** The cheapest server that carries `streams` of the scenario's streams, among the choices of its `plan` section. */
export const planServer = async (scenario: Scenario | string, options: PlanOptions): Promise<ServerPlan> =>
  solve(await readProblem(scenario, options), options);

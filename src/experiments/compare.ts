import { InputError } from '../common/errors.ts';
import { printable, quoted } from '../common/printable.ts';
import { NS_PER_MS } from '../common/units.ts';
import { parseScenario, withOverrides } from '../config/parse.ts';
import { resolveScenario, type ResolvedScenario } from '../config/resolve.ts';
import type { Scenario } from '../config/schema.ts';
import { scenarioError, type ScenarioSource } from '../config/source.ts';
import { inWrittenOrder } from '../config/variants.ts';
import { withEverySync } from '../model/array/result.ts';
import { tailOf, type Tail } from '../model/metrics/distribution.ts';
import { resolveWithInputs } from '../node/inputs.ts';
import { Simulation, type RunResult, type SimulationOptions } from '../runtime/simulation.ts';
import { impliedWorkload, workloadWarnings } from './implied-workload.ts';
import { inLanes, withPool } from './jobs/create-pool.ts';
import { figureAt, isMostlyUnservedAt, isUnserved } from './jobs/figures.ts';
import { answerOf, type Distributed } from './jobs/job.ts';
import type { PoolOptions } from './jobs/pool.ts';
import { Tally, type Progress } from './jobs/tally.ts';
import { intervalOf, type Interval } from './trials/interval.ts';
import { changed, hasPath, overridden, prepare, readDraft, type Changes, type Draft } from './trials/recipe.ts';
import { seedsFrom } from './trials/seeds.ts';

export const DEFAULT_SEEDS = 5;
const MAX_RUNS = 10_000;

/** Those that are 0 in every run are left out. */
const DEFAULT_METRICS = [
  'realtime.missed',
  'realtime.responseMs.mean',
  'realtime.responseMs.p99',
  'realtime.responseMs.max',
  'bestEffort.responseMs.mean',
  'bestEffort.responseMs.p99',
  'disks.*.armTravel',
  'disks.*.utilization',
  'channels.*.utilization',
];

/** These join them where every run has them. */
const METRICS_OF_PARTS = ['array.rebuild.estimatedHours', 'array.scrub.estimatedHours', 'cache.hitRatio'];

/** Settings by the path of their key, for each variant by name. */
export type Variants = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

/** With none of the options of a pool, the runs are made in the caller's own thread. */
export interface CompareOptions extends SimulationOptions, PoolOptions {
  /** In place of the scenario's own. The first is the baseline. */
  readonly variants?: Variants;
  /** The scenario's seed, and those after it. */
  readonly seeds?: number;
  /** Paths into a result. A path with `*` stands for the mean of its figures. */
  readonly metrics?: readonly string[];
  /** Runs one simulation to its end in this thread, for a caller that shows progress. */
  readonly runner?: (simulation: Simulation, label: string) => Promise<void>;
  /** The same for runs in a pool. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
  /** Hears, before any run, of the baseline and of every file that the variants read. */
  readonly onChecked?: ((baseline: ResolvedScenario, inputs: readonly string[]) => void | Promise<void>) | undefined;
}

export interface Estimate extends Interval {
  /** One for each seed. */
  readonly samples: readonly number[];
  /** For a response time, the seeds on which no request of its class was served, if any. Their samples are 0. */
  readonly unservedSeeds?: readonly number[];
  /** And those on which most of its class was not. Their samples are of the lucky few. */
  readonly starvedSeeds?: readonly number[];
  /** From the baseline, seed by seed. The baseline itself has none. */
  readonly difference?: Interval;
}

export interface Comparison {
  readonly version: 1;
  readonly warnings: readonly string[];
  readonly seeds: readonly number[];
  readonly metrics: readonly string[];
  readonly variants: readonly {
    readonly name: string;
    readonly metrics: Readonly<Record<string, Estimate>>;
    /** Of one run. */
    readonly simulatedMs: number;
    readonly warmupMs: number;
    /** Of the response times, over all the seeds. */
    readonly distributions: { readonly realtime: Tail; readonly bestEffort: Tail };
  }[];
}

interface Variant {
  readonly name: string;
  readonly draft: Draft;
  readonly resolved: ResolvedScenario;
  readonly inputs: readonly string[];
}

function metricOf(result: RunResult, path: string): number {
  const figure = figureAt(result, path);
  if (typeof figure === 'string') throw new InputError(`the metric ${quoted(path)}: ${printable(figure)}`);
  return figure;
}

/** Expectations are about one setting, so they are left out. */
async function variantOf(base: Draft, name: string, set: Changes): Promise<Variant> {
  const draft = changed(base, { ...set, expect: null }, `variant ${quoted(name)}`);
  if (hasPath(set, 'seed'))
    throw scenarioError(draft.source, ['seed'], 'all variants run on the same seeds. Remove it');
  return { name, draft, ...(await resolveWithInputs(draft.source)) };
}

/** By variant and seed. */
async function runAll(
  variants: readonly Variant[],
  seeds: readonly number[],
  options: CompareOptions,
): Promise<Distributed[][]> {
  const runs = variants.map((): Distributed[] => []);
  const slots = variants.flatMap((variant, index) => seeds.map((seed, at) => ({ variant, index, seed, at })));
  if ((options.jobs ?? options.queue ?? options.pool) === undefined) {
    for (const { variant, index, seed, at } of slots) {
      const simulation = new Simulation(await resolveScenario(withOverrides(variant.draft.source, { seed })), options);
      await options.runner?.(simulation, `${printable(variant.name)}, seed ${seed}`);
      simulation.run();
      runs[index]![at] = {
        result: simulation.result(),
        responses: Simulation.probe(simulation).statistics.responses(),
      };
    }
    return runs;
  }
  const stray = (['machines', 'checkInvariants'] as const).find((key) => options[key]);
  if (stray) throw new InputError(`${stray}: cannot go to other threads. Leave out "jobs", "queue" and "pool".`);
  const recipes = await Promise.all(variants.map(async ({ draft }) => (await prepare(draft)).recipe));
  const tally = new Tally(slots.length, 0, options.onProgress);
  await withPool(options, (pool) =>
    inLanes(slots, pool.width, async ({ index, seed, at }) => {
      const job = {
        recipe: recipes[index]!,
        seed,
        engine: options.engine ?? 'compiled',
        task: { kind: 'distribution' },
      } as const;
      runs[index]![at] = answerOf<'distribution'>(await tally.run(pool, job));
    }),
  );
  return runs;
}

/** One of each kind for each variant. */
function warningsOf(variants: readonly Variant[], runs: readonly (readonly Distributed[])[]): string[] {
  const ofRuns = variants.flatMap(({ name }, index) => {
    const all = runs[index]!.flatMap(({ result }) => result.warnings);
    const kinds = new Map(all.map((warning) => [warning.replace(/\d+/g, ''), warning]));
    return [...kinds.values()].map((warning) => `under ${quoted(name)}, ${warning}`);
  });
  return [
    ...workloadWarnings(variants.map(({ name, resolved }) => [quoted(name), impliedWorkload(resolved)])),
    ...ofRuns,
  ];
}

/** Only a file keeps the order of names that are whole numbers. */
function orderWarnings(source: ScenarioSource, names: readonly string[], isOwn: boolean): string[] {
  const numbers = names.filter((name) => /^(0|[1-9]\d*)$/.test(name));
  return numbers.length === 0 || (isOwn && source.keysAt)
    ? []
    : [
        `JavaScript puts names that are whole numbers first and in rising order, so the baseline is ${quoted(names[0]!)}.`,
      ];
}

/**
 * Runs variants of one scenario on the same seeds. Each client draws from a stream of its own, so every variant meets
 * the same viewers and arrivals, and the differences have narrower intervals than the figures.
 */
export async function compare(scenario: Scenario | string, options: CompareOptions = {}): Promise<Comparison> {
  const base = overridden(await readDraft(scenario), options);
  const { source } = base;
  const settings = parseScenario(source);
  const { seeds: seedCount = DEFAULT_SEEDS } = options;
  const sets = options.variants
    ? Object.entries(options.variants)
    : inWrittenOrder(settings.variants, source.keysAt?.(['variants']));
  if (sets.length < 2)
    throw scenarioError(source, ['variants'], 'a comparison needs two or more. Add them, or use --vary PATH=A,B');
  if (!Number.isInteger(seedCount) || seedCount < 1 || seedCount * sets.length > MAX_RUNS) {
    throw new InputError(
      `seeds: must be a whole number from 1 up, and make at most ${MAX_RUNS} runs with the ${sets.length} variants.`,
    );
  }
  const seeds = seedsFrom(settings.seed, seedCount);
  const variants: Variant[] = [];
  for (const [name, set] of sets) variants.push(await variantOf(base, name, set));
  for (const { resolved } of options.metrics ? variants : []) {
    const blank = withEverySync(new Simulation(resolved, options).result());
    // These have no value until something has been measured.
    for (const path of options.metrics!)
      if (!/^named\.|^worstStream\.|^fairness\.|\.startupMs\./.test(path)) metricOf(blank, path);
  }
  await options.onChecked?.(
    variants[0]!.resolved,
    variants.flatMap(({ inputs }) => inputs),
  );

  const runs = await runAll(variants, seeds, options);
  const results = runs.map((ofVariant) => ofVariant.map(({ result }) => result));
  const metrics =
    options.metrics ??
    [...DEFAULT_METRICS, ...METRICS_OF_PARTS].filter((path) => {
      const figures = results.flat().map((result) => figureAt(result, path));
      return figures.every((figure) => typeof figure === 'number') && figures.some(Boolean);
    });
  const estimate = (variant: number, path: string): Estimate => {
    const [samples, baseline] = [variant, 0].map((each) => results[each]!.map((result) => metricOf(result, path)));
    const difference = intervalOf(samples!.map((sample, seed) => sample - baseline![seed]!));
    const seedsWhere = (test: typeof isUnserved): number[] =>
      seeds.filter((_, at) => test(results[variant]![at]!, path));
    const [unservedSeeds, starvedSeeds] = [seedsWhere(isUnserved), seedsWhere(isMostlyUnservedAt)];
    return {
      ...intervalOf(samples!),
      samples: samples!,
      ...(unservedSeeds.length > 0 && { unservedSeeds }),
      ...(starvedSeeds.length > 0 && { starvedSeeds }),
      ...(variant > 0 && { difference }),
    };
  };
  const names = variants.map(({ name }) => name);
  return {
    version: 1,
    seeds,
    metrics,
    variants: variants.map(({ name, resolved }, index) => ({
      name,
      metrics: Object.fromEntries(metrics.map((path) => [path, estimate(index, path)])),
      simulatedMs: results[index]![0]!.simulatedMs,
      warmupMs: resolved.settings.warmup / NS_PER_MS,
      distributions: {
        realtime: tailOf(runs[index]!.map(({ responses }) => responses.realtime)),
        bestEffort: tailOf(runs[index]!.map(({ responses }) => responses.bestEffort)),
      },
    })),
    warnings: [...orderWarnings(source, names, options.variants === undefined), ...warningsOf(variants, runs)],
  };
}

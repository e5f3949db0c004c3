import { InputError } from '../common/errors.ts';
import { printable, quoted } from '../common/printable.ts';
import { parseScenario, withOverrides } from '../config/parse.ts';
import { resolveScenario } from '../config/resolve.ts';
import type { Scenario } from '../config/schema.ts';
import { scenarioError, type ScenarioSource } from '../config/source.ts';
import { withEverySync } from '../model/array/result.ts';
import { readScenario } from '../node/load.ts';
import { Simulation, type RunResult, type SimulationOptions } from '../runtime/simulation.ts';
import { figureAt, isUnserved } from './jobs/figures.ts';
import { intervalOf, type Interval } from './trials/interval.ts';
import { hasPath } from './trials/recipe.ts';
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

export interface CompareOptions extends SimulationOptions {
  /** In place of the scenario's own. The first is the baseline. */
  readonly variants?: Variants;
  /** The scenario's seed, and those after it. */
  readonly seeds?: number;
  /** Paths into a result. A path with `*` stands for the mean of its figures. */
  readonly metrics?: readonly string[];
  /** Runs one simulation to its end, for a caller that shows progress. */
  readonly runner?: (simulation: Simulation, label: string) => Promise<void>;
}

export interface Estimate extends Interval {
  /** One for each seed. */
  readonly samples: readonly number[];
  /** For a response time, the seeds on which no request of its class was served, if any. Their samples are 0. */
  readonly unservedSeeds?: readonly number[];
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
  }[];
}

function metricOf(result: RunResult, path: string): number {
  const figure = figureAt(result, path);
  if (typeof figure === 'string') throw new InputError(`the metric ${quoted(path)}: ${printable(figure)}`);
  return figure;
}

/** Every variant is checked before any runs. Expectations are about one setting, so they are left out. */
async function sourcesOf(source: ScenarioSource, variants: Variants): Promise<ScenarioSource[]> {
  const sources = [];
  for (const [name, set] of Object.entries(variants)) {
    const variant = withOverrides(source, { set: { ...set, expect: null } }, `variant ${quoted(name)}`);
    if (hasPath(set, 'seed')) throw scenarioError(variant, ['seed'], 'all variants run on the same seeds. Remove it');
    await resolveScenario(variant);
    sources.push(variant);
  }
  return sources;
}

/**
 * Runs variants of one scenario on the same seeds. Each client draws from a stream of its own, so every variant meets
 * the same viewers and arrivals, and the differences have narrower intervals than the figures.
 */
export async function compare(scenario: Scenario | string, options: CompareOptions = {}): Promise<Comparison> {
  const source = await readScenario(scenario, options);
  const settings = parseScenario(source);
  const { variants = settings.variants, seeds: seedCount = DEFAULT_SEEDS, runner } = options;
  const names = Object.keys(variants);
  if (names.length < 2)
    throw scenarioError(source, ['variants'], 'a comparison needs two or more. Add them, or use --vary PATH=A,B');
  if (!Number.isInteger(seedCount) || seedCount < 1 || seedCount * names.length > MAX_RUNS) {
    throw new InputError(
      `seeds: must be a whole number from 1 up, and make at most ${MAX_RUNS} runs with the ${names.length} variants.`,
    );
  }
  const seeds = seedsFrom(settings.seed, seedCount);
  const paths = options.metrics ?? [...DEFAULT_METRICS, ...METRICS_OF_PARTS];
  const isOptional = (path: string): boolean => options.metrics === undefined && METRICS_OF_PARTS.includes(path);

  /** One of each kind for each variant. */
  const warnings = new Map<string, string>();
  /** By variant, seed and metric. */
  const figures: { readonly value: number; readonly isUnserved: boolean }[][][] = [];
  for (const [index, variant] of (await sourcesOf(source, variants)).entries()) {
    figures.push([]);
    for (const seed of seeds) {
      const simulation = new Simulation(await resolveScenario(withOverrides(variant, { seed })), options);
      const blank = withEverySync(simulation.result());
      for (const path of paths) if (!path.startsWith('named.') && !isOptional(path)) metricOf(blank, path);
      if (runner) await runner(simulation, `${printable(names[index]!)}, seed ${seed}`);
      simulation.run();
      const result = simulation.result();
      for (const warning of result.warnings)
        warnings.set(`${index} ${warning.replace(/\d+/g, '')}`, `under ${quoted(names[index]!)}, ${warning}`);
      figures[index]!.push(
        paths.map((path) => ({
          value: isOptional(path) ? Number(figureAt(result, path)) : metricOf(result, path),
          isUnserved: isUnserved(result, path),
        })),
      );
    }
  }

  const samplesOf = (variant: number, path: string): number[] =>
    figures[variant]!.map((run) => run[paths.indexOf(path)]!.value);
  const metrics = paths.filter((path) => {
    const samples = names.flatMap((_, variant) => samplesOf(variant, path));
    return options.metrics ?? (samples.some(Boolean) && !samples.some(Number.isNaN));
  });
  const estimate = (variant: number, path: string): Estimate => {
    const [samples, baseline] = [samplesOf(variant, path), samplesOf(0, path)];
    const difference = intervalOf(samples.map((sample, seed) => sample - baseline[seed]!));
    const unservedSeeds = seeds.filter((_, seed) => figures[variant]![seed]![paths.indexOf(path)]!.isUnserved);
    return {
      ...intervalOf(samples),
      samples,
      ...(unservedSeeds.length > 0 && { unservedSeeds }),
      ...(variant > 0 && { difference }),
    };
  };
  return {
    version: 1,
    seeds,
    metrics,
    variants: names.map((name, variant) => ({
      name,
      metrics: Object.fromEntries(metrics.map((path) => [path, estimate(variant, path)])),
    })),
    warnings: [...warnings.values()],
  };
}

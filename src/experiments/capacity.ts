import type { Overrides } from '../config/parse.ts';
import type { Scenario } from '../config/schema.ts';
import type { EngineName } from '../kernel/engines.ts';
import type { RunResult } from '../runtime/simulation.ts';
import { inLanes, withPool } from './jobs/create-pool.ts';
import { answerOf, type Job } from './jobs/job.ts';
import type { PoolOptions } from './jobs/pool.ts';
import { Tally, type Progress } from './jobs/tally.ts';
import type { Limit } from './search/bottleneck.ts';
import { checkGroups, countsFor, recordOf, type Found, type Search } from './search/capacity-search.ts';
import { checkedRules, type SearchOptions, type SearchRules } from './search/search-rules.ts';
import { withRebuild } from './trials/rebuild.ts';
import { overridden, prepare, readDraft } from './trials/recipe.ts';
import { seedsFrom } from './trials/seeds.ts';

export interface CapacityOptions extends Overrides, PoolOptions, SearchOptions {
  readonly engine?: EngineName | undefined;
  /** The scenario's seed, and those after it. */
  readonly seeds?: number | undefined;
  /** The answer must hold while the array is rebuilt. */
  readonly duringRebuild?: boolean | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface Capacity {
  readonly version: 1;
  /** The least over the seeds. It has been run, and fits, on every one. */
  readonly streams: number;
  readonly perSeed: readonly number[];
  readonly seeds: readonly number[];
  readonly maxMiss: number;
  /** The groups of streams that were counted. The others kept their counts. */
  readonly groups: readonly number[];
  /** That of the first seed with the least. */
  readonly limit: Limit;
  /** The real-time requests due with that many streams over all the seeds, and how many of them missed. */
  readonly requests: number;
  readonly missed: number;
  readonly searches: readonly (Search & { readonly seed: number })[];
  /** The run at the capacity on the first seed with the least; with one stream if none fits. */
  readonly result: RunResult;
  readonly warnings: readonly string[];
}

/** The most streams that a server carries. */
export async function capacity(scenario: Scenario | string, options: CapacityOptions = {}): Promise<Capacity> {
  const rules = checkedRules(options);
  const { engine = 'compiled' } = options;
  const { recipe, resolved } = await prepare(
    withRebuild(overridden(await readDraft(scenario), options), options.duringRebuild),
  );
  checkGroups(resolved, rules.groups);
  const seeds = seedsFrom(resolved.settings.seed, options.seeds ?? 1);

  return withPool(options, async (pool) => {
    const found = new Map<number, Found>();
    const searchJob = (seed: number, more: Partial<SearchRules> = {}): Job<'capacity'> => ({
      recipe,
      seed,
      engine,
      task: { kind: 'capacity', ...rules, ...more },
    });
    const tally = new Tally(seeds.length, 0, options.onProgress);
    await inLanes(seeds, pool.width, async (seed) => {
      found.set(seed, answerOf<'capacity'>(await tally.run(pool, searchJob(seed))));
    });

    // A seed that carries more may yet miss at the least count, so that count is tried on all of them.
    for (;;) {
      const streams = Math.min(...[...found.values()].map((each) => each.capacity.streams));
      const total = { requests: 0, missed: 0 };
      let hasFallen = false;
      await inLanes(streams === 0 ? [] : seeds, pool.width, async (seed) => {
        let probe = found.get(seed)!.capacity.probes.find((each) => each.streams === streams);
        if (probe === undefined) {
          const atLeast = { ...recipe, changes: [...recipe.changes, countsFor(resolved, rules.groups, streams)] };
          const task = { kind: 'trial', maxMiss: rules.maxMiss, steady: rules.steady } as const;
          probe = recordOf(
            streams,
            answerOf<'trial'>(await pool.run<'trial'>({ recipe: atLeast, seed, engine, task })),
          );
        }
        total.requests += probe.due;
        total.missed += probe.missed;
        if (probe.fits) return;
        hasFallen = true;
        found.set(seed, answerOf<'capacity'>(await pool.run(searchJob(seed, { hint: streams, failsAt: streams }))));
      });
      if (hasFallen) continue;
      const searches = seeds.map((seed) => ({ seed, ...found.get(seed)!.capacity }));
      const { seed, limit, confirmation } = searches.find((search) => search.streams === streams)!;
      const perSeed = searches.map((search) => search.streams);
      const { result } = found.get(seed)!;
      return {
        version: 1,
        streams,
        perSeed,
        seeds,
        maxMiss: rules.maxMiss,
        groups: rules.groups,
        limit,
        ...total,
        searches,
        result,
        warnings: [...result.warnings, ...(confirmation?.warnings ?? [])],
      };
    }
  });
}

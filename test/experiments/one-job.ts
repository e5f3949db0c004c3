import { withPool } from '../../src/experiments/jobs/create-pool.ts';
import { answerOf } from '../../src/experiments/jobs/job.ts';
import { overridden, prepare, readDraft } from '../../src/experiments/trials/recipe.ts';

async function doOne(scenario, options, task): Promise<any> {
  const { recipe, resolved } = await prepare(overridden(await readDraft(scenario), options));
  const job = { recipe, task, seed: resolved.settings.seed, engine: 'compiled' as const };
  return answerOf(await withPool(options, (pool) => pool.run(job)));
}

/** One whole run, on a pool. */
export const measure = (scenario, options) => doOne(scenario, options, { kind: 'run' });

/** Whether the scenario's load fits, by a run on a pool that ends as soon as it does not. */
export const tryLoad = (scenario, options) =>
  doOne(scenario, options, { kind: 'trial', maxMiss: options.maxMiss ?? 0 });

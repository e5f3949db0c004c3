import { inLanes, withPool } from '../jobs/create-pool.ts';
import type { Answer } from '../jobs/figures.ts';
import { jobDigest, type Failure, type Job } from '../jobs/job.ts';
import type { PoolOptions } from '../jobs/pool.ts';
import { Tally, type Progress } from '../jobs/tally.ts';
import { digestOf } from '../trials/digest.ts';
import type { StudyResult } from './results.ts';
import { Store } from './store.ts';
import { readStudy, type Study, type StudyOptions } from './study.ts';
import type { StudyFile } from './study-schema.ts';

export interface RunStudyOptions extends StudyOptions, PoolOptions {
  /** The folder that keeps the runs and gets the report. Without one, nothing is written. */
  readonly out?: string | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

interface Slot {
  readonly point: number;
  readonly job: Job<'run' | 'capacity'>;
  readonly digest: string;
  answer?: Answer | undefined;
  failure?: Failure;
}

/** Folders of the first release know no `steady`, and must still open. So a stored search says itself which kind it was. */
function storedDigest(job: Slot['job']): string {
  const { steady: _, ...task } = { steady: true, ...job.task };
  return jobDigest({ ...job, task: task as Job['task'] });
}

/** Gives the files of a sweep's report, by name. */
export type StudyRenderer = (result: StudyResult) => Promise<Parameters<Store['publish']>[0]>;

/**
 * Runs every point of a study on every seed, but those that its folder has already. A run that fails is reported in
 * `failures` and is not stored, so the next call tries it again. A study from `readStudy` keeps the options it was read with.
 */
export async function runSweep(
  given: Study | StudyFile | string,
  options: RunStudyOptions,
  render: StudyRenderer,
): Promise<StudyResult> {
  const study = typeof given !== 'string' && 'points' in given ? given : await readStudy(given, options);
  const { points, seeds, engine, capacity } = study;
  const task = capacity ? ({ kind: 'capacity', ...capacity } as const) : ({ kind: 'run' } as const);
  const slots = points.map(({ recipe }, point) =>
    seeds.map((seed): Slot => {
      const job = { recipe, seed, engine, task };
      return { point, job, digest: storedDigest(job) };
    }),
  );
  const all = slots.flat();
  const nameOf = ({ point, job }: Slot): string => `${point + 1}-seed-${job.seed}`;
  const id = digestOf([points.map(({ at }) => at), all.map(({ digest }) => digest)]);
  const store = options.out === undefined ? undefined : new Store(options.out, id);
  if (store?.warning) options.onNotice?.(store.warning);
  for (const slot of all) {
    const stored = store?.read(nameOf(slot), slot.digest);
    const wasSteady = stored && 'capacity' in stored ? stored.capacity.steady : undefined;
    if (wasSteady === undefined || wasSteady === capacity?.steady) slot.answer = stored;
  }
  const waiting = all.filter(({ answer }) => answer === undefined);
  const resumed = all.length - waiting.length;

  await withPool(waiting.length > 0 ? options : {}, async (pool) => {
    await store?.create();
    const tally = new Tally(all.length, resumed, options.onProgress);
    // One more than the pool holds, so that no thread waits while a result is written.
    await inLanes(waiting, pool.width + 1, async (slot) => {
      await tally.run(pool, slot.job, async (outcome) => {
        if ('failure' in outcome) return void (slot.failure = outcome.failure);
        slot.answer = outcome;
        await store?.keep(nameOf(slot), slot.digest, points[slot.point]!.at, outcome);
      });
    });
  });

  const result: StudyResult = {
    study,
    points: points.map(({ at }, point) => ({
      at,
      runs: slots[point]!.map(({ job: { seed }, answer, failure }) => (answer ? { seed, answer } : { seed, failure })),
    })),
    failures: all.flatMap(({ point, job, failure }) =>
      failure ? { at: points[point]!.at, seed: job.seed, ...failure } : [],
    ),
    resumed,
  };
  await store?.publish(await render(result));
  return result;
}

import { availableParallelism } from 'node:os';
import { InputError } from '../../common/errors.ts';
import type { Pool, PoolOptions } from './pool.ts';
import { ThreadPool } from './thread-pool.ts';

export const MAX_JOBS = 1024;

/** Threads start when they are first needed. Close the pool, or they keep the process alive. */
export async function createPool({ jobs, queue, onNotice = () => {} }: Omit<PoolOptions, 'pool'> = {}): Promise<Pool> {
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 0 && jobs <= MAX_JOBS))
    throw new InputError(`jobs: must be a whole number of at most ${MAX_JOBS}.`);
  if (queue === undefined) return new ThreadPool(jobs ?? availableParallelism());
  const { openQueuePool } = await import('./queue/queue-pool.ts');
  return openQueuePool(queue, onNotice);
}

export async function withPool<Result>(options: PoolOptions, work: (pool: Pool) => Promise<Result>): Promise<Result> {
  if (options.pool) return work(options.pool);
  const pool = await createPool(options);
  try {
    return await work(pool);
  } finally {
    await pool.close();
  }
}

/** Does the work for each item, `width` at a time. The first error stops it from starting more. */
export async function inLanes<Item>(
  items: readonly Item[],
  width: number,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < items.length) await work(items[next++]!);
    } catch (error) {
      next = items.length;
      throw error;
    }
  };
  await Promise.all(Array.from({ length: Math.min(width, items.length) }, lane));
}

import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { InputError, messageOf } from '../../common/errors.ts';
import { packageFile } from '../../node/shipped.ts';
import type { OnFraction } from '../trials/trial.ts';
import { perform, type Job, type Outcome, type Task } from './job.ts';

export const MAX_JOBS = 1024;
const MS_BETWEEN_LOOKS = 200;

/** Somewhere to do jobs: threads of this machine, or workers behind a queue. Many studies may share one at once. */
export interface Pool {
  /** How many jobs are worth handing in at a time. More may be; they wait. */
  readonly width: number;
  /** A job that fails is an outcome. The promise is rejected only if the pool itself cannot go on. */
  run<Kind extends Task['kind']>(job: Job<Kind>, onFraction?: OnFraction): Promise<Outcome<Kind>>;
  close(): Promise<void>;
}

export interface PoolOptions {
  /** A pool to use and leave open, in place of the options below. */
  readonly pool?: Pool | undefined;
  /** How many threads; by default one for each core. With 0, jobs run in the caller's own thread. */
  readonly jobs?: number | undefined;
  /** The URL of a Redis server whose workers do the jobs. */
  readonly queue?: string | undefined;
  /** Hears of what a queue is waiting for, and of warnings. */
  readonly onNotice?: ((message: string) => void) | undefined;
}

/** A scenario object that holds functions cannot leave its thread. */
export function isPortable({ recipe: { base, changes } }: Job): boolean {
  const isPlain = (value: unknown): boolean =>
    typeof value === 'object' && value !== null
      ? (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) &&
        Object.values(value).every(isPlain)
      : typeof value !== 'function';
  return isPlain(base) && isPlain(changes);
}

class ThreadPool implements Pool {
  readonly width: number;
  private readonly size: number;
  private threads: Promise<Tinypool> | undefined;

  constructor(size: number) {
    this.size = size;
    this.width = Math.max(1, size);
  }

  async run<Kind extends Task['kind']>(job: Job<Kind>, onFraction: OnFraction = () => {}): Promise<Outcome<Kind>> {
    if (this.size === 0 || !isPortable(job)) return perform(job, onFraction) as Promise<Outcome<Kind>>;
    const threads = await (this.threads ??= this.start());
    const fraction = new Float64Array(new SharedArrayBuffer(Float64Array.BYTES_PER_ELEMENT));
    const watch = setInterval(() => onFraction(fraction[0]!), MS_BETWEEN_LOOKS);
    try {
      return (await threads.run({ job, fraction })) as Outcome<Kind>;
    } catch (error) {
      // `perform` never throws, so the thread died: of too little memory, or of a script's stray promise.
      return {
        failure: { message: `${job.recipe.name}: the run's thread stopped: ${messageOf(error)}`, isBug: false },
      };
    } finally {
      clearInterval(watch);
    }
  }

  async close(): Promise<void> {
    await (await this.threads)?.destroy();
  }

  private async start(): Promise<Tinypool> {
    const { Tinypool: Threads } = await import('tinypool');
    const threads = new Threads({
      filename: pathToFileURL(packageFile('dist', 'src', 'thread.js')).href,
      minThreads: 0,
      maxThreads: this.size,
      // A thread keeps its compiled charts, so it is kept.
      idleTimeout: 2 ** 31 - 1,
      useAtomics: false,
      execArgv: [],
    });
    // A thread that dies between two jobs is replaced, and no job is the worse for it.
    threads.on('error', () => {});
    return threads;
  }
}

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

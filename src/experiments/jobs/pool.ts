import type { OnFraction } from '../trials/trial.ts';
import type { Job, Outcome, Task } from './job.ts';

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

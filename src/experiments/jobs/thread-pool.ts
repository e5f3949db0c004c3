import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { messageOf } from '../../common/errors.ts';
import { packageFile } from '../../node/shipped.ts';
import type { OnFraction } from '../trials/trial.ts';
import { perform, type Job, type Outcome, type Task } from './job.ts';
import { isPortable, type Pool } from './pool.ts';

const MS_BETWEEN_LOOKS = 200;

/** Does jobs in threads of this process. With a size of 0 it does them in the caller's own. */
export class ThreadPool implements Pool {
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

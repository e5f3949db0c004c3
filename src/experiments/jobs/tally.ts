import type { Job, Outcome, Task } from './job.ts';
import type { Pool } from './pool.ts';

export interface Progress {
  readonly total: number;
  /** Jobs that are over, those that failed and those found stored among them. */
  readonly done: number;
  readonly failed: number;
  readonly resumed: number;
  /** The same as `done`, with the parts of the jobs under way. */
  readonly work: number;
}

/** Runs jobs on a pool, and counts them for a progress bar. */
export class Tally {
  private readonly fractions = new Map<Job, number>();
  private readonly counts: { total: number; done: number; failed: number; resumed: number };
  private readonly onProgress: ((progress: Progress) => void) | undefined;

  constructor(total: number, resumed: number, onProgress: ((progress: Progress) => void) | undefined) {
    this.counts = { total, done: resumed, failed: 0, resumed };
    this.onProgress = onProgress;
    this.report();
  }

  /** `keep` is awaited before the job counts as done. */
  async run<Kind extends Task['kind']>(
    pool: Pool,
    job: Job<Kind>,
    keep?: (outcome: Outcome<Kind>) => Promise<void>,
  ): Promise<Outcome<Kind>> {
    const outcome = await pool.run(job, (fraction) => {
      this.fractions.set(job, Math.max(fraction, this.fractions.get(job) ?? 0));
      this.report();
    });
    await keep?.(outcome);
    this.fractions.delete(job);
    this.counts.done++;
    if ('failure' in outcome) this.counts.failed++;
    this.report();
    return outcome;
  }

  private report(): void {
    const work = [...this.fractions.values()].reduce((sum, fraction) => sum + fraction, this.counts.done);
    this.onProgress?.({ ...this.counts, work });
  }
}

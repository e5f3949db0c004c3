// What each thread of a pool runs.
import { Console } from 'node:console';
import { perform, type Job, type Outcome } from './experiments/jobs/job.ts';
import { provideLibrary } from './node/script-source.ts';
import { userError } from './script/error-location.ts';

provideLibrary(() => import('./api.ts'));

// A script's own logging must not end up in the command's output, and its exit must not strand the job.
globalThis.console = new Console(process.stderr);
process.exit = (): never => {
  throw userError('the script called process.exit(). Throw an error to fail a run', new Error());
};

export default function work({ job, fraction }: { job: Job; fraction: Float64Array }): Promise<Outcome> {
  return perform(job, (done) => (fraction[0] = done));
}

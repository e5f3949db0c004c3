import { InvalidArgumentError, Option, type Command } from 'commander';
import { NS_PER_S, time } from '../../common/units.ts';
import { notice } from './messages.ts';
import { examples } from './options.ts';
import { jobsFlag, repeated } from './study-options.ts';

interface WorkerFlags {
  readonly queue: string;
  readonly jobs?: number;
  readonly script?: string[];
  readonly lease: number;
}

function lease(text: string): number {
  const parsed = time('1 s', '1 h').safeParse(text);
  if (!parsed.success) throw new InvalidArgumentError(`It ${parsed.error.issues[0]!.message}.`);
  return parsed.data;
}

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description("take a sweep's runs from Redis, until stopped")
    .requiredOption('--queue <url>', 'the Redis server, as in redis://host:6379')
    .addOption(jobsFlag())
    .option('--script <file>', 'a TypeScript or JavaScript scenario that it may run; repeatable', repeated)
    .addOption(
      new Option('--lease <time>', 'how long after this worker falls silent its runs go to another')
        .argParser(lease)
        .default(15 * NS_PER_S, '15s'),
    )
    .addHelpText(
      'after',
      examples(
        ['spindle worker --queue redis://lab-1:6379', 'on each machine'],
        ['spindle worker --queue redis://lab-1:6379 --script policy.ts', 'for a study of that script'],
      ),
    )
    .action(async ({ queue, jobs, script: scripts = [], lease: leaseNs }: WorkerFlags) => {
      const { startWorker } = await import('../../experiments/jobs/queue/worker.ts');
      const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
      const signalled = (): Promise<unknown> =>
        Promise.race(signals.map((signal) => new Promise((resolve) => process.once(signal, resolve))));
      const worker = await startWorker({ queue, jobs, scripts, leaseNs, log: notice });
      await signalled();
      notice('finishing the runs in hand. Press Ctrl-C again to leave them to another worker.');
      await Promise.race([worker.drain(), signalled()]);
      worker.cleanUp();
      process.exit();
    });
}

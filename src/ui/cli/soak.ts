import { resolve } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { shellCommand } from '../../common/shell-command.ts';
import { counted, integer } from '../../common/table.ts';
import { EXIT_STATUS } from './messages.ts';
import { examples, jsonFlag, print, wholeNumber } from './options.ts';
import { withProgress } from './progress.ts';

const MAX_SHOWN_FAILURES = 20;

interface SoakFlags {
  readonly seed: number;
  readonly seeds: number;
  readonly drives?: string[];
  readonly show?: boolean;
  readonly json?: boolean;
}

async function soak(flags: SoakFlags): Promise<void> {
  const { seed: first, seeds: total, drives: named = [] } = flags;
  // A soak of nothing must not pass for one that found nothing.
  if (total < 1 || !Number.isSafeInteger(first + (total - 1)))
    throw new InputError('--seeds: must be 1 or more, and keep each seed below 2^53.');
  const drives = named.map((file) => resolve(file));
  const [{ soakOne }, { randomServer }, { createSimulation }] = await Promise.all([
    import('../../experiments/soak/soak.ts'),
    import('../../experiments/soak/random-server.ts'),
    import('../../node/simulate.ts'),
  ]);
  // A file that cannot be read must not pass for keys that do not go together.
  for (const model of drives) await createSimulation('one-read', { set: { 'disks.model': model } });
  if (flags.show) return print({ json: true }, randomServer(first, drives).scenario, () => '');
  const counts = { passed: 0, promised: 0, refused: 0, events: 0 };
  const failures: { seed: number; message: string }[] = [];
  await withProgress('servers', async (onProgress) => {
    for (let done = 0; done < total; done++) {
      onProgress({ total, done, failed: failures.length, resumed: 0, work: done });
      await yieldToEventLoop();
      const outcome = await soakOne(first + done, { drives });
      if (outcome.kind === 'failed') failures.push({ seed: first + done, message: outcome.message });
      else counts[outcome.kind]++;
      if (outcome.kind !== 'passed') continue;
      counts.events += outcome.events;
      counts.promised += Number(outcome.wasPromised);
    }
  });
  const summary =
    `${counted(counts.passed, 'server')} passed, in ${counted(counts.events, 'event')}; ${integer(counts.promised)} of them had a promise to keep. ` +
    `${integer(counts.refused)} drew keys that do not go together, and ${integer(failures.length)} failed.`;
  print(flags, { version: 1, ...counts, failures }, () => summary);
  for (const { seed, message } of failures.slice(0, MAX_SHOWN_FAILURES)) {
    const command = shellCommand([
      'soak',
      '--seed',
      String(seed),
      '--show',
      ...(drives.length > 0 ? ['--drives', ...drives] : []),
    ]);
    console.error(`spindle: this is a bug in Spindle: ${printable(message)}\nIts scenario: ${command}`);
  }
  if (failures.length > 0) process.exitCode = EXIT_STATUS.bug;
}

export function addSoak(program: Command): void {
  program
    .command('soak')
    .description('test Spindle on random servers: the invariants, the promises, and one engine against the other')
    .option('--seeds <n>', 'how many servers', wholeNumber, 200)
    .option('--seed <n>', 'the first', wholeNumber, 1)
    .option('--drives <file...>', 'drive files to choose from as well')
    .option('--show', "print the first seed's scenario, and run nothing")
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(['spindle soak --seeds 10000', 'a long one'], ['spindle soak --seed 7 --show', 'one scenario']),
    )
    .action(soak);
}

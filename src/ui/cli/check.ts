import type { Command } from 'commander';
import type { Progress } from '../../check/core/findings.ts';
import { ASSUMPTION_NAMES } from '../../check/scsi/assumptions.ts';
import { DEFAULT_MAX_STATES, parseSearch, type SearchOptions } from '../../check/scsi/options.ts';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { integer } from '../../common/table.ts';
import { checkReport } from '../report/check.ts';
import { CLEAR_LINE, EXIT_STATUS } from './messages.ts';
import { examples, jsonFlag, print, wholeNumber } from './options.ts';

interface CheckFlags extends SearchOptions {
  readonly trace?: string;
  readonly json?: boolean;
}

const MS_BETWEEN_UPDATES = 200;

const flagFor = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A search has no known end, so this is a line of counts and not a bar. */
function progressLine(): (progress: Progress) => void {
  let lastUpdate = performance.now();
  return ({ phase, states }) => {
    if (performance.now() - lastUpdate < MS_BETWEEN_UPDATES) return;
    lastUpdate = performance.now();
    process.stderr.write(
      `${CLEAR_LINE}${phase}: ${integer(states)} states, ${integer(process.memoryUsage.rss() / 1e6)} MB`,
    );
  };
}

async function runCheck({ json, trace, reduce, ...flags }: CheckFlags): Promise<void> {
  const search = parseSearch({ ...flags, reduce: reduce ? undefined : false }, flagFor);
  const { check } = await import('../../check/scsi/check.ts');
  const { isTTY } = process.stderr;
  const result = await check({ ...search, trace, onProgress: isTTY ? progressLine() : undefined }).finally(() => {
    if (isTTY) process.stderr.write(CLEAR_LINE);
  });
  print({ json }, result, () => checkReport(result));

  const fails = Object.values(result.properties).some(({ holds }) => holds === false);
  if (trace !== undefined) {
    const file = printable(trace);
    console.error(
      fails ? `To step through it: spindle inspect ${file}` : `There is no counterexample, so ${file} was not written.`,
    );
  }
  if (fails) process.exitCode = EXIT_STATUS.no;
  else if (result.reachedLimit) {
    throw new InputError(
      `inconclusive: the search passed the limit of ${integer(search.maxStates)} states. Raise --max-states, or try --walks.`,
    );
  }
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('model-check the channel protocol: safety, and how long a request can wait')
    .option('--disks <n>', 'disks on the channel (default: 3)', wholeNumber)
    .option('--access <name>', 'direct, read-tokens or fair-tokens (default: read-tokens)')
    .option('--tokens <n>', 'read tokens (default: 2)', wholeNumber)
    .option('--max-outstanding <n>', 'requests at one disk (default: 2)', wholeNumber)
    .option('--segments <n>', "segments in a disk's buffer (default: 4)", wholeNumber)
    .option('--hold-commands', 'a command waits in its disk for a free segment, as it does in a run')
    .option(
      '--without <assumption>',
      `switch off A1 to A4, or by name ${ASSUMPTION_NAMES.join(', ')}; repeatable`,
      (names: string, earlier: string[] | undefined) => [...(earlier ?? []), ...names.split(',')],
    )
    .option('--no-cache-hits', 'a fetch, like a gap, outlasts any run of commands and statuses')
    .option('--no-reduce', 'search without the partial-order reduction')
    .option('--max-states <n>', `give up past this many states (default: ${DEFAULT_MAX_STATES})`, wholeNumber)
    .option('--walks <n>', 'take this many random walks in place of an exhaustive search', wholeNumber)
    .option('--walk-steps <n>', 'the length of a walk (default: 2000)', wholeNumber)
    .option('--seed <n>', 'the seed of the walks (default: 1)', wholeNumber)
    .option('--trace <file>', 'save the first counterexample, for `spindle inspect`')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle check --disks 2', "the paper's protocol can starve a status"],
        ['spindle check --access fair-tokens', 'the repair cannot'],
        ['spindle check --disks 2 --access fair-tokens --without A2', 'unless gaps can be short'],
        ['spindle check --disks 15 --walks 200', 'hunt on a full bus'],
      ),
    )
    .action(runCheck);
}

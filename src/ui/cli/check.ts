import type { Command } from 'commander';
import type { ArrayCheckOptions } from '../../check/array/check.ts';
import type { Progress } from '../../check/core/findings.ts';
import { ALL_ASSUMPTION_NAMES } from '../../check/scsi/assumptions.ts';
import type { Verdict } from '../../check/scsi/result.ts';
import type { OwnCheckOptions } from '../../check/scsi/task.ts';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { fileWord, shellCommand } from '../../common/shell-command.ts';
import { integer } from '../../common/table.ts';
import { checkReport } from '../report/check.ts';
import { arrayCheckReport } from '../report/check-array.ts';
import { CLEAR_LINE, EXIT_STATUS, notice } from './messages.ts';
import { examples, flagFor, jsonFlag, print, setFlag, wholeNumber } from './options.ts';

const ARRAY_FLAGS = ['clients', 'cacheRows', 'failures', 'spares', 'resets', 'scrubs'] as const;

interface CheckFlags extends OwnCheckOptions, Pick<ArrayCheckOptions, (typeof ARRAY_FLAGS)[number]> {
  readonly array?: ArrayCheckOptions['level'];
  readonly fault?: OwnCheckOptions['faults'];
  readonly failInconclusive?: boolean;
  readonly json?: boolean;
}

const MS_BETWEEN_UPDATES = 200;

const MS_BEFORE_NOTICE = 20_000;

/** With no terminal to draw on, a long search says once that it is alive. */
function patienceNotice(): (progress: Progress) => void {
  let dueMs = performance.now() + MS_BEFORE_NOTICE;
  return ({ states }) => {
    if (performance.now() < dueMs) return;
    dueMs = Infinity;
    notice(
      `the search of one channel has ${integer(states)} states so far. A lower --max-outstanding or --disks makes it smaller.`,
    );
  };
}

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

const listed = (names: string, earlier: string[] | undefined): string[] => [...(earlier ?? []), ...names.split(',')];

interface Outcome {
  readonly properties: Readonly<Record<string, Verdict>>;
  readonly reachedLimit: boolean;
  readonly limit?: string;
}

async function checkOfArray({ json, array, ...flags }: CheckFlags): Promise<Outcome> {
  const { checkSmallArray } = await import('../../check/array/check.ts');
  const { clients, cacheRows, failures, spares, resets, scrubs, maxStates } = flags;
  const onProgress = process.stderr.isTTY ? progressLine() : undefined;
  const options = { level: array, clients, cacheRows, failures, spares, resets, scrubs, maxStates, onProgress };
  const result = checkSmallArray(options, (key) => flagFor(key === 'level' ? 'array' : key));
  if (onProgress) process.stderr.write(CLEAR_LINE);
  print({ json }, result, () => arrayCheckReport(result));
  return result;
}

async function checkOfChannel(
  scenario: string | undefined,
  { json, failInconclusive: _, fault, ...flags }: CheckFlags,
): Promise<Outcome> {
  const { checkChannel } = await import('../../check/scsi/check.ts');
  const { isTTY } = process.stderr;
  const { trace, faults = fault } = flags;
  const options = {
    ...flags,
    scenario,
    faults,
    onProgress: isTTY ? progressLine() : scenario === undefined ? undefined : patienceNotice(),
  };
  const result = await checkChannel(options, (key) => flagFor(key === 'faults' ? 'fault' : key)).finally(() => {
    if (isTTY) process.stderr.write(CLEAR_LINE);
  });
  print({ json }, result, () => checkReport(result));

  const verdicts = Object.values(result.properties);
  if (trace !== undefined) {
    const file = printable(trace);
    console.error(
      verdicts.some(({ counterexample }) => counterexample)
        ? `To step through it: ${shellCommand(['inspect', fileWord(trace)])}`
        : `There is no counterexample, so ${file} was not written.`,
    );
  }
  return result;
}

/** A flag of the other kind of check would be dropped in silence. */
function requireOneKind(scenario: string | undefined, { array }: CheckFlags, command: Command): void {
  const common = new Set(['array', 'json', 'maxStates', 'failInconclusive']);
  const isOfArray = (key: string): boolean => (ARRAY_FLAGS as readonly string[]).includes(key);
  const stray = Object.keys(command.opts()).find(
    (key) =>
      command.getOptionValueSource(key) === 'cli' && !common.has(key) && isOfArray(key) !== (array !== undefined),
  );
  if (stray !== undefined)
    throw new InputError(`${flagFor(stray)}: ${array ? 'is for a channel, and not for --array' : 'needs --array'}.`);
  if (array !== undefined && scenario !== undefined)
    throw new InputError('--array: checks the smallest array of a level, and takes no scenario.');
}

async function runCheck(scenario: string | undefined, flags: CheckFlags, command: Command): Promise<void> {
  requireOneKind(scenario, flags, command);
  const result = await (flags.array === undefined ? checkOfChannel(scenario, flags) : checkOfArray(flags));
  const verdicts = Object.values(result.properties);
  if (verdicts.some(({ holds }) => holds === false)) process.exitCode = EXIT_STATUS.no;
  else if (flags.failInconclusive && verdicts.some(({ holds }) => holds === null)) {
    notice(`inconclusive: ${result.limit ?? 'random walks prove nothing'}.`);
    process.exitCode = EXIT_STATUS.no;
  } else if (result.reachedLimit)
    throw new InputError(`inconclusive: ${result.limit}. Raise --max-states${flags.array ? '' : ', or try --walks'}.`);
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('model-check the channel protocol: safety, and how long a request can wait')
    .argument('[scenario]', "check this scenario's channel, with its protocol, charts and times; flags override it")
    .addOption(setFlag())
    .option('--disks <n>', 'disks on the channel (default: 3)', wholeNumber)
    .option('--access <name>', "direct, read-tokens, fair-tokens or a scenario's own (default: read-tokens)")
    .option('--tokens <n>', 'read tokens (default: 2)', wholeNumber)
    .option('--max-outstanding <n>', 'requests at one disk (default: 2)', wholeNumber)
    .option('--segments <n>', "segments in a disk's buffer (default: 4)", wholeNumber)
    .option('--hold-commands', 'a command waits in its disk for a free segment, as it does in a run')
    .option('--arbitration <name>', 'priority, round-robin, time-slice or tdm (default: priority)')
    .option('--host-priority <which>', 'highest or lowest (default: highest)')
    .option('--quota <n>', 'the writes and failures of one disk that may pass an older request', wholeNumber)
    .option('--writes', 'a request may be a write')
    .option('--faults', 'any disk may fail and return, and the bus may be reset, at any moment')
    .option('--fault <kind>', 'only one of those: disk-failure or bus-reset')
    .option('--deadlines <a,b>', 'those that a chart may find in a request (default: 1ns,100d,none)', listed)
    .option(
      '--without <assumption>',
      `switch off A1 to A7, or by name ${ALL_ASSUMPTION_NAMES.join(', ')}; repeatable`,
      listed,
    )
    .option('--no-cache-hits', 'a fetch, like a gap, outlasts any run of commands and statuses')
    .option('--reduce', 'use the partial-order reduction where it is not the default')
    .option('--no-reduce', 'search without the partial-order reduction')
    .option('--tight', 'reduce further, as the largest searches of the shipped charts do by default')
    .option(
      '--max-states <n>',
      'give up past this many states (default: 100 million for the shipped model, else 20)',
      wholeNumber,
    )
    .option('--walks <n>', 'take this many random walks in place of an exhaustive search', wholeNumber)
    .option('--walk-steps <n>', 'the length of a walk (default: 2000)', wholeNumber)
    .option('--seed <n>', 'the seed of the walks (default: 1)', wholeNumber)
    .option('--measure', 'also run the scenario, and set its longest waits beside the bounds')
    .option('--fail-inconclusive', 'exit 1 unless every property is proved')
    .option('--trace <file>', 'save the first counterexample, for `spindle inspect`')
    .option('--array <level>', 'check the charts of an array instead: raid1, raid10, raid5 or raid6')
    .option('--clients <n>', 'with --array, the requests in flight (default: 2)', wholeNumber)
    .option('--cache-rows <n>', 'with --array, the rows that the stripe cache holds (default: 2)', wholeNumber)
    .option('--failures <n>', 'with --array, the disks that may fail (default: 1)', wholeNumber)
    .option('--spares <n>', 'with --array, the spares that may be added (default: 1)', wholeNumber)
    .option('--resets <n>', 'with --array, the operations that a reset may abort (default: 0)', wholeNumber)
    .option('--scrubs <n>', 'with --array, the scrubs that may be asked for (default: 0)', wholeNumber)
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle check --disks 2', "the paper's protocol can starve a status"],
        ['spindle check --access fair-tokens', 'the repair cannot'],
        ['spindle check --disks 2 --access fair-tokens --without A2', 'unless gaps can be short'],
        ['spindle check credits --measure', "a scenario's own protocol, with bounds in ms"],
        ['spindle check --disks 15 --walks 200', 'hunt on a full bus'],
        ['spindle check --array raid5', 'no write races the rebuild'],
      ),
    )
    .action(runCheck);
}

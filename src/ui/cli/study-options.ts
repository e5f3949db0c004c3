import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { MAX_JOBS } from '../../experiments/jobs/create-pool.ts';
import type { PoolOptions } from '../../experiments/jobs/pool.ts';
import { parseVary } from '../../experiments/sweep/values.ts';
import { notice } from './messages.ts';
import { wholeNumber } from './options.ts';

export interface PoolFlags {
  readonly jobs?: number;
  readonly queue?: string;
}

export interface SearchFlags {
  readonly maxMiss?: number;
  readonly groups?: number[];
  readonly around?: number;
  readonly hint?: number;
  readonly steady?: boolean;
}

export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export const wholeNumbers = (text: string): number[] => text.split(',').map(wholeNumber);

function jobCount(text: string): number {
  const jobs = wholeNumber(text);
  if (jobs < 1 || jobs > MAX_JOBS) throw new InvalidArgumentError(`It must be from 1 to ${MAX_JOBS}.`);
  return jobs;
}

function ratio(text: string): number {
  const value = text.endsWith('%') ? Number(`${text.slice(0, -1).trim()}e-2`) : Number(text.trim() || NaN);
  if (!(value >= 0 && value < 1)) throw new InvalidArgumentError('It must be from 0 to below 1, as in 0.001 or 0.1%.');
  return value;
}

/** One `--vary`, added to those before it. */
export function addAxis(text: string, earlier: Readonly<Record<string, unknown[]>> = {}): Record<string, unknown[]> {
  try {
    const [path, values] = parseVary(text);
    if (Object.hasOwn(earlier, path)) throw new InputError('that key is varied already');
    return { ...earlier, [path]: values };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InvalidArgumentError(`${error.message.replace(/^./, (first) => first.toUpperCase())}.`);
  }
}

export const jobsFlag = (): Option =>
  new Option('--jobs <n>', 'how many threads (default: one for each core)').argParser(jobCount);

export function withPoolFlags(command: Command): Command {
  return command
    .addOption(jobsFlag())
    .option('--queue <url>', 'give the runs to the workers of a Redis server, as in redis://host:6379');
}

export function withSearchFlags(command: Command): Command {
  return command
    .option('--max-miss <ratio>', 'the share of real-time requests that may miss (default: 0)', ratio)
    .option('--groups <a,b>', 'the groups of streams that grow together (default: 0)', wholeNumbers)
    .option('--around <n>', 'how many counts to check on each side of the answer (default: 2)', wholeNumber)
    .option('--hint <n>', 'a guess at the answer, to start from', wholeNumber)
    .option('--steady', 'the answer must hold in the steady state, as it must by default')
    .option('--no-steady', "ask only whether one run of the scenario's duration has no miss, as papers do");
}

export const poolOptions = ({ jobs, queue }: PoolFlags): PoolOptions => ({ jobs, queue, onNotice: notice });

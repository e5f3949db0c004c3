import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { time } from '../../common/units.ts';
import type { TraceSource, Window } from '../../trace/source.ts';
import type { TraceFormat } from '../../trace/write-trace.ts';
import { warn } from './messages.ts';
import { simulationOptions, withScenarioFlags, type ScenarioFlags } from './options.ts';

export interface WindowFlags {
  readonly from?: number;
  readonly to?: number;
}

export function virtualTime(text: string): number {
  const { data, error } = time().safeParse(text.trim() === '0' ? '0 s' : text);
  if (error) throw new InvalidArgumentError(`${error.issues[0]!.message.replace(/^must/, 'It must')}.`);
  return data;
}

export function withWindowFlags(command: Command, what: string): Command {
  return command
    .option('--from <time>', `begin ${what} at this virtual time, such as 8min`, virtualTime)
    .option('--to <time>', `end ${what} at this virtual time`, virtualTime);
}

export function windowOf({ from, to }: WindowFlags): Window {
  if (to !== undefined && to < (from ?? 0)) throw new InputError('--to is before --from. Swap them, or leave one out.');
  return { fromNs: from, toNs: to };
}

export const traceFormatFlag = (): Option =>
  new Option('--trace-format <name>', 'jsonl, which Spindle reads (the default), or perfetto').choices([
    'jsonl',
    'perfetto',
  ] satisfies TraceFormat[]);

/** Refuses a flag that would have no effect without another. */
export function requireFlag(needed: string, isGiven: boolean, dependents: Readonly<Record<string, unknown>>): void {
  const [flag] = Object.entries(dependents).find(([, value]) => value !== undefined) ?? [];
  if (!isGiven && flag !== undefined) throw new InputError(`${flag} needs ${needed}. Add that, or leave ${flag} out.`);
}

/** A command that takes its events from a scenario or from a trace. */
export function sourceCommand(program: Command, name: string): Command {
  return withScenarioFlags(program.command(name)).argument('<source>', 'a scenario, or a trace from run or check');
}

export async function sourceOf(name: string, flags: ScenarioFlags): Promise<TraceSource> {
  const { openSource } = await import('../../trace/open-source.ts');
  return openSource(name, simulationOptions(flags), warn);
}

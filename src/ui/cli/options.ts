import { InvalidArgumentError, Option, type Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { table } from '../../common/table.ts';
import { parseValue } from '../../config/yaml-source.ts';
import { ENGINE_NAMES, type EngineName } from '../../kernel/engines.ts';
import type { SimulationOptions } from '../../runtime/simulation.ts';
import { warn } from './messages.ts';

export interface ScenarioFlags {
  readonly set?: Readonly<Record<string, unknown>>;
  readonly seed?: number;
  readonly engine: EngineName;
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text) || !Number.isSafeInteger(Number(text)))
    throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

function addSetting(text: string, earlier: ScenarioFlags['set'] = {}): ScenarioFlags['set'] {
  const [, path, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (path === undefined || value === undefined)
    throw new InvalidArgumentError('Write PATH=VALUE, as in scheduler.policy=edf.');
  // A key that is set again moves to the end, so that the last flag wins.
  const others = Object.entries(earlier).filter(([key]) => key !== path);
  return Object.fromEntries([...others, [path, parseValue(value)]]);
}

export const engineFlag = (): Option =>
  new Option('--engine <name>', 'what runs the statecharts').choices(ENGINE_NAMES).default('compiled');

export const setFlag = (): Option =>
  new Option('--set <path=value>', 'replace one key of the scenario; repeatable').argParser(addSetting);

/** The flags of every command that takes a scenario. */
export function withScenarioFlags(command: Command): Command {
  return command
    .addOption(setFlag())
    .option('--seed <n>', "replace the scenario's seed", wholeNumber)
    .addOption(engineFlag());
}

export const simulationOptions = ({ set, seed, engine }: ScenarioFlags): SimulationOptions => ({ set, seed, engine });

export function checkPlotName(name: string | undefined): void {
  if (name !== undefined && !/\.(svg|png)$/i.test(name))
    throw new InputError('--plot: the name must end in .svg or .png.');
}

export const jsonFlag = (): Option => new Option('--json', 'print one JSON document and nothing else');

/** A result's warnings go to standard error, in either form. */
export function print(flags: { readonly json?: boolean }, document: object, text: () => string): void {
  process.stdout.write(`${flags.json ? JSON.stringify(document, undefined, 2) : text()}\n`);
  (document as { readonly warnings?: readonly string[] }).warnings?.forEach(warn);
}

export function examples(...rows: (readonly [command: string, purpose: string])[]): string {
  return `\nExamples:\n${table(
    rows.map(([command, purpose]) => [`  ${command}`, purpose]),
    2,
  )}`;
}

/** The flag of one of the library's options. */
export const flagFor = (key: string): string => `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

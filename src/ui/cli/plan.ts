import { InvalidArgumentError, type Command } from 'commander';
import { fileWord, shellCommand } from '../../common/shell-command.ts';
import type { Changes } from '../../experiments/trials/recipe.ts';
import { EXIT_STATUS, notice } from './messages.ts';
import {
  examples,
  jsonFlag,
  print,
  simulationOptions,
  wholeNumber,
  withScenarioFlags,
  type ScenarioFlags,
} from './options.ts';
import { withProgress } from './progress.ts';
import { poolOptions, wholeNumbers, withPoolFlags, type PoolFlags } from './study-options.ts';

/** Flags that each stand for one key of the section `plan`, by the name of their value in commander. */
const SHORTHANDS = {
  diskPrice: ['--disk-price <price>', 'prices.disk', 'of a drive that has no price of its own'],
  channelPrice: ['--channel-price <price>', 'prices.channel', 'of a channel'],
  memoryPrice: ['--memory-price <price>', 'prices.memory', "of a MiB of the streams' buffers"],
  storage: ['--storage <size>', 'storage', 'what the disks must hold, as in 40TB'],
  maxStartup: ['--max-startup <time>', 'maxStartup', 'the longest that a viewer may wait for play, as in 2s'],
  maxResponse: ['--max-response <time>', 'maxResponse', 'a limit on the 99th percentile of best-effort response'],
  seeds: ['--seeds <n>', 'seeds', "how many seeds the search uses, from the scenario's (default: 1)"],
  confirm: ['--confirm <n>', 'confirm', 'how many further seeds confirm a server (default: 3)'],
} as const;

interface DriveFlag {
  readonly model: string;
  readonly price?: string;
}

interface PlanFlags extends ScenarioFlags, PoolFlags, Partial<Record<keyof typeof SHORTHANDS, string>> {
  readonly streams: number;
  readonly groups?: number[];
  readonly drive?: readonly DriveFlag[];
  readonly out?: string;
  readonly duringRebuild?: boolean;
  readonly json?: boolean;
}

function addDrive(text: string, earlier: readonly DriveFlag[] = []): DriveFlag[] {
  const [, model, price] = /^(.+?)(?:=([^=/\\]*))?$/s.exec(text) ?? [];
  if (model === undefined) throw new InvalidArgumentError('Write MODEL or MODEL=PRICE, as in exos-x24=480.');
  return [...earlier, { model, price }];
}

function changesByFlag(flags: PlanFlags): Record<string, Changes> {
  const changes: Record<string, Changes> = flags.drive ? { '--drive': { 'plan.drives': flags.drive } } : {};
  for (const [name, [usage, key]] of Object.entries(SHORTHANDS)) {
    const value = flags[name as keyof typeof SHORTHANDS];
    if (value !== undefined) changes[usage.split(' ')[0]!] = { [`plan.${key}`]: value };
  }
  return changes;
}

async function plan(scenario: string, flags: PlanFlags): Promise<void> {
  const { readProblem } = await import('../../experiments/plan/problem.ts');
  const { solve } = await import('../../experiments/plan/planner.ts');
  const { checkOutput, writeScenario } = await import('../../experiments/plan/written.ts');
  const { planReport } = await import('../report/plan.ts');
  const { streams, groups, out, duringRebuild } = flags;
  const options = { ...simulationOptions(flags), ...poolOptions(flags) };
  const problem = await readProblem(scenario, {
    ...options,
    streams,
    groups,
    duringRebuild,
    flags: changesByFlag(flags),
  });
  if (out !== undefined) await checkOutput(out, problem);
  const found = await withProgress('searches', (onProgress) => solve(problem, { ...options, onProgress }));
  if (found.best && out !== undefined) await writeScenario(out, found.best.scenario, problem);
  print(flags, found, () => planReport(found));
  if (!found.best) process.exitCode = EXIT_STATUS.no;
  else if (out !== undefined) notice(`wrote ${out}. Next: ${shellCommand(['run', fileWord(out)])}`);
  else if (!flags.json) notice('add --out FILE.yaml to write this server as a scenario.');
}

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('find the cheapest server that carries a number of streams')
    .argument('<scenario>', 'a YAML, JSON or TypeScript file, or the name of a shipped scenario')
    .requiredOption('--streams <n>', 'how many streams it must carry with no miss', wholeNumber)
    .option('--out <file>', 'write the best server as a scenario, in YAML or JSON')
    .option('--drive <model=price>', "a drive to choose from; repeatable (default: the scenario's)", addDrive);
  for (const [usage, , help] of Object.values(SHORTHANDS)) command.option(usage, help);
  command.option('--groups <a,b>', 'the groups that share the streams (default: 0)', wholeNumbers);
  command.option('--during-rebuild', 'the server must carry them while its array is rebuilt');
  withPoolFlags(withScenarioFlags(command))
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      `\nPrices that are not given are placeholders. The scenario's "plan" section holds every choice.\n${examples(
        ['spindle plan starter --streams 100 --out server.yaml', 'and write the best as a scenario'],
        ['spindle plan video-library --streams 200 --storage 100TB', 'on present-day drives'],
        ['spindle plan starter --streams 60 --set plan.channels=1..2', 'with at most two channels'],
      )}`,
    )
    .action(plan);
}

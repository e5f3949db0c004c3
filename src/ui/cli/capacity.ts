import type { Command } from 'commander';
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
import { poolOptions, withPoolFlags, withSearchFlags, type PoolFlags, type SearchFlags } from './study-options.ts';

interface CapacityFlags extends ScenarioFlags, PoolFlags, SearchFlags {
  readonly seeds: number;
  readonly duringRebuild?: boolean;
  readonly json?: boolean;
}

export function addCapacity(program: Command): void {
  const command = withScenarioFlags(program.command('capacity'))
    .description('find the most streams that a server carries with no miss')
    .argument('<scenario>', 'a YAML, JSON or TypeScript file, or the name of a shipped scenario')
    .option('--seeds <n>', "the scenario's seed and those after it; the answer is the least", wholeNumber, 1)
    .option('--during-rebuild', 'the answer must hold while the array is rebuilt');
  withPoolFlags(withSearchFlags(command))
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle capacity video-server --seeds 5', 'the least over five seeds'],
        ['spindle capacity server.yaml --max-miss 0.1%', 'one request in a thousand may be late'],
        ['spindle capacity server.yaml --set scheduler.policy=edf', 'under another policy'],
        ['spindle capacity recorder --during-rebuild', 'while a member of its array is rebuilt'],
      ),
    )
    .action(async (scenario: string, flags: CapacityFlags) => {
      const { capacity } = await import('../../experiments/capacity.ts');
      const { capacityReport } = await import('../report/capacity.ts');
      const { seeds, maxMiss, groups, around, hint, steady, duringRebuild } = flags;
      const options = {
        ...simulationOptions(flags),
        ...poolOptions(flags),
        seeds,
        maxMiss,
        groups,
        around,
        hint,
        steady,
        duringRebuild,
      };
      const found = await withProgress('seeds', (onProgress) => capacity(scenario, { ...options, onProgress }));
      print(flags, found, () => capacityReport(found));
    });
}

import type { Command } from 'commander';
import { runReport } from '../report/run.ts';
import { createSimulation } from '../scenario/simulation.ts';
import { examples, jsonFlag, print, simulationOptions, withScenarioFlags, type ScenarioFlags } from './options.ts';
import { runWithProgress } from './progress.ts';

interface RunFlags extends ScenarioFlags {
  readonly json?: boolean;
  readonly checkInvariants?: boolean;
}

export function addRun(program: Command): void {
  withScenarioFlags(program.command('run'))
    .description('simulate a scenario and print the result')
    .argument('<scenario>', 'a YAML, JSON or TypeScript file, or the name of a shipped scenario')
    .option('--check-invariants', 'check the invariants after every exchange, not only now and then')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle run video-server', 'a shipped scenario'],
        ['spindle run video-server --set channels.access=direct', 'without read tokens'],
        ['spindle run server.yaml --set streams.0.count=40 --json', 'your own, for a script'],
      ),
    )
    .action(async (scenario: string, flags: RunFlags) => {
      const options = { ...simulationOptions(flags), checkInvariants: flags.checkInvariants };
      const simulation = await createSimulation(scenario, options);
      await runWithProgress(simulation, 'simulating');
      const result = simulation.result();
      print(flags, result, () => runReport(result));
    });
}

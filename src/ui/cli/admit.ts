import type { Command } from 'commander';
import { printable } from '../../common/printable.ts';
import { table } from '../../common/table.ts';
import { EXIT_STATUS } from './messages.ts';
import { examples, jsonFlag, print, withScenarioFlags, type ScenarioFlags } from './options.ts';

export function addAdmit(program: Command): void {
  withScenarioFlags(program.command('admit'))
    .description('say whether every deadline can be promised, without simulating')
    .argument('<file>', 'the input of a test (delta-l, jeffay, workahead, rt-opt, greed-edf), or a scenario')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle admit tasks.yaml', 'one test on a set of tasks, sessions or blocks'],
        ['spindle admit server.yaml --set streams.0.count=40', "a scenario's streams, one after another"],
      ),
    )
    .action(async (file: string, flags: ScenarioFlags & { readonly json?: boolean }) => {
      const { admitResult, decideAdmission } = await import('../../experiments/admit/admit.ts');
      const decision = await decideAdmission(file, { set: flags.set, seed: flags.seed });
      const { test, verdict, rows } = decision;
      const answer = verdict.admitted
        ? `Admitted by ${test}.`
        : `Not admitted by ${test}: ${printable(verdict.refusal.message)}`;
      print(flags, admitResult(decision), () => (rows.length > 0 ? `${answer}\n\n${table(rows, Infinity)}` : answer));
      if (!verdict.admitted) process.exitCode = EXIT_STATUS.no;
    });
}

import { join } from 'node:path';
import type { Command } from 'commander';
import { printable } from '../../common/printable.ts';
import { examples, jsonFlag, print, wholeNumber } from './options.ts';
import { withProgress } from './progress.ts';
import { poolOptions, withPoolFlags, type PoolFlags } from './study-options.ts';

interface ReproduceFlags extends PoolFlags {
  readonly out: string;
  readonly full?: boolean;
  readonly traces?: string[];
  readonly seeds?: number;
  readonly json?: boolean;
}

export function addReproduce(program: Command): void {
  const command = program
    .command('reproduce')
    .description("rerun the papers' experiments, and judge their claims")
    .argument('[paper]', 'chen-thapar, reddy-wyllie, clockwise, rt-opt, cmfs or beyond (default: all)')
    .requiredOption('--out <dir>', 'the folder for the report; a run that was stopped goes on in it')
    .option('--full', "the papers' own run lengths and seeds")
    .option('--traces <file...>', 'real movies for RT-OPT, in place of generated ones')
    .option('--seeds <n>', "in place of each study's own number", wholeNumber);
  withPoolFlags(command)
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle reproduce --out papers', 'all five, in the short form'],
        ['spindle reproduce rt-opt --out movies --traces a.dat b.dat', 'one paper, on real video'],
      ),
    )
    .action(async (paper: string | undefined, flags: ReproduceFlags) => {
      const { out, full, traces, seeds } = flags;
      const [{ reproduce }, { claimsDocument, claimsText }] = await Promise.all([
        import('../report/reproduce.ts'),
        import('../report/claims.ts'),
      ]);
      const reproduction = await withProgress('runs and searches', (onProgress) =>
        reproduce(paper, { ...poolOptions(flags), out, full, traces, seeds, onProgress }),
      );
      const report = printable(join(out, 'report.html'));
      print(flags, claimsDocument(reproduction), () => `${claimsText(reproduction)}\nSee ${report}.`);
    });
}

import { InvalidArgumentError, type Command } from 'commander';
import { compare, DEFAULT_SEEDS, type Variants } from '../../experiments/compare.ts';
import { hasPath } from '../../experiments/trials/recipe.ts';
import { checkWritable } from '../../node/output-file.ts';
import { comparisonReport } from '../report/comparison.ts';
import { settingsText } from '../report/settings.ts';

import {
  checkPlotName,
  examples,
  jsonFlag,
  print,
  simulationOptions,
  wholeNumber,
  withScenarioFlags,
  type ScenarioFlags,
} from './options.ts';
import { runWithProgress, withProgress } from './progress.ts';
import { addAxis, poolOptions, repeated, withPoolFlags, type PoolFlags } from './study-options.ts';

const MAX_VARIANTS = 100;

interface CompareFlags extends ScenarioFlags, PoolFlags {
  readonly vary?: Variants;
  readonly seeds: number;
  readonly metric?: readonly string[];
  readonly plot?: string;
  readonly json?: boolean;
}

/** A second flag multiplies the variants of the first. */
function vary(text: string, earlier: Variants | undefined): Variants {
  const [path, values] = Object.entries(addAxis(text))[0]!;
  if (Object.values(earlier ?? {}).some((set) => hasPath(set, path)))
    throw new InvalidArgumentError('That key is varied already.');
  // Names that are whole numbers would lose their order in an object.
  const nameOf = (value: unknown): string =>
    typeof value === 'string' && !/^\d+$/.test(value) ? value : `${path.split('.').at(-1)} ${JSON.stringify(value)}`;
  const variants = Object.entries(earlier ?? { '': {} }).flatMap(([name, set]) =>
    values.map((value: unknown) => [`${name && `${name}, `}${nameOf(value)}`, { ...set, [path]: value }] as const),
  );
  if (variants.length > MAX_VARIANTS) throw new InvalidArgumentError(`That makes more than ${MAX_VARIANTS} variants.`);
  return Object.fromEntries(variants);
}

export function addCompare(program: Command): void {
  withPoolFlags(withScenarioFlags(program.command('compare')))
    .description('run variants of a scenario on the same random numbers, side by side')
    .argument('<scenario>', 'a scenario with "variants", or any scenario with --vary')
    .option('--vary <path=a,b>', "make the variants from one key's values; repeatable", vary)
    .option('--seeds <n>', "the scenario's seed and those after it", wholeNumber, DEFAULT_SEEDS)
    .option('--metric <path>', 'a figure of the result, in place of the usual ones; repeatable', repeated)
    .option('--plot <file>', 'also draw the figures and the distributions, as .svg or .png')
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle compare tokens', 'one, two and three tokens'],
        ['spindle compare viewers --vary scheduler.policy=cscan,edf --plot p.svg', 'two policies, with a plot'],
      ),
    )
    .action(async (scenario: string, flags: CompareFlags) => {
      const { vary: variants, seeds, metric: metrics, plot } = flags;
      checkPlotName(plot);
      let [settings, inputs]: [string, readonly string[]] = ['', []];
      const comparison = await withProgress('runs', (onProgress) =>
        compare(scenario, {
          ...simulationOptions(flags),
          ...poolOptions(flags),
          variants,
          seeds,
          metrics,
          runner: runWithProgress,
          onProgress,
          async onChecked(baseline, files): Promise<void> {
            [settings, inputs] = [settingsText(baseline), files];
            if (plot !== undefined) await checkWritable(plot, inputs);
          },
        }),
      );
      // The plot comes first, because a reader that closes the pipe ends the program.
      if (plot !== undefined) {
        const [{ comparisonPlot }, { writePlot }] = await Promise.all([
          import('../report/comparison-plot.ts'),
          import('../report/plot-file.ts'),
        ]);
        await writePlot(plot, inputs, comparisonPlot(comparison, settings));
      }
      print(flags, comparison, () => comparisonReport(comparison, settings));
    });
}

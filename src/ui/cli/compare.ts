import { InvalidArgumentError, type Command } from 'commander';
import { compare, DEFAULT_SEEDS, type Variants } from '../../experiments/compare.ts';
import { hasPath } from '../../experiments/trials/recipe.ts';
import { writeWhole } from '../../node/output-file.ts';
import { comparisonReport } from '../report/comparison.ts';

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
import { runWithProgress } from './progress.ts';
import { addAxis, repeated } from './study-options.ts';

const MAX_VARIANTS = 100;

interface CompareFlags extends ScenarioFlags {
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
  withScenarioFlags(program.command('compare'))
    .description('run variants of a scenario on the same random numbers, side by side')
    .argument('<scenario>', 'a scenario with "variants", or any scenario with --vary')
    .option('--vary <path=a,b>', "make the variants from one key's values; repeatable", vary)
    .option('--seeds <n>', "the scenario's seed and those after it", wholeNumber, DEFAULT_SEEDS)
    .option('--metric <path>', 'a figure of the result, in place of the usual ones; repeatable', repeated)
    .option('--plot <file.svg>', 'also draw the comparison')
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
      const comparison = await compare(scenario, {
        ...simulationOptions(flags),
        variants,
        seeds,
        metrics,
        runner: runWithProgress,
      });
      print(flags, comparison, () => comparisonReport(comparison));

      if (plot === undefined) return;
      const { comparisonPlot } = await import('../report/comparison-plot.ts');
      await writeWhole(plot, [scenario], (write) => write(comparisonPlot(comparison)));
    });
}

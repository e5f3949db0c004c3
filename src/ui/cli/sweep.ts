import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../common/errors.ts';
import { printable } from '../../common/printable.ts';
import { counted } from '../../common/table.ts';
import { summaryOf, type StudyResult } from '../../experiments/sweep/results.ts';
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
import {
  addAxis,
  poolOptions,
  repeated,
  withPoolFlags,
  withSearchFlags,
  type PoolFlags,
  type SearchFlags,
} from './study-options.ts';

const MAX_SHOWN_FAILURES = 10;

interface SweepFlags extends ScenarioFlags, PoolFlags, SearchFlags {
  readonly out?: string;
  readonly vary?: Record<string, unknown[]>;
  readonly seeds?: number;
  readonly capacity?: boolean;
  readonly column?: string[];
  readonly full?: boolean;
  readonly dryRun?: boolean;
  readonly png?: boolean;
  readonly json?: boolean;
}

function documentOf({ study: { title, axes, seeds, columns }, points, failures }: StudyResult): object {
  return {
    version: 1,
    title,
    axes,
    seeds,
    columns,
    points: points.map((point) => ({
      at: point.at,
      figures: Object.fromEntries(columns.map((name) => [name, summaryOf(point, name) ?? null])),
    })),
    failures,
  };
}

async function writePngs(result: StudyResult, folder: string): Promise<void> {
  const [{ studyPlots }, { writePlot }] = await Promise.all([
    import('../report/study-report.ts'),
    import('../report/plot-file.ts'),
  ]);
  for (const [file, svg] of await studyPlots(result))
    await writePlot(join(folder, file.replace(/svg$/, 'png')), [], svg);
}

async function sweep(name: string, flags: SweepFlags): Promise<void> {
  const { out, vary, seeds, full, column: columns, maxMiss, groups, around, hint, steady } = flags;
  if (out === undefined && !flags.dryRun)
    throw new InputError('a sweep needs a folder for its results. Add --out DIR.');
  const [{ readStudy }, { runStudy }, { studyText }, { failureText }] = await Promise.all([
    import('../../experiments/sweep/study.ts'),
    import('../report/run-study.ts'),
    import('../report/study-report.ts'),
    import('../../experiments/sweep/results.ts'),
  ]);
  const search = { maxMiss, groups, around, hint, steady };
  const study = await readStudy(name, {
    ...simulationOptions(flags),
    vary,
    seeds,
    full,
    columns,
    capacity: flags.capacity,
    search,
  });
  if (out === undefined || flags.dryRun) {
    const { title, axes, points, warnings } = study;
    const text = `${counted(points.length, 'point')} on ${counted(study.seeds.length, 'seed')}, all valid. Nothing was run.`;
    return print(
      flags,
      { version: 1, title, axes, seeds: study.seeds, points: points.map(({ at }) => ({ at })), warnings },
      () => text,
    );
  }

  const result = await withProgress(study.capacity ? 'searches' : 'runs', (onProgress) =>
    runStudy(study, { ...poolOptions(flags), out, onProgress }),
  );
  if (flags.png) await writePngs(result, out);
  const report = printable(join(out, 'report.html'));
  print(
    flags,
    { ...documentOf(result), warnings: study.warnings },
    () => `${studyText(result)}\n\nSee ${report}; results.csv and the plots are beside it.`,
  );
  const { failures } = result;
  if (failures.length === 0) return;
  for (const failure of failures.slice(0, MAX_SHOWN_FAILURES))
    console.error(`spindle: ${failure.isBug ? 'this is a bug in Spindle: ' : ''}${failureText(failure)}`);
  notice(`${counted(failures.length, 'run')} failed, as results.csv records. The same command tries only those again.`);
  process.exitCode = failures.some(({ isBug }) => isBug) ? EXIT_STATUS.bug : EXIT_STATUS.badInput;
}

export function addSweep(program: Command): void {
  const command = withScenarioFlags(program.command('sweep'))
    .description('run a scenario over lists and ranges of values, and plot the results')
    .argument('<study>', 'a study or a scenario: a file, or the name of a shipped one')
    .option('--out <dir>', 'the folder for the results; a sweep that was stopped goes on in it')
    .option('--vary <path=values>', 'an axis: A,B,C or FROM..TO:STEP or FROM..TO:xFACTOR; repeatable', addAxis)
    .option('--seeds <n>', "the scenario's seed and those after it (default: the study's, or 1)", wholeNumber)
    .option('--column <figure>', 'a figure of the result, in place of the usual ones; repeatable', repeated)
    .option('--full', 'apply the study\'s "full" block')
    .option('--png', 'also write each plot as PNG')
    .option('--dry-run', 'check every point, and run none')
    .option('--capacity', 'make each point a capacity search');
  withPoolFlags(withSearchFlags(command))
    .addOption(jsonFlag())
    .addHelpText(
      'after',
      examples(
        ['spindle sweep block-size --out sizes', 'a shipped study'],
        ['spindle sweep starter --vary streams.0.count=10..30:2 --seeds 5 --out load', 'misses against load'],
        ['spindle sweep starter --vary scheduler.policy=cscan,edf --capacity --out c', 'capacity by policy'],
      ),
    )
    .action(sweep);
}

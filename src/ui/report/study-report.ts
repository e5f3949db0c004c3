import { printable } from '../../common/printable.ts';
import { timeText } from '../../common/quantities.ts';
import { counted, fixed, table } from '../../common/table.ts';
import { reportedFigureOf } from '../../experiments/jobs/figures.ts';
import {
  failureText,
  summaryOf,
  type PointResult,
  type StudyResult,
  type Summary,
} from '../../experiments/sweep/results.ts';
import { plotsOf, wordsFor } from '../../experiments/sweep/study-plots.ts';
import { seedsText } from '../../experiments/trials/seeds.ts';
import { fitText } from './capacity.ts';
import { csv } from './csv.ts';
import { markup } from './markup.ts';
import { htmlFigure, htmlPage, htmlTable } from './page.ts';
import { lengthText, settingsMarkup, settingsText } from './settings.ts';

const MAX_PAGE_ROWS = 2000;
const MAX_WARNINGS = 20;
const MAX_TERMINAL_ROWS = 40;
const MAX_TERMINAL_FIGURES = 4;
const FIRST_LOOK = [
  'streams',
  'realtime.missed',
  'realtime.responseMs.p99',
  'bestEffort.responseMs.mean',
  'disks.*.utilization',
];

const axisNames = ({ study }: StudyResult): string[] => study.axes.map(({ name }) => name);
const valuesAt = (result: StudyResult, { at }: PointResult): (string | number)[] =>
  axisNames(result).map((name) => at[name]!);

/** One row for each point and seed. */
function resultsCsv(result: StudyResult): string {
  const { columns, capacity } = result.study;
  const rows = result.points.flatMap((point) =>
    point.runs.map(({ seed, answer, failure }) => [
      ...valuesAt(result, point),
      seed,
      ...columns.map((name) => answer && reportedFigureOf(answer, name)),
      ...(capacity ? [answer && 'capacity' in answer ? answer.capacity.limit : ''] : []),
      answer?.result.fingerprint,
      failure && printable(failure.message.split('\n', 1)[0]!),
    ]),
  );
  return csv([
    [...axisNames(result), 'seed', ...columns, ...(capacity ? ['limit'] : []), 'fingerprint', 'error'],
    ...rows,
  ]);
}

/** One row for each point and figure, over the seeds. */
function summaryCsv(result: StudyResult): string {
  const rows = result.points.flatMap((point) =>
    result.study.columns.map((name) => {
      const { samples = [], mean, halfWidth, min, max, doubt } = summaryOf(point, name) ?? {};
      return [...valuesAt(result, point), name, samples.length, mean, halfWidth, min, max, doubt];
    }),
  );
  return csv([[...axisNames(result), 'figure', 'seeds', 'mean', 'halfWidth95', 'min', 'max', 'doubt'], ...rows]);
}

/** A column's cells, all with the digits that its largest needs. */
function cellsOf(summaries: readonly (Summary | undefined)[]): string[] {
  const largest = Math.max(...summaries.map((summary) => Math.abs(summary?.mean ?? 0)));
  const areWhole = summaries.every((summary) => !summary || (Number.isInteger(summary.mean) && !summary.halfWidth));
  const digits = areWhole ? 0 : Math.max(0, Math.min(9, 2 - Math.floor(Math.log10(largest || 1))));
  return summaries.map((summary) => {
    if (summary === undefined) return '–';
    return `${fixed(summary.mean, digits)}${summary.halfWidth === null ? '' : ` ± ${fixed(summary.halfWidth, digits)}`}${summary.doubt ? ' †' : ''}`;
  });
}

/** The table of means, without the figures that are 0 throughout, unless misses are among them. */
function meansOf(
  result: StudyResult,
  columns: readonly string[],
  most: number,
): { figures: string[]; rows: string[][] } {
  const points = result.points.slice(0, most);
  const telling = columns
    .map((name) => ({ name, summaries: points.map((point) => summaryOf(point, name)) }))
    .filter(
      ({ name, summaries }) =>
        name === (result.study.capacity ? 'streams' : 'realtime.missed') ||
        summaries.some((summary) => summary?.max || summary?.min),
    );
  const cells = telling.map(({ summaries }) => cellsOf(summaries));
  const limits = ({ runs }: PointResult): string =>
    [...new Set(runs.flatMap(({ answer }) => (answer && 'capacity' in answer ? answer.capacity.limit : [])))].join(
      ', ',
    );
  return {
    figures: [...telling.map(({ name }) => name), ...(result.study.capacity ? ['limit'] : [])],
    rows: points.map((point, row) => [
      ...valuesAt(result, point).map((value) => printable(String(value))),
      ...cells.map((column) => column[row]!),
      ...(result.study.capacity ? [limits(point)] : []),
    ]),
  };
}

function sizeText({ study: { points, seeds, capacity } }: StudyResult): string {
  const each = capacity ? `, each a search for the most streams ${fitText(capacity.maxMiss)}` : '';
  return `${counted(points.length, 'point')} on ${counted(seeds.length, 'seed')}${each}.`;
}

const doubtNote = (rows: readonly (readonly string[])[]): string =>
  rows.some((row) => row.some((cell) => cell.endsWith(' †')))
    ? '† It rests on fewer seeds, or most requests of its class were never served.'
    : '';

function runsText({
  points,
  study: {
    firstPoint,
    durationsNs: [least, most],
    capacity,
  },
}: StudyResult): string {
  const length =
    least === most ? lengthText(most, firstPoint.settings.warmup) : `from ${timeText(least)} to ${timeText(most)}`;
  const areSteady = points.every(({ runs }) =>
    runs.every(({ answer }) => !answer || ('capacity' in answer && answer.capacity.steady)),
  );
  const more = !capacity
    ? ''
    : areSteady
      ? ', and each answer is confirmed in the steady state'
      : ', and the answers hold only for that long';
  return `A run lasts ${length}${more}. The first point has ${settingsText(firstPoint)}.`;
}

/** For the terminal: the first points, and the figures that one looks at first. */
export function studyText(result: StudyResult): string {
  const { study, points } = result;
  const usual = FIRST_LOOK.filter((name) => study.columns.includes(name));
  const columns = usual.length < FIRST_LOOK.length - 1 ? study.columns.slice(0, MAX_TERMINAL_FIGURES) : usual;
  const { figures, rows } = meansOf(result, columns, MAX_TERMINAL_ROWS);
  const more = points.length > rows.length ? `\n… and ${counted(points.length - rows.length, 'more point')}` : '';
  const header = [...axisNames(result), ...figures].map(printable);
  const heading = `${sizeText(result)} ${seedsText(study)}.\n${printable(runsText(result))}`;
  return [heading, table([header, ...rows], study.axes.length) + more, doubtNote(rows)].filter(Boolean).join('\n\n');
}

function studyPage(result: StudyResult, plots: ReadonlyMap<string, string>): string {
  const { study, points, failures } = result;
  const { figures, rows } = meansOf(result, study.columns, MAX_PAGE_ROWS);
  const header = [...axisNames(result), ...figures].map((name) => wordsFor(study, name));
  const failed = failures.slice(0, MAX_PAGE_ROWS).map((failure) => markup`<li>${failureText(failure)}</li>\n`);
  return htmlPage(study.title, [
    study.description !== '' && markup`<p>${study.description}</p>\n`,
    markup`<p class="note">${sizeText(result)} ${runsText(result)} The data: <a href="results.csv">results.csv</a> and <a href="summary.csv">summary.csv</a>.</p>\n`,
    study.warnings.slice(0, MAX_WARNINGS).map((warning) => markup`<p class="warning">Warning: ${warning}</p>\n`),
    failures.length > 0 &&
      markup`<h2>${counted(failures.length, 'run')} failed</h2>\n<p>The plots and the table leave them out.</p>\n<ul>\n${failed}</ul>\n`,
    plots.size > 0 &&
      markup`<h2>Plots</h2>\n<div class="figures">\n${[...plots].map(([file, svg]) => htmlFigure(svg, markup`<a href="${file}">${file}</a>`))}</div>\n`,
    markup`<h2>Figures</h2>\n<p class="note">${seedsText(study)}.${points.length > rows.length && ` The first ${counted(rows.length, 'point')}.`}</p>\n`,
    htmlTable(header, rows, study.axes.length),
    doubtNote(rows) !== '' && markup`<p class="note">${doubtNote(rows)}</p>\n`,
    markup`<h2>Settings</h2>\n<p class="note">Each point changes these by its axes. Keys that are not here have their defaults.</p>\n`,
    settingsMarkup(study.base),
  ]);
}

/** Each as SVG, by its path in the study's folder. */
export async function studyPlots(result: StudyResult): Promise<Map<string, string>> {
  const { linePlot } = await import('./line-plot.ts');
  return new Map([...plotsOf(result)].map(([name, plot]) => [`plots/${name}.svg`, linePlot(plot)]));
}

/** What a study's folder gets besides the runs, by path. */
export async function studyFiles(result: StudyResult): Promise<Map<string, string>> {
  const plots = await studyPlots(result);
  return new Map([
    ['results.csv', resultsCsv(result)],
    ['summary.csv', summaryCsv(result)],
    ...plots,
    ['report.html', studyPage(result, plots)],
  ]);
}

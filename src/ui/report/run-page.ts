import { counted, fixed, integer, percent } from '../../common/table.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { LinePlot, Series } from '../../experiments/sweep/plot-data.ts';
import { tailOf } from '../../model/metrics/distribution.ts';
import type { Spread } from '../../model/metrics/histogram.ts';
import { isMostlyUnserved } from '../../model/metrics/measurements.ts';
import type { SeriesPoint } from '../../runtime/series.ts';
import type { Probe, RunResult } from '../../runtime/simulation.ts';
import { serverRows } from './array.ts';
import { distributionPlot } from './distribution-plot.ts';
import { linePlot } from './line-plot.ts';
import { markup, type Content } from './markup.ts';
import { htmlFigure, htmlPage, htmlTable } from './page.ts';
import { streamRows, UNSERVED_NOTE } from './run.ts';
import { perSecond } from './run-csv.ts';
import { lengthText, settingsMarkup, settingsText } from './settings.ts';

const MAX_GROUPS = 8;
const MAX_ROWS = 200;
const MAX_FAULTS = 20;
const FAULTS = [
  'fail-disk',
  'return-disk',
  'slow-disk',
  'retry',
  'recalibrate',
  'slow-channel',
  'reset-channel',
  'scrub',
];

export interface RecordedRun {
  readonly name: string;
  /** The scenario as it was written. */
  readonly content: unknown;
  readonly resolved: ResolvedScenario;
  readonly result: RunResult;
  readonly statistics: Probe['statistics'];
  readonly series: readonly SeriesPoint[];
}

function answerOf({ realtime, bestEffort, viewers, admission }: RunResult): string {
  if (realtime.requests + realtime.missed === 0) {
    const { requests, failed, responseMs } = bestEffort;
    if (requests === 0) return 'No request was served, so this run shows nothing.';
    return `${counted(requests, 'best-effort request')} took ${fixed(responseMs.mean)} ms on average${failed > 0 ? `, and ${integer(failed)} failed` : ''}.`;
  }
  const refused = admission?.refused ? ` The admission test refused ${counted(admission.refused, 'stream')}.` : '';
  const glitches =
    viewers.glitches === 0
      ? ''
      : `, and the streams had ${integer(viewers.glitches)} ${viewers.glitches === 1 ? 'glitch' : 'glitches'}`;
  return realtime.missed === 0
    ? `In this run all ${counted(realtime.requests, 'real-time request')} met their deadlines${glitches}.${refused}`
    : `In this run ${counted(realtime.missed, 'deadline')} ${realtime.missed === 1 ? 'was' : 'were'} missed, beside ${counted(realtime.requests, 'real-time request')} served${glitches}.${refused}`;
}

function responseSection({ result: { realtime, bestEffort, groups }, statistics }: RecordedRun): Content {
  const byGroup = groups.length > 1 && groups.length <= MAX_GROUPS;
  const { realtime: streams, bestEffort: others } = statistics.responses();
  const tails = [
    ...(byGroup
      ? groups.map(({ name }, group) => ({ name, tail: tailOf([statistics.groups.responsesOf(group).counts()]) }))
      : [{ name: 'real-time', tail: tailOf([streams]) }]),
    { name: `best-effort${isMostlyUnserved(bestEffort) ? ' †' : ''}`, tail: tailOf([others]) },
  ];
  const row = (
    name: string,
    requests: number,
    missed: string,
    { mean, p50, p95, p99, p999, max }: Spread,
  ): string[] => [
    name,
    integer(requests),
    missed,
    ...[mean, p50, p95, p99, p999, max].map((ms) => (requests === 0 ? '–' : fixed(ms, 2))),
  ];
  const classes = Object.entries({ 'real-time': realtime, 'best-effort': bestEffort }).filter(
    ([, { requests, unfinished }]) => requests + unfinished > 0,
  );
  const rows = [
    ...classes.map(([name, traffic]) =>
      row(
        `${name}${isMostlyUnserved(traffic) ? ' †' : ''}`,
        traffic.requests,
        'missed' in traffic ? integer(realtime.missed) : '–',
        traffic.responseMs,
      ),
    ),
    ...(groups.length > 1 ? groups.slice(0, MAX_ROWS) : []).map(({ name, requests, missed, responseMs }) =>
      row(name, requests, integer(missed), responseMs),
    ),
  ];
  return [
    markup`<h2>Response times</h2>\n`,
    tails.some(({ tail }) => tail.length > 0) && htmlFigure(linePlot(distributionPlot(tails))),
    htmlTable(['Requests of', 'served', 'missed', 'mean ms', 'p50', 'p95', 'p99', 'p99.9', 'max'], rows),
    classes.some(([, traffic]) => isMostlyUnserved(traffic)) && markup`<p class="note">${UNSERVED_NOTE}</p>\n`,
  ];
}

function seriesSection({ series, resolved: { settings }, result }: RecordedRun): Content {
  if (series.length === 0) return [];
  const faults = settings.timeline
    .filter((action) => FAULTS.includes(action.do) && action.at <= result.simulatedMs * NS_PER_MS)
    .sort((a, b) => a.at - b.at);
  const shown = faults.slice(0, MAX_FAULTS);
  const events = shown.map((action) => ({
    x: action.at / NS_PER_S,
    to: 'for' in action && action.for !== undefined ? (action.at + action.for) / NS_PER_S : undefined,
    label: action.do,
  }));
  const line = (name: string, yOf: (point: SeriesPoint) => number): Series => ({
    name,
    hasDots: series.length < 3,
    points: series.map((point) => ({ x: point.toNs / NS_PER_S, y: yOf(point) })),
  });
  const plot = (yLabel: string, lines: readonly Series[]): LinePlot => ({
    xLabel: 'Time (s)',
    yLabel,
    series: lines,
    events,
  });
  const rates = [
    line('real-time', (point) => perSecond(point, point.realtimeBytes) / 1e6),
    line('best-effort', (point) => perSecond(point, point.bestEffortBytes) / 1e6),
  ].filter(({ points }) => points.some(({ y }) => y > 0));
  const plots = [
    ...(rates.length > 0 ? [plot('Throughput (MB/s)', rates)] : []),
    plot('Disk operations waiting or in service', [line('', ({ queueDepth }) => queueDepth)]),
    ...(series.some(({ missed }) => missed > 0)
      ? [plot('Missed deadlines in a step', [line('', ({ missed }) => missed)])]
      : []),
  ];
  const notes = [
    `A step is ${lengthText(series[0]!.toNs, 0)}, and a request counts in the step in which it ends.`,
    shown.length > 0 && 'Dashed lines mark the faults of the timeline, and shading how long they last.',
    faults.length > shown.length && `Only the first ${MAX_FAULTS} of ${integer(faults.length)} are marked.`,
  ];
  return markup`<h2>Over time</h2>\n<div class="figures">${plots.map((each) => htmlFigure(linePlot(each)))}</div>\n<p class="note">${notes.filter(Boolean).join(' ')}</p>\n`;
}

function disksSection({ result: { disks } }: RecordedRun): Content {
  const numbered = disks.map((disk, index) => ({ ...disk, index }));
  const busiest = numbered.toSorted((a, b) => b.utilization - a.utilization).slice(0, MAX_ROWS);
  const rows = (disks.length > MAX_ROWS ? busiest : numbered).map((disk) => [
    disk.index,
    disk.drive,
    ...[disk.channel, disk.id, disk.requests, disk.missed].map(integer),
    ...[disk.bytesRead, disk.bytesWritten].map((bytes) => fixed(bytes / 1e6)),
    markup`<meter value="${disk.utilization}"></meter> ${percent(disk.utilization)}`,
    fixed(disk.busWaitMs.mean, 2),
  ]);
  const header = [
    'Disk',
    'drive',
    'channel',
    'SCSI id',
    'operations',
    'missed',
    'MB read',
    'MB written',
    'busy',
    'mean wait for the channel, ms',
  ];
  const note =
    disks.length > MAX_ROWS &&
    markup`<p class="note">These are the ${MAX_ROWS} busiest of ${integer(disks.length)}.</p>\n`;
  return [markup`<h2>Disks</h2>\n`, note, htmlTable(header, rows, 2)];
}

/** One run as a page that opens offline. */
export function runPage(run: RecordedRun): string {
  const { name, result, resolved, content } = run;
  const { description, warmup } = resolved.settings;
  const facts = [
    ...serverRows(result),
    ...streamRows(result),
    ...result.expectations.map(({ met, text }) => [met ? 'Met' : 'Not met', text]),
  ];
  return htmlPage(name, [
    typeof description === 'string' && markup`<p>${description}</p>\n`,
    markup`<p class="answer">${answerOf(result)}</p>\n`,
    markup`<p class="note">${settingsText(resolved)}. The run lasted ${lengthText(result.simulatedMs * NS_PER_MS, warmup)}, on seed ${result.seed}.</p>\n`,
    result.warnings.map((warning) => markup`<p class="warning">Warning: ${warning}</p>\n`),
    markup`<dl>${facts.map(([term, text]) => markup`<dt>${term}</dt><dd>${text}</dd>`)}</dl>\n`,
    responseSection(run),
    seriesSection(run),
    disksSection(run),
    markup`<h2>Settings</h2>\n<p class="note">Keys that are not here have their defaults. The run's fingerprint is ${result.fingerprint}.</p>\n`,
    settingsMarkup(content),
  ]);
}

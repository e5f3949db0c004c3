import { printable } from '../../common/printable.ts';
import { exactSize } from '../../common/quantities.ts';
import { fixed, integer, percent, table } from '../../common/table.ts';
import { usualQueueDepth } from '../../config/links.ts';
import { errorIn, type CalibratedPoint, type Calibration } from '../../experiments/calibrate/calibrate.ts';
import type { Figure } from '../../experiments/calibrate/figures.ts';
import type { LinePlot } from '../../experiments/sweep/plot-data.ts';

const BAR_WIDTH = 50;
/** A percentile that is further than this from fio's is pointed out. */
const NOTABLE = 0.25;
const LATENCIES = [
  ['p50', 'median'],
  ['p99', '99th percentile'],
  ['max', 'longest'],
] as const;

const loadText = ({ rw, bytes }: CalibratedPoint): string => `${rw} ${exactSize(bytes)}`;
const iopsText = (iops: number): string => (iops < 1000 ? fixed(iops) : integer(iops));
const msText = (timeMs: number | undefined): string =>
  timeMs === undefined ? '-' : fixed(timeMs, timeMs < 10 ? 2 : timeMs < 100 ? 1 : 0);
const signed = (share: number): string => `${share >= 0.0005 ? '+' : ''}${percent(share)}`;

function pointsTable(points: readonly CalibratedPoint[]): string {
  const rows = points.map((point) => [
    loadText(point),
    `${point.depth}${point.predicted ? '*' : ' '}`,
    iopsText(point.measuredIops),
    iopsText(point.modelIops),
    signed(errorIn(point)),
    ...LATENCIES.flatMap(([key]) => [msText(point.measuredMs[key]), msText(point.modelMs[key])]),
  ]);
  const heading = [
    'Load',
    'depth ',
    'fio IOPS',
    'model',
    'error',
    ...LATENCIES.flatMap(([key]) => [`fio ${key} ms`, 'model']),
  ];
  return (
    table([heading, ...rows]) +
    (points.some(({ predicted }) => predicted) ? '\n* Predicted: the fit did not see this point.' : '')
  );
}

const loadsOf = (points: readonly CalibratedPoint[]): [load: string, points: CalibratedPoint[]][] =>
  [...new Set(points.map(loadText))].map((load) => [load, points.filter((point) => loadText(point) === load)]);

/** One bar for each depth of each load that has several. */
function textPlots(points: readonly CalibratedPoint[]): string[] {
  return loadsOf(points)
    .filter(([, ofLoad]) => ofLoad.length > 1)
    .map(([load, ofLoad]) => {
      const most = Math.max(...ofLoad.flatMap(({ measuredIops, modelIops }) => [measuredIops, modelIops]));
      const lengthOf = (iops: number): number => Math.max(1, Math.round((BAR_WIDTH * iops) / most));
      const rows = ofLoad.map(({ depth, measuredIops, modelIops }) => {
        const bar = '─'.repeat(lengthOf(measuredIops)).padEnd(BAR_WIDTH);
        const at = lengthOf(modelIops);
        return `${String(depth).padStart(6)} │${bar.slice(0, at - 1)}●${bar.slice(at)}`.trimEnd();
      });
      return [`${load}, requests a second by depth (─ fio, ● model):`, ...rows].join('\n');
    });
}

function latencyText(points: readonly CalibratedPoint[]): string {
  const sentences = LATENCIES.flatMap(([key, name]) => {
    const errors = points.flatMap((point) => {
      const measured = point.measuredMs[key];
      return measured === undefined ? [] : [{ point, factor: point.modelMs[key] / measured }];
    });
    const off = errors.filter(({ factor }) => Math.abs(factor - 1) > NOTABLE);
    const [worst] = off.sort((a, b) => Math.abs(Math.log(b.factor)) - Math.abs(Math.log(a.factor)));
    if (worst === undefined) return errors.length === 0 ? [] : [`  The ${name} is within 25% of fio's at every point.`];
    const { point } = worst;
    return [
      `  The ${name} is over 25% from fio's at ${off.length} of ${errors.length} points, and most for ${point.rw} at depth ${point.depth}: ` +
        `${msText(point.modelMs[key])} ms against ${msText(point.measuredMs[key])}.`,
    ];
  });
  return sentences.length === 0
    ? 'fio measured no latencies.'
    : ['Latencies were not fitted.', ...sentences].join('\n');
}

/** The keys of a scenario that attach the drive as it was fitted. */
function usageOf({ channels: { link, rate }, queueDepth }: Calibration, file: string): string[] {
  const depth = queueDepth === usualQueueDepth(link) ? '' : `, queueDepth: ${queueDepth}`;
  const path = /^[\w./-]+$/.test(file) ? file : printable(JSON.stringify(file));
  return [`channels: { link: ${link}${rate ? `, rate: ${rate}` : ''} }`, `disks: { model: ${path}${depth} }`];
}

export function calibrationReport(calibration: Calibration, file: string | undefined): string {
  const { points, figures } = calibration;
  const listed = (source: Figure['source'], heading: string): string =>
    `${heading}\n${table(
      figures
        .filter((figure) => figure.source === source)
        .map(({ key, value, note }) => [`  ${key}`, String(value), note]),
      3,
    )}`;
  return [
    pointsTable(points),
    ...textPlots(points),
    latencyText(points),
    listed('fitted', 'Fitted:'),
    listed('assumed', 'Assumed:'),
    file === undefined
      ? 'Add --out DRIVE.yaml to keep the drive.'
      : [
          `Wrote ${printable(file)}. Use it in a scenario as:`,
          ...usageOf(calibration, file).map((line) => `  ${line}`),
        ].join('\n'),
  ].join('\n\n');
}

/** The drive as YAML, with where each figure came from and how well it fits. */
export function driveFileText(calibration: Calibration, file: string): string {
  const { figures, points, warnings } = calibration;
  const lineOf = ({ key, value, source, note }: Figure): string =>
    `${key.replace('queue.', '  ')}: ${value}${key === 'kind' ? '' : ` # ${source}${note && `${source === 'fitted' && note.startsWith('to ') ? '' : ':'} ${note}`}`}`;
  const queue = figures.filter(({ key }) => key.startsWith('queue.'));
  const comment = (lines: readonly string[]): string[] => lines.map((line) => `# ${line}`.trimEnd());
  return [
    ...comment([
      'A drive that "spindle calibrate" fitted to runs of fio. Use it in a scenario as:',
      ...usageOf(calibration, file).map((line) => `  ${line}`),
      ...warnings.map((warning) => `WARNING: ${printable(warning)}`),
    ]),
    'version: 1',
    ...figures.filter((figure) => !queue.includes(figure)).map(lineOf),
    ...(queue.length > 0 ? ['queue:', ...queue.map(lineOf)] : []),
    '',
    ...comment(pointsTable(points).split('\n')),
    '',
  ].join('\n');
}

/** Requests a second against depth. Loads of large requests have one depth each as a rule, and another scale. */
export function calibrationPlot({ points }: Calibration): LinePlot {
  const loads = loadsOf(points);
  const curves = loads.filter(([, ofLoad]) => ofLoad.length > 1);
  return {
    title: 'Measured and modelled',
    xLabel: 'Requests in flight',
    yLabel: 'Requests a second',
    log: 'x',
    series: (curves.length > 0 ? curves : loads).flatMap(([facet, ofLoad]) => [
      { name: 'fio', facet, points: ofLoad.map(({ depth, measuredIops }) => ({ x: depth, y: measuredIops })) },
      {
        name: 'model',
        facet,
        isDashed: true,
        points: ofLoad.map(({ depth, modelIops }) => ({ x: depth, y: modelIops })),
      },
    ]),
  };
}

import { FIGURE_LABELS } from '../jobs/figures.ts';
import { seedsText } from '../trials/seeds.ts';
import { isSameValue } from './axes.ts';
import type { LinePlot, PlotPoint, Series } from './plot-data.ts';
import type { ResolvedPlot } from './plots.ts';
import { summaryOf, type PointResult, type StudyResult } from './results.ts';
import type { Study } from './study.ts';
import { amountsOf } from './values.ts';

const AXIS_LABELS = {
  variant: 'Variant',
  'streams.0.count': 'Streams',
  'streams.0.buffer': 'Buffer',
  'scheduler.policy': 'Policy',
  'layout.blockSize': 'Block size',
  'channels.count': 'Channels',
  'channels.access': 'Access',
  'channels.tokens': 'Tokens',
  'disks.perChannel': 'Disks on a channel',
  'disks.model': 'Drive',
};

const HOLLOW_NOTE = 'A hollow point rests on fewer seeds, or most requests of its class were never served.';

const IS_FRACTION = /^missRatio$|^(?!sum).*\.utilization\)?$/;

const own = (words: Readonly<Record<string, string>>, name: string): string | undefined =>
  Object.hasOwn(words, name) ? words[name] : undefined;

/** The words for an axis or a figure. */
export const wordsFor = ({ labels }: Study, name: string): string =>
  own(labels, name) ?? own(FIGURE_LABELS, name) ?? own(AXIS_LABELS, name) ?? name;

/** A bare number says too little in a legend. */
function valueText(study: Study, axis: string, value: string | number): string {
  const isBare = amountsOf([value]) !== undefined || /^(true|false|null)$/.test(String(value));
  return isBare
    ? `${own(study.labels, axis) ?? own(AXIS_LABELS, axis) ?? axis.split('.').at(-1)} = ${value}`
    : String(value);
}

/** Whether each is the same multiple of the last, as block sizes often are. */
const isGeometric = (amounts: readonly number[]): boolean =>
  amounts.length > 3 &&
  amounts[1]! > amounts[0]! &&
  amounts[0]! > 0 &&
  amounts.slice(1).every((amount, index) => Math.abs(amount / amounts[index]! - amounts[1]! / amounts[0]!) < 1e-9);

/** The plain data of one of a study's plots. A caller may add to it before it is drawn. */
function plotOf({ study, points: all }: StudyResult, wanted: ResolvedPlot): LinePlot {
  const points = all.filter(({ at }) => wanted.where(at));
  const xAxis = study.axes.find(({ name }) => name === wanted.x);
  const scale = xAxis && amountsOf(xAxis.values);
  const placed = (value: string | number): number | string =>
    xAxis && !scale
      ? String(value)
      : typeof value === 'number'
        ? value
        : amountsOf([xAxis?.values[0] ?? 0, value])!.amounts[1]!;
  const xOf = (point: PointResult): number | string | undefined =>
    xAxis
      ? placed(point.at[xAxis.name]!)
      : wanted.x === undefined
        ? study.title
        : summaryOf(point, wanted.x)?.[wanted.over];

  const varied = study.axes
    .map(({ name }) => name)
    .filter((name) => name !== wanted.x && name !== wanted.facet && new Set(points.map(({ at }) => at[name])).size > 1);
  // Against a figure, a line runs along the last axis, unless that is the only one left to tell points apart.
  const apart = xAxis || varied.length < 2 ? varied : varied.slice(0, -1);
  const facetText = (value: string | number | undefined): string | undefined =>
    wanted.facet === undefined || value === undefined ? undefined : valueText(study, wanted.facet, value);

  const lines = new Map<string, Series & { points: PlotPoint[] }>();
  for (const point of points) {
    for (const figure of wanted.y) {
      const [x, summary] = [xOf(point), summaryOf(point, figure)];
      if (x === undefined || summary === undefined) continue;
      const words = apart.map((axis) => valueText(study, axis, point.at[axis]!));
      const name = [...words, ...(wanted.y.length > 1 ? [wordsFor(study, figure)] : [])].join(', ');
      const facet = facetText(point.at[wanted.facet ?? '']);
      const key = JSON.stringify([name, facet]);
      if (!lines.has(key)) lines.set(key, { name, facet, points: [] });
      const { mean, halfWidth } = summary;
      const band = wanted.over === 'mean' &&
        halfWidth !== null && {
          low: mean - halfWidth,
          high: Math.min(mean + halfWidth, IS_FRACTION.test(figure) ? 1 : Infinity),
        };
      lines.get(key)!.points.push({ x, y: summary[wanted.over], ...band, ...(summary.doubt && { isDoubtful: true }) });
    }
  }
  if (scale) for (const line of lines.values()) line.points.sort((a, b) => Number(a.x) - Number(b.x));

  const { seeds } = study;
  const hasDoubts = [...lines.values()].some((line) => line.points.some(({ isDoubtful }) => isDoubtful));
  const facets = study.axes.find(({ name }) => name === wanted.facet)?.values ?? [];
  const extreme = `${wanted.over === 'min' ? 'Least' : 'Most'} over seeds ${seeds[0]} to ${seeds.at(-1)}`;
  return {
    title: wanted.title,
    note: `${wanted.over === 'mean' || seeds.length === 1 ? seedsText(study) : extreme}.${hasDoubts ? ` ${HOLLOW_NOTE}` : ''}`,
    xLabel:
      wanted.xLabel ??
      (wanted.x === undefined ? '' : `${wordsFor(study, wanted.x)}${scale?.unit ? ` (${scale.unit})` : ''}`),
    yLabel: wanted.yLabel ?? wanted.y.map((figure) => wordsFor(study, figure)).join(', '),
    series: [...lines.values()],
    marks: wanted.marks.map((mark) => ({
      ...mark,
      x: placed(mark.x),
      facet: facetText(
        facets.find((value) => mark.facet !== undefined && isSameValue(value, mark.facet)) ?? mark.facet,
      ),
    })),
    log: wanted.log ?? (scale && isGeometric(scale.amounts) ? 'x' : undefined),
  };
}

/** The study's plots by name, but for those that nobody asked for and that would show only zeros. */
export function plotsOf(result: StudyResult): Map<string, LinePlot> {
  const plots = result.study.plots.map((wanted) => ({ wanted, plot: plotOf(result, wanted) }));
  const telling = plots.filter(
    ({ wanted, plot }) => wanted.isAsked || plot.series.some(({ points }) => points.some(({ y }) => y !== 0)),
  );
  return new Map(telling.map(({ wanted, plot }) => [wanted.name, plot]));
}

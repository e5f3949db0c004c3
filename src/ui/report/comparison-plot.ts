import * as Plot from '@observablehq/plot';
import { printable } from '../../common/printable.ts';
import type { Comparison } from '../../experiments/compare.ts';
import { seedsText } from '../../experiments/trials/seeds.ts';
import { basisText, isMeasured } from './comparison.ts';
import { distributionPlot } from './distribution-plot.ts';
import { linePlot } from './line-plot.ts';
import { Markup, markup } from './markup.ts';
import { heightOf, panel, shortened, svgFile } from './svg.ts';

const PANEL_WIDTH = 440;
const ROW_HEIGHT = 26;
const AXES_HEIGHT = 64;
const CAPTION_HEIGHT = 34;
const MAX_LABEL = 28;
const INK = '#1f5fa8';

const labelOf = (name: string): string => shortened(name, MAX_LABEL);

/** One SVG, with a panel for each metric: the seeds as rings, the mean as a dot, and its interval as a bar. The distributions follow. */
export function comparisonPlot(comparison: Comparison, settings = ''): string {
  const { metrics, variants } = comparison;
  const height = AXES_HEIGHT + ROW_HEIGHT * variants.length;
  const columns = Math.min(2, metrics.length) || 1;
  const panels = metrics.map((path, index) => {
    const rows = variants.map((variant, row) => ({ row, ...variant.metrics[path]! })).filter(isMeasured);
    const samples = rows.flatMap(({ row, samples: values }) => values.map((value) => ({ row, value })));
    const reach = rows.map(({ row, mean, halfWidth }) => ({
      row,
      low: mean - (halfWidth ?? 0),
      high: mean + (halfWidth ?? 0),
    }));
    const options: Plot.PlotOptions = {
      width: PANEL_WIDTH,
      height,
      marginTop: 8,
      marginBottom: AXES_HEIGHT - 20,
      marginRight: 30,
      marginLeft: 20 + 7 * Math.max(...variants.map(({ name }) => labelOf(name).length)),
      x: {
        label: printable(path),
        labelAnchor: 'center',
        labelArrow: false,
        labelOffset: 36,
        grid: true,
        nice: true,
        zero: true,
        ticks: 4,
      },
      y: {
        type: 'point',
        domain: [...variants.keys()],
        label: null,
        tickSize: 0,
        tickFormat: (row: number) => labelOf(variants[row]!.name),
      },
      marks: [
        Plot.dot(samples, { x: 'value', y: 'row', r: 2.5, stroke: '#999', strokeWidth: 1 }),
        Plot.ruleY(reach, { x1: 'low', x2: 'high', y: 'row', stroke: INK, strokeWidth: 2.5 }),
        Plot.dot(rows, {
          x: 'mean',
          y: 'row',
          r: 4,
          stroke: INK,
          fill: ({ starvedSeeds }) => (starvedSeeds ? 'white' : INK),
        }),
      ],
    };
    return panel(options, (index % columns) * PANEL_WIDTH, CAPTION_HEIGHT + Math.floor(index / columns) * height);
  });
  const tails = Object.entries({ realtime: 'real-time', bestEffort: 'best-effort' }).flatMap(([kind, facet]) =>
    variants.map(({ name, distributions }) => ({
      name,
      facet,
      tail: distributions[kind as keyof typeof distributions],
    })),
  );
  const isStarved = variants.some((variant) => Object.values(variant.metrics).some(({ starvedSeeds }) => starvedSeeds));
  const note = `All the seeds together. ${basisText(comparison, settings)}${isStarved ? ' A hollow dot above is of a class that mostly went unserved, and so is its curve.' : ''}`;
  const curves = linePlot(distributionPlot(tails, note));
  const top = CAPTION_HEIGHT + Math.ceil(metrics.length / columns) * height;
  return svgFile(2 * PANEL_WIDTH, top + heightOf(curves), [
    markup`<text x="12" y="22" font-size="13">${seedsText(comparison)}. Rings are single seeds.</text>`,
    ...panels,
    markup`<g transform="translate(0,${top})">${new Markup(curves)}</g>`,
  ]);
}

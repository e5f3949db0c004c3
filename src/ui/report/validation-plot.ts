import * as Plot from '@observablehq/plot';
import { printable } from '../../common/printable.ts';
import { integer, milliseconds } from '../../common/table.ts';
import type { Distributions, Validation } from '../../experiments/validation.ts';
import { drawing } from './svg.ts';
import { quantileMs } from './validation.ts';

const POINTS = 400;
/** The axis ends here, so that a few slow requests do not squeeze the rest. */
const LAST_SHARE = 0.999;

/** One SVG with both cumulative distributions. */
export function validationPlot(
  title: string,
  validation: Validation,
  { measuredMs, simulatedMs }: Distributions,
): string {
  const curves = [
    { name: 'measured', sortedMs: measuredMs, meanMs: validation.measuredMeanMs, stroke: '#d9822b', strokeWidth: 4 },
    {
      name: 'simulated',
      sortedMs: simulatedMs,
      meanMs: validation.simulatedMeanMs,
      stroke: '#1f5fa8',
      strokeWidth: 1.5,
    },
  ];
  const shares = Array.from({ length: POINTS + 1 }, (_, point) => (LAST_SHARE * point) / POINTS);
  const heading = `${printable(title.slice(0, 50))}: ${integer(validation.requests)} requests, demerit ${milliseconds(validation.demeritMs)}`;
  const options: Plot.PlotOptions = {
    width: 720,
    height: 440,
    marginTop: 44,
    marginBottom: 48,
    marginLeft: 60,
    marginRight: 24,
    style: { fontSize: '13px', color: '#222', background: 'white' },
    x: {
      label: 'response time (ms)',
      labelAnchor: 'center',
      labelArrow: false,
      labelOffset: 40,
      grid: true,
      zero: true,
      nice: true,
    },
    y: {
      label: 'requests done (%)',
      labelAnchor: 'center',
      labelArrow: false,
      grid: true,
      percent: true,
      domain: [0, 100],
    },
    marks: [
      Plot.text([heading], { frameAnchor: 'top-left', dy: -30, fontSize: 15, fontWeight: 600 }),
      ...curves.flatMap(({ name, sortedMs, meanMs, stroke, strokeWidth }, index) => [
        Plot.line(shares, {
          x: (share: number) => quantileMs(sortedMs, share),
          y: (share: number) => share,
          stroke,
          strokeWidth,
        }),
        Plot.text([`${name}, mean ${milliseconds(meanMs)}`], {
          frameAnchor: 'bottom-right',
          dx: -12,
          dy: -46 + 22 * index,
          fill: stroke,
          fontWeight: 600,
        }),
      ]),
    ],
  };
  return `${drawing(options, { xmlns: 'http://www.w3.org/2000/svg' }).text}\n`;
}

// How an exhibit shows a figure of ours.
import type { PlotPoint } from '../sweep/plot-data.ts';
import { mean, type Estimate, type Samples } from './estimate.ts';

export const numberText = (value: number): string =>
  Number.isNaN(value)
    ? 'no value'
    : value.toLocaleString(
        'en-US',
        Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
      );

export function withUnit(text: string, unit = ''): string {
  if (unit === '' || /^[%×]$/.test(unit)) return text + unit;
  return `${text} ${text === '1' && unit.length > 2 ? unit.replace(/(?<=^\w+)s$/, '') : unit}`;
}

export function estimateText({
  ours: { value, interval },
  unit,
}: {
  readonly ours: Estimate;
  readonly unit?: string;
}): string {
  if (Number.isNaN(value)) return numberText(value);
  const spread = interval && interval[0] < interval[1] ? ` (${interval.map(numberText).join(' to ')})` : '';
  return withUnit(numberText(value), unit) + spread;
}

/** An estimate as a point of a plot, with its interval as the band. */
export function plotted(x: number | string, { value: y, interval: [low, high] = [y, y] }: Estimate): PlotPoint {
  return low < high ? { x, y, low, high } : { x, y };
}

export const meanPoint = (x: number | string, samples: Samples): PlotPoint => plotted(x, mean(samples));

export const meanText = (samples: Samples): string => estimateText({ ours: mean(samples) });

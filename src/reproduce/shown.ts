// How an exhibit shows a figure of ours.
import { estimateText } from '../report/claims.ts';
import type { PlotPoint } from '../report/line-plot.ts';
import { mean, type Estimate, type Samples } from './estimate.ts';

/** An estimate as a point of a plot, with its interval as the band. */
export function plotted(x: number | string, { value: y, interval: [low, high] = [y, y] }: Estimate): PlotPoint {
  return low < high ? { x, y, low, high } : { x, y };
}

export const meanPoint = (x: number | string, samples: Samples): PlotPoint => plotted(x, mean(samples));

export const meanText = (samples: Samples): string => estimateText({ ours: mean(samples) });

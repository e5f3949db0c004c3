import type { LinePlot } from '../../experiments/sweep/plot-data.ts';
import type { Tail } from '../../model/metrics/distribution.ts';

export interface NamedTail {
  readonly name: string;
  readonly tail: Tail;
  readonly facet?: string;
}

/** Logarithmic axes show the rare long waits, which are what a viewer sees. */
export const distributionPlot = (tails: readonly NamedTail[], note?: string): LinePlot => ({
  note,
  xLabel: 'Response time (ms)',
  yLabel: 'Share that took at least so long',
  log: 'both',
  series: tails
    .filter(({ tail }) => tail.length > 0)
    .map(({ name, facet, tail }) => ({
      name,
      facet,
      hasDots: tail.length < 3,
      points: tail.map(([x, y]) => ({ x, y })),
    })),
});

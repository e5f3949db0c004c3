import { intervalOf } from '../trials/interval.ts';

/** A figure of ours. It has no interval if it is exact, or from one seed. */
export interface Estimate {
  readonly value: number;
  readonly interval?: readonly [low: number, high: number];
}

/** One figure for each seed of a study, in order. All points of a study have the same seeds. */
export type Samples = readonly number[];

/** The mean, with its 95% confidence interval. */
export function mean(samples: Samples): Estimate {
  const { mean: value, halfWidth } = intervalOf(samples);
  return halfWidth === null ? { value } : { value, interval: [value - halfWidth, value + halfWidth] };
}

/** The least over the seeds, as some papers count capacity. The interval is the range over the seeds. */
export function least(samples: Samples): Estimate {
  const value = Math.min(...samples);
  return samples.length > 1 ? { value, interval: [value, Math.max(...samples)] } : { value };
}

export const exactly = (value: number): Estimate => ({ value });

/** Combines two points seed by seed, so that what a seed does to both cancels. */
export function paired(first: Samples, second: Samples, combine: (first: number, second: number) => number): Samples {
  return first.slice(0, second.length).map((sample, seed) => combine(sample, second[seed]!));
}

export const ratio = (first: Samples, second: Samples): Samples => paired(first, second, (a, b) => a / b);
export const difference = (first: Samples, second: Samples): Samples => paired(first, second, (a, b) => a - b);
/** In per cent of the second. */
export const gain = (first: Samples, second: Samples): Samples => paired(first, second, (a, b) => 100 * (a / b - 1));

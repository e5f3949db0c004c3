import { sumOf } from '../../common/sums.ts';

/** How many times fell at each value, in ms, to within 0.4%. */
export type Counts = readonly (readonly [ms: number, count: number])[];

/** Points of a distribution: a time in ms, and the share of requests that took at least so long. */
export type Tail = readonly (readonly [ms: number, share: number])[];

/** Each point has at most this share of the requests of the one before, so the curve is as fine in its tail as in its body. */
const STEP = 0.85;

/** The distribution of several runs' times together. */
export function tailOf(runs: readonly Counts[]): Tail {
  const all = runs.flat().sort(([a], [b]) => a - b);
  const total = sumOf(all.map(([, count]) => count));
  const points: [number, number][] = [];
  let left = total;
  for (const [at, [ms, count]] of all.entries()) {
    const latest = points.at(-1);
    const isNew = ms > (all[at - 1]?.[0] ?? -1);
    if (latest === undefined || (isNew && (left / total <= STEP * latest[1] || ms === all.at(-1)![0])))
      points.push([ms, left / total]);
    left -= count;
  }
  return points;
}

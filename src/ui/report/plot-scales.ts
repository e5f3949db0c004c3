import type * as Plot from '@observablehq/plot';

/** Of the plots' text, on average, in pixels. */
export const CHARACTER_WIDTH = 6.7;

export const distinct = <Value>(values: readonly Value[]): Value[] => [...new Set(values)];

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e7))
    return Number(value.toPrecision(6)).toExponential().replace('e+', 'e');
  return value.toLocaleString('en-US', { maximumSignificantDigits: 7 });
}

function extent(values: readonly number[]): [number, number] {
  if (values.length === 0) return [1, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** Whole powers of ten, and over a short range 2 and 5 between them. */
function logScale(values: readonly number[]): Plot.ScaleOptions {
  const [least, most] = extent(values);
  const first = Math.floor(Math.log10(least));
  const last = Math.max(first + 1, Math.ceil(Math.log10(most)));
  const powers = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const all = powers.flatMap((power) =>
    (last - first <= 3 ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${power}`)),
  );
  const low = all.findLast((tick) => tick <= least)!;
  const high = all.find((tick) => tick >= most && tick > low)!;
  return { type: 'log', domain: [low, high], ticks: all.filter((tick) => tick >= low && tick <= high) };
}

export function xScale(xs: readonly (number | string)[], isLog: boolean, width: number): Plot.ScaleOptions {
  if (xs.some((x) => typeof x === 'string')) return { type: 'point', domain: distinct(xs.map(String)), padding: 0.5 };
  const values = distinct(xs as number[]).sort((a, b) => a - b);
  const [least, most] = extent(values);
  const position = (value: number): number => (isLog ? Math.log(value) : value);
  const room = (0.8 * width) / (position(most) - position(least));
  const labelWidth = CHARACTER_WIDTH * (2 + extent(values.map((value) => tickText(value).length))[1]);
  const areApart = values.every(
    (value, at) => at === 0 || (position(value) - position(values[at - 1]!)) * room > labelWidth,
  );
  const areRound = values.every((value) => Number(value.toPrecision(4)) === value);
  if (areApart && areRound) return { type: isLog ? 'log' : 'linear', domain: [least, most], ticks: values, inset: 14 };
  return { ...(isLog ? logScale(values) : { domain: [least, most], ticks: Math.floor(width / 80) }), inset: 14 };
}

/** It starts at 0 unless a figure is below that. Fractions end at 1. */
export function yScale(ys: readonly number[], isLog: boolean, isNeverNegative: boolean): Plot.ScaleOptions {
  if (isLog) return logScale(ys);
  const [least, most] = extent(ys);
  const top = most > 0 ? Math.min(1.03 * most, most <= 1 ? 1 : Infinity) : Number(isNeverNegative);
  return { domain: [isNeverNegative ? 0 : least, top], nice: 6, ticks: 6 };
}

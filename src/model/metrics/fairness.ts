import { sumOf } from '../../common/sums.ts';

/** The index of Jain, Chiu and Hawe 1984: 1 if all are equal, and 1/n if one of n has it all. Null if there are none. */
export function jainIndex(figures: readonly number[]): number | null {
  if (figures.length === 0) return null;
  const squares = sumOf(figures.map((figure) => figure ** 2));
  return squares === 0 ? 1 : Math.min(1, sumOf(figures) ** 2 / (figures.length * squares));
}

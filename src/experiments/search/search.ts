import { sumOf } from '../../common/sums.ts';

/** A count that fits in one run is usually this share above one that holds. */
const FIRST_STEP_DOWN = 0.03;

type Fits = (count: number) => Promise<boolean>;

/** `low` fits, or is 0. `high` does not, or is one past the most that may be tried. */
interface Bracket {
  readonly low: number;
  readonly high: number;
}

/**
 * Steps away from `start`, twice as far each time, until the edge is passed, and then bisects until the bracket is no
 * wider than `tolerance` times its top, or 1.
 */
export async function narrow(
  fits: Fits,
  within: Bracket,
  start: number,
  firstStep: number,
  tolerance = 0,
): Promise<Bracket> {
  let { low, high } = within;
  let count = Math.max(low + 1, Math.min(high - 1, start));
  for (let step = firstStep; high - low > Math.max(1, tolerance * high); step *= 2) {
    const doesFit = await fits(count);
    if (doesFit) low = count;
    else high = count;
    const middle = Math.floor((low + high) / 2);
    count = doesFit ? Math.min(middle, low + step) : Math.max(middle, high - step);
  }
  return { low, high };
}

/**
 * A count that fits, as do the `around` counts below it, and that is one below the least count seen not to fit. Misses
 * are not monotone in load, so bisection alone may land above a count that fails. `holds` is a further and dearer test, which
 * the answer must pass too. Both must remember their answers.
 */
export async function edgeOf(
  fits: Fits,
  high: number,
  start: number,
  firstStep: number,
  around: number,
  holds?: Fits,
): Promise<number> {
  let { low: edge } = await narrow(fits, { low: 0, high }, start, firstStep);
  const lowered = async (top: number): Promise<number> => {
    if (holds === undefined) return top;
    const { low } = await narrow(holds, { low: 0, high: top + 1 }, top, Math.ceil(top * FIRST_STEP_DOWN));
    return low === 0 || (await fits(low)) ? low : lowered(low - 1);
  };
  const held = await lowered(edge);
  if (held < edge) return held;
  for (let count = edge - 1; count >= Math.max(1, edge - around); count--) if (!(await fits(count))) edge = count - 1;
  return edge < held ? lowered(edge) : edge;
}

/**
 * Shares `total` out in proportion to the weights, by Sainte-Laguë's rule, under which no share falls as the total grows.
 * A tie goes to the first.
 */
export function shares(total: number, weights: readonly number[]): number[] {
  const parts = weights.some(Boolean) ? weights : weights.map(() => 1);
  const sum = sumOf(parts);
  const counts = parts.map((part) => Math.floor(total / sum) * part);
  for (let left = total % sum; left > 0; left--) {
    const claims = parts.map((part, index) => part / (2 * counts[index]! + 1));
    counts[claims.indexOf(Math.max(...claims))]!++;
  }
  return counts;
}

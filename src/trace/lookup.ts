import { lastAtMost } from '../common/search.ts';

/** How many items at the front of a list pass a test that, once failed, is failed by all the rest. */
export function countWhile<Item>(items: readonly Item[], passes: (item: Item) => boolean): number {
  const failures = (count: number): number => (count === 0 || passes(items[count - 1]!) ? 0 : 1);
  return lastAtMost(items.length + 1, failures, 0);
}

/** How many of a rising list of positions are at or before one. */
export const countUpTo = (positions: readonly number[], position: number): number =>
  countWhile(positions, (at) => at <= position);

export const lastUpTo = (positions: readonly number[], position: number): number | undefined =>
  positions[countUpTo(positions, position) - 1];

export const firstAfter = (positions: readonly number[], position: number): number | undefined =>
  positions[countUpTo(positions, position)];

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}

interface Interval {
  readonly start: number;
  readonly end: number;
}

/** Finds the intervals that touch a range, in time that grows with their number and not with the whole. */
export class IntervalIndex<Item extends Interval> {
  private readonly items: readonly Item[];
  private readonly leaves: number;
  /** A binary tree in an array: each node holds the latest end below it. */
  private readonly latestEnd: Float64Array;

  constructor(items: readonly Item[]) {
    this.items = items.toSorted((a, b) => a.start - b.start);
    this.leaves = 2 ** Math.ceil(Math.log2(items.length + 1));
    const tree = (this.latestEnd = new Float64Array(2 * this.leaves).fill(-Infinity));
    this.items.forEach(({ end }, index) => (tree[this.leaves + index] = end));
    for (let node = this.leaves - 1; node > 0; node--) tree[node] = Math.max(tree[2 * node]!, tree[2 * node + 1]!);
  }

  /** Those with `start <= high` and `end > low`, in order of start. */
  touching(low: number, high: number, limit = Infinity): Item[] {
    const started = countWhile(this.items, ({ start }) => start <= high);
    const found: Item[] = [];
    const visit = (node: number, first: number, width: number): void => {
      if (first >= started || this.latestEnd[node]! <= low || found.length >= limit) return;
      if (width === 1) return void found.push(this.items[first]!);
      visit(2 * node, first, width / 2);
      visit(2 * node + 1, first + width / 2, width / 2);
    };
    visit(1, 0, this.leaves);
    return found;
  }
}

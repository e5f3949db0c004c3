import sortedBTree from 'sorted-btree';
import type { Queued } from './policy.ts';

// The package is CommonJS: Node hands over its exports object, and bundlers the class itself.
const BTree = sortedBTree.default ?? (sortedBTree as unknown as typeof sortedBTree.default);

/** A request, or a point between requests to search from. */
type Key = Pick<Queued, 'id'> & Partial<Queued>;

/** So many are kept in a plain list. More go into a tree, until the queue is empty again. */
const FEW = 12;

/** Requests in one order, with ties in order of arrival. Every operation takes logarithmic time. */
export class SortedRequests {
  size = 0;
  /** Its first `size` entries, if there is no tree. */
  private readonly few: Queued[] = [];
  private tree: InstanceType<typeof BTree<Key, undefined>> | undefined = undefined;
  private readonly compare: (a: Key, b: Key) => number;

  private constructor(compare: (a: Queued, b: Queued) => number) {
    this.compare = compare as (a: Key, b: Key) => number;
  }

  static byArrival = (): SortedRequests => new SortedRequests(compareArrivals);
  static byDeadline = (): SortedRequests => new SortedRequests(compareDeadlines);
  static byDeadlineAndCylinder = (): SortedRequests => new SortedRequests(compareDeadlinesAndCylinders);
  static bySector = (): SortedRequests => new SortedRequests((a, b) => a.sector - b.sector || a.id - b.id);
  static byCylinder = (): SortedRequests => new SortedRequests(compareCylinders);

  add(request: Queued): void {
    const { few, compare } = this;
    let index = this.size++;
    if (index === FEW)
      this.tree ??= new BTree<Key, undefined>(
        few.map((each) => [each, undefined]),
        compare,
      );
    if (this.tree !== undefined) return void this.tree.set(request, undefined);
    for (; index > 0 && compare(few[index - 1]!, request) > 0; index--) few[index] = few[index - 1]!;
    few[index] = request;
  }

  remove(request: Queued): Queued {
    const { few, tree } = this;
    if (--this.size === 0) this.tree = undefined;
    else if (tree !== undefined) tree.delete(request);
    else {
      let index = 0;
      while (index < this.size && few[index] !== request) index++;
      for (; index < this.size; index++) few[index] = few[index + 1]!;
    }
    return request;
  }

  first(): Queued {
    return (this.tree === undefined ? this.few[0] : this.tree.minKey()) as Queued;
  }

  /** In an order by cylinder: the oldest of the nearest requests at or above this one. */
  atOrAbove(cylinder: number, deadlineNs?: number): Queued | undefined {
    return this.after({ deadlineNs, cylinder, id: BEFORE_ALL });
  }

  /** The same, at or below. */
  atOrBelow(cylinder: number, deadlineNs?: number): Queued | undefined {
    const newest = this.before({ deadlineNs, cylinder, id: AFTER_ALL });
    return newest && this.atOrAbove(newest.cylinder, newest.deadlineNs);
  }

  after(key: Key): Queued | undefined {
    const { few, tree, compare } = this;
    if (tree !== undefined) return tree.nextHigherKey(key) as Queued | undefined;
    for (let index = 0; index < this.size; index++) if (compare(few[index]!, key) > 0) return few[index];
    return undefined;
  }

  before(key: Key): Queued | undefined {
    const { few, tree, compare } = this;
    if (tree !== undefined) return tree.nextLowerKey(key) as Queued | undefined;
    for (let index = this.size - 1; index >= 0; index--) if (compare(few[index]!, key) < 0) return few[index];
    return undefined;
  }
}

function compareArrivals(a: Queued, b: Queued): number {
  return a.id - b.id;
}

function compareDeadlines(a: Queued, b: Queued): number {
  if (a.deadlineNs === b.deadlineNs) return a.id - b.id;
  return a.deadlineNs < b.deadlineNs ? -1 : 1;
}

function compareDeadlinesAndCylinders(a: Queued, b: Queued): number {
  return a.deadlineNs === b.deadlineNs ? compareCylinders(a, b) : compareDeadlines(a, b);
}

function compareCylinders(a: Queued, b: Queued): number {
  return a.cylinder - b.cylinder || a.id - b.id;
}

/** Ids, for keys that lie before and after all requests that tie. */
export const BEFORE_ALL = -1;
export const AFTER_ALL = Number.MAX_SAFE_INTEGER;

import { lastAtMost } from './search.ts';

const LEAST_TO_COMPACT = 64;

/** Items in order of a key, with ties in order of arrival. With no key it is first come, first served. */
export class SortedQueue<Item> {
  private items: Item[] = [];
  private start = 0;
  private readonly keyOf: (item: Item) => number;

  constructor(keyOf: (item: Item) => number = () => 0) {
    this.keyOf = keyOf;
  }

  get length(): number {
    return this.items.length - this.start;
  }

  at(position: number): Item | undefined {
    return position < this.length ? this.items[this.start + position] : undefined;
  }

  add(item: Item): void {
    const key = this.keyOf(item);
    if (this.length === 0 || this.keyOf(this.at(this.length - 1)!) <= key) this.items.push(item);
    else this.items.splice(this.start + this.countUpTo(key), 0, item);
  }

  shift(): Item {
    const item = this.items[this.start++]!;
    if (this.start >= LEAST_TO_COMPACT && this.start >= this.length) {
      this.items = this.items.slice(this.start);
      this.start = 0;
    }
    return item;
  }

  private countUpTo(key: number): number {
    return lastAtMost(this.length + 1, (count) => this.keyOf(this.at(count - 1)!), key);
  }
}

import { scramble } from '../../kernel/hash.ts';
import { IntList } from './int-list.ts';

/** Numbers tuples of integers from 0, in the order they are first seen. It keeps the whole tuple, so it is exact. */
export class TupleTable {
  size = 0;
  /** Fill this in, then call `intern`. */
  readonly key: Int32Array;
  private readonly words = new IntList();
  /** Open addressing. A slot holds a tuple's number plus one, or 0. */
  private slots = new Int32Array(64);

  constructor(width: number) {
    this.key = new Int32Array(width);
  }

  intern(): number {
    const { key, slots } = this;
    const words = this.words.items;
    const mask = slots.length - 1;
    let slot = this.hash(key, 0) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const start = (slots[slot]! - 1) * key.length;
      let same = 0;
      while (same < key.length && words[start + same] === key[same]) same++;
      if (same === key.length) return slots[slot]! - 1;
    }
    for (let index = 0; index < key.length; index++) this.words.push(key[index]!);
    slots[slot] = ++this.size;
    if (this.size > 0.7 * slots.length) this.rehash();
    return this.size - 1;
  }

  word(tuple: number, index: number): number {
    return this.words.items[tuple * this.key.length + index]!;
  }

  /** Frees the memory that `intern` needs. Only `word` may be called afterwards. */
  close(): void {
    this.slots = new Int32Array(0);
  }

  private hash(words: Int32Array, start: number): number {
    let hash = 0;
    for (let index = 0; index < this.key.length; index++) {
      hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ words[start + index]!, 0x2c1b3c6d);
    }
    return scramble(hash);
  }

  private rehash(): void {
    const slots = (this.slots = new Int32Array(2 * this.slots.length));
    for (let tuple = 0; tuple < this.size; tuple++) {
      let slot = this.hash(this.words.items, tuple * this.key.length) & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = tuple + 1;
    }
  }
}

/** The same for lists of integers of any length, which are built an item at a time. The empty list is 0. */
export class ListTable {
  private readonly cells = new TupleTable(2);

  append(list: number, item: number): number {
    const { cells } = this;
    cells.key[0] = list;
    cells.key[1] = item;
    return cells.intern() + 1;
  }

  itemsOf(list: number): number[] {
    const items = [];
    for (let at = list; at > 0; at = this.cells.word(at - 1, 0)) items.push(this.cells.word(at - 1, 1));
    return items.reverse();
  }
}

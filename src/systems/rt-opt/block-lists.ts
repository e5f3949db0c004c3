import { NONE } from './admission/blocks.ts';

/** The same column, or a copy with room for at least `length` entries. */
export function withRoom(column: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= column.length) return column;
  const longer = new Int32Array(length);
  longer.set(column);
  return longer;
}

/** Doubly linked lists of blocks, of which a block is in one at most. */
export class BlockLists {
  /** By list. */
  readonly first: Int32Array;
  /** By block, the next and then the previous. Side by side they cost one miss of the cache. */
  private links = new Int32Array(0);

  constructor(lists: number) {
    this.first = new Int32Array(lists).fill(NONE);
  }

  reserve(blocks: number): void {
    this.links = withRoom(this.links, 2 * blocks);
  }

  next(id: number): number {
    return this.links[2 * id]!;
  }

  previous(id: number): number {
    return this.links[2 * id + 1]!;
  }

  /** The first blocks of a list, or all. */
  members(list: number, most = Infinity): number[] {
    const members = [];
    for (let id = this.first[list]!; id !== NONE && members.length < most; id = this.next(id)) members.push(id);
    return members;
  }

  /** After another block, or at the front. */
  insert(list: number, id: number, after = NONE): void {
    const following = after === NONE ? this.first[list]! : this.next(after);
    this.link(list, after, id);
    this.link(list, id, following);
  }

  remove(list: number, id: number): void {
    this.link(list, this.previous(id), this.next(id));
  }

  private link(list: number, before: number, after: number): void {
    if (before === NONE) this.first[list] = after;
    else this.links[2 * before] = after;
    if (after !== NONE) this.links[2 * after + 1] = before;
  }
}

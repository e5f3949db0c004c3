/** The input of Ertuğ, Kallahalla and Varman, section 2, a column for each field. Times are whole nanoseconds. */
export interface Blocks {
  /** Numbered from 0. */
  readonly disk: Int32Array;
  /** Above 0. */
  readonly ioNs: Float64Array;
  /** The latest end of the read; 0 or more. */
  readonly deadlineNs: Float64Array;
}

/** No block: the end of a list. */
export const NONE = -1;

/** The same blocks by deadline, then by input order, which is the order in which each disk reads. */
export interface RankedBlocks extends Omit<Blocks, 'disk'> {
  /** The place of each in the input. */
  readonly input: Int32Array;
  /** The next block of the same disk. */
  readonly next: Int32Array;
  /** By disk. */
  readonly first: Int32Array;
}

const DIGITS = 2048;

/** A radix sort, which is stable and linear. The keys travel with their indices, so that each pass reads in order. */
function sortStably(keys: Float64Array): {
  sorted: Float64Array;
  indices: Int32Array;
  spareKeys: Float64Array;
  spareIndices: Int32Array;
} {
  const { length } = keys;
  let [sorted, spareKeys] = [keys.slice(), new Float64Array(length)];
  let [indices, spareIndices] = [new Int32Array(length), new Int32Array(length)];
  let largest = 0;
  for (let at = 0; at < length; at++) {
    indices[at] = at;
    largest = Math.max(largest, keys[at]!);
  }
  const places = new Int32Array(DIGITS + 1);
  for (let scale = 1; largest * scale >= 1; scale /= DIGITS) {
    places.fill(0);
    for (let at = 0; at < length; at++) places[((sorted[at]! * scale) & (DIGITS - 1)) + 1]!++;
    for (let digit = 1; digit < DIGITS; digit++) places[digit]! += places[digit - 1]!;
    for (let at = 0; at < length; at++) {
      const to = places[(sorted[at]! * scale) & (DIGITS - 1)]!++;
      spareKeys[to] = sorted[at]!;
      spareIndices[to] = indices[at]!;
    }
    [sorted, spareKeys, indices, spareIndices] = [spareKeys, sorted, spareIndices, indices];
  }
  return { sorted, indices, spareKeys, spareIndices };
}

export function ranked(blocks: Blocks): RankedBlocks {
  // Fresh memory costs more than the work done in it, so the sort's spare arrays are used again.
  const { sorted: deadlineNs, indices: input, spareKeys: ioNs, spareIndices: next } = sortStably(blocks.deadlineNs);
  let disks = 0;
  for (const disk of blocks.disk) disks = Math.max(disks, disk + 1);
  const first = new Int32Array(disks).fill(NONE);
  for (let rank = input.length - 1; rank >= 0; rank--) {
    const disk = blocks.disk[input[rank]!]!;
    ioNs[rank] = blocks.ioNs[input[rank]!]!;
    next[rank] = first[disk]!;
    first[disk] = rank;
  }
  return { ioNs, deadlineNs, input, next, first };
}

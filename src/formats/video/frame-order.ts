import type { FrameListing } from './listing.ts';

/** A row further than this from its place marks a second movie, or a clock that began again. */
const MAX_DISPLACEMENT = 100;

const isRising = (values: readonly number[]): boolean =>
  values.every((value, index) => index === 0 || value > values[index - 1]!);

/** The sizes in the format's own order, where the file says what that is and its rows are only slightly out of it. */
export function sizesInOrder({ sizesBytes, timesMs, numbers, types }: FrameListing): Float64Array {
  // ffprobe's frames, which have types, are in display order. Its packets have none, and their times go back and forth.
  const keys = numbers.length === 0 && types.size > 0 ? timesMs : numbers;
  if (keys.length !== sizesBytes.length || keys.includes(NaN) || isRising(keys)) return Float64Array.from(sizesBytes);
  const order = [...keys.keys()].sort((a, b) => keys[a]! - keys[b]!);
  const isSlight =
    order.every((row, place) => Math.abs(row - place) <= MAX_DISPLACEMENT) && isRising(order.map((row) => keys[row]!));
  // Numbers that count in display order do not tell the coding order of a movie with B frames.
  const isCodingOrder = keys === numbers && types.has('B') && isRising(order.map((row) => timesMs[row]!));
  return isSlight && !isCodingOrder
    ? Float64Array.from(order, (row) => sizesBytes[row]!)
    : Float64Array.from(sizesBytes);
}

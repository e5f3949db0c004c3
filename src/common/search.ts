/** The last index in [0, length) whose value is at most `limit`, or 0. The values never fall. */
export function lastAtMost(length: number, valueAt: (index: number) => number, limit: number): number {
  let low = 0;
  for (let high = length; high - low > 1;) {
    const middle = Math.floor((low + high) / 2);
    if (valueAt(middle) <= limit) low = middle;
    else high = middle;
  }
  return low;
}

/** How many entries of a rising list are below `limit`. It makes no closure, so it suits the path of every request. */
export function countBelow(values: readonly number[], limit: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle]! < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

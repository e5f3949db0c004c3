/** Keys as in a URL, without those that are undefined. */
export const queryOf = (keys: object): string =>
  new URLSearchParams(
    Object.entries(keys).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])),
  ).toString();

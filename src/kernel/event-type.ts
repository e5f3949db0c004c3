import { hashText } from './hash.ts';

/** The width of a table of handlers. It is no power of two, so that rows do not compete for one set of the cache. */
export const COLUMNS = 328;

/** An event's type, looked up once so that the hot path never hashes a string. */
export interface EventType {
  readonly name: string;
  /** Dense, for tables. It depends on the order of first use, so it must never reach a result. */
  readonly index: number;
  /** In a table of handlers. Types that came too late to get one share column 0, which stays empty. */
  readonly column: number;
  readonly hash: number;
  /** For the event of an `after` transition, the name of its delay. */
  readonly delay: string | undefined;
}

const known = new Map<string, EventType>();

export function eventType(name: string): EventType {
  let type = known.get(name);
  if (type === undefined) {
    const delay = /^xstate\.after\.([^.]+)\./.exec(name)?.[1];
    const index = known.size;
    type = { name, index, column: index + 1 < COLUMNS ? index + 1 : 0, hash: hashText(name), delay };
    known.set(name, type);
  }
  return type;
}

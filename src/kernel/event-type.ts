import { hashText } from './hash.ts';

/** An event's type, looked up once so that the hot path never hashes a string. */
export interface EventType {
  readonly name: string;
  /** Dense, for tables. It depends on the order of first use, so it must never reach a result. */
  readonly index: number;
  readonly hash: number;
  /** For the event of an `after` transition, the name of its delay. */
  readonly delay: string | undefined;
}

const known = new Map<string, EventType>();

export function eventType(name: string): EventType {
  let type = known.get(name);
  if (type === undefined) {
    const delay = /^xstate\.after\.([^.]+)\./.exec(name)?.[1];
    type = { name, index: known.size, hash: hashText(name), delay };
    known.set(name, type);
  }
  return type;
}

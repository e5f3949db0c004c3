import type { Facts } from '../model/actors/view.ts';
import { countWhile } from './lookup.ts';
import type { Actor, Trace } from './model.ts';

/** A value that a fact took. It holds until the next reading. */
export interface Reading<Value> {
  readonly position: number;
  readonly timeNs: number;
  readonly value: Value;
}

/** Every value of one of an actor's facts in a window, from the one that it began with. */
export function readingsOf<Key extends keyof Facts>(
  trace: Trace,
  actor: Actor,
  key: Key,
): Reading<Exclude<Facts[Key], undefined>>[] {
  return [0, ...actor.positions].flatMap((position) => {
    const value = (trace.eventAt(position) ?? actor).facts?.[key] as Exclude<Facts[Key], undefined> | undefined;
    return value === undefined ? [] : [{ position, timeNs: trace.timeAt(position), value }];
  });
}

/** The readings that hold at some moment of a stretch of time. */
export function during<Item extends Reading<unknown>>(readings: readonly Item[], fromNs: number, toNs: number): Item[] {
  const first = Math.max(0, countWhile(readings, ({ timeNs }) => timeNs < fromNs) - 1);
  return readings.slice(
    first,
    countWhile(readings, ({ timeNs }) => timeNs <= toNs),
  );
}

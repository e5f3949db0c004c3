import type { ActorRecord, EventRecord } from './format.ts';

/** An actor at one moment. */
export type Snapshot = Pick<ActorRecord, 'state' | 'context' | 'facts'>;

/** One that events can be applied to, with the original left as it is. */
export const copyOf = ({ state, context, facts }: Snapshot): Snapshot => ({
  state,
  context: { ...context },
  facts: { ...facts },
});

/** Brings the snapshot of an event's receiver up to date, in place. */
export function applyEvent(snapshot: Snapshot, { state, context, unset, facts }: EventRecord): void {
  snapshot.state = state ?? snapshot.state;
  Object.assign(snapshot.context, context);
  for (const key of unset ?? []) delete snapshot.context[key];
  Object.assign(snapshot.facts, facts);
}

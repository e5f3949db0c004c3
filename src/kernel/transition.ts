import type { AnyTransitionDefinition } from 'xstate';

/** A transition of a chart, named so that a picture of the chart can find it. */
export interface TakenTransition {
  /** The id of the state that declares it. */
  readonly state: string;
  /** Its key under `on`, the event type of its `after`, or "always". */
  readonly on: string;
  /** Its position among that key's alternatives. */
  readonly index: number;
}

const names = new WeakMap<object, TakenTransition>();

export function nameTransition(definition: object): TakenTransition {
  let name = names.get(definition);
  if (name === undefined) {
    const { source, eventType } = definition as AnyTransitionDefinition;
    const alternatives: readonly object[] =
      (eventType === '' ? source.always : source.transitions.get(eventType)) ?? [];
    name = { state: source.id, on: eventType || 'always', index: alternatives.indexOf(definition) };
    names.set(definition, name);
  }
  return name;
}

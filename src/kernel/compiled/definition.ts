import type { AnyStateMachine, StateValue } from 'xstate';

// The parts of an XState machine object that the compiler reads. XState types them loosely or not at all.

export type Callback = (...parameters: never[]) => unknown;

/** A name, a name with parameters, or the implementation itself. */
export type Reference = string | { readonly type: string; readonly params?: unknown } | Callback;

export interface Transition {
  readonly source: StateNode;
  readonly target: readonly StateNode[] | undefined;
  readonly guard?: Reference;
  readonly actions: readonly Reference[];
  readonly reenter: boolean;
}

export interface StateNode {
  readonly id: string;
  readonly key: string;
  readonly order: number;
  readonly type: 'atomic' | 'compound' | 'parallel' | 'final' | 'history';
  readonly parent?: StateNode;
  readonly states: Readonly<Record<string, StateNode>>;
  readonly initial: Transition;
  readonly entry: readonly Reference[];
  readonly exit: readonly Reference[];
  readonly invoke: readonly unknown[];
  readonly transitions: ReadonlyMap<string, readonly Transition[]>;
  readonly always?: readonly Transition[];
}

/** XState's action creators and guard combinators return a function that carries their arguments. */
export interface Implementation extends Callback {
  readonly resolve?: unknown;
  readonly check?: unknown;
  readonly type?: string;
  readonly assignment?: Callback | Readonly<Record<string, unknown>>;
  readonly to?: unknown;
  readonly event?: unknown;
  readonly id?: string;
  readonly delay?: unknown;
  readonly sendId?: unknown;
  readonly guards?: readonly Reference[];
  readonly stateValue?: StateValue;
}

export const rootOf = (machine: AnyStateMachine): StateNode => machine.root as unknown as StateNode;

/** A node and all below it, in document order. */
export function subtree(node: StateNode): StateNode[] {
  return [node, ...Object.values(node.states).flatMap(subtree)];
}

/** A node and all above it, innermost first. */
export function lineage(node: StateNode): StateNode[] {
  return node.parent ? [node, ...lineage(node.parent)] : [node];
}

export function nameOf(reference: Reference): string | undefined {
  if (typeof reference === 'function') return undefined;
  return typeof reference === 'string' ? reference : reference.type;
}

/** A guard may be implemented as a reference to another. Undefined if a name has no implementation. */
export function lookUp(
  machine: AnyStateMachine,
  kind: 'actions' | 'guards',
  reference: Reference,
): Reference | undefined {
  const name = nameOf(reference);
  return name === undefined ? reference : (machine.implementations[kind][name] as Reference | undefined);
}

export const implementationOf = (machine: AnyStateMachine, action: Reference): Implementation | undefined =>
  lookUp(machine, 'actions', action) as Implementation | undefined;

import type { AnyStateMachine, StateValue } from 'xstate';

// The parts of an XState machine object that the engines read. XState types them loosely or not at all.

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

/** A state's `invoke`, or the arguments of `spawnChild` or `spawn`. */
export interface Invocation {
  readonly src?: unknown;
  readonly id?: unknown;
  readonly input?: unknown;
  readonly systemId?: unknown;
  readonly onSnapshot?: unknown;
  readonly syncSnapshot?: unknown;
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
  readonly invoke: readonly Invocation[];
  readonly output?: unknown;
  readonly history?: false | 'shallow' | 'deep';
  readonly config: { readonly target?: string | readonly string[]; readonly invoke?: unknown };
  readonly transitions: ReadonlyMap<string, readonly Transition[]>;
  readonly always?: readonly Transition[];
}

/** XState's action creators and guard combinators return a function that carries their arguments. */
export interface Implementation extends Callback, Invocation {
  readonly resolve?: unknown;
  readonly check?: unknown;
  readonly type?: string;
  readonly assignment?: Callback | Readonly<Record<string, unknown>>;
  readonly to?: unknown;
  readonly event?: unknown;
  readonly delay?: unknown;
  readonly sendId?: unknown;
  readonly actorRef?: unknown;
  readonly collect?: Callback;
  readonly value?: unknown;
  readonly label?: string;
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

export const transitionsOf = (node: StateNode): Transition[] => [
  ...[...node.transitions.values()].flat(),
  ...(node.always ?? []),
];

/** All that a state may run: on entry, on exit and on its own transitions. */
export const actionsOf = (node: StateNode): Reference[] => [
  ...node.entry,
  ...node.exit,
  ...[node.initial, ...transitionsOf(node)].flatMap(({ actions }) => actions),
];

/** The actor logic that a `src` stands for. XState names the one that a state invokes inline after that state. */
export function logicOf(machine: AnyStateMachine, src: unknown): unknown {
  if (typeof src !== 'string') return src;
  const [, index, state] = /^xstate\.invoke\.(\d+)\.(.*)/.exec(src) ?? [];
  if (state === undefined) return machine.implementations.actors[src];
  return ([machine.getStateNodeById(state).config.invoke].flat()[Number(index)] as Invocation).src;
}

/** The children that a state's `invoke` and its `spawnChild` actions start. */
export function invocationsOf(machine: AnyStateMachine, node: StateNode): Invocation[] {
  const actions = actionsOf(node).flatMap((action) => implementationOf(machine, action) ?? []);
  return [...node.invoke, ...actions.filter(({ type }) => type === 'xstate.spawnChild')];
}

/** XState turns an `after` into a delayed raise on entry and a cancel on exit, both under the event's type. */
export const isAfterTimer = (id: unknown): id is string => typeof id === 'string' && id.startsWith('xstate.after.');

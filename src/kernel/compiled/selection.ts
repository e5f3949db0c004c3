import type { StateValue } from 'xstate';
import { lineage, type StateNode, type Transition } from '../definition.ts';

/** Which transitions are taken, as a tree of guards to test. Regions multiply its branches, so it unfolds on demand. */
export type Decision =
  | { readonly taken: readonly Transition[] }
  | { readonly test: Transition; pass(): Decision; fail(): Decision };

type Rest = (taken: readonly Transition[]) => Decision;

/** The first candidate whose guard holds, if any, goes to `rest`. */
function firstEnabled(candidates: readonly Transition[], rest: Rest): Decision {
  const [first, ...others] = candidates;
  if (first === undefined) return rest([]);
  if (first.guard === undefined) return rest([first]);
  return { test: first, pass: () => rest([first]), fail: () => firstEnabled(others, rest) };
}

/** Decides for each item in turn, and hands all that they chose to `rest`. */
function inTurn<T>(items: readonly T[], decide: (item: T, rest: Rest) => Decision, rest: Rest): Decision {
  const [first, ...others] = items;
  if (first === undefined) return rest([]);
  return decide(first, (some) => inTurn(others, decide, (more) => rest([...some, ...more])));
}

/** A state's transitions for an event: those that name it, then `prefix.*` and `*`, the longest first. */
function candidatesOf(node: StateNode, type: string): Transition[] {
  const covers = (key: string): boolean =>
    key === '*' || (key.endsWith('.*') && `${type}.`.startsWith(key.slice(0, -1)));
  const wildcards = [...node.transitions.keys()].filter((key) => key !== type && covers(key));
  return [type, ...wildcards.sort((a, b) => b.length - a.length)].flatMap((key) => node.transitions.get(key) ?? []);
}

/**
 * Every region may take an event. A state's own transitions count only if nothing inside it took the event. XState goes
 * by the state value here, and by its list of active states for `always`; after some uses of history the two differ.
 */
export function decideEvent(root: StateNode, value: StateValue, type: string): Decision {
  const decide = ([node, below]: readonly [StateNode, StateValue], rest: Rest): Decision =>
    inTurn(
      Object.entries(typeof below === 'string' ? { [below]: {} } : below).map(
        ([key, inner = {}]) => [node.states[key]!, inner] as const,
      ),
      decide,
      (inner) => (inner.length > 0 ? rest(inner) : firstEnabled(candidatesOf(node, type), rest)),
    );
  return decide([root, value], (taken) => ({ taken }));
}

/** The active leaves that have an `always` at or above them, in the order in which XState asks them. */
export function leavesWithAlways(active: readonly StateNode[]): StateNode[] {
  return active.filter(
    (node) => (node.type === 'atomic' || node.type === 'final') && lineage(node).some(({ always }) => always?.length),
  );
}

/** Each leaf takes the innermost `always` whose guard holds. */
export function decideAlways(active: readonly StateNode[]): Decision {
  const decide = (leaf: StateNode, rest: Rest): Decision =>
    firstEnabled(
      lineage(leaf).flatMap(({ always }) => always ?? []),
      rest,
    );
  return inTurn(leavesWithAlways(active), decide, (taken) => ({ taken: [...new Set(taken)] }));
}

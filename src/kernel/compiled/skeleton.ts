import { createMachine, initialTransition, transition, type AnyMachineSnapshot, type AnyStateMachine } from 'xstate';
import { rootOf, subtree, type Reference, type StateNode, type Transition } from './definition.ts';

/** What taking a set of transitions does, with no code run: the actions in order, and the states active afterwards. */
export interface Microstep {
  readonly actions: readonly Reference[];
  readonly snapshot: AnyMachineSnapshot;
}

const marker = (actions: readonly Reference[]): object => ({ type: 'run', params: { actions } });

function bareConfig(node: StateNode): object {
  const initial = node.initial.target?.[0]?.key;
  return {
    id: `node${node.order}`,
    type: node.type,
    entry: marker(node.entry),
    exit: marker(node.exit),
    initial: initial === undefined ? undefined : { target: initial, actions: marker(node.initial.actions) },
    states: Object.fromEntries(Object.entries(node.states).map(([key, child]) => [key, bareConfig(child)])),
  };
}

/**
 * A machine's tree of states, with a marker in place of each list of actions. Which states a transition leaves and
 * enters, and which of two conflicting transitions wins, is settled by running XState on this skeleton, once for each
 * case. So the compiler has no second version of those rules that could drift from XState's.
 */
export class Skeleton {
  private readonly bare: AnyStateMachine;
  /** Both are indexed by a node's `order`. */
  private readonly nodes: readonly StateNode[];
  private readonly bareNodes: readonly StateNode[];

  constructor(machine: AnyStateMachine) {
    this.bare = createMachine(bareConfig(rootOf(machine)));
    this.nodes = subtree(rootOf(machine));
    this.bareNodes = subtree(rootOf(this.bare));
  }

  start(): Microstep {
    return microstep(initialTransition(this.bare));
  }

  take(snapshot: AnyMachineSnapshot, transitions: readonly Transition[]): Microstep {
    const chosen = transitions.map(({ source, target, reenter, actions }) => ({
      source: this.bareNodes[source.order],
      target: target?.map((node) => this.bareNodes[node.order]),
      reenter,
      actions: [marker(actions)],
    }));
    Object.assign(this.bare, { getTransitionData: () => chosen });
    return microstep(transition(this.bare, snapshot, { type: 'take' }));
  }

  /** The real machine's active states, in the order in which XState keeps them: the last entered comes last. */
  activeNodes(snapshot: AnyMachineSnapshot): StateNode[] {
    return (snapshot._nodes as readonly { order: number }[]).map(({ order }) => this.nodes[order]!);
  }
}

function microstep([snapshot, markers]: readonly [unknown, readonly unknown[]]): Microstep {
  return {
    snapshot: snapshot as AnyMachineSnapshot,
    actions: (markers as readonly { params: { actions: Reference[] } }[]).flatMap(({ params }) => params.actions),
  };
}

import { createActor, createMachine, type AnyActorScope, type AnyMachineSnapshot, type AnyStateMachine } from 'xstate';
import { rootOf, subtree, type Reference, type StateNode, type Transition } from './definition.ts';

/** What taking a set of transitions does, with no code run: the actions in order, and the states active afterwards. */
export interface Outcome {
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
  /** XState's `transition()` would make an actor for each call. */
  private readonly scope: AnyActorScope;
  private readonly actions: Reference[] = [];

  constructor(machine: AnyStateMachine) {
    this.bare = createMachine(bareConfig(rootOf(machine)));
    this.nodes = subtree(rootOf(machine));
    this.bareNodes = subtree(rootOf(this.bare));
    const self = createActor(this.bare);
    const actionExecutor = ({ params }: { params: { actions: Reference[] } }): unknown =>
      this.actions.push(...params.actions);
    this.scope = { self, system: self.system, actionExecutor } as unknown as AnyActorScope;
  }

  start(): Outcome {
    return this.outcome(this.bare.getInitialSnapshot(this.scope, undefined));
  }

  take(snapshot: AnyMachineSnapshot, transitions: readonly Transition[]): Outcome {
    const chosen = transitions.map(({ source, target, reenter, actions }) => ({
      source: this.bareNodes[source.order],
      target: target?.map((node) => this.bareNodes[node.order]),
      reenter,
      actions: [marker(actions)],
    }));
    Object.assign(this.bare, { getTransitionData: () => chosen });
    return this.outcome(this.bare.transition(snapshot, { type: 'take' }, this.scope));
  }

  /** The real machine's active states, in the order in which XState keeps them: the last entered comes last. */
  activeNodes(snapshot: AnyMachineSnapshot): StateNode[] {
    return (snapshot._nodes as readonly { order: number }[]).map(({ order }) => this.nodes[order]!);
  }

  private outcome(snapshot: AnyMachineSnapshot): Outcome {
    return { snapshot, actions: this.actions.splice(0) };
  }
}

import {
  createActor,
  createMachine,
  raise,
  spawnChild,
  stopChild,
  type AnyActorScope,
  type AnyMachineSnapshot,
  type AnyStateMachine,
  type EventObject,
} from 'xstate';
import { rootOf, subtree, type Reference, type StateNode, type Transition } from '../definition.ts';
import { finish, raiseDone } from './completion.ts';

/** What taking a set of transitions does, with no code run: the actions in order, and the states active afterwards. */
export interface Outcome {
  readonly actions: readonly Reference[];
  readonly snapshot: AnyMachineSnapshot;
  /** The transitions that did not lose to a conflicting one. */
  readonly winners: readonly Transition[];
}

/** Raised as a final state is entered, to show where among the actions XState raises the `onDone` events. */
interface Entered extends EventObject {
  readonly node: StateNode;
  readonly position: number;
}

const TAKE = 'take';
const DONE_STATE = 'xstate.done.state.node';

const marker = (actions: readonly unknown[], transition?: Transition): object => ({
  type: 'run',
  params: { actions, transition },
});

/**
 * A machine's tree of states, with a marker in place of each list of actions. Which states a transition leaves and
 * enters, what a history state remembers, which states are done, and which of two conflicting transitions wins, is all
 * settled by running XState on this skeleton, once for each case. So the compiler has no second version of those rules
 * that could drift from XState's.
 */
export class Skeleton {
  private readonly machine: AnyStateMachine;
  private readonly bare: AnyStateMachine;
  /** Both are indexed by a node's `order`. */
  private readonly nodes: readonly StateNode[];
  private readonly bareNodes: readonly StateNode[];
  /** XState's `transition()` would make an actor for each call. */
  private readonly scope: AnyActorScope;
  private readonly actions: Reference[] = [];
  private readonly winners: Transition[] = [];
  private readonly raised: EventObject[] = [];
  /** Those that stop the children that a state invoked. */
  private readonly stops = new Set<unknown>();
  private isFinishing = false;
  private chosen: readonly object[] = [];

  constructor(machine: AnyStateMachine) {
    this.machine = machine;
    this.nodes = subtree(rootOf(machine));
    const output = ({ event }: { event: EventObject }): void => {
      this.actions.push(finish(this.doneNode(event)));
      this.isFinishing = true;
    };
    this.bare = createMachine({ ...this.bareConfig(rootOf(machine)), output });
    this.bareNodes = subtree(rootOf(this.bare));
    const self = createActor(this.bare);
    // A machine that is done runs the exit actions of all its states before any child is stopped.
    const actionExecutor = ({ params }: { params: { actions?: Reference[]; transition?: Transition } }): void => {
      this.actions.push(...(params.actions ?? []).filter((action) => !(this.isFinishing && this.stops.has(action))));
      if (params.transition) this.winners.push(params.transition);
    };
    // Making that actor has entered the initial states once already.
    this.actions.length = 0;
    this.isFinishing = false;
    this.scope = { self, system: self.system, actionExecutor } as unknown as AnyActorScope;
    Object.assign(this.bare, {
      getTransitionData: (_: unknown, event: EventObject) =>
        event.type === TAKE ? this.chosen : (this.raised.push(event), []),
    });
  }

  start(): Outcome {
    return this.outcome(this.bare.getInitialSnapshot(this.scope, undefined));
  }

  take(snapshot: AnyMachineSnapshot, transitions: readonly Transition[]): Outcome {
    this.chosen = transitions.map((transition) => ({
      source: this.bareNodes[transition.source.order],
      target: transition.target?.map((node) => this.bareNodes[node.order]),
      reenter: transition.reenter,
      actions: [marker(transition.actions, transition)],
    }));
    return this.outcome(this.bare.transition(snapshot, { type: TAKE }, this.scope));
  }

  /** The real machine's active states, in the order in which XState keeps them: the last entered comes last. */
  activeNodes(snapshot: AnyMachineSnapshot): StateNode[] {
    return (snapshot._nodes as readonly { order: number }[]).map(({ order }) => this.nodes[order]!);
  }

  /** What the history states remember, as the `order` of each state. */
  history(snapshot: AnyMachineSnapshot): [string, number[]][] {
    const remembered = Object.entries(snapshot.historyValue as Record<string, readonly { order: number }[]>);
    return remembered.sort(([a], [b]) => (a < b ? -1 : 1)).map(([id, nodes]) => [id, nodes.map(({ order }) => order)]);
  }

  private bareConfig(node: StateNode): object {
    const initial = node.initial.target?.[0]?.key;
    const starts = node.invoke.map(({ src, id, input }) => spawnChild(src as never, { id, input } as never));
    const stops = node.invoke.map(({ id }) => stopChild(id as string));
    for (const stop of stops) this.stops.add(stop);
    const entered = raise((): Entered => ({ type: 'entered', node, position: this.actions.length }));
    const bareTarget = (target: string): string =>
      target.startsWith('#') ? `#node${this.machine.getStateNodeById(target).order}` : target;
    return {
      id: `node${node.order}`,
      type: node.type,
      history: node.history || undefined,
      target: node.config.target && [node.config.target].flat().map(bareTarget),
      entry: [marker([...node.entry, ...starts]), ...(node.type === 'final' ? [entered] : [])],
      exit: marker([...node.exit, ...stops]),
      initial: initial === undefined ? undefined : { target: initial, actions: marker(node.initial.actions) },
      states: Object.fromEntries(Object.entries(node.states).map(([key, child]) => [key, this.bareConfig(child)])),
    };
  }

  private doneNode({ type }: EventObject): StateNode {
    return this.nodes[Number(type.slice(DONE_STATE.length))]!;
  }

  private outcome(snapshot: AnyMachineSnapshot): Outcome {
    const actions = this.actions.splice(0);
    this.isFinishing = false;
    let entered: Entered | undefined;
    let added = 0;
    for (const event of this.raised.splice(0)) {
      if (event.type.startsWith(DONE_STATE))
        actions.splice(entered!.position + added++, 0, raiseDone(this.doneNode(event), entered!.node));
      else entered = event as Entered;
    }
    return { snapshot, actions, winners: this.winners.splice(0) };
  }
}

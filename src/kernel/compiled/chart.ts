import type { AnyMachineSnapshot, AnyStateMachine, EventObject, StateValue } from 'xstate';
import { activePaths, emptyRow, type Handler } from '../actor.ts';
import { implementationOf, rootOf, subtree, type Reference, type StateNode, type Transition } from '../definition.ts';
import { COLUMNS, eventType, type EventType } from '../event-type.ts';
import { nameTransition, type TakenTransition } from '../transition.ts';
import { isLowered } from './lowering.ts';
import { decideAlways, decideEvent, leavesWithAlways, type Decision } from './selection.ts';
import { Skeleton } from './skeleton.ts';

/** Stands in for an event's type where `always` transitions are meant. */
const ALWAYS = eventType('');

/** One set of active states. */
export interface Configuration {
  /** Where its row of the chart's handlers begins. */
  readonly row: number;
  readonly value: StateValue;
  readonly paths: ReadonlySet<string>;
  readonly hasAlways: boolean;
  /** The machine has reached its final state. */
  readonly isDone: boolean;
  /** The active states and what the history states remember. Configurations that share it differ in the order of entry. */
  readonly text: string;

  readonly active: readonly StateNode[];
  readonly snapshot: AnyMachineSnapshot;
  /** By the event's type, and filled in as events first occur. */
  readonly decisionTrees: Map<EventType, DecisionNode>;
}

/** A point on the way from an event to the transitions that it takes. */
export type DecisionNode = Fork | Microstep;

interface Point {
  readonly from: Configuration;
  readonly type: EventType;
  /** The guard that was tested just before. */
  readonly parent: Fork | undefined;
}

export interface Fork extends Point {
  readonly guard: Reference;
  /** What follows if the guard holds, or if not. */
  after(holds: boolean): DecisionNode;
}

/** Transitions that are taken together, or none. */
export interface Microstep extends Point {
  readonly guard: undefined;
  readonly taken: readonly TakenTransition[];
  readonly actions: readonly Reference[];
  readonly next: Configuration;
  /** Whether `always` transitions are tried after it. An interpreted action that changes something adds to that. */
  readonly asksAlways: boolean;
  /** All its actions get generated code, so it can be part of a handler. */
  readonly isLowered: boolean;
}

/** A machine as a flat automaton. Parallel regions multiply the configurations, so it unfolds as runs explore it. */
export class Chart {
  readonly machine: AnyStateMachine;
  /** The events of the machine's `after` transitions. An actor's timers are in this order. */
  readonly timerEvents: readonly EventObject[];
  /** A row for each configuration, and a column for each type of event. */
  readonly handlers: (Handler | undefined)[] = [];
  /** Enters the initial states. */
  readonly entry: Microstep;
  private readonly skeleton: Skeleton;
  private readonly byKey = new Map<string, Configuration>();
  private readonly configurations: Configuration[] = [];

  constructor(machine: AnyStateMachine) {
    this.machine = machine;
    this.skeleton = new Skeleton(machine);
    this.timerEvents = subtree(rootOf(machine))
      .flatMap((node) => [...node.transitions.keys()])
      .filter((type) => eventType(type).delay !== undefined)
      .map((type) => ({ type }));
    const { actions, snapshot } = this.skeleton.start();
    const next = this.configurationOf(snapshot);
    const asksAlways = next.hasAlways;
    this.entry = {
      from: next,
      type: ALWAYS,
      parent: undefined,
      guard: undefined,
      taken: [],
      actions,
      next,
      asksAlways,
      isLowered: false,
    };
  }

  configurationAt(row: number): Configuration {
    return this.configurations[(row / COLUMNS) | 0]!;
  }

  /** Where the choice of transitions begins: for an event, or without one for `always`. */
  decisionTree(from: Configuration, type: EventType = ALWAYS): DecisionNode {
    let node = from.decisionTrees.get(type);
    if (node === undefined) {
      const decision =
        type === ALWAYS ? decideAlways(from.active) : decideEvent(rootOf(this.machine), from.value, type.name);
      from.decisionTrees.set(type, (node = this.unfold({ from, type, parent: undefined }, decision)));
    }
    return node;
  }

  private unfold(point: Point, decision: Decision): DecisionNode {
    if ('taken' in decision) return this.microstep(point, decision.taken);
    let passed: DecisionNode | undefined;
    let failed: DecisionNode | undefined;
    const fork: Fork = {
      ...point,
      guard: decision.test.guard!,
      after: (holds) =>
        holds
          ? (passed ??= this.unfold({ ...point, parent: fork }, decision.pass()))
          : (failed ??= this.unfold({ ...point, parent: fork }, decision.fail())),
    };
    return fork;
  }

  private microstep(point: Point, transitions: readonly Transition[]): Microstep {
    const { from, type } = point;
    const { actions, snapshot, winners } =
      transitions.length === 0
        ? { actions: [], snapshot: from.snapshot, winners: [] }
        : this.skeleton.take(from.snapshot, transitions);
    const next = this.configurationOf(snapshot);
    // XState does not try `always` transitions again after one that changed neither a state nor the context.
    const changes =
      type !== ALWAYS ||
      snapshot !== from.snapshot ||
      actions.some((action) => implementationOf(this.machine, action)?.assignment !== undefined);
    // XState lists an event's transitions before it settles their conflicts, and `always` transitions afterwards.
    const taken = (type === ALWAYS ? winners : transitions).map(nameTransition);
    const lowered = actions.every((action) => isLowered(this.machine, action));
    return {
      ...point,
      guard: undefined,
      taken,
      actions,
      next,
      asksAlways: changes && next.hasAlways,
      isLowered: lowered,
    };
  }

  private configurationOf(snapshot: AnyMachineSnapshot): Configuration {
    const active = this.skeleton.activeNodes(snapshot);
    const value = snapshot.value as StateValue;
    // The order in which states were entered decides the order of simultaneous `always` transitions.
    const isDone = snapshot.status === 'done';
    const leaves = isDone ? [] : leavesWithAlways(active);
    const orders = (nodes: readonly StateNode[]): number[] => nodes.map(({ order }) => order);
    const history = this.skeleton.history(snapshot);
    const text = JSON.stringify([orders(active).sort((a, b) => a - b), history, isDone]);
    const key = JSON.stringify([value, orders(leaves)]) + text;
    let configuration = this.byKey.get(key);
    if (configuration === undefined) {
      const row = this.handlers.length;
      const paths = new Set(activePaths(value));
      configuration = {
        row,
        value,
        paths,
        hasAlways: leaves.length > 0,
        isDone,
        text,
        active,
        snapshot,
        decisionTrees: new Map(),
      };
      this.handlers.push(...emptyRow());
      this.byKey.set(key, configuration);
      this.configurations.push(configuration);
    }
    return configuration;
  }
}

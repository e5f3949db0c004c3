import type { AnyMachineSnapshot, AnyStateMachine, EventObject, StateValue } from 'xstate';
import { activePaths } from '../actor.ts';
import { eventType, type EventType } from '../event-type.ts';
import { nameTransition } from '../transition.ts';
import { rootOf, subtree, type StateNode, type Transition } from './definition.ts';
import { decideAlways, decideEvent, leavesWithAlways, type Decision } from './selection.ts';
import { Skeleton, type Microstep } from './skeleton.ts';
import { Source } from './source.ts';
import { requireSupport } from './support.ts';

/**
 * Takes an event in one configuration: it runs the actions, sets the next configuration and calls that one's handler
 * for `always` transitions. After `depth` such calls it returns true instead, and the caller must make the next.
 */
export type Handler = (actor: unknown, event: EventObject, depth: number) => boolean;

/** Stands in for an event's type where a handler for `always` transitions is meant. */
export const ALWAYS = eventType('');

/** The rest of a larger tree of guards goes into further functions, each generated if a run gets that far. */
const MAX_TESTS_IN_HANDLER = 10;

/** One set of active states, with the code that leaves it. */
export interface Configuration {
  readonly value: StateValue;
  readonly paths: ReadonlySet<string>;
  readonly hasAlways: boolean;
  /** By the index of the event's type, and filled in as events first occur. */
  readonly handlers: (Handler | undefined)[];
  readonly firstStepHandlers: (Handler | undefined)[];
  readonly active: readonly StateNode[];
  readonly snapshot: AnyMachineSnapshot;
}

/**
 * A machine lowered to a flat automaton. Parallel regions multiply the configurations, so each is found, and each
 * handler generated, when a run first needs it.
 */
export class Chart {
  readonly timerEvents: readonly EventObject[];
  /** Enters the initial states. */
  readonly enter: Handler;
  private readonly machine: AnyStateMachine;
  private readonly skeleton: Skeleton;
  private readonly configurations = new Map<string, Configuration>();

  constructor(machine: AnyStateMachine) {
    requireSupport(machine);
    this.machine = machine;
    this.skeleton = new Skeleton(machine);
    this.timerEvents = subtree(rootOf(machine))
      .flatMap((node) => [...node.transitions.keys()])
      .filter((type) => eventType(type).delay !== undefined)
      .map((type) => ({ type }));
    const source = this.newSource(true);
    this.enter = source.toFunction(
      `enter_${machine.id}`,
      this.lowerMicrostep(source, this.skeleton.start()),
    ) as Handler;
  }

  handler(from: Configuration, type: EventType, isFirstStep: boolean): Handler {
    const handlers = isFirstStep ? from.firstStepHandlers : from.handlers;
    while (handlers.length <= type.index) handlers.push(undefined);
    const decide = (): Decision => (type === ALWAYS ? decideAlways(from.active) : decideEvent(from.active, type.name));
    return (handlers[type.index] ??= this.lower(from, type, decide(), isFirstStep));
  }

  private lower(from: Configuration, type: EventType, root: Decision, isFirstStep: boolean): Handler {
    const source = this.newSource(isFirstStep);
    let tests = 0;
    const lowerDecision = (decision: Decision): string => {
      if ('taken' in decision) return this.lowerTaken(source, from, type, decision.taken);
      if (++tests > MAX_TESTS_IN_HANDLER) {
        return `return ${source.lazy(() => this.lower(from, type, decision, isFirstStep))}(actor, event, depth);\n`;
      }
      const guard = source.guard(decision.test.guard!, from.active, from.value);
      return `if (${guard}) {\n${lowerDecision(decision.pass())}}\n${lowerDecision(decision.fail())}`;
    };
    const name = `on_${this.machine.id}_${type.delay ?? (type.name || 'always')}`;
    return source.toFunction(name, lowerDecision(root)) as Handler;
  }

  private lowerTaken(source: Source, from: Configuration, type: EventType, taken: readonly Transition[]): string {
    if (taken.length === 0) return type === ALWAYS ? 'return false;\n' : this.lowerAlwaysCall(source, from);
    return (
      `if (actor.taken !== undefined) actor.note(${source.constant(taken.map(nameTransition))});\n` +
      this.lowerMicrostep(source, this.skeleton.take(from.snapshot, taken), type === ALWAYS ? from : undefined)
    );
  }

  /** `alwaysFrom` is the configuration left, if the transitions are `always` ones. */
  private lowerMicrostep(source: Source, { actions, snapshot }: Microstep, alwaysFrom?: Configuration): string {
    const next = this.configurationOf(snapshot);
    // XState does not try `always` transitions again after one that changed neither a state nor the context.
    const changes = snapshot !== alwaysFrom?.snapshot || actions.some((action) => source.isAssign(action));
    return (
      actions.map((action) => source.action(action)).join('') +
      `actor.configuration = ${source.constant(next)};\n` +
      (changes ? this.lowerAlwaysCall(source, next) : 'return false;\n')
    );
  }

  /** A call site of its own only ever sees one callee, which V8 can inline. */
  private lowerAlwaysCall(source: Source, configuration: Configuration): string {
    if (!configuration.hasAlways) return 'return false;\n';
    const handler = source.lazy(() => this.handler(configuration, ALWAYS, source.isFirstStep));
    return `return depth === 0 || ${handler}(actor, event, depth - 1);\n`;
  }

  private configurationOf(snapshot: AnyMachineSnapshot): Configuration {
    const active = this.skeleton.activeNodes(snapshot);
    const value = snapshot.value as StateValue;
    // The order in which states were entered decides the order of simultaneous `always` transitions.
    const leaves = leavesWithAlways(active);
    const key = JSON.stringify([value, leaves.map(({ order }) => order)]);
    let configuration = this.configurations.get(key);
    if (configuration === undefined) {
      const paths = new Set(activePaths(value));
      const hasAlways = leaves.length > 0;
      configuration = { value, paths, hasAlways, handlers: [], firstStepHandlers: [], active, snapshot };
      this.configurations.set(key, configuration);
    }
    return configuration;
  }

  private newSource(isFirstStep: boolean): Source {
    return new Source({ machine: this.machine, timerEvents: this.timerEvents, isFirstStep });
  }
}

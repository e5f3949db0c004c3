import type { AnyStateMachine, EventObject } from 'xstate';
import { MAX_MICROSTEPS, type Address } from '../actor.ts';
import { implementationOf, rootOf, type Reference } from '../definition.ts';
import { eventType } from '../event-type.ts';
import { requireSupport } from '../support.ts';
import type { TakenTransition } from '../transition.ts';
import { BaselineTier } from './baseline-tier.ts';
import { Chart, type DecisionNode } from './chart.ts';
import type { Interpreter } from './interpreter.ts';
import { isLowered, isWhollyLowered } from './lowering.ts';
import { TraceTree, type Progress } from './trace-tree.ts';

type PlainAction = (argument: object, parameters: unknown) => void;

/** The code of one machine, which all its actors share. It takes a step piece by piece until that step has a handler. */
export class Program {
  readonly chart: Chart;
  /** Its actors need no interpreter. */
  readonly isWhollyLowered: boolean;
  private readonly baseline: BaselineTier;
  private readonly trees = new Map<DecisionNode, TraceTree>();

  constructor(machine: AnyStateMachine) {
    requireSupport(machine, 'compiled');
    this.chart = new Chart(machine);
    this.isWhollyLowered = isWhollyLowered(machine);
    this.baseline = new BaselineTier(this.chart);
  }

  /** XState holds back plain actions until an actor's first step is over. */
  start(actor: Address, event: EventObject): void {
    const heldBack: (() => void)[] = [];
    this.walk({ tree: undefined, trace: undefined, node: this.chart.entry, taken: [] }, actor, event, [], heldBack);
    for (const action of heldBack) action();
  }

  step(actor: Address, event: EventObject): readonly TakenTransition[] {
    const type = eventType(event.type);
    const handler = this.chart.handlers[actor.row + type.column];
    if (handler !== undefined) return handler(actor, event);
    const node = this.chart.decisionTree(this.chart.configurationAt(actor.row), type);
    let tree = this.trees.get(node);
    if (tree === undefined) this.trees.set(node, (tree = new TraceTree(this.chart, node, this.walk.bind(this))));
    return tree.handler ? tree.handler(actor, event) : this.walk(tree.start, actor, event, []);
  }

  /** Takes `always` transitions while there are any, then the next raised event, and so on until neither is left. */
  private walk(
    from: Progress,
    actor: Address,
    first: EventObject,
    raised: EventObject[],
    heldBack?: (() => void)[],
  ): readonly TakenTransition[] {
    const { chart, baseline } = this;
    const { tree } = from;
    const taken = [...from.taken];
    let { node, trace } = from;
    let event = first;
    for (let microsteps = 0, nextRaised = 0; microsteps < MAX_MICROSTEPS; microsteps++) {
      if (node === undefined) {
        if (nextRaised === raised.length) {
          tree?.countSlowStep();
          return taken;
        }
        event = raised[nextRaised++]!;
        node = chart.decisionTree(chart.configurationAt(actor.row), eventType(event.type));
      }
      while (node.guard !== undefined) node = node.after(Boolean(baseline.guard(node)(actor, event)));
      let asksAlways: boolean = node.asksAlways;
      for (const action of node.actions) {
        if (!node.isLowered && !isLowered(chart.machine, action)) {
          const { value, active } = node.from;
          const step = { value, active: node === chart.entry ? [rootOf(chart.machine)] : active, raised, heldBack };
          if ((actor.host as unknown as Interpreter).run(action, event, step)) asksAlways = node.next.hasAlways;
        } else if (!heldBack || !this.holdBack(action, actor, event, heldBack)) {
          const later = baseline.action(action)(actor, event);
          if (later !== undefined) raised.push(later);
        }
      }
      actor.row = node.next.row;
      taken.push(...node.taken);
      if (node.next.isDone) return taken;
      trace &&= tree!.extend(trace, node);
      node = asksAlways ? chart.decisionTree(node.next) : undefined;
    }
    throw new Error(`Infinite loop detected: more than ${MAX_MICROSTEPS} microsteps with no stable state`);
  }

  /** Says whether the action is a plain one. */
  private holdBack(reference: Reference, actor: Address, event: EventObject, heldBack: (() => void)[]): boolean {
    const action = implementationOf(this.chart.machine, reference);
    if (action === undefined || action.resolve !== undefined) return false;
    const parameters = this.baseline.parametersOf(reference)(actor, event);
    heldBack.push(
      (action as PlainAction).bind(null, { context: { ...actor.context }, event, self: actor }, parameters),
    );
    return true;
  }
}

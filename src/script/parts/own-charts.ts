import type { AnyStateMachine } from 'xstate';
import { InputError } from '../../common/errors.ts';
import { suggest } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import {
  actionsOf,
  implementationOf,
  nameOf,
  rootOf,
  subtree,
  transitionsOf,
  type Implementation,
  type Reference,
  type StateNode,
} from '../../kernel/definition.ts';
import { isMachine, withDescendants } from '../../kernel/support.ts';
import { ALL_CHARTS } from '../../systems/index.ts';

// What XState accepts in a user's chart, and would run in silence as something that was not meant.

const SHIPPED: Readonly<Record<string, AnyStateMachine>> = { ...ALL_CHARTS };

/** The names of the guards that a guard is made of, its own included. */
function guardNames(guard: Reference): string[] {
  const name = nameOf(guard);
  return name === undefined ? ((guard as Implementation).guards ?? []).flatMap(guardNames) : [name];
}

/** Whether one of a chart's guards or actions is made with the guard, action or delay of this name. */
function isReferredTo(name: string, { implementations: { guards, actions } }: AnyStateMachine): boolean {
  const builtIn = Object.values(actions) as unknown as readonly Implementation[];
  return (
    (Object.values(guards) as Reference[]).flatMap(guardNames).includes(name) ||
    builtIn.some(({ delay, collect }) => delay === name || String(collect).includes(name))
  );
}

/** XState takes any name in `.provide()`, so a misspelt one would change nothing, and so would a misspelt chart. */
export function machineProblem(name: string, changed: unknown): string | undefined {
  if (!Object.hasOwn(SHIPPED, name)) return `unknown machine. ${suggest(name, Object.keys(SHIPPED))}`;
  const original = SHIPPED[name]!;
  if (changed === original) return undefined;
  if (!isMachine(changed)) return 'must be an XState machine';
  if (Object.values(SHIPPED).some((other) => other !== original && other.config === changed.config)) {
    return `this is the chart "${changed.id}", not "${original.id}"`;
  }
  for (const kind of changed.config === original.config ? (['actions', 'guards', 'delays'] as const) : []) {
    const known = Object.keys(original.implementations[kind]);
    const unknown = Object.keys(changed.implementations[kind]).find(
      (key) => !known.includes(key) && !isReferredTo(key, changed),
    );
    if (unknown !== undefined) return `the chart has no "${unknown}" among its ${kind}. ${suggest(unknown, known)}`;
  }
  return undefined;
}

/** The charts among these that are not the shipped ones. */
export const changedCharts = (machines: object = {}): [name: string, chart: AnyStateMachine][] =>
  Object.entries(machines).filter(([name, chart]) => chart !== undefined && chart !== SHIPPED[name]);

/** What `problemOf` finds in the states of a chart and of its children, each with its place. */
function inStates(top: AnyStateMachine, problemsOf: (machine: AnyStateMachine, node: StateNode) => string[]): string[] {
  return [...withDescendants(top)].flatMap((machine) =>
    subtree(rootOf(machine)).flatMap((node) =>
      problemsOf(machine, node).map((problem) => `state "${node.id}" ${problem}`),
    ),
  );
}

/** A delay that is written as a number. XState's documents mean milliseconds by it, and here it is nanoseconds. */
export function literalDelays(chart: AnyStateMachine): string[] {
  return inStates(chart, (machine, node) =>
    actionsOf(node).flatMap((action) => {
      const { delay, collect } = implementationOf(machine, action) ?? {};
      const literal =
        typeof delay === 'number'
          ? delay
          : Number(/\bdelay:\s*([\d._e]+)\s*[,}]/.exec(String(collect))?.[1]?.replaceAll('_', ''));
      return literal > 0
        ? `has the literal delay ${literal}, which here means ${literal} ns and not ${literal} ms. Give it a name under "delays", with its value in nanoseconds, such as ns('${literal} ms')`
        : [];
    }),
  );
}

/** Names that a chart uses and does not define. XState skips such an action, and does not wait for such a delay. */
export function undefinedNames(chart: AnyStateMachine): string[] {
  return inStates(chart, (machine, node) => {
    const actions = actionsOf(node);
    const used = {
      actions: actions.flatMap((action) => nameOf(action) ?? []),
      guards: transitionsOf(node).flatMap(({ guard }) => (guard === undefined ? [] : guardNames(guard))),
      delays: actions
        .map((action) => implementationOf(machine, action)?.delay)
        .filter((delay) => typeof delay === 'string'),
    };
    return (['actions', 'guards', 'delays'] as const).flatMap((kind) =>
      used[kind]
        .filter((name) => machine.implementations[kind][name] === undefined)
        .map((name) => `uses "${name}", which is not among the chart's ${kind}`),
    );
  });
}

/** One line for each doubtful thing in the charts that replace shipped ones. */
export const chartWarnings = (machines: object | undefined): string[] =>
  changedCharts(machines).flatMap(([name, chart]) =>
    [...literalDelays(chart), ...undefinedNames(chart)].map((problem) => `in the chart ${name}, ${problem}.`),
  );

/** Refuses a mistake in the library's option `machines`. */
export function checkMachines(machines: object | undefined): void {
  for (const [name, chart] of changedCharts(machines)) {
    const problem = machineProblem(name, chart);
    if (problem !== undefined) throw new InputError(`machines.${printable(name)}: ${printable(problem)}`);
  }
}

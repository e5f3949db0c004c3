import type { AnyStateMachine, StateValue } from 'xstate';
import {
  lineage,
  rootOf,
  subtree,
  transitionsOf,
  type Implementation,
  type Reference,
  type StateNode,
  type Transition,
} from '../kernel/definition.ts';
import { eventType } from '../kernel/event-type.ts';
import { nameTransition, type TakenTransition } from '../kernel/transition.ts';
import { isWithin } from '../model/actors/state-paths.ts';
import type { ChartRecord, ChartTransition } from './format.ts';

export interface ChartDescription {
  readonly record: ChartRecord;
  /** Both leave out what belongs to the states that the record leaves out. */
  positionsOf(taken: readonly TakenTransition[]): number[];
  leavesOf(value: StateValue): string[];
  /** Paths in the order in which the chart was written, so that those of its first region come first. */
  inOrder(paths: readonly string[]): string[];
}

const pathOf = (node: StateNode): string =>
  lineage(node)
    .slice(0, -1)
    .map(({ key }) => key)
    .reverse()
    .join('.');

function nameOf(reference: Reference): string {
  if (typeof reference === 'string') return reference;
  if (typeof reference !== 'function') {
    return typeof reference.params === 'string' ? `${reference.type} ${reference.params}` : reference.type;
  }
  if ('stateValue' in reference)
    return `in ${leavesOf(reference.stateValue as StateValue)
      .join(', ')
      .replace(/^#[^.]*\./, '')}`;
  const operands = (reference as Implementation).guards?.map((operand) => {
    const isCompound = typeof operand === 'function' && ((operand as Implementation).guards?.length ?? 0) > 1;
    return isCompound ? `(${nameOf(operand)})` : nameOf(operand);
  });
  if (operands === undefined) return reference.name || 'inline';
  return reference.name === 'not' ? `not ${operands.join()}` : operands.join(` ${reference.name} `);
}

/** XState starts and stops an `after` timer with inline actions, which are no part of the chart as it was written. */
const namesOf = (actions: readonly Reference[]): string[] =>
  actions.filter((action) => typeof action !== 'function').map(nameOf);

function describeTransition(transition: Transition): ChartTransition {
  const { on } = nameTransition(transition);
  const { delay } = eventType(on);
  return {
    source: pathOf(transition.source),
    targets: transition.target?.map(pathOf) ?? [],
    trigger: on === 'always' ? 'always' : delay === undefined ? 'event' : 'after',
    on: delay ?? on,
    guard: transition.guard && nameOf(transition.guard),
    actions: namesOf(transition.actions),
    description: (transition as { description?: string }).description,
  };
}

const keyOf = ({ state, on, index }: TakenTransition): string => `${state} ${on} ${index}`;

/** A machine as plain data: all that is needed to draw it. `unused` are the paths of states to leave out. */
export function describeChart(machine: AnyStateMachine, unused: readonly string[] = []): ChartDescription {
  const isUsed = (node: StateNode): boolean => !unused.some((path) => isWithin(pathOf(node), path));
  const nodes = subtree(rootOf(machine)).filter(isUsed);
  const transitions = nodes.flatMap(transitionsOf).filter(({ target = [] }) => target.every(isUsed));
  const positions = new Map(transitions.map((transition, position) => [keyOf(nameTransition(transition)), position]));
  const ranks = new Map(nodes.map((node, rank) => [pathOf(node), rank]));
  return {
    record: {
      kind: 'chart',
      name: machine.id,
      states: nodes.map((node) => ({
        path: pathOf(node),
        type: node.type,
        initial: node.parent?.type === 'compound' && node.parent.initial.target?.[0] === node,
        entry: namesOf(node.entry),
        exit: namesOf(node.exit),
        invoke: node.invoke.length > 0 ? node.invoke.map(({ id }) => String(id)) : undefined,
        deep: node.history === 'deep' || undefined,
      })),
      transitions: transitions.map(describeTransition),
    },
    positionsOf: (taken) => taken.flatMap((each) => positions.get(keyOf(each)) ?? []),
    leavesOf: (value) => leavesOf(value).filter((path) => ranks.has(path)),
    inOrder: (paths) => paths.toSorted((a, b) => ranks.get(a)! - ranks.get(b)!),
  };
}

/** The paths of the innermost active states, sorted, because the engines may list parallel regions in any order. */
export function leavesOf(value: StateValue): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value)
    .flatMap(([key, inner = {}]) => {
      const below = leavesOf(inner);
      return below.length === 0 ? [key] : below.map((path) => `${key}.${path}`);
    })
    .sort();
}

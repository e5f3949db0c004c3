import type { AnyStateMachine } from 'xstate';
import { InputError } from '../../common/errors.ts';
import { eventType } from '../event-type.ts';
import { implementationOf, rootOf, subtree, type Reference, type StateNode } from './definition.ts';

/** Refuses, before anything runs, a machine with a feature that the compiler cannot lower. */
export function requireSupport(machine: AnyStateMachine): void {
  for (const node of subtree(rootOf(machine))) {
    const feature = unsupportedInState(machine, node);
    if (feature === undefined) continue;
    throw new InputError(
      `machine "${machine.id}", state "${node.id}": the compiled engine cannot lower ${feature}. ` +
        'Run it with --engine xstate.',
    );
  }
}

function unsupportedInState(machine: AnyStateMachine, node: StateNode): string | undefined {
  if (node.type === 'history' || node.type === 'final') return `a ${node.type} state`;
  if (node.invoke.length > 0) return 'an invoked actor';
  const transitions = [node.initial, ...[...node.transitions.values()].flat(), ...(node.always ?? [])];
  const actions = [...node.entry, ...node.exit, ...transitions.flatMap((transition) => transition.actions)];
  return actions.map((action) => unsupportedInAction(machine, action)).find((feature) => feature !== undefined);
}

function unsupportedInAction(machine: AnyStateMachine, reference: Reference): string | undefined {
  const action = implementationOf(machine, reference);
  if (action?.resolve === undefined) return undefined;
  switch (action.type) {
    case 'xstate.assign':
    case 'xstate.emit':
      return undefined;
    case 'xstate.sendTo':
      if (typeof action.to === 'string') return 'a sendTo that names its receiver with a string';
      return action.delay === undefined ? undefined : 'a sendTo with a delay';
    case 'xstate.raise':
      return action.delay === undefined || isAfterTimer(action.id) ? undefined : 'a raise with a delay';
    case 'xstate.cancel':
      return isAfterTimer(action.sendId) ? undefined : 'a cancel action';
    default:
      return `the action ${action.type?.replace('xstate.', '')}`;
  }
}

/** XState turns an `after` into a delayed raise on entry and a cancel on exit, both under the event's type. */
function isAfterTimer(id: unknown): boolean {
  return typeof id === 'string' && eventType(id).delay !== undefined;
}

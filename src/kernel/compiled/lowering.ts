import type { AnyStateMachine } from 'xstate';
import { actionsOf, implementationOf, isAfterTimer, rootOf, subtree, type Reference } from '../definition.ts';

/** Only the interpreter gives a callback these. */
const needsSystem = (value: unknown): boolean =>
  typeof value === 'function' && /\b(spawn|system)\b/.test(String(value));

/** A callback that takes its argument whole may hand it to a helper that spawns. */
const maySpawn = (value: unknown): boolean =>
  typeof value === 'function' && /^\(?\s*[a-z]\w*\s*[,)=]/i.test(String(value));

/** Whether an action gets generated code. The interpreter runs the others. */
export function isLowered(machine: AnyStateMachine, reference: Reference): boolean {
  const action = implementationOf(machine, reference);
  if (action?.resolve === undefined) return !needsSystem(action);
  if ([action.to, action.event].some(needsSystem)) return false;
  switch (action.type) {
    case 'xstate.assign': {
      const { assignment = {} } = action;
      const callbacks = typeof assignment === 'function' ? [assignment] : Object.values(assignment);
      const hasActors = Object.keys(machine.implementations.actors).length > 0;
      return !callbacks.some((callback) => needsSystem(callback) || (hasActors && maySpawn(callback)));
    }
    case 'xstate.emit':
      return true;
    case 'xstate.sendTo':
      return typeof action.to !== 'string' && action.delay === undefined;
    case 'xstate.raise':
      return action.delay === undefined || isAfterTimer(action.id);
    case 'xstate.cancel':
      return isAfterTimer(action.sendId);
    default:
      return false;
  }
}

/** Whether generated code alone can run a machine. */
export function isWhollyLowered(machine: AnyStateMachine): boolean {
  if (needsSystem(machine.config.context) || Object.keys(machine.implementations.actors).length > 0) return false;
  return subtree(rootOf(machine)).every(
    (node) =>
      node.type !== 'final' &&
      node.type !== 'history' &&
      node.invoke.length === 0 &&
      actionsOf(node).every((action) => isLowered(machine, action)),
  );
}

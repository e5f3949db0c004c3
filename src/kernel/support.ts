import type { AnyStateMachine } from 'xstate';
import { InputError } from '../common/errors.ts';
import { invocationsOf, logicOf, rootOf, subtree, type Invocation } from './definition.ts';

export const isMachine = (logic: unknown): logic is AnyStateMachine =>
  typeof logic === 'object' && logic !== null && '__xstatenode' in logic;

/** Refuses actor logic that works on the real clock or outside the run. `who` begins the message. */
export function refuseRealTime(logic: unknown, who: string): void {
  const { start } = Object(logic) as { start?: () => void };
  if (start === undefined || isMachine(logic)) return;
  const text = String(start);
  const kind = text.includes('Promise')
    ? 'a promise actor (fromPromise)'
    : text.includes('sendBack')
      ? 'a callback actor (fromCallback)'
      : 'an observable actor (fromObservable)';
  throw new InputError(`${who} ${kind}, which cannot run on the virtual clock. Use a machine with a named delay.`);
}

/** Those that let one actor see another's state, which neither generated code nor the model checker keeps. */
export function onlyOnXState(who: string, feature: string): InputError {
  return new InputError(
    `${who} ${feature}, which the compiled engine and the model checker do not take. Use a machine that is passed its peers and sent events, or run it with --engine xstate.`,
  );
}

/** The machine of a child that the compiled engine is to start. */
export function childMachine(parent: AnyStateMachine, invocation: Invocation, who: string): AnyStateMachine {
  const logic = logicOf(parent, invocation.src);
  if (logic === undefined)
    throw new InputError(`${who} the actor "${String(invocation.src)}", which is not among its actors.`);
  refuseRealTime(logic, who);
  if (!isMachine(logic)) throw onlyOnXState(who, 'an actor that is not a machine');
  for (const key of ['systemId', 'onSnapshot', 'syncSnapshot'] as const)
    if (invocation[key]) throw onlyOnXState(who, `an actor with ${key}`);
  return logic;
}

/** A machine, and every machine that it is seen to start, at any depth. */
export function withDescendants(machine: AnyStateMachine, found = new Set<AnyStateMachine>()): Set<AnyStateMachine> {
  found.add(machine);
  const started = subtree(rootOf(machine)).flatMap((node) => invocationsOf(machine, node));
  for (const logic of [
    ...started.map(({ src }) => logicOf(machine, src)),
    ...Object.values(machine.implementations.actors),
  ])
    if (isMachine(logic) && !found.has(logic)) withDescendants(logic, found);
  return found;
}

const supported = { compiled: new WeakSet<object>(), xstate: new WeakSet<object>() };

/** Refuses, before anything runs, a machine with a child that this engine cannot run. */
export function requireSupport(top: AnyStateMachine, engine: keyof typeof supported): void {
  if (supported[engine].has(top)) return;
  for (const machine of withDescendants(top)) {
    for (const node of subtree(rootOf(machine))) {
      const who = `machine "${machine.id}", state "${node.id}": it starts`;
      for (const invocation of invocationsOf(machine, node)) {
        if (engine === 'compiled') childMachine(machine, invocation, who);
        else refuseRealTime(logicOf(machine, invocation.src), who);
      }
    }
    for (const [name, logic] of Object.entries(machine.implementations.actors))
      refuseRealTime(logic, `machine "${machine.id}": its actor "${name}" is`);
  }
  supported[engine].add(top);
}

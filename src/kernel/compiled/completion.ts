import { raise, type EventObject } from 'xstate';
import type { Reference, StateNode } from '../definition.ts';

// The actions that XState's rules for final states imply.

interface Arguments {
  readonly context: unknown;
  readonly event: EventObject;
  readonly self: unknown;
}

export const FINISH = 'spindle.finish';

function outputOf({ output }: StateNode, { context, event, self }: Arguments): unknown {
  return typeof output === 'function' ? output({ context, event, self }) : output;
}

const doneEvent = ({ id }: StateNode, output: unknown): EventObject & { output: unknown } => ({
  type: `xstate.done.state.${id}`,
  output,
});

/** Raises the event of a state's `onDone`. Only a compound state has the output of its final state. */
export const raiseDone = (done: StateNode, final: StateNode): Reference =>
  raise((all) => doneEvent(done, done.type === 'compound' ? outputOf(final, all) : undefined)) as Reference;

/** Ends a machine. `last` is the final state that was entered, or the root if that is parallel. */
export function finish(last: StateNode): Reference {
  const root = last.parent ?? last;
  const value = (all: Arguments): unknown =>
    root.output === undefined
      ? undefined
      : outputOf(root, { ...all, event: doneEvent(last, last.parent && outputOf(last, all)) });
  return Object.assign(() => undefined, { type: FINISH, resolve: true, value });
}

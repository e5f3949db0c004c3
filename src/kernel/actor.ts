import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import { COLUMNS, eventType, type EventType } from './event-type.ts';
import { hashText } from './hash.ts';
import type { TakenTransition } from './transition.ts';

/** What an actor can do to the world. The kernel is one host, and the model checker another. */
export interface Host {
  post(to: Address, event: EventObject, type: EventType): void;
  /** Registers a timer that delivers `event` to `owner` each time it is armed and runs out. */
  createTimer(owner: Address, event: EventObject): number;
  /** The timer must not be armed already. */
  arm(timer: number, delayNs: number): void;
  cancel(timer: number): void;
  /** Every notice goes here, and then to the listener of its type. */
  note(notice: EventObject): void;
  /** The caller makes the call, so that each place in generated code sees one listener, which V8 can inline. */
  listenerOf(type: EventType): Listener | undefined;
}

export type Listener = (notice: EventObject, from: Address) => void;

/** An actor's state, for reading. The compiled engine updates `context` in place: copy it to keep it. */
export interface ActorState<Context = unknown> {
  readonly value: StateValue;
  readonly context: Context;
  /** Whether a state is active, given as its keys from the root: `link.connected.data`. */
  isIn(path: string): boolean;
}

/** One machine, running on one engine. */
export interface Runner extends ActorState {
  readonly machine: AnyStateMachine;
  start(): void;
  receive(event: EventObject): void;
  /** The same, and returns the transitions that were taken, in order. */
  receiveTraced(event: EventObject): readonly TakenTransition[];
}

/** Generated code that does what `receiveTraced` does, for one type of event in one set of active states. */
export type Handler = (actor: Address, event: EventObject) => readonly TakenTransition[];

/** One row of a table of handlers, with none in it. */
export const emptyRow = (): (Handler | undefined)[] => Array.from({ length: COLUMNS }, () => undefined);

const NO_HANDLERS = emptyRow();

export type Engine = (machine: AnyStateMachine, input: unknown, self: Address, host: Host) => Runner;

/** A chain of `always` and raised events longer than this is taken to be endless. */
export const MAX_MICROSTEPS = 100_000;

/**
 * What other actors hold in place of an XState actor reference. It exists before its actor, so links can form cycles.
 * The compiled engine keeps here all that a step needs, because each further object would be a miss of the cache.
 */
export class Address {
  /** An event's handler, if it has one, is `handlers[row + column]`. The row stands for the active states. */
  row = 0;
  handlers: readonly (Handler | undefined)[] = NO_HANDLERS;
  context: object = {};
  host: Host;
  /** An actor's timers have consecutive numbers. */
  firstTimer = 0;
  readonly hash: number;
  readonly index: number;
  /** With this and `context`, an address can stand in for a callback's argument. */
  readonly self: Address = this;
  runner: Runner | undefined = undefined;
  /** The actor's name. */
  readonly id: string;
  /** What its maker says of the actor. The kernel only carries it. */
  readonly tag: object | undefined;

  constructor(id: string, index: number, host: Host, tag?: object) {
    this.host = host;
    this.hash = hashText(id);
    this.index = index;
    this.id = id;
    this.tag = tag;
  }

  /** XState delivers through this method. Queueing here keeps the receiver out of the sender's step. */
  _send(event: EventObject): void {
    this.host.post(this, event, eventType(event.type));
  }

  send(): never {
    throw new Error(`an action called send() on ${this.id}; use a sendTo action, which both engines order alike`);
  }

  toJSON(): string {
    return this.id;
  }
}

/** The paths of all the states that are active in `value`. */
export function activePaths(value: StateValue | undefined): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => [
    key,
    ...activePaths(inner).map((path) => `${key}.${path}`),
  ]);
}

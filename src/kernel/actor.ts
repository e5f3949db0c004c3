import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import { COLUMNS, type EventType } from './event-type.ts';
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
  /** Delivers `event` once, after a delay. An `id` passes from any earlier event of this sender to this one. */
  schedule(from: Address, to: Address, event: EventObject, delayNs: number, id: string | undefined): void;
  /** Takes back the sender's delayed event of this id; without one, all of them. */
  unschedule(from: Address, id?: string): void;
  /** An address with an actor of this machine, which waits to be started. */
  createChild(parent: Address, id: string, machine: AnyStateMachine): Address;
  log(from: Address, values: readonly unknown[]): void;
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

/** One life of a child, from its start to its stop. */
export interface Child {
  readonly address: Address;
  /** It was given no id, so it has one that the next such child may take. */
  readonly isAnonymous: boolean;
  /** An anonymous child that is done or stopped keeps its id for as long as its parent's context refers to it. */
  readonly hasEnded: boolean;
}

/** One machine, running on one engine. */
export interface Runner extends ActorState {
  readonly machine: AnyStateMachine;
  /** False before its start, and once it has reached its final state or its parent has stopped it. */
  readonly isRunning: boolean;
  readonly children: readonly Child[];
  /** A child is started by an event instead. */
  start(input: unknown): void;
  receive(event: EventObject): void;
  /** The same, and returns the transitions that were taken, in order. */
  receiveTraced(event: EventObject): readonly TakenTransition[];
}

/** Generated code that does what `receiveTraced` does, for one type of event in one set of active states. */
export type Handler = (actor: Address, event: EventObject) => readonly TakenTransition[];

/** One row of a table of handlers, with none in it. */
export const emptyRow = (): (Handler | undefined)[] => Array.from({ length: COLUMNS }, () => undefined);

const NO_HANDLERS = emptyRow();

export type Engine = (machine: AnyStateMachine, self: Address, host: Host) => Runner;

/** What an actor and its children may do. The checks throw if they may not. */
export interface Restrictions {
  checkSend(from: Address, to: Address, event: EventObject): void;
  /** For a name that only a step shows, as one in `enqueueActions`. XState skips an action that is not defined. */
  checkAction(name: string, action: unknown): void;
  /** XState does not wait for a delay whose value is not a number. */
  checkDelay(name: string, value: unknown): void;
  checkNotice(notice: EventObject): void;
}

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
  /** A child's is the one that its parent knows it by, as in XState. Any other actor's is its name. */
  readonly id: string;
  /** A child's is its parent's name, a slash and its id. */
  readonly name: string;
  /** What its maker says of the actor. The kernel only carries it. */
  readonly tag: object | undefined;
  readonly parent: Address | undefined;
  /** To be set before the actor is spawned. */
  restrictions: Restrictions | undefined;
  /** Gives the error that is to stop the run when this actor or a child of it has thrown, if not the usual one. */
  explain: ((actor: Address, thrown: unknown, nowNs: number) => Error | undefined) | undefined = undefined;

  constructor(id: string, index: number, host: Host, tag?: object, parent?: Address) {
    this.host = host;
    this.name = parent === undefined ? id : `${parent.name}/${id}`;
    this.hash = hashText(this.name);
    this.index = index;
    this.id = id;
    this.tag = tag;
    this.parent = parent;
    this.restrictions = parent?.restrictions;
  }

  /** The actor at the top of this one's tree. */
  get root(): Address {
    return this.parent?.root ?? this;
  }

  send(): never {
    throw new Error(`an action called send() on ${this.name}; use a sendTo action, which both engines order alike`);
  }

  getSnapshot(): never {
    throw new Error(`getSnapshot() was called on ${this.name}; an actor learns another's state from its events`);
  }

  toJSON(): string {
    return this.name;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.name;
  }
}

const ownReferences = new WeakMap<object, Address>();

/** Notes that one of XState's own actor references stands for an address. */
export const registerReference = (reference: object, address: Address): void =>
  void ownReferences.set(reference, address);

/** The address that a value refers to, on either engine, if it refers to an actor. */
export const addressIn = (value: unknown): Address | undefined =>
  value instanceof Address ? value : ownReferences.get(value as object);

/** The paths of all the states that are active in `value`. */
export function activePaths(value: StateValue | undefined): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => [
    key,
    ...activePaths(inner).map((path) => `${key}.${path}`),
  ]);
}

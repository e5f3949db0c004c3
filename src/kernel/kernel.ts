import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import { InputError, messageOf, SimulationError } from '../common/errors.ts';
import { Address, type ActorState, type Engine, type Handler, type Host, type Listener, type Runner } from './actor.ts';
import { NONE, VirtualClock } from './clock.ts';
import { DelayedEvents } from './delayed-events.ts';
import { eventType, type EventType } from './event-type.ts';
import { Fingerprint } from './hash.ts';
import type { TakenTransition } from './transition.ts';

const EVENTS_BETWEEN_RENEWALS = 10_000;

const NO_NOTICES: readonly EventObject[] = [];

export interface Clock {
  readonly nowNs: number;
}

/** One event, delivered to one actor. */
export interface Step<Event = EventObject, Notice = EventObject> {
  /** Counts from 1. */
  readonly sequence: number;
  readonly timeNs: number;
  readonly from: string;
  readonly to: string;
  readonly type: string;
  /** If a timer ran out, the name of its delay. */
  readonly delay?: string;
  /** The event is that of a delayed `raise` or `sendTo`. */
  readonly isDelayed?: true;
  readonly event: Event;
  readonly before: StateValue;
  readonly after: StateValue;
  /** The `sequence` of the step that sent the event or set the timer; 0 if an actor did so as it started, or a script did. */
  readonly cause: number;
  readonly transitions: readonly TakenTransition[];
  readonly notices: readonly Notice[];
}

export interface LiveActor {
  readonly name: string;
  readonly tag: object | undefined;
  /** For a child, which has no tag, its parent's name. */
  readonly parent: string | undefined;
  readonly machine: AnyStateMachine;
  readonly state: ActorState & Pick<Runner, 'isRunning'>;
}

type Observer = (step: Step) => void;

/** An event on its way: a queued send, or a timer. */
interface Envelope {
  to: Address;
  event: EventObject;
  /** Those of the event's type. */
  column: number;
  hash: number;
  /** The index of the sender. */
  from: number;
  cause: number;
  /** For a timer, the name of its delay. */
  readonly delay: string | undefined;
  /** It is for a delayed `raise` or `sendTo`, whose timer is used once. */
  readonly isDelayed: boolean;
}

function envelopeFor(to: Address, event: EventObject, delay: string | undefined, isDelayed = false): Envelope {
  const { column, hash } = eventType(event.type);
  return { to, event, column, hash, from: to.index, cause: 0, delay, isDelayed };
}

/**
 * The actors and their events. Within one instant, sends go first, in the order they were made; then timers, in
 * the order they were set; then late timers, whose delay had a fraction. So all that follows from one timer happens
 * before the next timer, which is the step that the model checker explores.
 */
export class Kernel extends VirtualClock implements Host, Clock {
  readonly fingerprint = new Fingerprint();

  private readonly engine: Engine;
  private observers: readonly Observer[] = [];
  private readonly addresses: Address[] = [];
  /** A child's index is negative, so that the other actors' indices do not depend on when it was made. */
  private readonly children: Address[] = [];
  protected readonly delayed = new DelayedEvents();
  private readonly listeners: (Listener | undefined)[] = [];
  protected readonly timers: Envelope[] = [];
  /** Envelopes are reused: the queue of sends is sends[nextSend…sendCount). */
  private sends: Envelope[] = [];
  private nextSend = 0;
  private sendCount = 0;
  private nextRenewal = 0;
  private running = 0;
  /** Those of the step in progress, if it is observed. */
  private notices: readonly EventObject[] | undefined = undefined;
  private failure: Error | undefined = undefined;

  constructor(engine: Engine) {
    super();
    this.engine = engine;
  }

  address(name: string, tag?: object): Address {
    const address = new Address(name, this.addresses.length, this, tag);
    this.addresses.push(address);
    return address;
  }

  /** Gives an address its actor, and starts it. */
  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context> {
    const runner = (address.runner = this.engine(machine, address, this));
    this.running = address.index;
    try {
      runner.start(input);
    } catch (error) {
      this.fail(error);
    }
    return runner as ActorState as ActorState<Context>;
  }

  /** Shows every step to `observer`, until the returned function is called. With no observer, no step is recorded. */
  watch(observer: Observer): () => void {
    this.observers = [...this.observers, observer];
    return () => (this.observers = this.observers.filter((other) => other !== observer));
  }

  /** Sends an event from outside, between two runs, as if `from` had. */
  inject(from: Address, to: Address, event: EventObject): void {
    this.running = from.index;
    this.fingerprint.addTime(this.nowNs);
    this.post(to, event, eventType(event.type));
    this.sends[this.sendCount - 1]!.cause = 0;
  }

  /** Calls `listener` whenever an actor emits a notice of this type. */
  listen(type: string, listener: Listener): void {
    const { index } = eventType(type);
    while (this.listeners.length <= index) this.listeners.push(undefined);
    const earlier = this.listeners[index];
    this.listeners[index] = earlier ? (notice, from) => (earlier(notice, from), listener(notice, from)) : listener;
  }

  /** Delivers up to `limit` events that are due by `untilNs`, and returns how many. If fewer, the clock moves there. */
  run(untilNs: number, limit: number): number {
    if (this.failure) throw this.failure;
    const before = this.events;
    this.horizonNs = untilNs;
    if (before >= this.nextRenewal && this.isSettled) this.renewEnvelopes();
    try {
      this.deliver(before + limit);
    } catch (error) {
      this.fail(error);
    }
    const delivered = this.events - before;
    if (delivered < limit && this.horizonNs > this.nowNs) this.nowNs = this.horizonNs;
    return delivered;
  }

  get addressCount(): number {
    return this.addresses.length;
  }

  /** The actors that have been spawned, in the order of their addresses, and then every child that there has been. */
  liveActors(): LiveActor[] {
    return [...this.addresses, ...this.children].flatMap(({ name, tag, parent, runner }) =>
      runner ? { name, tag, parent: parent?.name, machine: runner.machine, state: runner } : [],
    );
  }

  get childCount(): number {
    return this.children.length;
  }

  /** No send is in the queue, so no actor is halfway through an exchange. */
  get isSettled(): boolean {
    return this.nextSend === this.sendCount;
  }

  post(to: Address, event: EventObject, type: EventType): void {
    if (this.sendCount === this.sends.length) this.sends.push(envelopeFor(to, event, undefined));
    const envelope = this.sends[this.sendCount++]!;
    envelope.to = to;
    envelope.event = event;
    envelope.column = type.column;
    envelope.hash = type.hash;
    envelope.from = this.running;
    envelope.cause = this.events;
  }

  createTimer(owner: Address, event: EventObject): number {
    this.makeRoomFor(this.timers.length);
    return this.timers.push(envelopeFor(owner, event, eventType(event.type).delay)) - 1;
  }

  schedule(from: Address, to: Address, event: EventObject, delayNs: number, id: string | undefined): void {
    const timer = this.delayed.free.pop() ?? this.timers.length;
    this.makeRoomFor(timer);
    this.timers[timer] = { ...envelopeFor(to, event, undefined, true), from: from.index };
    this.delayed.add(from, timer, id);
    this.arm(timer, delayNs);
  }

  unschedule(from: Address, id?: string): void {
    for (const timer of this.delayed.timersOf(from, id)) {
      this.cancel(timer);
      this.delayed.remove(from, timer);
    }
  }

  createChild(parent: Address, id: string, machine: AnyStateMachine): Address {
    const address = new Address(id, ~this.children.length, this, undefined, parent);
    this.children.push(address);
    address.runner = this.engine(machine, address, this);
    return address;
  }

  /** To standard error, because standard output may be a JSON document. */
  log(from: Address, values: readonly unknown[]): void {
    console.error('%s', `${this.nowNs / 1e6} ms ${from.name}:`, ...values);
  }

  note(notice: EventObject): void {
    const { notices } = this;
    if (notices !== undefined) this.notices = notices.length === 0 ? [notice] : [...notices, notice];
  }

  listenerOf({ index }: EventType): Listener | undefined {
    return index < this.listeners.length ? this.listeners[index] : undefined;
  }

  private deliver(lastEvent: number): void {
    while (this.events < lastEvent) {
      const envelope = this.nextSend < this.sendCount ? this.sends[this.nextSend++] : this.nextTimer();
      if (envelope === undefined) return;
      const { to } = envelope;
      const handler = to.handlers[to.row + envelope.column];
      this.events++;
      this.running = to.index;
      this.fingerprint.add(to.hash, envelope.hash);
      if (this.observers.length > 0) this.deliverObserved(envelope, handler);
      else if (handler === undefined) to.runner!.receive(envelope.event);
      else handler(to, envelope.event);
    }
  }

  private nextTimer(): Envelope | undefined {
    this.nextSend = this.sendCount = 0;
    const timer = this.takeTimer();
    if (timer === NONE) return undefined;
    const envelope = this.timers[timer]!;
    if (envelope.isDelayed) this.delayed.remove(this.addressAt(envelope.from), timer);
    if (this.observers.length > 0) envelope.cause = this.timerCause;
    this.fingerprint.addTime(this.nowNs);
    return envelope;
  }

  private deliverObserved({ from, to, event, cause, delay, isDelayed }: Envelope, handler: Handler | undefined): void {
    const runner = to.runner!;
    const before = runner.value;
    this.notices = NO_NOTICES;

    const transitions = handler === undefined ? runner.receiveTraced(event) : handler(to, event);
    const { notices } = this;
    this.notices = undefined;

    const step = {
      sequence: this.events,
      timeNs: this.nowNs,
      from: this.addressAt(from).name,
      to: to.name,
      type: event.type,
      delay,
      event,
      before,
      after: runner.value,
      cause,
      transitions,
      notices,
    };
    if (isDelayed) Object.assign(step, { isDelayed });
    for (const observer of this.observers) observer(step);
  }

  protected addressAt(index: number): Address {
    return (index < 0 ? this.children[~index] : this.addresses[index])!;
  }

  /** A young object is cheaper to write to than one that the garbage collector has moved to the old generation. */
  private renewEnvelopes(): void {
    this.sends = [];
    this.nextSend = this.sendCount = 0;
    this.nextRenewal = this.events + EVENTS_BETWEEN_RENEWALS;
  }

  protected override refuseDelay(timer: number, delayNs: number): never {
    throw new RangeError(`the delay ${eventType(this.timers[timer]!.event.type).delay} is ${delayNs}`);
  }

  /** A step that threw is half done, so the run cannot go on. */
  private fail(error: unknown): never {
    const address = this.addressAt(this.running);
    this.failure =
      error instanceof InputError || error instanceof SimulationError
        ? error
        : (address.root.explain?.(address, error, this.nowNs) ??
          new SimulationError(`${address.name} failed: ${messageOf(error)}`, this.nowNs, { cause: error }));
    throw this.failure;
  }
}

import type { AnyStateMachine, EventObject } from 'xstate';
import { InputError } from '../../common/errors.ts';
import type { Address, Host } from '../../kernel/actor.ts';
import { CompiledRunner } from '../../kernel/compiled/engine.ts';
import { inOrder, NOT_RUNNING, type LocalState, type Timer } from './local-state.ts';
import { cannotCheck, StatefulPort } from './values.ts';

/** What one step of one actor does. */
export interface Outcome {
  readonly state: LocalState;
  /** Events that it sends, and with no receiver notices that it emits. */
  readonly events: readonly (readonly [to: Address | undefined, event: EventObject])[];
  /** The timers that were armed before the step, and have run out or been cancelled. */
  readonly ended: readonly Timer[];
  readonly armed: readonly (readonly [Timer, delayNs: number])[];
}

type CreateChild = Host['createChild'];

const OUTSIDE = [
  [Math, 'random', 'Math.random()'],
  [Date, 'now', 'Date.now()'],
  [performance, 'now', 'performance.now()'],
] as const;

/** The name of the actor whose step is in progress. */
let stepping: string | undefined;

export const isStepping = (): boolean => stepping !== undefined;

/** Runs a search in which a chart that asks for a random number or the real time is refused. */
export function withoutChance<Result>(search: () => Result): Result {
  const undo = OUTSIDE.map(([owner, key, name]) => {
    const original = Reflect.get(owner, key) as () => number;
    Reflect.set(owner, key, (): number => {
      if (stepping === undefined) return original.call(owner);
      throw cannotCheck(stepping, `it calls ${name}, whose result is no part of any state.`);
    });
    return () => Reflect.set(owner, key, original);
  });
  try {
    return search();
  } finally {
    for (const restore of undo) restore();
  }
}

/** Takes one step of a compiled machine from any local state, and changes nothing but what it returns. */
export class ActorStepper implements Host {
  readonly createChild: CreateChild;
  private readonly runner: CompiledRunner;
  private readonly afterTimers: Timer[] = [];
  private portKeys: readonly string[] = [];
  private timers: Timer[] = [];
  /** The delayed events whose id has passed to a later one in this step. */
  private readonly withoutId = new Set<Timer>();
  private events: [Address | undefined, EventObject][] = [];
  private armed: [Timer, number][] = [];

  constructor(machine: AnyStateMachine, self: Address, createChild: CreateChild) {
    this.createChild = createChild;
    this.runner = new CompiledRunner(machine, self, this);
  }

  start(input: unknown): Outcome {
    const outcome = this.take(NOT_RUNNING, () => this.runner.start(input));
    this.portKeys = Object.entries(outcome.state.context).flatMap(([key, value]) =>
      value instanceof StatefulPort ? key : [],
    );
    return outcome;
  }

  receive(from: LocalState, event: EventObject): Outcome {
    return this.take(from, () => this.runner.receive(event));
  }

  fire(from: LocalState, position: number): Outcome {
    return this.take(from, () => {
      const { to, event } = this.timers.splice(position, 1)[0]!;
      if (to === this.runner.self) this.runner.receive(event);
      else this.post(to, event);
    });
  }

  post(to: Address, event: EventObject): void {
    this.events.push([to, event]);
  }

  note(notice: EventObject): void {
    this.events.push([undefined, notice]);
  }

  createTimer(to: Address, event: EventObject): number {
    return this.afterTimers.push({ to, event, isDelayed: false, id: undefined }) - 1;
  }

  arm(number: number, delayNs: number): void {
    const timer = { ...this.afterTimers[number]! };
    if (!(delayNs >= 0)) throw new RangeError(`the delay of ${timer.event.type} is ${delayNs}`);
    this.add(timer, delayNs);
  }

  cancel(number: number): void {
    const { event } = this.afterTimers[number]!;
    this.timers = this.timers.filter((timer) => timer.event !== event);
  }

  schedule(_: Address, to: Address, event: EventObject, delayNs: number, id: string | undefined): void {
    for (const timer of this.timers) if (timer.id === id) this.withoutId.add(timer);
    this.add({ to, event, isDelayed: true, id }, delayNs);
  }

  unschedule(_: Address, id?: string): void {
    const isKept = (timer: Timer): boolean =>
      id === undefined ? !timer.isDelayed : timer.id !== id || this.withoutId.has(timer);
    this.timers = this.timers.filter(isKept);
  }

  log(): void {}

  listenerOf(): undefined {}

  private add(timer: Timer, delayNs: number): void {
    if (delayNs === Infinity) return;
    this.timers.push(timer);
    this.armed.push([timer, delayNs]);
  }

  private take(from: LocalState, step: () => void): Outcome {
    const { runner } = this;
    const { self } = runner;
    const context: Record<string, unknown> = { ...from.context };
    for (const key of this.portKeys) {
      const port = context[key];
      if (port instanceof StatefulPort) context[key] = port.with(port.contents);
    }
    runner.rewind({ configuration: from.configuration, context, children: from.children });
    this.timers = [...from.timers];
    if (this.withoutId.size > 0) this.withoutId.clear();
    this.events = [];
    this.armed = [];
    stepping = self.name;
    try {
      step();
    } catch (error) {
      throw error instanceof InputError ? error : (self.root.explain?.(self, error, 0) ?? error);
    } finally {
      stepping = undefined;
    }
    const { configuration, children } = runner;
    const ended = from.timers.filter((timer) => !this.timers.includes(timer));
    const timers = this.timers.map((timer) => (this.withoutId.has(timer) ? { ...timer, id: undefined } : timer));
    const state = { configuration, context: runner.context, children, timers: inOrder(timers) };
    return {
      state: self.parent && !runner.isRunning ? NOT_RUNNING : state,
      events: this.events,
      ended,
      armed: this.armed,
    };
  }
}

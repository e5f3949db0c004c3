import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import type { ActorState, Address, Host } from '../../kernel/actor.ts';
import type { Configuration } from '../../kernel/compiled/chart.ts';
import { CompiledRunner } from '../../kernel/compiled/engine.ts';
import { eventType } from '../../kernel/event-type.ts';
import { IntList } from './int-list.ts';
import { StatefulPort, type Delays } from './network.ts';
import { TupleTable, ValueTable } from './tuple-table.ts';

export interface Message {
  readonly to: number;
  readonly event: EventObject;
}

type Context = Record<string, unknown>;

// A local state is a tuple: these three words, then the value of each field of the context that is not an input.
const CONFIGURATION = 0;
const TIMERS = 1;
/** Inputs that an action replaced, and fields that it added. The shipped charts do neither. */
const OTHER_FIELDS = 2;
const FIELDS = 3;

const CACHED_CONTEXTS = 1024;

/**
 * One actor as a table from (local state, message) to (local state, messages sent). An entry is filled in when it is
 * first needed, by running the compiled machine, and from then on the step is a look-up. This is exact because a
 * machine's step depends on nothing but its own state and the event.
 */
export class TabledActor implements ActorState {
  /** The number of the present local state. */
  local = 0;
  private readonly runner: CompiledRunner;
  private readonly messages: ValueTable<Message>;
  private readonly delays: Delays;
  private readonly initialContext: Context;
  private readonly fields: readonly string[];
  private readonly locals: TupleTable;
  private readonly configurations = new ValueTable<Configuration>();
  private readonly configurationNumbers = new Map<Configuration, number>();
  private readonly values = new ValueTable<unknown>();
  private readonly steps = new TupleTable(2);
  /** By step: the next local state, and the number of the list of messages sent. */
  private readonly nextLocals = new IntList();
  private readonly outputs = new IntList();
  private readonly outputLists = new ValueTable<readonly number[]>();
  private readonly timers: { readonly delay: number; readonly message: number }[] = [];
  private readonly contexts: ({ local: number; context: Context } | undefined)[] = Array.from({
    length: CACHED_CONTEXTS,
  });
  /** While the machine runs: its armed timers, one bit each, and what it has sent. */
  private armedTimers = 0;
  private sent: number[] = [];

  constructor(machine: AnyStateMachine, input: object, self: Address, messages: ValueTable<Message>, delays: Delays) {
    this.messages = messages;
    this.delays = delays;
    this.runner = new CompiledRunner(machine, self, this as unknown as Host);
    this.runner.start(input);
    if (this.sent.length > 0)
      throw new Error(`${self.id} sends an event as it starts, which the model checker cannot follow`);
    const context = (this.initialContext = { ...this.runner.context } as Context);
    this.fields = Object.keys(context).filter((key) => !(key in input) || context[key] instanceof StatefulPort);
    this.locals = new TupleTable(FIELDS + this.fields.length);
    this.encode(-1);
  }

  get value(): StateValue {
    return this.configuration.value;
  }

  get context(): Context {
    const slot = this.local & (CACHED_CONTEXTS - 1);
    const cached = this.contexts[slot];
    return (
      cached?.local === this.local ? cached : (this.contexts[slot] = { local: this.local, context: this.decode() })
    ).context;
  }

  isIn(path: string): boolean {
    return this.configuration.paths.has(path);
  }

  /** The delays that the actor is waiting on. */
  get armed(): number {
    let delays = 0;
    for (let left = this.locals.word(this.local, TIMERS); left !== 0; left &= left - 1) {
      delays |= this.timers[31 - Math.clz32(left & -left)]!.delay;
    }
    return delays;
  }

  /** The message that the running timer of this delay delivers. */
  timerMessage(delay: number): number {
    const armed = this.locals.word(this.local, TIMERS);
    for (let timer = 0; timer < this.timers.length; timer++) {
      if (((armed >> timer) & 1) === 1 && this.timers[timer]!.delay === delay) return this.timers[timer]!.message;
    }
    throw new Error(`${this.runner.self.id} is not waiting on that delay`);
  }

  /** Moves to the next local state, and returns the messages sent. */
  receive(message: number): readonly number[] {
    const { steps, nextLocals, outputs } = this;
    steps.key[0] = this.local;
    steps.key[1] = message;
    const step = steps.intern();
    if (step === nextLocals.length) {
      nextLocals.push(-1);
      outputs.push(-1);
    }
    // An entry stays empty if the machine threw.
    if (nextLocals.at(step) < 0) {
      nextLocals.items[step] = this.run(message);
      outputs.items[step] = this.outputLists.intern(this.sent);
    }
    this.local = nextLocals.at(step);
    return this.outputLists.values[outputs.at(step)]!;
  }

  post(to: Address, event: EventObject): void {
    this.sent.push(this.messages.intern({ to: to.index, event }));
  }

  createTimer(owner: Address, event: EventObject): number {
    const message = this.messages.intern({ to: owner.index, event });
    return this.timers.push({ delay: this.delays.bitOf(eventType(event.type).delay), message }) - 1;
  }

  arm(timer: number): void {
    if (this.timers[timer]!.delay === 0) throw new Error(this.delays.unknown);

    this.armedTimers |= 1 << timer;
  }

  cancel(timer: number): void {
    this.armedTimers &= ~(1 << timer);
  }

  note(): void {}

  listenerOf(): undefined {}

  private get configuration(): Configuration {
    return this.configurations.values[this.locals.word(this.local, CONFIGURATION)]!;
  }

  private run(message: number): number {
    const { runner } = this;
    const { event } = this.messages.values[message]!;
    runner.rewind({ configuration: this.configuration, context: this.decode(), children: [] });
    this.armedTimers = this.locals.word(this.local, TIMERS);
    const timer = this.timers.findIndex((candidate) => candidate.message === message);
    if (timer >= 0) this.cancel(timer);
    this.sent = [];
    runner.receive(event);
    return this.encode(this.local);
  }

  private decode(): Context {
    const valueAt = (word: number): unknown => this.values.values[this.locals.word(this.local, word)];
    const context = { ...this.initialContext, ...(valueAt(OTHER_FIELDS) as Context | undefined) };
    this.fields.forEach((field, index) => {
      const value = valueAt(FIELDS + index);
      context[field] = value instanceof StatefulPort ? value.clone() : value;
    });
    return context;
  }

  /** Numbers the runner's state. A field that still has its value from local state `from` keeps its number. */
  private encode(from: number): number {
    const { locals, values, fields, initialContext } = this;
    const configuration = this.runner.configuration!;
    const context = this.runner.context as Context;
    const numberOf = (word: number, value: unknown): number =>
      from >= 0 && values.values[locals.word(from, word)] === value ? locals.word(from, word) : values.intern(value);

    if (!this.configurationNumbers.has(configuration)) {
      this.configurationNumbers.set(configuration, this.configurations.intern(configuration, configuration.value));
    }
    let others: Context | undefined;
    for (const key in context) {
      if (context[key] !== initialContext[key] && !fields.includes(key)) others = { ...others, [key]: context[key] };
    }
    locals.key[CONFIGURATION] = this.configurationNumbers.get(configuration)!;
    locals.key[TIMERS] = this.armedTimers;
    locals.key[OTHER_FIELDS] = numberOf(OTHER_FIELDS, others);
    fields.forEach((field, index) => (locals.key[FIELDS + index] = numberOf(FIELDS + index, context[field])));
    return locals.intern();
  }
}

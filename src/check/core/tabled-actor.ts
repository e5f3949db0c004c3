import type { AnyStateMachine, EventObject, StateValue } from 'xstate';
import type { ActorState, Address, Host } from '../../kernel/actor.ts';
import { ActorStepper, type Outcome } from './actor-stepper.ts';
import type { Clocks } from './clocks.ts';
import { Growth } from './growth.ts';
import { IntList } from './int-list.ts';
import { LocalWriter, NOT_RUNNING, type LocalState, type Timer } from './local-state.ts';
import { KeptLocals, PackedLocals, type Locals } from './locals.ts';
import type { Messages, Substitution } from './messages.ts';
import { firstFreeTimer, TIMERS_PER_ACTOR, type NetworkRules } from './network.ts';
import { StepTable } from './step-table.ts';
import { TupleTable } from './tuple-table.ts';
import type { ValueTable } from './value-table.ts';
import { cannotCheck, replaced } from './values.ts';

/** What the actors of one network share. */
export interface Shared {
  /** The word at the index of an actor's address is its present local state, and below that the rule of its timer. */
  readonly words: Int32Array;
  readonly rules: NetworkRules;
  readonly messages: Messages;
  readonly clocks: Clocks;
  readonly values: ValueTable;
  readonly mayGuessGrowth: boolean;
  readonly createChild: Host['createChild'];
}

export const RULE_BITS = 4;

/** The stimulus that ends the timer which has a rule, wherever that is among the actor's timers. */
export const RULED_TIMER = ~TIMERS_PER_ACTOR;

/** What a search asks about the timers of a local state. */
interface Timers {
  /** The rule of the one that has a rule, and its position. */
  readonly rule: number;
  readonly ruled: number;
  readonly free: readonly number[];
  /** By position, and each once. */
  readonly clockAt: readonly number[];
  readonly clocks: readonly number[];
}

/**
 * One actor as a table from (local state, stimulus) to (local state, effects). A stimulus is the number of a message, or
 * `~k` for the end of the actor's timer k. An entry is filled in when it is first needed, by running the compiled machine,
 * and from then on the step is a look-up. This is exact because a step depends on nothing but the local state and the event.
 */
export class TabledActor implements ActorState {
  readonly self: Address;
  readonly writer: LocalWriter;
  readonly growth: Growth;
  /** In place of the next word, an entry may have `~code` of a symbol with a field that must be chosen first. */
  readonly steps = new StepTable();
  /** Some local state has a free timer. */
  hasFreeTimers = false;
  /** What the actor's ports answer depends on this, unless it is −1. */
  variant = -1;
  private readonly shared: Shared;
  private readonly words: Int32Array;
  private readonly stepper: ActorStepper;
  private readonly isTrusted: boolean;
  /** Local state 0 of a child is that of not running. */
  private locals: Locals;
  /** By local state, its place among the few kinds of `timers`. */
  private readonly timersOf = new IntList();
  private readonly timerKinds: Timers[] = [];
  private readonly timerKindNumbers = new Map<string, number>();
  private readonly clockNumbers = new Map<EventObject, number>();
  private readonly variants = new TupleTable(2);
  private readonly substituted = new StepTable();

  constructor(shared: Shared, self: Address, machine: AnyStateMachine, input: unknown, parent?: TabledActor) {
    this.shared = shared;
    this.words = shared.words;
    this.self = self;
    this.isTrusted = parent === undefined && shared.rules.isTrusted(machine);
    this.writer = new LocalWriter(self, machine, shared.rules, input, parent?.writer);
    this.growth = new Growth(self.name, shared.mayGuessGrowth);
    this.locals = new KeptLocals(this.writer, this.growth);
    this.stepper = new ActorStepper(machine, self, shared.createChild);
    if (parent) this.wordOf(NOT_RUNNING);
  }

  /** That of the present local state. */
  get number(): number {
    return this.words[this.self.index]! >> RULE_BITS;
  }

  get local(): LocalState {
    return this.locals.stateOf(this.number);
  }

  get timers(): Timers {
    return this.timerKinds[this.timersOf.items[this.number]!]!;
  }

  get value(): StateValue {
    return this.local.configuration?.value ?? {};
  }

  get context(): object {
    return this.local.context;
  }

  isIn(path: string): boolean {
    return this.local.configuration?.paths.has(path) === true;
  }

  forEachSymbol(visit: (code: number) => void): void {
    this.locals.forEachSymbol(this.number, visit);
  }

  /** Returns the effects of the start. */
  start(input: unknown): number {
    const outcome = this.stepper.start(input);
    const { context } = outcome.state;
    if (this.isTrusted) this.locals = new PackedLocals(this.shared.values, context, this.writer.changingKeys(context));
    const [word, effects] = this.entryFor(outcome, NOT_RUNNING);
    this.words[this.self.index] = word;
    return effects;
  }

  /** The place of the entry in `steps`. What the machine throws is not kept. */
  entryAt(stimulus: number): number {
    const local = this.number;
    let key = stimulus;
    if (this.variant >= 0) {
      this.variants.key[0] = stimulus;
      this.variants.key[1] = this.variant;
      key = this.variants.intern();
    }
    const at = this.steps.find(local, key);
    return at >= 0 ? at : this.steps.add(local, key, ...this.run(local, stimulus));
  }

  substitute({ id, replace }: Substitution): void {
    const { words, substituted } = this;
    const local = this.number;
    let at = substituted.find(local, id);
    if (at < 0) {
      const state = this.locals.stateOf(local);
      const { context, timers } = replaced({ context: state.context, timers: state.timers }, replace);
      at = substituted.add(local, id, this.wordOf({ ...state, context, timers }), 0);
    }
    words[this.self.index] = substituted.entries[at]!;
  }

  /** Takes every step of the table once more. One that goes another way has read something outside its context. */
  requireRepeatable(): void {
    if (this.isTrusted || this.variant >= 0) return;
    for (const [local, stimulus, next, effects] of this.steps.all()) {
      const again = this.run(local, stimulus);
      if (again[0] === next && again[1] === effects) continue;
      const event =
        stimulus < 0
          ? this.locals.stateOf(local).timers[this.positionOf(local, stimulus)]!.event
          : this.shared.messages.eventOf(stimulus);
      throw cannotCheck(
        this.self.name,
        `from one state it does two different things on ${event.type}, so it reads something that is outside its context, such as a variable of its module.`,
      );
    }
  }

  private positionOf(local: number, stimulus: number): number {
    return stimulus === RULED_TIMER ? this.timerKinds[this.timersOf.at(local)]!.ruled : ~stimulus;
  }

  private run(local: number, stimulus: number): [next: number, effects: number] {
    const { stepper, writer, isTrusted } = this;
    const { messages, rules } = this.shared;
    const from = this.locals.stateOf(local);
    const before = isTrusted ? [] : writer.partsOf(from);
    const event =
      stimulus < 0
        ? undefined
        : isTrusted
          ? messages.eventOf(stimulus)
          : this.ownCopy(messages.eventOf(stimulus), from);
    let outcome: Outcome | undefined;
    let thrown: unknown;
    try {
      outcome =
        event === undefined ? stepper.fire(from, this.positionOf(local, stimulus)) : stepper.receive(from, event);
    } catch (error) {
      thrown = error;
    }
    const changed = isTrusted ? undefined : writer.partsOf(from).find(([, text], at) => text !== before[at]![1]);
    if (changed)
      throw cannotCheck(this.self.name, `${changed[0]} is changed in place. Give it a new value with assign.`);
    const unchosen = rules.symbols?.takeUnchosen();
    if (unchosen !== undefined) return [~unchosen, 0];
    if (outcome === undefined) throw thrown;
    return this.entryFor(outcome, from, local);
  }

  /** An object that this actor sent away and now gets back is the one that it kept, so that `===` still finds it. */
  private ownCopy(event: EventObject, { context }: LocalState): EventObject {
    const { values } = this.writer;
    const isData = (part: object): boolean => part.constructor === Object || Array.isArray(part);
    const isAtom = (part: object): boolean => values.write('', part).startsWith('<');
    if (Object.values(event).every((part) => typeof part !== 'object' || part === null || isAtom(part)))
      return { ...event };
    const kept = new Map<string, object>();
    const keep = (part: object): undefined => {
      if (isData(part) && !isAtom(part)) kept.set(values.write('', part), part);
    };
    for (const value of Object.values(context)) replaced(value, keep);
    const own = (part: object): object | undefined => (isData(part) ? kept.get(values.write('', part)) : undefined);
    return Object.fromEntries(
      Object.entries(event).map(([key, part]) => [key, replaced(part, own)]),
    ) as unknown as EventObject;
  }

  private entryFor(
    { state, events, ended, armed }: Outcome,
    from: LocalState,
    local?: number,
  ): [next: number, effects: number] {
    const { messages, clocks } = this.shared;
    for (const [timer, delayNs] of armed) clocks.noteDelay(this.clockOf(timer), delayNs);
    const endedClocks = [];
    for (const timer of ended)
      if (!timer.isDelayed || timer === from.timers.find(({ isDelayed }) => isDelayed))
        endedClocks.push(this.clockOf(timer));
    return [
      this.wordOf(state, local),
      messages.effectsOf(events, endedClocks, this.isTrusted ? undefined : this.writer),
    ];
  }

  private clockOf(timer: Timer): number {
    const clock =
      this.clockNumbers.get(timer.event) ?? this.shared.clocks.numberOf(this.self, timer, this.writer.ruleOf(timer));
    if (!timer.isDelayed) this.clockNumbers.set(timer.event, clock);
    return clock;
  }

  private wordOf(state: LocalState, from?: number): number {
    const local = this.locals.numberOf(state, from);
    if (local === this.timersOf.length) this.timersOf.push(this.kindOf(state.timers));
    return (local << RULE_BITS) | this.timerKinds[this.timersOf.at(local)]!.rule;
  }

  private kindOf(timers: readonly Timer[]): number {
    let key = '';
    for (const { event, isDelayed } of timers) key += isDelayed ? '\n' : event.type;
    let kind = this.timerKindNumbers.get(key);
    if (kind === undefined) {
      const [position, rule] = this.writer.ruledAmong(timers);
      const first = firstFreeTimer(this.shared.rules, this.self);
      const free = [...timers.keys()].filter((each) => each !== position).map((each) => first + each);
      const clockAt = timers.map((timer) => this.clockOf(timer));
      if (timers.length > TIMERS_PER_ACTOR)
        throw cannotCheck(this.self.name, `it has over ${TIMERS_PER_ACTOR} timers armed at once.`);
      this.hasFreeTimers ||= free.length > 0;
      this.timerKindNumbers.set(
        key,
        (kind = this.timerKinds.push({ rule, ruled: position, free, clockAt, clocks: [...new Set(clockAt)] }) - 1),
      );
    }
    return kind;
  }
}

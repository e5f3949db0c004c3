import type { AnyStateMachine, EventObject } from 'xstate';
import { Address, type ActorState, type Host } from '../../kernel/actor.ts';
import { Clocks } from './clocks.ts';
import { joined } from './local-state.ts';
import { CLOCK_ENDS, Messages, type Substitution } from './messages.ts';
import {
  ENDLESS_EXCHANGE,
  firstFreeTimer,
  MAX_EVENTS_IN_EXCHANGE,
  TIMERS_PER_ACTOR,
  type Network,
  type NetworkRules,
} from './network.ts';
import { RULE_BITS, RULED_TIMER, TabledActor, type Shared } from './tabled-actor.ts';
import { ValueTable } from './value-table.ts';
import { cannotCheck } from './values.ts';

/** The ids that children may have in one search. */
export const MAX_CHILDREN = 48;

/** Any actors, each as a table. Their whole state is one word each, which a model saves and loads as it sees fit. */
export class TabledNetwork implements Network {
  readonly words: Int32Array;
  readonly clocks = new Clocks();
  readonly values: ValueTable;
  /** Told of each clock that runs out or is cancelled, if set. */
  onClockEnd: ((clock: number) => void) | undefined = undefined;
  /** That of the free timer that was fired last. */
  lastFreeClock = -1;
  private readonly rules: NetworkRules;
  private readonly shared: Shared;
  private readonly messages: Messages;
  /** By the index of the address; and all, in the order in which they were made. */
  private readonly byIndex: TabledActor[] = [];
  private readonly actors: TabledActor[] = [];
  private readonly byFirstTimer = new Map<number, TabledActor>();
  /** The messages of the exchange in progress are queue[next…end). */
  private readonly queue = new Int32Array(MAX_EVENTS_IN_EXCHANGE);
  private next = 0;
  private end = 0;
  private wordsUsed = 0;

  /** `words` is the room for all the actors, children too, and for what `allocate` is asked for. */
  constructor(rules: NetworkRules, words: number, mayGuessGrowth = true) {
    this.rules = rules;
    this.words = new Int32Array(words);
    this.values = new ValueTable(rules.symbols);
    this.messages = new Messages(rules.symbols, this.values);
    const { messages, clocks, values } = this;
    this.shared = {
      words: this.words,
      rules,
      messages,
      clocks,
      values,
      mayGuessGrowth,
      createChild: this.createChild.bind(this),
    };
  }

  /** Why a search should stop, if an actor's state grows without bound. */
  get growthProblem(): string | undefined {
    return this.actors.find(({ growth }) => growth.problem)?.growth.problem;
  }

  /** Words for the model's own state. */
  allocate(count: number): Int32Array {
    return this.words.subarray(this.wordsUsed, (this.wordsUsed += count));
  }

  address(name: string, tag?: object): Address {
    // An address gets its host when its actor is made.
    return new Address(name, this.wordsUsed++, undefined as unknown as Host, tag);
  }

  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context> {
    const actor = this.add(new TabledActor(this.shared, address, machine, input));
    this.apply(actor.start(input));
    return actor as ActorState as ActorState<Context>;
  }

  rule(actor: number): number {
    return this.words[actor]! & ((1 << RULE_BITS) - 1);
  }

  fire(index: number): void {
    this.next = this.end = 0;
    this.step(this.byIndex[index]!, RULED_TIMER);
    this.deliver();
  }

  freeTimers(): readonly number[] {
    return this.actors.flatMap((actor) => (actor.hasFreeTimers ? actor.timers.free : []));
  }

  fireFree(timer: number): void {
    const position = timer % TIMERS_PER_ACTOR;
    this.next = this.end = 0;
    const actor = this.byFirstTimer.get(timer - position)!;
    this.lastFreeClock = actor.timers.clockAt[position]!;
    this.step(actor, ~position);
    this.deliver();
  }

  send(events: readonly (readonly [Address, EventObject])[]): void {
    if (events.length > 0) this.next = this.end = 0;
    for (const [to, event] of events) this.queue[this.end++] = this.messages.numberOf(to, event);
    this.deliver();
  }

  setVariant(actor: number, variant: number): void {
    this.byIndex[actor]!.variant = variant;
  }

  forEachSymbol(visit: (code: number) => void): void {
    for (const actor of this.actors) actor.forEachSymbol(visit);
  }

  /** In every actor, and in the events that are on their way. */
  substitute(substitution: Substitution): void {
    const { queue } = this;
    for (const actor of this.actors) actor.substitute(substitution);
    for (let at = this.next; at < this.end; at++) queue[at] = this.messages.substitute(queue[at]!, substitution);
  }

  forEachRunningClock(visit: (clock: number) => void): void {
    for (const { timers } of this.actors) for (const clock of timers.clocks) visit(clock);
  }

  describe(): string {
    const texts = this.actors.flatMap(({ self, writer, local }) =>
      local.configuration
        ? `${self.name} ${writer.statesOf(local.configuration)}\n${joined(writer.partsOf(local))}`
        : [],
    );
    return texts.sort().join('\n\n');
  }

  requireRepeatable(): void {
    for (const actor of this.actors) actor.requireRepeatable();
  }

  private add(actor: TabledActor): TabledActor {
    this.actors.push((this.byIndex[actor.self.index] = actor));
    this.byFirstTimer.set(firstFreeTimer(this.rules, actor.self), actor);
    return actor;
  }

  private createChild(parent: Address, id: string, machine: AnyStateMachine): Address {
    if (this.wordsUsed === this.words.length)
      throw cannotCheck(
        parent.name,
        `it uses over ${MAX_CHILDREN} ids for children, the last "${id}". Use an id again once its child has ended, or give none.`,
      );
    const address = new Address(id, this.wordsUsed++, undefined as unknown as Host, undefined, parent);
    this.add(new TabledActor(this.shared, address, machine, undefined, this.byIndex[parent.index]));
    return address;
  }

  private deliver(): void {
    const { queue, byIndex, messages } = this;
    for (; this.next < this.end; this.next++)
      this.step(byIndex[messages.receivers.items[queue[this.next]!]!]!, queue[this.next]!);
  }

  private step(actor: TabledActor, stimulus: number): void {
    const { words } = this;
    const { index } = actor.self;
    const at = actor.entryAt(stimulus);
    const { entries } = actor.steps;
    if (entries[at]! < 0) {
      this.rules.symbols!.choose(~entries[at]!);
      return this.step(actor, stimulus < 0 ? stimulus : this.queue[this.next]!);
    }
    words[index] = entries[at]!;
    this.apply(entries[at + 1]!);
  }

  private apply(list: number): void {
    const { queue } = this;
    const effects = this.messages.effects.items;
    const last = list + effects[list]!;
    if (this.end + effects[list]! > queue.length) throw new Error(ENDLESS_EXCHANGE);
    for (let at = list + 1; at <= last; at++) {
      const effect = effects[at]!;
      if (effect >= 0) queue[this.end++] = effect;
      else if ((~effect & 1) === CLOCK_ENDS) this.onClockEnd?.(~effect >> 1);
      else this.rules.symbols!.learn(~effect >> 1);
    }
  }
}

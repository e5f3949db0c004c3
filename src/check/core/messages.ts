import type { EventObject } from 'xstate';
import type { Address } from '../../kernel/actor.ts';
import type { Outcome } from './actor-stepper.ts';
import { IntList } from './int-list.ts';
import type { LocalWriter } from './local-state.ts';
import type { Symbols } from './network.ts';
import { ListTable } from './tuple-table.ts';
import type { ValueTable } from './value-table.ts';
import { replaced } from './values.ts';

/** Puts other symbols in the place of some. Two with one `id` must do the same. */
export interface Substitution {
  readonly id: number;
  /** Undefined for what is not a symbol. */
  readonly replace: (value: object) => object | undefined;
}

/** The low bits of an effect that is not a message. */
export const FACT = 0;
export const CLOCK_ENDS = 1;

/** Numbers the events that actors send to one another, and the lists of what one step does. */
export class Messages {
  /** By message, the index of its receiver. */
  readonly receivers = new IntList();
  /** A list is its length and then its effects. An effect is a message, or `~(2 * number + kind)`. The empty list is 0. */
  readonly effects = new IntList();
  private readonly symbols: Symbols | undefined;
  private readonly all: {
    readonly to: Address;
    readonly event: EventObject;
    readonly writer: LocalWriter | undefined;
  }[] = [];
  private readonly values: ValueTable;
  private readonly numbers = new Map<string | number, number>();
  private readonly listNumbers = new ListTable();
  private readonly lists = new Map([[0, 0]]);
  private readonly substituted = new Map<string, number>();

  constructor(symbols: Symbols | undefined, values: ValueTable) {
    this.values = values;
    this.symbols = symbols;
    this.effects.push(0);
  }

  eventOf(message: number): EventObject {
    return this.all[message]!.event;
  }

  /** The first of equal events stands for them all. `writer` is the sender's, unless that is trusted. */
  numberOf(to: Address, event: EventObject, writer?: LocalWriter): number {
    const key = writer
      ? `${to.name} ${writer.values.write(`the event ${event.type}`, event)}`
      : this.listNumbers.append(this.listNumbers.append(0, to.index), this.values.numberOf(event));
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.numbers.set(key, (number = this.all.push({ to, event, writer }) - 1));
      this.receivers.push(to.index);
    }
    return number;
  }

  substitute(message: number, { id, replace }: Substitution): number {
    const key = `${message} ${id}`;
    const { to, event, writer } = this.all[message]!;
    if (!this.substituted.has(key)) this.substituted.set(key, this.numberOf(to, replaced(event, replace), writer));
    return this.substituted.get(key)!;
  }

  /** Where the list of a step's effects begins. */
  effectsOf(events: Outcome['events'], endedClocks: readonly number[], writer?: LocalWriter): number {
    const effects = endedClocks.map((clock) => ~(2 * clock + CLOCK_ENDS));
    for (const [to, event] of events) {
      const fact = this.symbols?.factOf(event, to);
      if (fact !== undefined) effects.push(~(2 * fact + FACT));
      if (to !== undefined) effects.push(this.numberOf(to, event, writer));
    }
    const key = effects.reduce((list, effect) => this.listNumbers.append(list, effect), 0);
    if (!this.lists.has(key)) {
      this.lists.set(key, this.effects.length);
      for (const word of [effects.length, ...effects]) this.effects.push(word);
    }
    return this.lists.get(key)!;
  }
}

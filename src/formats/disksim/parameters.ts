import { closest, distance } from 'fastest-levenshtein';
import { grouped, quoted } from '../../common/printable.ts';
import { NS_PER_MS } from '../../common/units.ts';
import { errorAt, type Block, type Entry, type Place, type Value, type Word } from './syntax.ts';

/** A parameter that was read and has no effect. */
export interface Unmodelled {
  readonly parameter: string;
  readonly value: string;
  /** What the model does in its place. */
  readonly instead: string;
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly isWhole?: boolean;
}

export const wholeFrom = (min: number, max = 2 ** 40): Range => ({ min, max, isWhole: true });
export const MILLISECONDS: Range = { min: 0, max: 10_000 };

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const canonical = (key: string): string => key.toLowerCase().replace(/[\s_.-]/g, '');
const shown = (value: Value): string => (value.kind === 'word' ? quoted(value.text) : `a ${value.kind}`);

export function numberOf(value: Value, what: string, { min, max, isWhole }: Range): number {
  const number = value.kind === 'word' && NUMBER.test(value.text) ? Number(value.text) : NaN;
  if (number >= min && number <= max && (!isWhole || Number.isInteger(number))) return number;
  throw errorAt(
    value,
    `${what} must be a ${isWhole ? 'whole ' : ''}number from ${grouped(min)} to ${grouped(max)}, not ${shown(value)}.`,
  );
}

/** One block's parameters. It keeps count of those that were asked for, so that none is passed over in silence. */
export class Parameters {
  readonly block: Block;
  private readonly entries = new Map<string, Entry>();
  private readonly asked = new Map<string, string>();
  private readonly unmodelled: Unmodelled[];

  constructor(value: Value, type: string, unmodelled: Unmodelled[]) {
    if (value.kind !== 'block' || value.type !== type) {
      throw errorAt(
        value,
        `expected a ${type} block, not ${value.kind === 'block' ? quoted(value.type) : shown(value)}. No other kind is modelled.`,
      );
    }
    this.block = value;
    this.unmodelled = unmodelled;
    for (const entry of value.entries) {
      const earlier = this.entries.get(canonical(entry.key));
      if (earlier) throw errorAt(entry, `${quoted(entry.key)} is given on line ${earlier.line} already. Remove one.`);
      this.entries.set(canonical(entry.key), entry);
    }
  }

  placeOf(key: string): Place {
    return this.entries.get(canonical(key)) ?? this.block;
  }

  optional(key: string): Value | undefined {
    this.asked.set(canonical(key), key);
    return this.entries.get(canonical(key))?.value;
  }

  value(key: string): Value {
    const value = this.optional(key);
    if (value !== undefined) return value;
    const slip = [...this.entries].find(([name]) => !this.asked.has(name) && distance(name, canonical(key)) <= 2)?.[1];
    if (slip) throw errorAt(slip, `unknown parameter ${quoted(slip.key)}. Did you mean "${key}"?`);
    throw errorAt(this.block, `this ${this.block.type} block lacks "${key}". Add it.`);
  }

  /** With no `fallback` the parameter must be there. */
  number(key: string, range: Range, fallback?: number): number {
    const value = fallback === undefined ? this.value(key) : this.optional(key);
    return value === undefined ? fallback! : numberOf(value, `"${key}"`, range);
  }

  /** A time, which is 0 if it is left out. */
  ns(key: string): number {
    return Math.round(NS_PER_MS * this.number(key, MILLISECONDS, 0));
  }

  flag(key: string): boolean {
    return this.number(key, wholeFrom(0, 1), 0) === 1;
  }

  word(key: string): Word {
    const value = this.value(key);
    if (value.kind === 'word') return value;
    throw errorAt(value, `"${key}" must be a word, not ${shown(value)}.`);
  }

  choice<const Name extends string>(key: string, names: readonly Name[], fallback?: Name): Name {
    if (fallback !== undefined && this.optional(key) === undefined) return fallback;
    const word = this.word(key);
    const name = names.find((each) => canonical(each) === canonical(word.text));
    if (name !== undefined) return name;
    throw errorAt(word, `"${key}" must be one of ${names.join(', ')}, not ${quoted(word.text)}.`);
  }

  /** Empty if it is left out. */
  list(key: string): readonly Value[] {
    const value = this.optional(key);
    if (value === undefined || value.kind === 'list') return value?.items ?? [];
    throw errorAt(value, `"${key}" must be a list in [ ], not ${shown(value)}.`);
  }

  child(value: Value, type: string): Parameters {
    return new Parameters(value, type, this.unmodelled);
  }

  /** Lists a parameter as not modelled, if it is there. */
  note(key: string, instead: string): void {
    const value = this.optional(key);
    if (value === undefined) return;
    const text = value.kind === 'word' ? value.text : value.kind === 'list' ? '[ … ]' : '{ … }';
    this.unmodelled.push({ parameter: key, value: NUMBER.test(text) ? String(Number(text)) : text, instead });
  }

  /** Notes those of the `others` that nobody asked for, and refuses a parameter that is not among them either. */
  finish(others: Readonly<Record<string, string>> = {}): void {
    for (const [key, instead] of Object.entries(others)) if (!this.asked.has(canonical(key))) this.note(key, instead);
    for (const [name, entry] of this.entries) {
      if (this.asked.has(name)) continue;
      const nearest = this.asked.get(closest(name.slice(0, 100), [...this.asked.keys()]));
      throw errorAt(
        entry,
        `a ${this.block.type} block has no parameter ${quoted(entry.key)}. The nearest is "${nearest}".`,
      );
    }
  }
}

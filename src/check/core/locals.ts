import type { Growth } from './growth.ts';
import { joined, NOT_RUNNING, type LocalState, type LocalWriter } from './local-state.ts';
import { TupleTable } from './tuple-table.ts';
import type { ValueTable } from './value-table.ts';

/** Numbers the local states of one actor, from 0 in the order they are first seen. */
export interface Locals {
  /** `from` is the number of the state before the step, if there was one. */
  numberOf(state: LocalState, from?: number): number;
  stateOf(local: number): LocalState;
  forEachSymbol(local: number, visit: (code: number) => void): void;
}

/** For any chart: each state is kept as the step left it, and is known by its text. */
export class KeptLocals implements Locals {
  readonly growth: Growth;
  private readonly writer: LocalWriter;
  private readonly states: LocalState[] = [];
  private readonly codes: (readonly number[])[] = [];
  private readonly numbers = new Map<string, number>();
  /** The texts of the parts of states, so that a key is a few numbers. */
  private readonly partNumbers = new Map<string, number>();

  constructor(writer: LocalWriter, growth: Growth) {
    this.writer = writer;
    this.growth = growth;
  }

  numberOf(state: LocalState): number {
    const { writer, growth, partNumbers } = this;
    writer.codes = [];
    writer.values.onNumber = growth.noteNumber.bind(growth);
    const parts = writer.partsOf(state, new Map());
    writer.values.onNumber = undefined;
    const texts = [
      state.configuration ? writer.statesOf(state.configuration) : '',
      ...parts.map((part) => joined([part])),
    ];
    const key = texts.map((text) => partNumbers.get(text) ?? partNumbers.set(text, partNumbers.size).size - 1).join();
    if (!this.numbers.has(key)) {
      growth.noteState(state, parts);
      this.numbers.set(key, this.states.push(state) - 1);
      this.codes.push([...new Set(writer.codes)]);
    }
    return this.numbers.get(key)!;
  }

  stateOf(local: number): LocalState {
    return this.states[local]!;
  }

  forEachSymbol(local: number, visit: (code: number) => void): void {
    for (const code of this.codes[local]!) visit(code);
  }
}

const CACHED_STATES = 1 << 12;

type Context = Record<string, unknown>;

/**
 * For a trusted chart, which may have many millions of states: each is a tuple outside the JavaScript heap. Its words are the
 * active states with their timers, and then the value of each key of the context that is not a fixed input.
 */
export class PackedLocals implements Locals {
  private readonly values: ValueTable;
  private readonly first: Context;
  private readonly keys: readonly string[];
  private readonly tuples: TupleTable;
  /** A trusted chart's timers follow from its active states. */
  private readonly controls: Omit<LocalState, 'context'>[] = [];
  private readonly controlNumbers = new Map<string, number>();
  private readonly cachedLocals = new Int32Array(CACHED_STATES).fill(-1);
  private readonly cachedStates: LocalState[] = Array.from({ length: CACHED_STATES }, () => NOT_RUNNING);

  /** `keys` are those of the first context that may change. */
  constructor(values: ValueTable, first: object, keys: readonly string[]) {
    this.values = values;
    this.first = { ...first };
    this.keys = keys;
    this.tuples = new TupleTable(1 + keys.length);
  }

  numberOf({ configuration, context, children, timers }: LocalState, from?: number): number {
    const { values, keys, tuples, controlNumbers } = this;
    const { text } = configuration!;
    if (!controlNumbers.has(text))
      controlNumbers.set(text, this.controls.push({ configuration, children, timers }) - 1);
    tuples.key[0] = controlNumbers.get(text)!;
    for (let index = 0; index < keys.length; index++) {
      const value = (context as Context)[keys[index]!];
      const before = from === undefined ? -1 : tuples.word(from, 1 + index);
      tuples.key[1 + index] = before >= 0 && values.values[before] === value ? before : values.numberOf(value);
    }
    return tuples.intern();
  }

  stateOf(local: number): LocalState {
    const slot = local & (CACHED_STATES - 1);
    if (this.cachedLocals[slot] === local) return this.cachedStates[slot]!;
    const { keys, tuples } = this;
    const context = { ...this.first };
    for (let index = 0; index < keys.length; index++)
      context[keys[index]!] = this.values.values[tuples.word(local, 1 + index)];
    const { configuration, children, timers } = this.controls[tuples.word(local, 0)]!;
    this.cachedLocals[slot] = local;
    return (this.cachedStates[slot] = { configuration, context, children, timers });
  }

  forEachSymbol(local: number, visit: (code: number) => void): void {
    for (let word = 1; word <= this.keys.length; word++)
      for (const code of this.values.codes[this.tuples.word(local, word)]!) visit(code);
  }
}

import type { Symbols } from './network.ts';
import { ListTable } from './tuple-table.ts';
import { StatefulPort } from './values.ts';

const LIST = -1;
const OBJECT = -2;
const PORT = -3;

const NO_CODES: readonly number[] = [];

/**
 * Numbers the values of trusted charts, whose lists and plain objects never change and are compared only by what they hold.
 * The first of equal values stands for them all. Anything else, such as an actor or a request, is only equal to itself.
 */
export class ValueTable {
  readonly values: unknown[] = [];
  /** By value, the codes of the symbols in it. */
  readonly codes: (readonly number[])[] = [];
  private readonly symbols: Symbols | undefined;
  /** For each value that is kept, and each of its parts. */
  private readonly numbers = new Map<unknown, number>();
  private readonly structures = new ListTable();
  private readonly byStructure = new Map<number, number>();

  constructor(symbols: Symbols | undefined) {
    this.symbols = symbols;
  }

  numberOf(value: unknown): number {
    const known = this.numbers.get(value);
    if (known !== undefined) return known;
    const { structures } = this;
    const kind = Array.isArray(value)
      ? LIST
      : value instanceof StatefulPort
        ? PORT
        : value?.constructor === Object
          ? OBJECT
          : undefined;
    if (kind === undefined) return this.add(value, []);
    let parts: readonly unknown[] = kind === PORT ? (value as StatefulPort).contents : (value as unknown[]);
    if (kind === OBJECT) {
      const pairs = [];
      for (const key in value as object) pairs.push(key, (value as Record<string, unknown>)[key]);
      parts = pairs;
    }
    let structure = structures.append(0, kind);
    for (let index = 0; index < parts.length; index++)
      structure = structures.append(structure, this.numberOf(parts[index]));
    let number = this.byStructure.get(structure);
    if (number === undefined) this.byStructure.set(structure, (number = this.add(value, parts)));
    return number;
  }

  private add(value: unknown, parts: readonly unknown[]): number {
    const own = typeof value === 'object' && value !== null ? this.symbols?.codeOf(value) : undefined;
    const codes = parts.flatMap((part) => {
      const number = this.numberOf(part);
      this.numbers.set(part, number);
      return this.codes[number]!;
    });
    this.codes.push(own === undefined ? (codes.length === 0 ? NO_CODES : [...new Set(codes)]) : [own]);
    this.numbers.set(value, this.values.length);
    return this.values.push(value) - 1;
  }
}

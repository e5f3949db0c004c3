import { quoted } from '../../common/printable.ts';
import { parseDecimal, wholeNumberFlaw } from '../cells.ts';

/** The cause and the remedy. Whoever catches it knows the file and the line. */
export class BadRow extends Error {}

/** How a file's rows are cut into cells. */
export interface Dialect {
  /** Each of these characters parts two cells. */
  readonly separators: string;
  /** Whether two separators in a row have an empty cell between them, as under a header, or count as one. */
  readonly keepsEmptyCells: boolean;
}

const BLANKS = ' \t\v\f\u00a0';

/** For formats with fixed columns. Commas are tried as decimal marks first, since a number cut in two may still fit. */
export const FIXED_DIALECTS: readonly Dialect[] = [
  { separators: `${BLANKS};|`, keepsEmptyCells: false },
  { separators: `${BLANKS};|,`, keepsEmptyCells: false },
];

export const HEADED_DIALECTS: readonly Dialect[] = [
  ...[';', '\t', '|', ','].map((separators) => ({ separators, keepsEmptyCells: true })),
  ...FIXED_DIALECTS,
];

const MAX_CELLS = 1024;
/** A double holds any number of this many digits exactly. */
const EXACT_DIGITS = 15;
const [TAB, SPACE, QUOTE, HASH, SLASH, ZERO, NO_BREAK_SPACE, BYTE_ORDER_MARK] = [9, 32, 34, 35, 47, 48, 0xa0, 0xfeff];

const isBlank = (code: number): boolean =>
  code === SPACE || code === TAB || code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK;

/** The cells of one line after another. It notes where they lie and copies nothing, since a trace has millions. */
export class Row {
  text = '';
  count = 0;
  readonly starts = new Int32Array(MAX_CELLS);
  readonly ends = new Int32Array(MAX_CELLS);
  private readonly isSeparator = new Uint8Array(2 ** 16);
  private readonly keepsEmptyCells: boolean;

  constructor({ separators, keepsEmptyCells }: Dialect) {
    for (const separator of separators) this.isSeparator[separator.charCodeAt(0)] = 1;
    this.keepsEmptyCells = keepsEmptyCells;
  }

  split(text: string): this {
    const { isSeparator, keepsEmptyCells, starts, ends } = this;
    const { length } = text;
    let count = 0;
    let filled = 0;
    for (let at = 0; at < length && count < MAX_CELLS; at++) {
      const code = text.charCodeAt(at);
      if (isSeparator[code] === 1 ? !keepsEmptyCells : isBlank(code)) continue;
      if (code <= SLASH && at > 0 && this.beginsComment(text, at)) break;
      let start = at;
      let end = code === QUOTE ? closingQuote(text, at) : -1;
      if (end >= 0) [start, at] = [at + 1, end];
      while (at < length && isSeparator[text.charCodeAt(at)] === 0) at++;
      if (end < 0) end = at;
      while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
      while (code === QUOTE && start < end && isBlank(text.charCodeAt(start))) start++;
      if (start === end && !keepsEmptyCells) continue;
      starts[count] = start;
      ends[count++] = end;
      if (start < end) filled = count;
    }
    this.text = text;
    this.count = filled;
    // A spreadsheet that was not told the separator keeps the whole row in one quoted cell.
    const isWrapped = filled === 1 && text.charCodeAt(0) === QUOTE && starts[0]! > 0 && !this.cell(0).includes('"');
    return isWrapped ? this.split(this.cell(0)) : this;
  }

  cell(index: number): string {
    return index < this.count ? this.text.slice(this.starts[index], this.ends[index]) : '';
  }

  cells(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.cell(index));
  }

  /** Makes one cell of the one at `index` and the `more` that follow it. */
  joinCells(index: number, more: number): void {
    this.starts.copyWithin(index + 1, index + 1 + more, this.count);
    this.ends.copyWithin(index, index + more, this.count);
    this.count -= more;
  }

  /** `columns` is for the message. */
  demandCells(min: number, max: number, columns: string): void {
    if (this.count >= min && this.count <= max) return;
    const [flaw, remedy] =
      this.count < min
        ? ['is cut short', 'Complete']
        : ['has too many columns', 'Remove any thousands separator, or correct'];
    throw new BadRow(`the row ${quoted(this.cells().join(' '))} ${flaw} for ${columns}. ${remedy} or remove the row.`);
  }

  /** A whole number, 0 or more. `noun` is for the message. */
  whole(index: number, noun: string): number {
    const { text } = this;
    const start = this.starts[index]!;
    const end = this.ends[index]!;
    let value = 0;
    let at = start;
    for (; at < end; at++) {
      const digit = text.charCodeAt(at) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    if (at === end && end > start && end - start <= EXACT_DIGITS) return value;

    const cell = this.cell(index);
    value = parseDecimal(cell);
    const flaw = wholeNumberFlaw(cell, value) ?? (value > Number.MAX_SAFE_INTEGER ? 'is too large' : undefined);
    if (flaw === undefined) return Math.abs(value);
    throw new BadRow(
      `the ${noun} ${quoted(cell)} ${flaw}. Write it as a whole number in plain digits, or remove the row.`,
    );
  }

  /** Any number, 0 or more. */
  decimal(index: number, noun: string): number {
    const value = parseDecimal(this.cell(index));
    if (value >= 0 && value <= Number.MAX_SAFE_INTEGER) return value;
    const flaw = value < 0 ? 'is negative' : value > 0 ? 'is too large' : 'is not a number';
    throw new BadRow(`the ${noun} ${quoted(this.cell(index))} ${flaw}. Correct or remove the row.`);
  }

  private beginsComment(text: string, at: number): boolean {
    const isMarked = text.charCodeAt(at) === HASH || text.startsWith('// ', at);
    return isMarked && !this.keepsEmptyCells && isBlank(text.charCodeAt(at - 1));
  }
}

/** Inside quotes, a quote is written twice. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

import { distance } from 'fastest-levenshtein';
import { canonical, spelled, suggest } from '../common/fields.ts';
import { grouped, quoted } from '../common/printable.ts';
import { isComment, mayGroupThousands, parseDecimal } from './cells.ts';
import { fileError } from './file-error.ts';
import type { FileReader } from './file-reader.ts';
import { readLines } from './text.ts';

const MAX_BYTES = 2 ** 30;
const MAX_TITLE_ROWS = 20;

export interface NamedRows {
  /** A cell is text with its unit, as it would be written in YAML, or a number if it has none. */
  readonly rows: Record<string, string | number>[];
  readonly lines: number[];
}

interface Column {
  readonly key: string;
  readonly unit: string | undefined;
}

interface Heading {
  readonly separator: string | RegExp;
  /** Undefined for a column that is none of the keys. */
  readonly columns: readonly (Column | undefined)[];
  readonly others: readonly string[];
}

/** A separator with an odd number of quotes after it is inside a cell. */
function splitOutsideQuotes(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let [end, isInside] = [text.length, false];
  for (let at = end - 1; at >= 0; at--) {
    if (text[at] === '"') isInside = !isInside;
    if (text[at] !== separator || isInside) continue;
    pieces.push(text.slice(at + 1, end));
    end = at;
  }
  return [text.slice(0, end), ...pieces.reverse()];
}

function cellsOf(text: string, separator: string | RegExp): string[] {
  if (separator instanceof RegExp) return text.trim().split(separator);
  const pieces = text.includes('"') ? splitOutsideQuotes(text, separator) : text.split(separator);
  return pieces.map((cell) =>
    cell
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .trim(),
  );
}

/** `ioTime`, `io time (ms)`, `IO_TIME [ms]` or `ioTime_ms`. */
function columnOf(name: string, keys: readonly string[]): Column | undefined {
  const [, stem = name, unit] =
    /^(.+?)(?:\s*[([](.+)[)\]]|_([^_]+))$/.exec(name)?.filter((part) => part !== undefined) ?? [];
  const whole = spelled(name, keys);
  if (whole) return { key: whole, unit: undefined };
  const key = spelled(stem, keys);
  return key === undefined ? undefined : { key, unit };
}

function headingOf(text: string, keys: readonly string[]): Heading | undefined {
  const candidates = ['\t', ';', '|', ',', /\s+/].map((separator) => {
    const names = cellsOf(text.replace(/^\s*#/, ''), separator);
    const columns = names.map((name) => columnOf(name, keys));
    return { separator, columns, others: names.filter((_, index) => columns[index] === undefined) };
  });
  return (
    candidates.find(({ columns }) => columns.filter(Boolean).length >= Math.min(2, keys.length)) ??
    candidates.find(({ columns }) => columns.length === 1 && columns[0] !== undefined)
  );
}

/** A table whose heading names some of `keys`. Rows above the heading are titles, and other columns are notes. */
export async function readNamedRows(
  files: FileReader,
  path: string,
  keys: readonly string[],
  maxRows: number,
): Promise<NamedRows> {
  const table: NamedRows = { rows: [], lines: [] };
  const noHeading = `no row names the columns. Begin with one such as "${keys.join(',')}", and give a unit in each cell, or in brackets after the name.`;
  let heading: Heading | undefined;
  let titles = 0;
  await readLines(files, path, MAX_BYTES, (text, line) => {
    if (/^[\s,;|]*$/.test(text)) return;
    if (heading === undefined) {
      heading = headingOf(text, keys);
      if (heading === undefined && !isComment(text) && ++titles > MAX_TITLE_ROWS) throw fileError(path, noHeading);
      // A misspelt key that has a default must not pass for a column of notes.
      const slip = heading?.others.find((name) =>
        keys.some((key) => distance(canonical(name), canonical(key)) <= key.length / 2.5),
      );
      if (slip !== undefined)
        throw fileError(path, `the column ${quoted(slip)} is unknown. ${suggest(slip, keys)}`, line);
      return;
    }
    if (isComment(text)) return;
    if (table.rows.length === maxRows)
      throw fileError(path, `there are more rows than the limit of ${grouped(maxRows)}.`, line);
    const cells = cellsOf(text, heading.separator);
    const extra = cells.slice(heading.columns.length).find((cell) => cell !== '');
    if (extra !== undefined)
      throw fileError(
        path,
        `the cell ${quoted(extra)} is under no heading. Put a number with a decimal comma in quotes.`,
        line,
      );
    const row: NamedRows['rows'][number] = {};
    heading.columns.forEach((column, index) => {
      const cell = cells[index];
      if (column === undefined || cell === undefined || cell === '') return;
      const number = parseDecimal(cell);
      if (column.unit === undefined && mayGroupThousands(cell))
        throw fileError(
          path,
          `${quoted(cell)} has either a fraction or a thousands separator. Write plain digits, and its unit if it has one.`,
          line,
        );
      row[column.key] = Number.isNaN(number) ? cell : column.unit === undefined ? number : `${cell} ${column.unit}`;
    });
    table.rows.push(row);
    table.lines.push(line);
  });
  if (heading === undefined) throw fileError(path, noHeading);
  if (table.rows.length === 0)
    throw fileError(path, 'there is no row under the heading. Check that the file was saved in full.');
  return table;
}

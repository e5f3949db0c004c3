import { parseDecimal } from '../cells.ts';
import { mostly, PICTURE_TYPE, type Column, type ColumnLayout } from './layout.ts';

const FRAME_SECTION = /^(?:frame|packet)$/i;
const OTHER_SECTION = /^(?:side_dat(?:a|um)|stream|program|format)$/i;
const SIZE_NAME = /^pkt[ _-]?size$/i;
const TIME_NAME = /^(?:(?:pkt_)?[pd]ts|best_effort_timestamp)[ _-]?time$/i;
/** With fewer rows, real sizes may rise throughout by chance. */
const MIN_ROWS_FOR_TREND = 12;

/** ffprobe prints side data and stream details on lines of their own between and after the frames. */
export function isOtherSection(cells: readonly string[]): boolean {
  return OTHER_SECTION.test(cells[0] ?? '');
}

/** Whether the rows are ffprobe's beyond doubt, whether or not their columns can be told apart. */
export function bearsFfprobeMarks(rows: readonly string[][], header: readonly string[]): boolean {
  return header.some((name) => SIZE_NAME.test(name)) || mostly(rows, ([first = '']) => FRAME_SECTION.test(first));
}

/** ffprobe writes no header and orders the columns itself, so their content has to tell them apart. */
export function ffprobeLayout(
  rows: readonly string[][],
  header: readonly string[],
  named: boolean,
): ColumnLayout | undefined {
  const certain = named || bearsFfprobeMarks(rows, header);
  const table = transposed(rows);
  const columns = columnsFromHeader(header, table) ?? columnsFromContent(table, certain);
  if (columns === undefined) return undefined;
  if (!certain && !columns.includes('type') && !isBareTimeAndSize(columns, table)) return undefined;
  const required = columns.findLastIndex((column) => column !== 'other') + 1;
  return { format: 'ffprobe-csv', columns, required, sizeUnit: 'byte', timeUnitMs: 1000 };
}

function transposed(rows: readonly string[][]): string[][] {
  const table: string[][] = [];
  while (mostly(rows, (cells) => cells.length > table.length)) {
    table.push(rows.flatMap((cells) => cells[table.length] ?? []));
  }
  return table;
}

function columnsFromHeader(header: readonly string[], table: readonly string[][]): Column[] | undefined {
  const prefixed = mostly(table[0] ?? [], (cell) => FRAME_SECTION.test(cell));
  const unnamedPrefix = prefixed && !/^(?:frame|packet|section|record|kind|type)$/i.test(header[0] ?? '');
  const names = unnamedPrefix && header.length < table.length ? ['section', ...header] : header;
  const size = names.findIndex((name) => SIZE_NAME.test(name));
  // Numbers beyond the last name mean that the names do not line up with the cells.
  const misaligned = table.slice(names.length).some((cells) => mostly(cells, (cell) => parseDecimal(cell) >= 0));
  if (size < 0 || size >= table.length || misaligned) return undefined;
  const time = names.findIndex((name) => TIME_NAME.test(name));
  return labelled(table, size, time);
}

function columnsFromContent(table: readonly string[][], certain: boolean): Column[] | undefined {
  const numeric = table
    .map((cells, index) => ({ index, values: cells.map(parseDecimal).filter((value) => !Number.isNaN(value)), cells }))
    .filter(({ values, cells }) => 2 * values.length >= cells.length);
  const times = numeric.filter(({ cells }) => mostly(cells, (cell) => /[.,]\d*[1-9]|[.,]\d{6}$/.test(cell)));
  const varies = ({ values }: { values: number[] }): boolean => values.some((value) => value !== values[0]);

  let sizes = numeric.filter((column) => !times.includes(column));
  // Flags, picture dimensions, counters and offsets are whole numbers too.
  if (sizes.length > 1) sizes = sizes.filter(({ values }) => values.some((value) => value > 1));
  if (sizes.length > 1 && certain) {
    sizes = sizes.filter(
      (column) => column.values.length < MIN_ROWS_FOR_TREND || (varies(column) && !rises(column.values)),
    );
  }
  const [size, ...rivals] = sizes;
  if (size === undefined || rivals.length > 0) return undefined;
  return labelled(table, size.index, (times.find(varies) ?? times[0])?.index ?? -1);
}

function labelled(table: readonly string[][], size: number, time: number): Column[] {
  const type = table.findIndex((cells) => mostly(cells, (cell) => PICTURE_TYPE.test(cell)));
  return table.map((_, index) => {
    if (index === size) return 'size';
    if (index === time) return 'time';
    return index === type ? 'type' : 'other';
  });
}

/** With neither prefix nor type, only rising six-decimal times beside sizes that do not rise mark a table as ffprobe's. */
function isBareTimeAndSize(columns: readonly Column[], table: readonly string[][]): boolean {
  const times = table[columns.indexOf('time')] ?? [];
  const sizes = table[columns.indexOf('size')] ?? [];
  const sixDecimals = mostly(times, (cell) => /[.,]\d{6}$/.test(cell));
  return columns.length === 2 && sixDecimals && rises(times.map(parseDecimal)) && !rises(sizes.map(parseDecimal));
}

function rises(values: readonly number[]): boolean {
  return values.every((value, index) => !(value <= (values[index - 1] ?? -Infinity)));
}

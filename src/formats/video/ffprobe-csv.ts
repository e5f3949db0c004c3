import { parseDecimal } from '../cells.ts';
import { mostly, PICTURE_TYPE, type Column, type ColumnLayout } from './layout.ts';

const FRAME_SECTION = /^(?:frame|packet)$/i;
const OTHER_SECTION = /^(?:side_dat(?:a|um)|subtitle|stream|program|format)$/i;
const SIZE_NAME = /^pkt[ _-]?size$/i;
const TIME_NAME = /^(?:(?:pkt_)?[pd]ts|best_effort_timestamp)[ _-]?time$/i;
/** With fewer rows, real sizes may rise throughout by chance. */
const MIN_ROWS_FOR_TREND = 12;

/** H.264 and HEVC show a frame at most this many places from where it is stored. */
const MAX_REORDERING = 16;

/** A row's cells without side data. None are left of a row of another section, or of one marked as another stream's. */
export function videoCells(cells: string[]): string[] {
  const [first = '', second = ''] = cells;
  const isOther = FRAME_SECTION.test(first) ? /^(?:audio|subtitle|data)$/i.test(second) : /^audio$/i.test(first);
  if (isOther || OTHER_SECTION.test(first)) return [];
  const side = cells.findIndex((cell) => /^side_dat(?:a|um)$/i.test(cell));
  return side < 0 ? cells : cells.slice(0, side);
}

/** A row of `-show_frames` or `-show_packets`, which has every column. */
export const isFullRow = (cells: readonly string[]): boolean =>
  cells.length >= 11 && cells.slice(0, 2).some((cell) => /^video$/i.test(cell));

/** Whether the rows are ffprobe's beyond doubt, whether or not their columns can be told apart. */
export function bearsFfprobeMarks(rows: readonly string[][], header: readonly string[]): boolean {
  return (
    header.some((name) => SIZE_NAME.test(name)) ||
    mostly(rows, (cells) => FRAME_SECTION.test(cells[0] ?? '') || /^video$/i.test(cells[0] ?? ''))
  );
}

/** ffprobe writes no header and orders the columns itself, so their content has to tell them apart. */
export function ffprobeLayout(
  rows: readonly string[][],
  header: readonly string[],
  named: boolean,
): ColumnLayout | undefined {
  const certain = named || bearsFfprobeMarks(rows, header);
  // Audio frames have no picture type, and may outnumber the video's. They must not shape the layout that refuses them.
  const typed = rows.filter((cells) => cells.some((cell) => PICTURE_TYPE.test(cell)));
  const table = transposed(typed.length > 0 ? typed : rows);
  const columns = columnsFromHeader(header, table) ?? columnsOfFullRows(table) ?? columnsFromContent(table, certain);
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

/** The versions of ffprobe differ in their columns, so the size is counted back from the flags or the picture type. */
function columnsOfFullRows(table: readonly string[][]): Column[] | undefined {
  const first = table.map(([cell = '']) => cell);
  if (!isFullRow(first)) return undefined;
  const kind = first.findIndex((cell) => /^video$/i.test(cell));
  const flags = first.findIndex((cell) => /^[K_][D_][C_]?$/i.test(cell));
  const type = first.findIndex((cell) => PICTURE_TYPE.test(cell));
  // Between them are the width, height, pixel format and aspect ratio, and in later versions four crops.
  const size = flags >= 0 ? flags - 2 : type - (type - kind > 20 ? 9 : 5);
  if (size - kind < (flags >= 0 ? 8 : 12)) return undefined;
  // Times in seconds alternate with times in ticks, which a spreadsheet may have given thousands separators.
  const firstTime = kind + (flags >= 0 ? 3 : 4);
  const seconds = table.map((cells, index) => ([0, 2, 4].includes(index - firstTime) ? cells : []));
  return labelled(table, size, timeColumn(seconds)).with(kind + 1, 'stream');
}

const numbersIn = (cells: readonly string[]): number[] =>
  cells.map(parseDecimal).filter((value) => !Number.isNaN(value));
const varies = (values: readonly number[]): boolean => values.some((value) => value !== values[0]);
const holdsTimes = (cells: readonly string[]): boolean =>
  mostly(
    cells.filter((cell) => !/^N\/A$/i.test(cell)),
    (cell) => /[.,]\d*[1-9]|[.,]\d{6}$/.test(cell),
  );

/** The first column of times that vary, unless it lacks some and a later one has them all. */
function timeColumn(table: readonly string[][]): number {
  const times = table.filter(holdsTimes);
  const varying = times.filter((cells) => varies(numbersIn(cells)));
  const whole = varying.find((cells) => numbersIn(cells).length === cells.length && climbs(numbersIn(cells)));
  const first = varying[0] ?? times[0] ?? [];
  return table.indexOf(numbersIn(first).length === first.length ? first : (whole ?? first));
}

function columnsFromContent(table: readonly string[][], certain: boolean): Column[] | undefined {
  const numeric = table
    .map((cells, index) => ({ index, values: numbersIn(cells), cells }))
    .filter(({ values, cells }) => 2 * values.length >= cells.length);

  let sizes = numeric.filter(({ cells }) => !holdsTimes(cells));
  // A packet has no flag in digits, so small numbers that come first are the indexes of streams.
  const isPacket = /^packet$/i.test(table[0]?.[0] ?? '');
  const stream = sizes
    .slice(0, -1)
    .find(
      ({ index, values }) =>
        isPacket && index === numeric[0]?.index && values.every((value) => value < 16) && !climbs(values),
    );
  // Flags, picture dimensions, counters and positions are whole numbers too.
  if (sizes.length > 1) sizes = sizes.filter((column) => column !== stream && column.values.some((value) => value > 1));
  if (sizes.length > 1 && certain)
    sizes = sizes.filter(({ values }) => values.length < MIN_ROWS_FOR_TREND || (varies(values) && !climbs(values)));
  const [size, ...rivals] = sizes;
  if (size === undefined || rivals.length > 0) return undefined;
  if (size.values.length >= MIN_ROWS_FOR_TREND && climbs(size.values)) return undefined;
  const columns = labelled(table, size.index, timeColumn(table));
  return stream ? columns.with(stream.index, 'stream') : columns;
}

function labelled(table: readonly string[][], size: number, time: number): Column[] {
  const type = table.findIndex((cells) => mostly(cells, (cell) => PICTURE_TYPE.test(cell)));
  return table.map((_, index) => {
    if (index === size) return 'size';
    if (index === time) return 'time';
    return index === type ? 'type' : 'other';
  });
}

/** With neither prefix nor type, only climbing six-decimal times beside sizes that do not rise mark a table as ffprobe's. */
function isBareTimeAndSize(columns: readonly Column[], table: readonly string[][]): boolean {
  const times = table[columns.indexOf('time')] ?? [];
  const sizes = table[columns.indexOf('size')] ?? [];
  const sixDecimals = mostly(times, (cell) => /[.,]\d{6}$|^N\/A$/i.test(cell));
  return columns.length === 2 && sixDecimals && climbs(numbersIn(times)) && !rises(sizes.map(parseDecimal));
}

/** Whether the values rise but for the reordering of B frames, as times, counters and positions in a file do. */
function climbs(values: readonly number[]): boolean {
  const reach = Math.min(MAX_REORDERING, Math.max(2, values.length / 3));
  const sorted = values.toSorted((a, b) => a - b);
  return rises(sorted) && values.every((value, row) => Math.abs(sorted.indexOf(value) - row) <= reach);
}

function rises(values: readonly number[]): boolean {
  return values.every((value, index) => !(value <= (values[index - 1] ?? -Infinity)));
}

import { parseDecimal } from '../cells.ts';
import type { VideoFormat } from './listing.ts';

export type TableFormat = Exclude<VideoFormat, 'ffprobe-json' | 'ffprobe-keys' | 'movie'>;
export type Column = 'frame' | 'type' | 'time' | 'size' | 'psnr' | 'stream' | 'other';

export interface ColumnLayout {
  format: TableFormat;
  columns: readonly Column[];
  /** How many leading columns every row has. */
  required: number;
  sizeUnit: 'bit' | 'byte';
  timeUnitMs: number;
}

export const PICTURE_TYPE = /^(?:I|P|B|IDR|PB|S|SI|SP|BI|\?)$/i;

type LibraryFormat = Exclude<TableFormat, 'ffprobe-csv'>;

const LIBRARY_LAYOUTS: Record<LibraryFormat, Omit<ColumnLayout, 'format' | 'timeUnitMs'>> = {
  'tu-berlin-verbose': { columns: ['frame', 'type', 'time', 'size'], required: 4, sizeUnit: 'byte' },
  'tu-berlin-terse': { columns: ['size'], required: 1, sizeUnit: 'byte' },
  'asu-verbose': {
    columns: ['frame', 'time', 'type', 'size', 'psnr', 'psnr', 'psnr', 'other'],
    required: 7,
    sizeUnit: 'bit',
  },
  'asu-terse': { columns: ['size', 'psnr'], required: 2, sizeUnit: 'bit' },
};

const isNumber = (cell = ''): boolean => !Number.isNaN(parseDecimal(cell));
const isType = (cell = ''): boolean => PICTURE_TYPE.test(cell);
const isPsnr = (cell: string): boolean =>
  /^inf$/i.test(cell) || (/^[1-9]\d*[.,]/.test(cell) && parseDecimal(cell) >= 10 && parseDecimal(cell) < 200);

const SIGNATURES: [LibraryFormat, (cells: readonly string[]) => boolean][] = [
  [
    'tu-berlin-verbose',
    (cells) => cells.length === 4 && Number.isInteger(parseDecimal(cells[0] ?? '')) && isType(cells[1]),
  ],
  ['asu-verbose', (cells) => [7, 8].includes(cells.length) && isNumber(cells[0]) && isType(cells[2])],
  // Two columns of numbers could be anything, so both must be believable: whole bytes in bits, and decibels.
  [
    'asu-terse',
    ([size = '', psnr = '', ...rest]) =>
      rest.length === 0 && Number(size.replace(/[.,](?=\d{3}\b)/g, '')) % 8 === 0 && isPsnr(psnr),
  ],
  ['tu-berlin-terse', (cells) => cells.length === 1],
];

/** At least half, so that a damaged row is reported by its line and does not hide the format. */
export function mostly<Row>(rows: readonly Row[], holds: (row: Row) => boolean): boolean {
  return rows.length > 0 && 2 * rows.filter(holds).length >= rows.length;
}

export function detectLibraryFormat(rows: readonly string[][]): LibraryFormat | undefined {
  return SIGNATURES.find(([, fits]) => mostly(rows, fits))?.[0];
}

/** A verbose trace whose columns were moved or added to, under a header that names them with their units. */
export function layoutFromHeader(header: string, rows: readonly string[][]): ColumnLayout | undefined {
  const names = header.split(/[\t,;|]|\s{2}/).filter((name) => /\w/.test(name));
  const position = (pattern: RegExp): number => names.findIndex((name) => pattern.test(name));
  const size = position(/^\W*(?:frame\W?)?(?:size|length)[\W_]+(?:bit|byte)/i);
  const time = position(/^\W*time[\W_]+ms/i);
  const type = position(/type/i);
  const required = Math.max(size, time, type) + 1;
  const agrees = (cells: readonly string[]): boolean =>
    cells.length >= required && cells.length <= names.length && isType(cells[type]) && isNumber(cells[time]);
  if (size < 0 || !mostly(rows, agrees)) return undefined;

  const columns = names.map((name): Column => (/psnr/i.test(name) ? 'psnr' : 'other'));
  columns[size] = 'size';
  columns[time] = 'time';
  columns[type] = 'type';
  const bits = /bit/i.test(names[size] ?? '');
  const format = bits ? 'asu-verbose' : 'tu-berlin-verbose';
  const width = columns.findLastIndex(
    (column, index) => column !== 'other' && mostly(rows, (row) => row.length > index),
  );
  return { format, columns, required: width + 1, sizeUnit: bits ? 'bit' : 'byte', timeUnitMs: 1 };
}

/** An ASU trace whose quality columns were removed is readable once its format is named. */
export function libraryLayout(format: LibraryFormat, rows: readonly string[][]): ColumnLayout {
  const layout = { ...LIBRARY_LAYOUTS[format], format, timeUnitMs: 1 };
  const reaches = (width: number): boolean => mostly(rows, (cells) => cells.length >= width);
  while (layout.columns[layout.required - 1] === 'psnr' && !reaches(layout.required)) layout.required--;
  return layout;
}

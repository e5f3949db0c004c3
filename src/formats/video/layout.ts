import { parseDecimal } from '../cells.ts';
import type { VideoFormat } from './listing.ts';

export type TableFormat = Exclude<VideoFormat, 'ffprobe-json'>;
export type Column = 'frame' | 'type' | 'time' | 'size' | 'psnr' | 'other';

export interface Layout {
  format: TableFormat;
  columns: readonly Column[];
  /** How many leading columns every row has. */
  required: number;
  sizeUnit: 'bit' | 'byte';
  timeUnitMs: number;
}

export const PICTURE_TYPE = /^(?:I|P|B|IDR|PB|S|SI|SP|BI|\?)$/i;

type LibraryFormat = Exclude<TableFormat, 'ffprobe-csv'>;

const LIBRARY_LAYOUTS: Record<LibraryFormat, Omit<Layout, 'format' | 'timeUnitMs'>> = {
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

const SIGNATURES: [LibraryFormat, (cells: readonly string[]) => boolean][] = [
  ['tu-berlin-verbose', (cells) => cells.length === 4 && /^\d+(?:[.,]0+)?$/.test(cells[0] ?? '') && isType(cells[1])],
  ['asu-verbose', (cells) => [7, 8].includes(cells.length) && isNumber(cells[0]) && isType(cells[2])],
  // Two columns of numbers could be anything, so both must be believable: whole bytes in bits, and decibels.
  [
    'asu-terse',
    ([size = '', psnr = '', ...rest]) =>
      rest.length === 0 &&
      Number(size.replace(/[.,](?=\d{3}\b)/g, '')) % 8 === 0 &&
      /^(?:[1-9]\d|1\d\d)[.,]\d+$|^inf$/i.test(psnr),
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

/** An ASU trace whose quality columns were removed is readable once its format is named. */
export function libraryLayout(format: LibraryFormat, rows: readonly string[][]): Layout {
  const layout = { ...LIBRARY_LAYOUTS[format], format, timeUnitMs: 1 };
  const reaches = (width: number): boolean => mostly(rows, (cells) => cells.length >= width);
  while (layout.columns[layout.required - 1] === 'psnr' && !reaches(layout.required)) layout.required--;
  return layout;
}

import type { InputError } from '../../common/errors.ts';
import { quoted } from '../../common/printable.ts';
import { fileError, WrongKindError } from '../file-error.ts';
import { bearsFfprobeMarks, ffprobeLayout, isFullRow } from './ffprobe-csv.ts';
import {
  detectLibraryFormat,
  layoutFromHeader,
  libraryLayout,
  mostly,
  PICTURE_TYPE,
  type ColumnLayout,
  type TableFormat,
} from './layout.ts';
import { FFPROBE_COMMAND, VIDEO_FORMATS } from './listing.ts';

export interface Row {
  text: string;
  line: number;
  cells: string[];
}

/** The top of a table: what stands above the frames, and the first frames. */
export interface Opening {
  titles: Row[];
  /** The last comment above the frames, which may name the columns. */
  lastRemark?: Row;
  rows: Row[];
}

/** Starts like a number and is no date or time of day, or marks a missing number. */
const FIGURE = /^(?:[-+−]?[.,]?\p{Nd}(?![\d.]*(?::|[-/]\d+[-/]))|(?:n\/?a|nan|null|-?inf(?:inity)?)$|#)/iu;
/** How ffprobe prints a time that is no whole second. */
const SIX_DECIMALS = /\.(?!0{6})\d{6}$/;
const BLOCK_WORD = /^(?:r|w|read|write|iolog|[rw][abs]+)$/i;
/** With fewer rows, sizes in bytes may all be multiples of eight by chance. */
const MIN_ROWS_FOR_UNIT = 8;
const UNIT_REMEDY =
  'Name the format with --format, or with `format` in the stream group: the asu formats count bits, the others bytes.';

/** Tells a frame, even a damaged one, from a title, so that a bad first row is not dropped as a header. */
export function looksLikeFrame(cells: readonly string[]): boolean {
  const figures = cells.filter((cell) => FIGURE.test(cell));
  if (figures.length === 0) return false;
  if (figures.length >= 5 && (isFullRow(cells) || figures.some((cell) => SIX_DECIMALS.test(cell)))) return true;
  const prefixed = /^(?:frame|packet)$/i.test(cells[0] ?? '');
  const types = cells.filter((cell) => PICTURE_TYPE.test(cell)).length;
  const words = cells.length - figures.length - types - Number(prefixed);
  if (words === 0 || (types > 0 && (prefixed || figures.length >= 2))) return true;
  if (figures.length >= 2 && cells.slice(0, 2).every((cell) => FIGURE.test(cell))) return true;
  return words === 1 && (figures.length >= 2 || /[.,]\d\d/.test(figures[0] ?? ''));
}

export function chooseLayout(path: string, opening: Opening, format: TableFormat | undefined): ColumnLayout {
  const [first] = opening.rows;
  if (first === undefined) {
    throw new WrongKindError(
      path,
      'this is not a video trace: it lists no video frames. Check that it is the right file and was copied in full.',
    );
  }
  const rows = opening.rows.map(({ cells }) => cells);
  const header = (opening.titles.at(-1) ?? opening.lastRemark)?.cells ?? [];
  const marked = format === 'ffprobe-csv' || bearsFfprobeMarks(rows, header);

  const named = headersOf(opening)
    .map(({ text }) => layoutFromHeader(text, rows))
    .find((layout) => layout !== undefined);
  if (named && (format ?? named.format) === named.format) return named;
  if (format !== undefined && format !== 'ffprobe-csv') return libraryLayout(format, rows);
  const detected = marked ? undefined : detectLibraryFormat(rows);
  // A stray number under lines of prose is not a trace.
  if (detected === 'tu-berlin-terse' && opening.titles.length > rows.length)
    throw notVideo(path, opening.titles[0] ?? first);
  if (
    detected === 'tu-berlin-terse' &&
    5 * rows.filter(([cell = '']) => SIX_DECIMALS.test(cell)).length >= rows.length
  ) {
    const cause = 'the one column holds times, as ffprobe prints them with neither keys nor wrappers.';
    throw fileError(path, `${cause} List the frames again with: ${FFPROBE_COMMAND}`, first.line);
  }
  const layout = detected ? libraryLayout(detected, rows) : ffprobeLayout(rows, header, marked);
  if (layout === undefined && marked) {
    throw fileError(
      path,
      'it is unclear which column of this ffprobe listing holds the frame size, if any does: one that keeps rising is ' +
        'taken for positions. Remove any thousands separators, add a header row that names the ' +
        `columns, pkt_size among them, or list the frames again with: ${FFPROBE_COMMAND}`,
      first.line,
    );
  }
  if (layout === undefined) throw notVideo(path, first, rows);
  if (format === undefined) checkUnit(path, opening, layout);
  return layout;
}

export function notVideo(path: string, row: Row, rows: readonly string[][] = [row.cells]): InputError {
  const block = mostly(rows, (cells) => cells.length >= 4 && cells.some((cell) => BLOCK_WORD.test(cell)));
  return new WrongKindError(
    path,
    `this is not a video trace in a known format: ${quoted(row.text.replace(/\s+/g, ' ').trim())} ` +
      (block
        ? 'looks like part of a block I/O trace. Give a trace of frame sizes instead.'
        : `is not a frame. Give a trace of frame sizes; if this is one, name its format with --format, or with ` +
          `\`format\` in the stream group (${VIDEO_FORMATS.join(', ')}).`),
    row.line,
  );
}

function headersOf({ titles, lastRemark }: Opening): Row[] {
  return lastRemark ? [...titles, lastRemark] : titles;
}

/** A wrong unit would scale every rate by eight without any other sign. */
function checkUnit(path: string, opening: Opening, { format, sizeUnit }: ColumnLayout): void {
  const lostPsnr = ({ text, cells }: Row): boolean => /[\t,;]$/.test(text) && Number(cells[0]) % 8 === 0;
  if (format === 'tu-berlin-terse' && opening.rows.length >= MIN_ROWS_FOR_UNIT && opening.rows.every(lostPsnr)) {
    throw fileError(
      path,
      `the second column is empty, so the sizes may be bits or bytes. ${UNIT_REMEDY}`,
      opening.rows[0]?.line,
    );
  }
  const states = (row: Row, unit: string): boolean =>
    new RegExp(`(?:[[(_]|\\bin |\\bsize |^\\W*)${unit}s?\\b(?![ /-]?(?:rate|s\\b|per\\b))`, 'i').test(row.text);
  const otherUnit = sizeUnit === 'bit' ? 'byte' : 'bit';
  const headers = headersOf(opening);
  const contrary = headers.find((row) => states(row, otherUnit));
  if (contrary === undefined || headers.some((row) => states(row, sizeUnit))) return;
  throw fileError(
    path,
    `the header gives sizes in ${otherUnit}s, but the columns are those of ${format}, which counts ${sizeUnit}s. ` +
      UNIT_REMEDY,
    contrary.line,
  );
}

import { quoted } from '../../common/printable.ts';
import { isComment, parseDecimal, splitCells } from '../cells.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readLines } from '../text.ts';
import { videoCells } from './ffprobe-csv.ts';
import { CUT_SHORT, MIXED_STREAMS } from './ffprobe-entries.ts';
import { sectionsAsRows } from './ffprobe-values.ts';
import { PICTURE_TYPE, type Column, type ColumnLayout, type TableFormat } from './layout.ts';
import { addFrame, emptyListing, MAX_TRACE_BYTES, type FrameListing } from './listing.ts';
import { chooseLayout, looksLikeFrame, notVideo, type Opening, type Row } from './recognition.ts';

const SAMPLE_ROWS = 200;
const MAX_TITLE_ROWS = 30;

const isOf = (section: string, { cells }: Row): boolean => cells[0]?.toLowerCase() === section;

/** Reads any of the formats that have one frame a line. The first rows settle the layout for the rest. */
export async function readFrameTable(
  files: FileReader,
  path: string,
  format: TableFormat | undefined,
): Promise<FrameListing> {
  const opening: Opening = { titles: [], rows: [] };
  let table: { layout: ColumnLayout; listing: FrameListing } | undefined;
  let skipsPackets = false;

  const add = (layout: ColumnLayout, listing: FrameListing, row: Row): void => {
    if (skipsPackets && isOf('packet', row)) return;
    const stream = layout.columns.indexOf('stream');
    const isStray = stream >= 0 && row.cells[stream] !== opening.rows[0]?.cells[stream];
    const problem =
      addRow(layout, listing, row.cells) ?? (isStray ? `the stream's index changes, so ${MIXED_STREAMS}` : undefined);
    if (problem === undefined) return;
    // Files that were joined end to end repeat their header.
    if (opening.titles.some(({ text }) => text.trim() === row.text.trim())) return;
    throw fileError(path, problem, row.line);
  };
  const settle = (): { layout: ColumnLayout; listing: FrameListing } => {
    // A listing of both packets and frames has every picture twice.
    skipsPackets = opening.rows.some((row) => isOf('frame', row));
    if (skipsPackets) opening.rows = opening.rows.filter((row) => !isOf('packet', row));
    const layout = chooseLayout(path, opening, format);
    const listing = emptyListing(layout.format);
    listing.namesStream = layout.columns.includes('stream') || opening.rows[0]!.cells.includes('video');
    for (const row of opening.rows) add(layout, listing, row);
    return { layout, listing };
  };

  const sections = sectionsAsRows((text, line) => {
    if (text === '') return;
    if (isComment(text)) {
      if (opening.rows.length === 0) opening.lastRemark = { text, line, cells: splitCells(text.replace(/^\W+/, '')) };
      return;
    }
    const row = { text, line, cells: videoCells(splitCells(text)) };
    if (row.cells.length === 0) return;
    if (table) {
      add(table.layout, table.listing, row);
    } else if (opening.rows.length > 0 || looksLikeFrame(row.cells)) {
      if (opening.rows.push(row) === SAMPLE_ROWS) table = settle();
    } else if (opening.titles.push(row) > MAX_TITLE_ROWS) {
      throw notVideo(path, opening.titles[0] ?? row);
    }
  });
  await readLines(files, path, MAX_TRACE_BYTES, sections.add);
  if (sections.unclosed() !== undefined) throw fileError(path, CUT_SHORT, sections.unclosed());
  return (table ?? settle()).listing;
}

/** Returns the cause and remedy if the row is not a frame. */
function addRow(layout: ColumnLayout, listing: FrameListing, cells: readonly string[]): string | undefined {
  const { columns, required, format } = layout;
  const ffprobe = format === 'ffprobe-csv';
  const extra = cells[columns.length];
  // ffprobe appends the names of side data to some rows.
  const overlong = extra !== undefined && !(ffprobe && Number.isNaN(parseDecimal(extra)) && !PICTURE_TYPE.test(extra));
  if (cells.length < required || overlong) {
    const expected = columns.slice(0, required).filter((column) => column !== 'other');
    return (
      `the row ${quoted(cells.join(' '))} ${overlong ? 'has too many columns' : 'is cut short'} ` +
      `for ${format} (${expected.join(', ')}). ${overlong ? 'Remove any thousands separator, or correct' : 'Complete'} ` +
      `or remove the row${ffprobe ? '. If audio is listed too, list only the video, with -select_streams v:0' : ''}.`
    );
  }
  let size = '';
  for (const [index, cell] of cells.entries()) {
    const column = columns[index] ?? 'other';
    if (column === 'size') size = cell;
    else if (column === 'time' && ffprobe && /^N\/A$/i.test(cell)) listing.timesMs.push(NaN);
    else if (!fits(column, cell)) return `${quoted(cell)} is not ${MEANINGS[column]}. Correct or remove the row.`;
    else if (column === 'time') listing.timesMs.push(parseDecimal(cell) * layout.timeUnitMs);
    else if (column === 'frame') listing.numbers.push(parseDecimal(cell));
    else if (column === 'type') listing.types.add(cell.toUpperCase());
  }
  return addFrame(listing, size, layout.sizeUnit);
}

const MEANINGS: Record<Exclude<Column, 'size'>, string> = {
  frame: 'a frame number',
  type: 'a picture type such as I, P or B',
  time: 'a time in plain digits',
  psnr: 'a PSNR in decibels',
  stream: "a stream's index",
  other: 'a cell',
};

function fits(column: Column, cell: string): boolean {
  if (column === 'type') return PICTURE_TYPE.test(cell);
  if (column === 'frame') return parseDecimal(cell) >= 0;
  if (column === 'time') return Number.isFinite(parseDecimal(cell));
  // A frame that is coded without loss has no finite PSNR.
  return column !== 'psnr' || !Number.isNaN(parseDecimal(cell)) || /^-?(?:inf|infinity|nan)$/i.test(cell);
}

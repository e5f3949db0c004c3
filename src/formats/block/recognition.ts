import { quoted } from '../../common/printable.ts';
import { parseDecimal } from '../cells.ts';
import { fileError, WrongKindError } from '../file-error.ts';
import { BlkparseParser } from './blkparse.ts';
import { FioParser } from './fio.ts';
import { FioLatencyParser } from './fio-latency.ts';
import { Header } from './header.ts';
import { MeasuredParser } from './measured.ts';
import { notationShownBy, operationNamed } from './operations.ts';
import { ProcessNameParser } from './process-names.ts';
import { BadRow, FIXED_DIALECTS, HEADED_DIALECTS, Row, type Dialect } from './row.ts';
import { SIGNS } from './signs.ts';
import { TableParser } from './table.ts';
import { TABLES, type Table } from './tables.ts';
import type { Totals } from './totals.ts';
import { UnlabelledParser } from './unlabelled.ts';
import {
  BLOCK_FORMATS,
  BlockRequest,
  settleWith,
  type BlockFormat,
  type BlockTraceOptions,
  type Parser,
} from './vocabulary.ts';

const MAX_TITLE_ROWS = 30;
const NO_ROWS = 'there is no row under the header. Check that the file was saved in full.';

interface Line {
  readonly text: string;
  readonly line: number;
}

/** The first lines of a file that are neither blank nor comments, and the last comment above them. */
export interface Opening {
  readonly lines: Line[];
  remark?: Line;
}

export interface RowLayout {
  readonly format: BlockFormat;
  readonly dialect: Dialect;
  /** How many of the opening's lines are titles and headers. */
  readonly titles: number;
  /** Its `doubts` are those that the whole file casts on the choice of format. */
  readonly parser: Parser & { doubts?(totals: Totals): string[] };
}

type PublishedFormat = Exclude<BlockFormat, 'csv'>;

/** These are detected only from rows that show their signs, and only where no header says what the columns are. */
const BY_SIGNS: readonly PublishedFormat[] = ['tencent-cbs', 'fio-latency', 'fiu', 'biosnoop'];
/** These are detected only from their publisher's header, and may have empty cells. */
const BY_HEADER: readonly PublishedFormat[] = ['systor', 'thesios'];

function tableParserFor(format: PublishedFormat, options: BlockTraceOptions): TableParser {
  const table = TABLES.get(format)!;
  if (format === 'fio-latency') return new FioLatencyParser(table, options);
  return new (table.process < 0 ? TableParser : ProcessNameParser)(table, options);
}

function parserFor(format: PublishedFormat, options: BlockTraceOptions): Parser {
  if (format === 'blkparse') return new BlkparseParser(options);
  if (format === 'disksim-validate') return new MeasuredParser(options);
  if (format === 'fio-iolog-v2' || format === 'fio-iolog-v3')
    return new FioParser(format === 'fio-iolog-v2' ? 2 : 3, options);
  return tableParserFor(format, options);
}

function formatNamedByHeader({ lines, remark }: Opening): BlockFormat | undefined {
  const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z]/g, '');
  const headers = [...(remark ? [remark] : []), ...lines.slice(0, MAX_TITLE_ROWS)].map(({ text }) => lettersOf(text));
  for (const [format, { header, maxCells }] of TABLES) {
    const names = header && lettersOf(header);
    if (names && headers.some((each) => (maxCells === Infinity ? each.startsWith(names) : each === names)))
      return format;
  }
  return undefined;
}

/** Tells a row, even a damaged one, from a title, so that a bad first row is not dropped as a header. */
function looksLikeRequest(cells: readonly string[]): boolean {
  const figures = cells.filter((cell) => !Number.isNaN(parseDecimal(cell))).length;
  return figures > 0 && (figures === cells.length || (figures >= 2 && 2 * figures >= cells.length - 1));
}

/** A letter for each cell: 9 for a number, R for an operation, a for anything else. */
const shapeOf = (cells: readonly string[]): string =>
  cells.map((cell) => (Number.isNaN(parseDecimal(cell)) ? (operationNamed(cell) ? 'R' : 'a') : '9')).join('');

interface Fit {
  readonly format: PublishedFormat;
  readonly dialect: Dialect;
  /** For each line of the opening, whether the format can read it. */
  readonly reads: boolean[];
  readonly score: number;
  /** The score, plus one for each of those lines that shows the format's signs. */
  readonly weight: number;
}

function fitOf(format: PublishedFormat, dialect: Dialect, { lines }: Opening, options: BlockTraceOptions): Fit {
  const [parser, row, request] = [parserFor(format, options), new Row(dialect), new BlockRequest()];
  const signed = lines.map(({ text }) => SIGNS[format]?.(row.split(text)) ?? true);
  const reads = lines.map(({ text }, index) => {
    if (BY_SIGNS.includes(format) && (signed[index] || !options.format)) return signed[index]!;
    try {
      parser.parse(row.split(text), request);
      return true;
    } catch (error) {
      if (error instanceof BadRow) return false;
      throw error;
    }
  });
  // Prose may pass for blkparse's summary, so only its events count.
  const score =
    format === 'blkparse' && !lines.some(({ text }, index) => reads[index] && /^\W*\d/.test(text))
      ? 0
      : reads.filter(Boolean).length;
  const weight = score && score + reads.filter((isRead, index) => isRead && signed[index]).length;
  return { format, dialect, reads, score, weight };
}

/** The format that reads most lines. A damaged row is then reported by its line, and does not hide the format. */
function bestFit(opening: Opening, options: BlockTraceOptions, hasHeader = false): Fit | undefined {
  const { format: forced } = options;
  if (forced === 'csv' || (forced === undefined && options.columns)) return undefined;
  const isCandidate = (format: PublishedFormat): boolean =>
    !BY_HEADER.includes(format) && !(hasHeader && BY_SIGNS.includes(format));
  const formats = forced ? [forced] : BLOCK_FORMATS.filter((format) => format !== 'csv').filter(isCandidate);
  const dialects =
    forced && BY_HEADER.includes(forced)
      ? HEADED_DIALECTS.filter(({ keepsEmptyCells }) => keepsEmptyCells)
      : FIXED_DIALECTS;
  const fits = dialects.flatMap((dialect) => formats.map((format) => fitOf(format, dialect, opening, options)));
  const best = fits.reduce((leader, fit) => (fit.weight > leader.weight ? fit : leader));
  if (forced) return best.score > 0 ? best : fits.at(-1);
  return best.score > 0 && 4 * best.score >= best.reads.length - best.reads.indexOf(true) ? best : undefined;
}

interface Heading {
  readonly header: Header;
  readonly dialect: Dialect;
  readonly titles: number;
  readonly line: number;
}

function bestHeading({ lines, remark }: Opening, options: BlockTraceOptions): Heading | undefined {
  const candidates = lines.slice(0, MAX_TITLE_ROWS).map((line, index) => ({ ...line, titles: index + 1 }));
  if (remark) candidates.unshift({ ...remark, text: remark.text.replace(/^[\s#%/]+/, ''), titles: 0 });
  let best: (Heading & { readonly score: number }) | undefined;
  for (const dialect of HEADED_DIALECTS) {
    const row = new Row(dialect);
    for (const { text, line, titles } of candidates) {
      const cells = row.split(text).cells();
      const isRequest = looksLikeRequest(cells);
      // With columns given by position, a file needs no header.
      const header = new Header(isRequest ? [] : cells, options);
      const below = row.split(lines[isRequest ? 0 : titles]?.text ?? '').cells();
      const score =
        header.roles + Number(looksLikeRequest(below)) + Number(!isRequest && below.length === cells.length);
      if (header.isOfBlockTrace && cells.length > 1 && score > (best?.score ?? 0))
        best = { header, dialect, line, titles: isRequest ? Math.max(0, titles - 1) : titles, score };
      if (isRequest && titles > 0) break;
    }
  }
  return best;
}

function standsAbove({ header, dialect, titles }: Heading, table: Table, { lines }: Opening): boolean {
  const row = new Row(dialect);
  const codes = lines.slice(titles).map(({ text }) => row.split(text).cell(table.operation));
  // SCSI opcodes would pass for DiskSim's flags.
  return header.agreesWith(table) && !(header.leavesCodesOpen && notationShownBy(codes, false).endsWith('Opcodes'));
}

export function chooseLayout(path: string, opening: Opening, given: BlockTraceOptions): RowLayout {
  const options = given.format || given.columns ? given : { ...given, format: formatNamedByHeader(opening) };
  if (options.format !== given.format && opening.lines.length <= Number(!opening.remark))
    throw fileError(path, NO_ROWS);
  const heading = (options.format ?? 'csv') === 'csv' ? bestHeading(opening, options) : undefined;
  const fit = bestFit(opening, options, heading !== undefined);
  const table = fit && TABLES.get(fit.format);
  // Names go before shapes, unless they are just those of a published format.
  const isHeadlessFio = fit?.format.startsWith('fio') && !opening.lines.some(({ text }) => /iolog/i.test(text));
  if (fit && (!heading || (table ? standsAbove(heading, table, opening) : !isHeadlessFio)))
    return publishedLayout(path, opening, fit, options, heading?.header);
  if (heading) return namedLayout(path, opening, heading, options);

  if (opening.lines.length > 0) refuseSpreadsheetNumbers(path, opening, options);
  const [first] = opening.lines;
  const remedy =
    options.format === 'csv' || options.columns
      ? `no header names a column of addresses and one of sizes. Name them ${settleWith('columns', 'columns')}.`
      : `this is not a block trace in a known format${first ? `: ${quoted(first.text.trim())} is no request` : ''}. ` +
        `If it is one, name its format ${settleWith('format', 'format')} (${BLOCK_FORMATS.join(', ')}).`;
  throw new WrongKindError(path, remedy, first?.line);
}

const SPOILED_NUMBERS: readonly (readonly [RegExp, string])[] = [
  [/\b\d[.,]\d+e\+?\d+/gi, 'has lost digits to scientific notation'],
  [/(?<=^|[;\t"])\d{1,3}(?:[.,'’\u00a0\u202f ]\d{3})+(?=$|[;\t"])/g, 'has thousands separators'],
];

/** Names the cause if no row can be read only because of how a spreadsheet wrote its numbers. */
function refuseSpreadsheetNumbers(path: string, { lines }: Opening, options: BlockTraceOptions): void {
  for (const [pattern, flaw] of SPOILED_NUMBERS) {
    const fit = bestFit(
      { lines: lines.map(({ text, line }) => ({ text: text.replace(pattern, '1'), line })) },
      options,
    );
    const spoiled = lines.find(({ text }, index) => fit?.reads[index] && text.match(pattern));
    if (spoiled === undefined) continue;
    const number = quoted(spoiled.text.match(pattern)![0]);
    throw fileError(
      path,
      `this looks like ${fit!.format}, but ${number} ${flaw}. Save the numbers in plain digits.`,
      spoiled.line,
    );
  }
}

function namedLayout(path: string, { lines }: Opening, heading: Heading, options: BlockTraceOptions): RowLayout {
  const { header, dialect, titles, line } = heading;
  const row = new Row(dialect);
  const rows = lines.slice(titles).map(({ text }) => row.split(text).cells());
  if (rows.length === 0) throw fileError(path, NO_ROWS, line);
  try {
    return { format: 'csv', dialect, titles, parser: new TableParser(header.table(rows), options) };
  } catch (error) {
    throw error instanceof BadRow ? fileError(path, error.message, line) : error;
  }
}

function publishedLayout(
  path: string,
  { lines }: Opening,
  { format, dialect, reads }: Fit,
  options: BlockTraceOptions,
  header: Header | undefined,
): RowLayout {
  const row = new Row(dialect);
  const rows = lines.map(({ text }) => row.split(text).cells());
  const shape = shapeOf(rows[reads.indexOf(true)] ?? []);
  const isCutShort = (cells: string[]): boolean => shapeOf(cells).includes('9') && shape.startsWith(shapeOf(cells));
  const firstRow = rows.findIndex(
    (cells, index) => reads[index] === true || looksLikeRequest(cells) || isCutShort(cells),
  );
  const titles = Math.min(Math.max(0, firstRow), MAX_TITLE_ROWS);
  const doubt = options.format
    ? undefined
    : doubtAbout(
        format,
        dialect,
        rows.filter((_, index) => reads[index]),
        options,
      );
  if (doubt) throw fileError(path, doubt, lines[titles]?.line);
  return { format, dialect, titles, parser: detectedParser(format, options, header) };
}

function detectedParser(
  format: PublishedFormat,
  options: BlockTraceOptions,
  header: Header | undefined,
): RowLayout['parser'] {
  const table = TABLES.get(format);
  if (options.format || !table) return parserFor(format, options);
  if (SIGNS[format]) return new UnlabelledParser(format, tableParserFor(format, options), options, header);
  // Under a header it may be anyone's CSV, whose columns just happen to be in this order.
  return new TableParser(header ? { ...table, notation: 'rwbs' } : table, options);
}

/** Rows that a format can read, but that may well mean something else. */
function doubtAbout(
  format: BlockFormat,
  dialect: Dialect,
  rows: string[][],
  { timeUnit }: BlockTraceOptions,
): string | undefined {
  const isWhole = (cell = ''): boolean => /^\d+$/.test(cell);
  if (
    format === 'spc' &&
    dialect.separators.includes(',') &&
    rows.every((cells) => isWhole(cells[4]) && isWhole(cells[5]))
  ) {
    return (
      'the sixth column may be the decimals of the time. If so, save the times with a decimal point; ' +
      `if not, name the format ${settleWith('format spc', 'format')}.`
    );
  }
  if (format !== 'disksim-ascii' || timeUnit !== undefined || !rows.every(([time]) => isWhole(time))) return undefined;
  const times = rows.map(([time]) => Number(time));
  const latest = Math.max(...times);
  // Taken as milliseconds, these would be over a second apart.
  if (latest < 1e6 || latest - Math.min(...times) <= 1000 * (rows.length - 1)) return undefined;
  return (
    "the times are large whole numbers, so they may be DiskSim's milliseconds or the nanoseconds of some SSD " +
    `simulators. Give their unit ${settleWith('time-unit', 'timeUnit')}.`
  );
}

import { grouped, printable } from '../common/printable.ts';
import { chooseLayout, type Opening, type RowLayout } from './block/recognition.ts';
import { BadRow, Row } from './block/row.ts';
import { Totals, type Device } from './block/totals.ts';
import {
  BlockRequest,
  TRACE_SECTOR_BYTES,
  type Action,
  type BlockFormat,
  type BlockTraceOptions,
  type RowKind,
  type Wait,
} from './block/vocabulary.ts';
import { isComment } from './cells.ts';
import { fileError } from './file-error.ts';
import type { FileReader } from './file-reader.ts';
import { readLinesInPlace } from './text.ts';

const MAX_TRACE_BYTES = 2 ** 38;
const OPENING_LINES = 64;
const MAX_MEASURED_REQUESTS = 5_000_000;

export interface BlockTrace {
  readonly format: BlockFormat;
  /** For blkparse, the lines that were taken. */
  readonly action: Action | undefined;
  /** For a fio log with waits, how they were read. */
  readonly wait: Wait | undefined;
  /** Titles and headers above the requests. */
  readonly titles: number;
  readonly totals: Totals;
  /** False for a CSV with no column of times, and for a fio log with no waits. */
  readonly hasTimes: boolean;
  /** Each names the file, and what was assumed about it or left out of it. */
  readonly warnings: readonly string[];
}

/** Is shown each request in the order of the file, and must not keep the object. It may throw `BadRow`. */
export type Visitor = (request: BlockRequest, device: Device, line: number) => void;

/** Spares most rows the slower tests for empty rows and comments. */
const PLAIN_START = /^ *\w/;
const EMPTY_ROW = /^[\s,;|"]*$/;

/** Takes the rows once their layout is settled. */
class Reading {
  readonly totals = new Totals();
  readonly layout: RowLayout;
  private readonly path: string;
  private readonly visit: Visitor;
  private readonly row: Row;
  private readonly request = new BlockRequest();
  private readonly titles: readonly string[];

  constructor(path: string, opening: Opening, options: BlockTraceOptions, visit: Visitor) {
    this.path = path;
    this.visit = visit;
    this.layout = chooseLayout(path, opening, options);
    this.row = new Row(this.layout.dialect);
    this.titles = opening.lines.slice(0, this.layout.titles).map(({ text }) => text.trim());
    for (const { text, line } of opening.lines.slice(this.layout.titles)) this.take(text, line);
  }

  /** False if the line has to be cut into cells. */
  takeUsual(text: string, start: number, line: number): boolean {
    try {
      const kind = this.layout.parser.parseUsual?.(text, start, this.request);
      if (kind !== undefined) this.count(kind, line);
      return kind !== undefined;
    } catch (error) {
      throw error instanceof BadRow ? fileError(this.path, error.message, line) : error;
    }
  }

  take(text: string, line: number): void {
    try {
      this.count(this.layout.parser.parse(this.row.split(text), this.request), line);
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      // Files that were joined end to end repeat their header.
      if (!this.titles.includes(text.trim())) throw fileError(this.path, error.message, line);
    }
  }

  warnings(): string[] {
    const { parser } = this.layout;
    try {
      const warnings = [...(parser.finish?.() ?? []), ...(parser.doubts?.(this.totals) ?? [])];
      return warnings.map((warning) => `${printable(this.path)}: ${warning}`);
    } catch (error) {
      throw error instanceof BadRow ? fileError(this.path, error.message) : error;
    }
  }

  private count(kind: RowKind, line: number): void {
    const { request, totals } = this;
    if (kind === 'request') this.visit(request, totals.add(request, line), line);
    else if (kind === 'other') totals.otherOperations++;
  }
}

async function readThrough(
  files: FileReader,
  path: string,
  options: BlockTraceOptions,
  visit: Visitor,
): Promise<Reading> {
  const opening: Opening = { lines: [] };
  let reading: Reading | undefined;
  await readLinesInPlace(files, path, MAX_TRACE_BYTES, (around, start, end, line) => {
    if (reading?.takeUsual(around, start, line)) return;
    const text = around.slice(start, end);
    if (!PLAIN_START.test(text)) {
      if (EMPTY_ROW.test(text)) return;
      if (isComment(text)) {
        if (opening.lines.length === 0) opening.remark = { text, line };
        return;
      }
    }
    if (reading) reading.take(text, line);
    else if (opening.lines.push({ text, line }) === OPENING_LINES) reading = new Reading(path, opening, options, visit);
  });
  return reading ?? new Reading(path, opening, options, visit);
}

/** Reads the whole file in memory that does not grow with it. A file of another kind gets a `WrongKindError`. */
export async function readBlockTrace(
  files: FileReader,
  path: string,
  options: BlockTraceOptions = {},
  visit: Visitor = (): void => undefined,
): Promise<BlockTrace> {
  const reading = await readThrough(files, path, options, visit);
  const { layout, totals } = reading;
  const { format, titles, parser } = layout;
  if (totals.requests > 0)
    return {
      format,
      titles,
      totals,
      hasTimes: parser.hasTimes ?? true,
      action: parser.bestAction && (options.action ?? 'Q'),
      wait: parser.wait,
      warnings: reading.warnings(),
    };
  // A filtered capture has no Q lines, which shows only at its end.
  if (parser.bestAction && !options.action)
    return readBlockTrace(files, path, { ...options, action: parser.bestAction }, visit);
  const remedy = parser.bestAction
    ? ` with the action ${options.action}. It has some with ${parser.bestAction}.`
    : totals.otherOperations > 0
      ? `, only trims, flushes, or other or blank operations (${grouped(totals.otherOperations)}), which are not replayed.`
      : '. Check that it was saved or copied in full.';
  throw fileError(path, `the trace lists no read or write${remedy}`);
}

/** A row of a `disksim-validate` trace. */
export interface MeasuredRequest {
  readonly isWrite: boolean;
  readonly sector: number;
  readonly bytes: number;
  readonly measuredNs: number;
  /** The idle time after the request has ended. */
  readonly gapNs: number;
  readonly line: number;
}

export async function readMeasuredTrace(files: FileReader, path: string): Promise<MeasuredRequest[]> {
  const requests: MeasuredRequest[] = [];
  await readBlockTrace(
    files,
    path,
    { format: 'disksim-validate' },
    ({ isWrite, offsetBytes, bytes, measuredNs, gapNs }, _, line) => {
      if (requests.length === MAX_MEASURED_REQUESTS)
        throw new BadRow(
          `the trace passes the limit of ${grouped(MAX_MEASURED_REQUESTS)} measured requests. Shorten it.`,
        );
      requests.push({ isWrite, sector: offsetBytes / TRACE_SECTOR_BYTES, bytes, measuredNs, gapNs, line });
    },
  );
  return requests;
}

import type { z } from 'zod';
import { InputError } from '../common/errors.ts';
import { printable } from '../common/printable.ts';
import { fileError } from '../formats/file-error.ts';
import type { FileReader } from '../formats/file-reader.ts';
import { readLines } from '../formats/text.ts';
import { Consistency } from './consistency.ts';
import { headerSchema, MAX_RECORD_LENGTH, recordSchemas, type Sink, type TraceRecord } from './format.ts';
import { TRACE_FORMAT, TRACE_VERSION } from './vocabulary.ts';

export const MAX_TRACE_BYTES = 64 * 2 ** 30;
const REMEDY = 'Record the trace again, or get a fresh copy.';

type Parsed = Readonly<Record<string, unknown>>;

function parseObject(text: string): Parsed | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Parsed) : undefined;
  } catch {
    return undefined;
  }
}

function headerProblem(text: string, parsed: Parsed | undefined): string | undefined {
  if (parsed?.['format'] === TRACE_FORMAT) {
    const { version } = parsed;
    return typeof version === 'number' && version > TRACE_VERSION
      ? `the trace has version ${version} of the format, and this Spindle reads up to ${TRACE_VERSION}. Upgrade Spindle.`
      : undefined;
  }
  if (text.includes(`"${TRACE_FORMAT}"`)) return `the trace's header is damaged or cut off. ${REMEDY}`;
  if (text.includes('"traceEvents"')) return 'this is an export for Perfetto. Open it at ui.perfetto.dev.';
  return 'this is not a Spindle event trace, whose first line is its header. Record one with "spindle run --trace".';
}

/**
 * Streams a trace file's records to `sink`, each checked. A trace that stops short is given an end marked `cutOff`.
 * What `sink` throws ends the reading.
 */
export async function readTrace(files: FileReader, path: string, sink: Sink): Promise<void> {
  const consistency = new Consistency();
  let hasHeader = false;
  /** A line that is not JSON is forgiven if it turns out to be the last. */
  let brokenLine: number | undefined;

  const accept = (schema: z.ZodType<TraceRecord>, parsed: unknown, line: number): void => {
    const { data: record, error } = schema.safeParse(parsed);
    const problem = record
      ? consistency.problemWith(record)
      : `${error.issues[0]!.path.join('.')}: ${error.issues[0]!.message}`;
    if (problem !== undefined) throw fileError(path, `${printable(problem.slice(0, 300))}. ${REMEDY}`, line);
    sink(record!);
  };

  const visit = (padded: string, line: number): void => {
    const text = padded.trim();
    if (text === '') return;
    if (brokenLine !== undefined) throw fileError(path, `the line is not a JSON object. ${REMEDY}`, brokenLine);
    const parsed = parseObject(text);
    if (!hasHeader) {
      const problem = headerProblem(text, parsed);
      if (problem !== undefined) throw fileError(path, problem, line);
      hasHeader = true;
      return accept(headerSchema, parsed, line);
    }
    if (parsed === undefined && !consistency.hasEnded) return void (brokenLine = line);
    const kind = parsed?.['kind'];
    if (typeof kind !== 'string' || kind === 'header') {
      const problem = kind === 'header' ? 'a second trace begins here' : 'the line is not a record of a trace';
      throw fileError(path, `${problem}. Keep each trace in a file of its own.`, line);
    }
    // A later release may add kinds of record without changing the version.
    if (Object.hasOwn(recordSchemas, kind)) accept(recordSchemas[kind as keyof typeof recordSchemas], parsed, line);
  };

  await readLines(files, path, MAX_TRACE_BYTES, visit, { maxLineLength: MAX_RECORD_LENGTH, mayBeCutOff: true });
  if (consistency.hasEnded) return;
  if (consistency.events === 0) throw fileError(path, `the trace is cut off before its first event. ${REMEDY}`);
  sink({ kind: 'end', toNs: consistency.nowNs, events: consistency.events, cutOff: true });
}

/** Parses only the lines that hold the name. What is wrong with the file is for `readTrace` to say. */
export async function hasRequestNamed(files: FileReader, path: string, name: string): Promise<boolean> {
  const written = JSON.stringify(name);
  let isFound = false;
  const visit = (text: string): void => {
    const record = !isFound && text.includes(written) ? parseObject(text) : undefined;
    isFound ||= record?.['kind'] === 'request' && record['name'] === name;
  };
  try {
    await readLines(files, path, MAX_TRACE_BYTES, visit, { maxLineLength: MAX_RECORD_LENGTH, mayBeCutOff: true });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return isFound;
}

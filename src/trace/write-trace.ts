import { writeWhole } from '../node/output-file.ts';
import type { Sink } from './format.ts';
import { jsonLines } from './json-lines.ts';
import { perfetto } from './perfetto.ts';

const WRITERS = { jsonl: jsonLines, perfetto };

export type TraceFormat = keyof typeof WRITERS;

/** Writes the records that `produce` gives, whole or not at all, and never over one of `inputs`. */
export function writeTrace(
  path: string,
  format: TraceFormat,
  inputs: readonly string[],
  produce: (sink: Sink) => Promise<void>,
): Promise<void> {
  return writeWhole(path, inputs, (write) => produce(WRITERS[format](write)));
}

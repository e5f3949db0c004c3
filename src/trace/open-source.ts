import { InputError } from '../common/errors.ts';
import { fileError } from '../formats/file-error.ts';
import { readOpening } from '../formats/text.ts';
import { nodeFiles } from '../node/files.ts';
import type { SimulationOptions } from '../runtime/simulation.ts';
import { FileSource } from './file-source.ts';
import { MAX_TRACE_BYTES } from './reader.ts';
import { SimulatedSource } from './scenario-source.ts';
import type { TraceSource } from './source.ts';
import { TRACE_FORMAT } from './vocabulary.ts';

const OPENING_LENGTH = 4096;

/** By its name, or else by how it begins. Whatever cannot be read is left to the scenario's reader to explain. */
export async function isTraceFile(name: string): Promise<boolean> {
  if (/\.(jsonl|ndjson)(\.gz)?$/i.test(name)) return true;
  try {
    const opening = await readOpening(nodeFiles, name, MAX_TRACE_BYTES, OPENING_LENGTH);
    return opening.startsWith('{') && (opening.includes(`"${TRACE_FORMAT}"`) || opening.includes('"traceEvents"'));
  } catch (error) {
    if (error instanceof InputError) return /\.gz$/i.test(name);
    throw error;
  }
}

/** `name` is a trace file, a scenario file or the name of a shipped scenario. */
export async function openSource(
  name: string,
  options: SimulationOptions,
  warn: (warning: string) => void,
): Promise<TraceSource> {
  if (!(await isTraceFile(name))) return SimulatedSource.open(name, options);
  if (options.set !== undefined || options.seed !== undefined) {
    throw fileError(name, 'a trace is a finished run, so --set and --seed cannot change it. Give them a scenario.');
  }
  return new FileSource(name, warn);
}

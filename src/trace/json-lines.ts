import type { Write } from '../node/output-file.ts';
import type { Sink } from './format.ts';

export function jsonLines(write: Write): Sink {
  return (record) => write(`${JSON.stringify(record)}\n`);
}

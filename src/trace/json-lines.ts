import type { Sink } from './format.ts';
import type { Write } from './output-file.ts';

export function jsonLines(write: Write): Sink {
  return (record) => write(`${JSON.stringify(record)}\n`);
}

import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readJsonList } from '../json-list.ts';
import { FfprobeEntries, RELIST, type Entry } from './ffprobe-entries.ts';
import { MAX_TRACE_BYTES, type FrameListing } from './listing.ts';

export const opensAsJson = (opening: string): boolean =>
  /^(?:\{|\/\*|\[\s*[[\]{"])/.test(opening.replace(/^[ \t]*\/\/.*/gm, '').trimStart());

export async function readFfprobeJson(files: FileReader, path: string): Promise<FrameListing> {
  const entries = new FfprobeEntries('ffprobe-json');
  let index = -1;
  const { outline, key, objects } = await readJsonList(
    files,
    path,
    MAX_TRACE_BYTES,
    ['frames', 'packets', 'packets_and_frames'],
    (object, line, list = 'frames') => {
      index++;
      const entry = entryOf(object);
      const problem = entries.add(list === 'packets' || entry('type') === 'packet' ? 'packet' : 'frame', entry);
      if (problem !== undefined) throw fileError(path, `in ${list}[${index}], ${problem}`, line);
    },
  );
  const frames = key === undefined ? outline : field(outline, key);
  if (!Array.isArray(frames)) {
    throw fileError(path, `this JSON is not a video trace, as it has no "frames" list. ${RELIST}`);
  }
  if (frames.length !== objects) throw fileError(path, `an entry of "${key ?? 'frames'}" is not an object. ${RELIST}`);
  for (const stream of [field(outline, 'streams')].flat()) entries.addStream(entryOf(stream));
  return entries.listing();
}

function entryOf(object: unknown): Entry {
  return (key) => {
    const value = field(object, key);
    if (typeof value === 'string') return value.trim();
    return typeof value === 'number' || typeof value === 'boolean' ? String(value) : undefined;
  };
}

function field(entry: unknown, key: string): unknown {
  return typeof entry === 'object' && entry !== null ? Reflect.get(entry, key) : undefined;
}

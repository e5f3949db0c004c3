import type { FileStatus } from '../formats/file-reader.ts';
import type { Timetable } from '../model/workloads/timetable.ts';

// A search plans its scenario again for every count, and the movies are the same each time.

/** At 8 bytes each. */
const MAX_KEPT_BLOCKS = 2_000_000;
const MAX_KEPT_MOVIES = 200;

/** The oldest first. */
const kept = new Map<string, Timetable>();
let keptBlocks = 0;

function keep(key: string, timetable: Timetable): Timetable {
  if (kept.has(key) || timetable.blocks > MAX_KEPT_BLOCKS) return timetable;
  kept.set(key, timetable);
  keptBlocks += timetable.blocks;
  for (const [oldest, { blocks }] of kept) {
    if (keptBlocks <= MAX_KEPT_BLOCKS && kept.size <= MAX_KEPT_MOVIES) break;
    kept.delete(oldest);
    keptBlocks -= blocks;
  }
  return timetable;
}

/** `inputs` is all that the movie depends on. */
export function generatedOnce(inputs: readonly unknown[], generate: () => Timetable): Timetable {
  const key = JSON.stringify(inputs);
  return kept.get(key) ?? keep(key, generate());
}

/** The file is read again once it has changed. `reading` names the path and the way in which it is read. */
export async function readOnce(
  file: FileStatus | undefined,
  reading: string,
  read: () => Promise<Timetable>,
): Promise<Timetable> {
  if (file?.version === undefined || file.isFresh) return read();
  const key = `${file.version} ${reading}`;
  return kept.get(key) ?? keep(key, await read());
}

import { statSync } from 'node:fs';
import { pathToOpen } from '../formats/file-access.ts';
import type { Timetable } from '../model/workloads/timetable.ts';

// A search plans its scenario again for every count, and the movies are the same each time.

/** At 8 bytes each. */
const MAX_KEPT_BLOCKS = 2_000_000;
const MAX_KEPT_MOVIES = 200;
/** A file's times are coarse, so one that is younger than this could change again without their showing it. */
const SETTLED_MS = 2000;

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

/** Tells one version of a file from every other, where that can be done without reading it. */
function stampOf(path: string): string | undefined {
  try {
    const file = statSync(pathToOpen(path));
    const isSettled = file.isFile() && Date.now() - file.ctimeMs > SETTLED_MS;
    return isSettled ? `${file.dev} ${file.ino} ${file.size} ${file.mtimeMs} ${file.ctimeMs}` : undefined;
  } catch {
    // The reader says what is wrong.
    return undefined;
  }
}

/** The file is read again once it has changed. `reading` names the path and the way in which it is read. */
export async function readOnce(path: string, reading: string, read: () => Promise<Timetable>): Promise<Timetable> {
  const stamp = stampOf(path);
  if (stamp === undefined) return read();
  const key = `${stamp} ${reading}`;
  return kept.get(key) ?? keep(key, await read());
}

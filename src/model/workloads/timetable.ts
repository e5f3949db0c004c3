import { NS_PER_S } from '../../common/units.ts';

/** A movie cut into blocks of one size: when each is needed, counted from the start of play. */
export interface Timetable {
  readonly blocks: number;
  /** For 0 ≤ block ≤ blocks; the last is the length of the movie. It never falls. */
  readonly dueNs: (block: number) => number;
  readonly bytesOf: (block: number) => number;
}

/** The length is rounded up to whole blocks. */
export function constantRate(bytesPerSecond: number, blockBytes: number, lengthNs: number): Timetable {
  const periodNs = (blockBytes * NS_PER_S) / bytesPerSecond;
  return {
    blocks: Math.max(1, Math.ceil(lengthNs / periodNs)),
    dueNs: (block) => Math.round(block * periodNs),
    bytesOf: () => blockBytes,
  };
}

/** The same blocks, played so many times as fast. */
export const atSpeed = (timetable: Timetable, speed: number): Timetable =>
  speed === 1 ? timetable : { ...timetable, dueNs: (block) => Math.round(timetable.dueNs(block) / speed) };

/** A block is due when the first frame with data in it plays. The last block holds what is left. */
export function variableRate(frameBytes: Float64Array, fps: number, blockBytes: number): Timetable {
  const bytes = frameBytes.reduce((sum, size) => sum + size, 0);
  const blocks = Math.ceil(bytes / blockBytes);
  const due = new Float64Array(blocks + 1);
  let block = 1;
  let end = 0;
  frameBytes.forEach((size, frame) => {
    for (end += size; block * blockBytes < end; block++) due[block] = Math.round((frame * NS_PER_S) / fps);
  });
  due[blocks] = Math.round((frameBytes.length * NS_PER_S) / fps);
  return {
    blocks,
    dueNs: (index) => due[index]!,
    bytesOf: (index) => Math.min(blockBytes, bytes - index * blockBytes),
  };
}

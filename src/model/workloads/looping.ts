import type { Timetable } from './timetable.ts';

/** When a block is due, for a movie that begins again as it ends. */
export function loopedDueNs({ blocks, dueNs }: Timetable, block: number): number {
  const laps = Math.floor(block / blocks);
  return laps === 0 ? dueNs(block) : laps * dueNs(blocks) + dueNs(block - laps * blocks);
}

import { NS_PER_S } from '../../common/units.ts';
import { loopedDueNs } from '../../model/workloads/looping.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';
import type { Group } from './keys.ts';

/** How a movie is played under a reservation. */
export interface Pace {
  /** A whole number of stripes, so that the disks keep their turns when the movie begins again. */
  readonly timetable: Timetable;
  /** T on each disk. */
  readonly periodNs: number;
  /** The mean rate. */
  readonly bytesPerSecond: number;
  /** To end a refusal with; it may be empty. */
  readonly advice: string;
}

const blockNs = (bytes: number, bytesPerSecond: number): number =>
  Math.max(1, Math.round((bytes * NS_PER_S) / bytesPerSecond));

/**
 * The last block of a trace is short, so it is left out with whatever else does not fill a stripe. If what remains lies
 * within the first frame, it would go round in no time, so such a movie is kept whole and its last stripe filled.
 */
function cutToStripes(original: Timetable, width: number): Timetable {
  const { blocks, bytesOf } = original;
  const cutBlocks = width * Math.max(1, Math.floor((blocks - 1) / width));
  return {
    blocks: loopedDueNs(original, cutBlocks) > 0 ? cutBlocks : width * Math.ceil(blocks / width),
    dueNs: (block) => loopedDueNs(original, block),
    bytesOf: (block) => bytesOf(block % blocks),
  };
}

/** The shortest time in which this many successive blocks play, also across the movie's end. */
function shortestNs(timetable: Timetable, span: number): number {
  let leastNs = Infinity;
  for (let block = 0; block < timetable.blocks; block++)
    leastNs = Math.min(leastNs, loopedDueNs(timetable, block + span) - timetable.dueNs(block));
  return Math.max(1, leastNs);
}

/**
 * A disk has every `width`-th block, so T = width × b/B. A request is due one period after its release, and a client
 * asks `segments` − 1 blocks ahead, so a smaller buffer needs a shorter period. Variable-rate video reserves its peak.
 */
export function paceOf(original: Timetable, resolvedGroup: Group, width: number, segments: number): Pace {
  const { group, rate, blockBytes } = resolvedGroup;
  const span = Math.min(width, segments - 1);
  const askedNs = group.bandwidth && span * blockNs(blockBytes, group.bandwidth);
  const advice = span < width ? `. A buffer of ${width + 1} blocks, not ${segments}, would allow a longer period` : '';
  if (rate === undefined) {
    const timetable = cutToStripes(original, width);
    const bytesPerSecond = (timetable.blocks * blockBytes * NS_PER_S) / Math.max(1, timetable.dueNs(timetable.blocks));
    return { timetable, periodNs: askedNs ?? shortestNs(timetable, span), bytesPerSecond, advice };
  }
  const stepNs = blockNs(blockBytes, rate);
  const timetable: Timetable = {
    blocks: width * Math.ceil(original.blocks / width),
    dueNs: (block) => block * stepNs,
    bytesOf: () => blockBytes,
  };
  return { timetable, periodNs: askedNs ?? span * stepNs, bytesPerSecond: rate, advice };
}

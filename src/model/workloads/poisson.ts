import type { Arrivals, Request } from '../../../machines/index.ts';
import { below, exponential, type Random } from '../../kernel/random.ts';
import { sectorsIn } from '../drives/drive.ts';
import { requestIn, slotsIn, type Origin } from '../layout/area.ts';

interface Burst {
  /** The mean number in a burst. */
  readonly requests: number;
  /** The mean time between two of them, in nanoseconds. */
  readonly gap: number;
}

export interface PoissonLoad {
  /** The mean time between arrivals, or between the beginnings of bursts, in nanoseconds. */
  readonly every: number;
  /** In bytes. */
  readonly size: number;
  /** The fraction of requests that are writes. */
  readonly writes: number;
  /** How many requests to make in all. */
  readonly count?: number;
  readonly burst?: Burst;
}

/** Bursts may overlap. Their lengths and gaps have no memory, so the number in progress is all the state there is. */
function burstyGaps(random: Random, everyNs: number, { requests, gap }: Burst): () => number {
  let inProgress = 0;
  return () => {
    const rate = 1 / everyNs + (inProgress === 0 ? 0 : inProgress / gap);
    const beginsBurst = random() < 1 / everyNs / rate;
    const endsBurst = random() < 1 / requests;
    inProgress += Number(beginsBurst) - Number(endsBurst);
    return exponential(random, 1 / rate);
  };
}

/** Poisson arrivals, singly or in bursts, uniform over the area's disks and their blocks of the request's size. */
export function poissonArrivals(load: PoissonLoad, origin: Origin): Arrivals {
  const { random, area } = origin;
  const slots = slotsIn(area, load.size);
  const gapNs = load.burst ? burstyGaps(random, load.every, load.burst) : (): number => exponential(random, load.every);
  let left = load.count ?? Infinity;
  return {
    hasMore: () => left > 0,
    nextGapNs: () => Math.round(gapNs()),
    nextRequest(): Request {
      left--;
      const disk = below(random, area.disks);
      return requestIn(origin, disk, below(random, slots) * sectorsIn(load.size), load.size, random() < load.writes);
    },
  };
}

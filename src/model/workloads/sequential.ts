import type { Arrivals, Request } from '../../../machines/index.ts';
import { sectorsIn } from '../drives/drive.ts';
import { requestIn, slotsIn, type Origin } from '../layout/area.ts';
import type { PoissonLoad } from './poisson.ts';

export interface SequentialLoad extends Pick<PoissonLoad, 'size' | 'writes' | 'count'> {
  readonly outstanding: number;
  /** From there being room for a request until it is made, in nanoseconds. */
  readonly think: number;
}

/** A closed loop through a file that is striped over the whole area, from its first block to its last and round again. */
export function sequentialArrivals(load: SequentialLoad, origin: Origin): Arrivals {
  const { area, random } = origin;
  const slots = slotsIn(area, load.size);
  let block = 0;
  return {
    maxOutstanding: load.outstanding,
    hasMore: () => block < (load.count ?? Infinity),
    nextGapNs: () => load.think,
    nextRequest(): Request {
      const slot = Math.floor(block / area.disks) % slots;
      return requestIn(origin, block++ % area.disks, slot * sectorsIn(load.size), load.size, random() < load.writes);
    },
  };
}

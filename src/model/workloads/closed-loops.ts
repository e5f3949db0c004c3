import type { Arrivals, Request } from '../../../machines/index.ts';
import { sectorsIn } from '../drives/drive.ts';
import { striped } from '../layout/striping.ts';
import { submitBestEffort, type LoadContext } from './load.ts';
import { randomRequests, type PoissonLoad } from './poisson.ts';

export interface ClosedLoop extends Pick<PoissonLoad, 'size' | 'writes' | 'count'> {
  readonly outstanding: number;
  /** From there being room for a request until it is made, in nanoseconds. */
  readonly think: number;
}

/** A closed loop through a file that is striped over the whole area, from its first block to its last and round again. */
export function sequentialArrivals(load: ClosedLoop, context: LoadContext): Arrivals {
  const { area, random } = context;
  const layout = striped(area, sectorsIn(load.size), () => 0);
  const file = { layoutKey: 0 };
  let block = 0;
  return {
    maxOutstanding: load.outstanding,
    hasMore: () => block < (load.count ?? Infinity),
    nextGapNs: () => load.think,
    nextRequest(): Request {
      const offset = block++ * layout.unitSectors;
      return submitBestEffort(context, { layout, file, offset, bytes: load.size, isWrite: random() < load.writes });
    },
  };
}

/** A closed loop of requests at random places, as fio's `randread` makes. */
export function randomArrivals(load: ClosedLoop, context: LoadContext): Arrivals {
  return { ...randomRequests(load, context), maxOutstanding: load.outstanding, nextGapNs: () => load.think };
}

import type { Arrivals, Peer, Request } from '../../machines/index.ts';

import { below, exponential, type Random } from '../kernel/random.ts';
import type { Storage } from './request.ts';

export interface PoissonLoad {
  /** The mean time between arrivals, in nanoseconds. */
  readonly every: number;
  /** In bytes. */
  readonly size: number;
  /** The fraction of requests that are writes. */
  readonly writes: number;
  /** How many requests to make in all. */
  readonly count?: number;
}

/** Poisson arrivals over the whole server, uniform over the disks and over each disk's blocks of the request's size. */
export function poissonArrivals(load: PoissonLoad, storage: Storage, client: Peer, random: Random): Arrivals {
  let left = load.count ?? Infinity;
  return {
    hasMore: () => left > 0,
    nextGapNs: () => Math.round(exponential(random, load.every)),
    nextRequest(): Request {
      left--;
      return storage.request({
        client,
        diskIndex: below(random, storage.disks),
        sector: storage.randomSector(random, load.size),
        bytes: load.size,
        isWrite: random() < load.writes,
        deadlineNs: Infinity,
        block: -1,
      });
    },
  };
}

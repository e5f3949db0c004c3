import type { Arrivals, Request } from '../../../machines/index.ts';
import { below, exponential, type Random } from '../../kernel/random.ts';
import { sectorsIn } from '../drives/drive.ts';
import { striped, type StripedFile } from '../layout/striping.ts';
import { submitBestEffort, type LoadContext } from './load.ts';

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

/** A file of one block, which lies this fraction of the way through its disk's part of the stripe. */
interface SmallFile extends StripedFile {
  readonly depth: number;
}

/** Requests that are uniform over the area's disks and their blocks of the request's size. */
export function randomRequests(
  load: Pick<PoissonLoad, 'size' | 'writes' | 'count'>,
  context: LoadContext,
): Pick<Arrivals, 'hasMore' | 'nextRequest'> {
  const { random, area } = context;
  const layout = striped<SmallFile>(area, sectorsIn(load.size), ({ depth }, _, rows) => Math.floor(depth * rows));
  let left = load.count ?? Infinity;
  return {
    hasMore: () => left > 0,
    nextRequest(): Request {
      left--;
      const file = { layoutKey: below(random, area.disks.length), depth: random() };
      return submitBestEffort(context, { layout, file, offset: 0, bytes: load.size, isWrite: random() < load.writes });
    },
  };
}

/** Poisson arrivals of such requests, singly or in bursts. */
export function poissonArrivals(load: PoissonLoad, context: LoadContext): Arrivals {
  const { random } = context;
  const gapNs = load.burst ? burstyGaps(random, load.every, load.burst) : (): number => exponential(random, load.every);
  return { ...randomRequests(load, context), nextGapNs: () => Math.round(gapNs()) };
}

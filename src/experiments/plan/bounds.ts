import { grouped } from '../../common/printable.ts';
import { storageText, timeText } from '../../common/quantities.ts';
import { Geometry, LEAST_MEMBERS } from '../../model/array/geometry.ts';
import { SECTOR_BYTES } from '../../model/drives/drive.ts';
import { ROUNDING } from '../trials/demand.ts';
import type { Candidate } from './candidates.ts';
import type { Problem } from './problem.ts';

export type BoundName = 'startup' | 'storage' | 'channel-bandwidth' | 'disk-bandwidth';

/** Why no server fits: a bound, or what the runs showed. */
export interface Obstacle {
  readonly bound: BoundName | 'response' | 'deadlines';
  readonly message: string;
}

interface Bound {
  /** What is needed over what the server has, or what it takes over what is allowed. Above 1 it cannot do. */
  ratio(candidate: Candidate, problem: Problem): number;
  /** Given the server that comes nearest. */
  explain(nearest: Candidate, problem: Problem): string;
}

/** What a server offers. One with too few disks for its array offers nothing. */
export function storageOf({ disks, family }: Candidate, { resolved }: Problem): number {
  const { array } = resolved.settings;
  const { sectors } = family.offer.drive;
  if (array === undefined) return disks * sectors * SECTOR_BYTES;
  const width = disks - array.spares;
  return width < LEAST_MEMBERS[array.level]
    ? 0
    : new Geometry(array.level, width, array.chunk, sectors).sectors * SECTOR_BYTES;
}

const neededOf = ({ planning, resolved: { space } }: Problem): number =>
  Math.max(planning.storage, space.isCounted ? space.neededBytes : 0);

const disksText = ({ disks, family }: Candidate): string => `${grouped(disks)} × ${family.offer.name}`;

const BOUNDS: Readonly<Record<BoundName, Bound>> = {
  startup: {
    ratio: ({ startupNs }, { planning }) => startupNs / (planning.maxStartup ?? Infinity),
    explain: ({ startupNs }, { planning }) =>
      `the shortest start-up delay is ${timeText(startupNs)}, and the limit is ${timeText(planning.maxStartup!)}. ` +
      'Raise plan.maxStartup, or allow a smaller plan.blockSize or plan.bufferBlocks',
  },
  storage: {
    ratio: (candidate, problem) => Math.max(1, neededOf(problem)) / storageOf(candidate, problem),
    explain: (nearest, problem) =>
      `${storageText(neededOf(problem))} of storage is needed, and the most is ${storageText(storageOf(nearest, problem))}, ` +
      `on ${disksText(nearest)}. Offer a larger drive, or allow more plan.channels or plan.perChannel`,
  },
  'channel-bandwidth': {
    ratio: ({ family, channels }, { resolved }) =>
      family.demand.bytesPerSecond / (channels * resolved.settings.channels.rate * ROUNDING),
    explain({ family: { demand }, channels }, { resolved }) {
      const { rate } = resolved.settings.channels;
      return (
        `the streams need ${storageText(demand.bytesPerSecond)}/s, which is at least ` +
        `${grouped(Math.ceil(demand.bytesPerSecond / rate / ROUNDING))} channels of ${storageText(rate)}/s, and ` +
        `the most is ${grouped(channels)}. Allow more plan.channels, or raise channels.rate`
      );
    },
  },
  'disk-bandwidth': {
    ratio: ({ family, disks }) => family.leastDisks / (disks * ROUNDING),
    explain: (nearest) =>
      `even at their fastest, the streams need ${grouped(Math.ceil(nearest.family.leastDisks / ROUNDING))} disks, ` +
      `and the most is ${disksText(nearest)}. Offer a faster drive, or allow more plan.channels or plan.perChannel`,
  },
};

export interface Pruned {
  readonly left: readonly Candidate[];
  /** How many each bound ruled out, of those that the bounds before it had left. */
  readonly counts: Readonly<Record<BoundName, number>>;
  /** The bound that ruled out the last. */
  readonly obstacle?: Obstacle;
}

export function prune(problem: Problem, candidates: readonly Candidate[]): Pruned {
  const counts = { startup: 0, storage: 0, 'channel-bandwidth': 0, 'disk-bandwidth': 0 };
  let left = candidates;
  for (const [name, bound] of Object.entries(BOUNDS) as [BoundName, Bound][]) {
    const ratioOf = (candidate: Candidate): number => bound.ratio(candidate, problem);
    const within = left.filter((candidate) => ratioOf(candidate) <= 1);
    counts[name] = left.length - within.length;
    if (within.length === 0) {
      const nearest = left.reduce((best, each) => (ratioOf(each) < ratioOf(best) ? each : best));
      return { left: [], counts, obstacle: { bound: name, message: bound.explain(nearest, problem) } };
    }
    left = within;
  }
  return { left, counts };
}

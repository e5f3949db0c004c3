import type { Coordinates } from '../../sweep/axes.ts';
import { summaryOf, type PointResult } from '../../sweep/results.ts';
import type { Samples } from '../estimate.ts';
import type { Evidence } from '../evidence.ts';

export const STUDIES = {
  unfairness: 'chen-thapar-unfairness',
  popular: 'chen-thapar-popular',
  fast: 'chen-thapar-fast',
  disks: 'chen-thapar-disks',
  window: 'chen-thapar-window',
  tokens: 'chen-thapar-tokens',
  starvation: 'chen-thapar-starvation',
  stripeOrder: 'chen-thapar-stripe-order',
  outstanding: 'chen-thapar-outstanding',
  runLength: 'chen-thapar-run-length',
  repair: 'chen-thapar-repair',
  repairWaits: 'chen-thapar-repair-waits',
} as const;

export const CHEN_SYSTEMS = ['plain', 'fair', 'rt'] as const;
export type ChenSystem = (typeof CHEN_SYSTEMS)[number];
type DriveClass = 'popular' | 'fast';

export interface Server {
  readonly drive: DriveClass;
  /** On each channel. */
  readonly disks: number;
  /** For each stream. */
  readonly bufferKiB: number;
}

/** With the buffers at which the paper quotes its gains and draws Fig. 8. */
export const popular = (disks: number, bufferKiB = 512): Server => ({ drive: 'popular', disks, bufferKiB });
export const fast = (disks: number, bufferKiB = 384): Server => ({ drive: 'fast', disks, bufferKiB });

export const serverText = ({ drive, disks, bufferKiB }: Server): string => `${disks} ${drive} disks, ${bufferKiB} KiB`;

interface Capacity extends Server {
  readonly system: string;
  readonly streams: Samples;
}

export type Dimension = 'disks' | 'bufferKiB';
export type Curve = readonly { readonly x: number; readonly streams: Samples }[];

const capacityAt = (point: PointResult): Capacity => ({
  drive: point.at['disks.model'] === 'ibm-dfhs' ? 'fast' : 'popular',
  disks: Number(point.at['disks.perChannel']),
  bufferKiB: Number.parseInt(String(point.at['streams.0.buffer']), 10),
  system: String(point.at['system']),
  streams: summaryOf(point, 'streams')!.samples,
});

/** The capacities under one reading of what the paper leaves open. Of two points that are alike, the first counts. */
export class Reading {
  readonly choice: string;
  private readonly capacities: readonly Capacity[];

  constructor(choice: string, points: readonly PointResult[]) {
    this.choice = choice;
    this.capacities = points.map(capacityAt);
  }

  streams(system: ChenSystem, server: Server): Samples {
    const point = this.curve(system, server, 'disks').find(({ x }) => x === server.disks);
    if (point === undefined) throw new Error(`${this.choice}: ${system} was not run on ${serverText(server)}`);
    return point.streams;
  }

  /** Over the servers that differ from this one in `dimension` alone, in rising order. */
  curve(system: ChenSystem, server: Server, dimension: Dimension): Curve {
    const fixed = dimension === 'disks' ? 'bufferKiB' : 'disks';
    return this.capacities
      .filter((each) => each.system === system && each.drive === server.drive && each[fixed] === server[fixed])
      .map((each) => ({ x: each[dimension], streams: each.streams }))
      .filter(({ x }, index, all) => all.findIndex((other) => other.x === x) === index)
      .toSorted((a, b) => a.x - b.x);
  }
}

const basePoints = (evidence: Evidence, where?: Coordinates): PointResult[] =>
  [STUDIES.popular, STUDIES.fast, STUDIES.disks].flatMap((study) => evidence.points(study, where));

export const baseline = (evidence: Evidence): Reading => new Reading('As in our figures', basePoints(evidence));

export const alternating = (evidence: Evidence): Reading =>
  new Reading('The stripe alternates between the channels', evidence.points(STUDIES.stripeOrder));

export const oneOutstanding = (evidence: Evidence): Reading =>
  new Reading('Plain SCSI keeps one request at a disk, not two', [
    ...evidence.points(STUDIES.outstanding),
    ...basePoints(evidence, { system: 'fair' }),
    ...basePoints(evidence, { system: 'rt' }),
  ]);

export function otherLengths(evidence: Evidence): Reading[] {
  const durations = new Set(evidence.points(STUDIES.runLength).map(({ at }) => at['duration']!));
  return [...durations].map(
    (duration) => new Reading(`Runs last ${duration}`, evidence.points(STUDIES.runLength, { duration })),
  );
}

/** Seed by seed, the least x at which the curve comes to this share of its own best. */
export function knee(curve: Curve, percent: number): Samples {
  return curve[0]!.streams.map((_, seed) => {
    const best = Math.max(...curve.map(({ streams }) => streams[seed]!));
    return curve.find(({ streams }) => 100 * streams[seed]! >= percent * best)!.x;
  });
}

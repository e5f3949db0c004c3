import { randomStream, type Random } from '../../kernel/random.ts';
import { grouped } from '../../printable.ts';
import type { GroupPlan } from '../../scenario/group-plan.ts';
import type { Plan } from '../../scenario/plan.ts';
import { hasOwnPlacement, placementOf } from '../../scenario/seating.ts';
import type { Movie } from '../../workloads/library.ts';
import type { Placement } from '../../workloads/striping.ts';
import type { Timetable } from '../../workloads/timetable.ts';
import type { Costs } from './costs.ts';
import { clockwiseKeys } from './keys.ts';
import { paceOf, type Pace } from './pace.ts';
import { Recording } from './recording.ts';
import { BLOCK_BYTES, Volume, type Partition } from './volume.ts';

const DEFAULT_PREALLOCATION_BYTES = 16 * BLOCK_BYTES;
const MAX_BLOCKS = 2 ** 22;

/** A movie as it lies on the disks, and the task that it is on each of them. */
export interface Title extends Pace {
  readonly movie: Movie;
  readonly placement: Placement;
  readonly claims: readonly { readonly diskIndex: number; readonly costNs: number }[];
}

/** One group's movies. */
export interface Shelf {
  readonly segments: number;
  /** How many blocks lie between two on one disk. */
  readonly width: number;
  /** `seated` is where the ordinary layouts put this stream. Undefined if a new recording finds no room. */
  titleOf(movie: Movie, seated?: Placement): Title | undefined;
}

/** What the groups of one run share. */
interface Store {
  readonly plan: Plan;
  readonly costs: Costs;
  readonly volume: Volume;
  readonly random: Random;
  /** How many partitions have been dealt a disk of their own. */
  dealt: number;
}

const hasPartitions = (plan: Plan): boolean =>
  !hasOwnPlacement(plan.settings) && clockwiseKeys.placements.some((name) => name === plan.settings.layout.placement);

function liesOnOneDisk(plan: Plan, { group }: GroupPlan): boolean {
  const { placement } = plan.settings.layout;
  const isPinned = !hasOwnPlacement(plan.settings) && (placement === 'pinned' || placement === 'memory-optimised');
  return isPinned || group.disk !== undefined;
}

const diskCount = (plan: Plan): number => plan.channels * plan.disksPerChannel;

/** How many disks a stream of the group has a task on. */
export const spreadOf = (plan: Plan, group: GroupPlan): number => (liesOnOneDisk(plan, group) ? 1 : diskCount(plan));

function pacer(group: GroupPlan, width: number, segments: number): (movie: Movie) => Pace {
  const paces = new WeakMap<Timetable, Pace>();
  return ({ timetable }) =>
    paces.get(timetable) ?? paces.set(timetable, paceOf(timetable, group, width, segments)).get(timetable)!;
}

/** The ordinary layouts account for no space and may use any zone. A user's own may use any disk at any time. */
function ordinaryShelf({ plan, costs }: Store, groupPlan: GroupPlan): Shelf {
  const { group, blockBytes, segments } = groupPlan;
  const width = hasOwnPlacement(plan.settings) ? 1 : spreadOf(plan, groupPlan);
  const costNs = costs.anywhereNs(blockBytes, group.records);
  const isPinned = liesOnOneDisk(plan, groupPlan);
  const everywhere = Array.from({ length: spreadOf(plan, groupPlan) }, (_, diskIndex) => ({ diskIndex, costNs }));
  const common = placementOf(plan, groupPlan);
  const paceFor = pacer(groupPlan, width, segments);
  return {
    segments,
    width,
    titleOf(movie, placement = common): Title {
      const pace = paceFor(movie);
      const claims = isPinned ? [{ diskIndex: placement.diskIndexOf(movie, 0), costNs }] : everywhere;
      return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, claims };
    },
  };
}

function partitionedShelf(store: Store, groupPlan: GroupPlan, index: number): Shelf {
  const { plan, costs, volume } = store;
  const { group, blockBytes: unitBytes, library } = groupPlan;
  const { placement: style, scatter } = plan.settings.layout;
  const width = spreadOf(plan, groupPlan);
  const segments = group.buffer === undefined ? width + 1 : groupPlan.segments;
  const paceFor = pacer(groupPlan, width, segments);
  const { movies } = library;
  const order = placementOf(plan, groupPlan);
  const stripe = Array.from({ length: width }, (_, unit) => order.diskIndexOf({ ...movies[0]!, layoutKey: 0 }, unit));

  const create = (units: number): Partition | undefined => {
    const isDealt = style === 'memory-optimised' && group.disk === undefined;
    const disks = isDealt ? [store.dealt++ % diskCount(plan)] : stripe;
    return volume.create({ disks, unitBytes, random: style === 'random' || scatter ? store.random : undefined }, units);
  };
  const titleOn = (movie: Movie, partition: Partition, placement: Placement, ends: readonly number[]): Title => {
    const pace = paceFor(movie);
    const claims = ends.map((end, column) => ({
      diskIndex: partition.diskIndexOf(column),
      costNs: costs.worstNs(unitBytes, group.records, end),
    }));
    return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, claims };
  };

  if (group.records) {
    const titleOf = (movie: Movie): Title | undefined => {
      const partition = create(Math.ceil((group.preallocate ?? DEFAULT_PREALLOCATION_BYTES) / unitBytes));
      const recording = partition && new Recording(partition, plan.drive, unitBytes);
      return recording && titleOn(movie, partition, recording, recording.endSectors);
    };
    return { segments, width, titleOf };
  }

  const titles = movies.map((movie) => {
    const partition = create(paceFor(movie).timetable.blocks);
    if (partition === undefined) {
      throw plan.refuse(
        ['streams', index, 'movies'],
        `${style} accounts for space, and only ${grouped(movie.rank)} of the group's ${grouped(movies.length)} movies ` +
          `fit on disks of ${grouped(volume.blocksPerDisk)} MiB. Lower "count" or "length" under "movies", or add disks`,
      );
    }
    const placement: Placement = {
      diskIndexOf: (_, block) => partition.diskIndexOf(block),
      sectorOf: (_, block) => partition.sectorOf(block),
    };
    return titleOn(movie, partition, placement, partition.endSectors());
  });
  return { segments, width, titleOf: ({ rank }) => titles[rank] };
}

/** About how many blocks the partitions take at the start. */
function blocksNeeded(plan: Plan): number {
  return plan.groups.reduce((sum, groupPlan, index) => {
    const { group, blockBytes, library } = groupPlan;
    const blocksIn = (bytes: number): number => bytes / BLOCK_BYTES + spreadOf(plan, groupPlan);
    if (group.records) return sum + plan.viewers[index]! * blocksIn(group.preallocate ?? DEFAULT_PREALLOCATION_BYTES);
    return library.movies.reduce((all, { timetable }) => all + blocksIn(timetable.blocks * blockBytes), sum);
  }, 0);
}

/** Lays out every group's movies on empty disks, in order. */
export function stock(plan: Plan, costs: Costs): { volume: Volume; shelves: Shelf[] } {
  const volume = new Volume(diskCount(plan), plan.drive.sectors);
  const store = { plan, costs, volume, random: randomStream(plan.settings.seed, 'partitions'), dealt: 0 };
  if (!hasPartitions(plan)) return { volume, shelves: plan.groups.map((group) => ordinaryShelf(store, group)) };
  if (blocksNeeded(plan) > MAX_BLOCKS) {
    throw plan.refuse(
      ['layout', 'placement'],
      `the partitions may have at most ${grouped(MAX_BLOCKS)} blocks of 1 MiB in all. Use fewer or shorter "movies", ` +
        'or "striped", which accounts for no space',
    );
  }
  return { volume, shelves: plan.groups.map((group, index) => partitionedShelf(store, group, index)) };
}

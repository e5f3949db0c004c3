import { grouped } from '../../common/printable.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { ResolvedGroup } from '../../config/stream-groups.ts';
import { randomStream, type Random } from '../../kernel/random.ts';
import type { Placement } from '../../model/layout/striping.ts';
import { hasOwnPlacement, placementOf } from '../../model/server/stream-placement.ts';
import type { Movie } from '../../model/workloads/library.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';
import type { Costs } from './costs.ts';
import { clockwiseKeys } from './keys.ts';
import { paceOf, type Pace } from './pace.ts';
import { Recording } from './recording.ts';
import { BLOCK_BYTES, Volume, type Partition } from './volume.ts';

const DEFAULT_PREALLOCATION_BYTES = 16 * BLOCK_BYTES;
const MAX_BLOCKS = 2 ** 22;

/** A movie as it lies on the disks, and the task that it is on each of them. */
export interface PlacedFile extends Pace {
  readonly movie: Movie;
  readonly placement: Placement;
  readonly diskTasks: readonly { readonly diskIndex: number; readonly costNs: number }[];
}

/** One group's movies. */
export interface Catalogue {
  readonly segments: number;
  /** How many blocks lie between two on one disk. */
  readonly width: number;
  /** `seated` is where the ordinary layouts put this stream. Undefined if a new recording finds no room. */
  fileOf(movie: Movie, seated?: Placement): PlacedFile | undefined;
}

/** What the groups of one run share. */
interface Store {
  readonly plan: ResolvedScenario;
  readonly costs: Costs;
  readonly volume: Volume;
  readonly random: Random;
  /** How many partitions have been dealt a disk of their own. */
  dealt: number;
}

const hasPartitions = (plan: ResolvedScenario): boolean =>
  !hasOwnPlacement(plan.settings) && clockwiseKeys.placements.some((name) => name === plan.settings.layout.placement);

function liesOnOneDisk(plan: ResolvedScenario, { group }: ResolvedGroup): boolean {
  const { placement } = plan.settings.layout;
  const isPinned = !hasOwnPlacement(plan.settings) && (placement === 'pinned' || placement === 'memory-optimised');
  return isPinned || group.disk !== undefined;
}

const diskCount = (plan: ResolvedScenario): number => plan.channels * plan.disksPerChannel;

/** How many disks a stream of the group has a task on. */
export const spreadOf = (plan: ResolvedScenario, group: ResolvedGroup): number =>
  liesOnOneDisk(plan, group) ? 1 : diskCount(plan);

function pacer(group: ResolvedGroup, width: number, segments: number): (movie: Movie) => Pace {
  const paces = new WeakMap<Timetable, Pace>();
  return ({ timetable }) =>
    paces.get(timetable) ?? paces.set(timetable, paceOf(timetable, group, width, segments)).get(timetable)!;
}

/** The ordinary layouts account for no space and may use any zone. A user's own may use any disk at any time. */
function ordinaryCatalogue({ plan, costs }: Store, resolvedGroup: ResolvedGroup): Catalogue {
  const { group, blockBytes, segments } = resolvedGroup;
  const width = hasOwnPlacement(plan.settings) ? 1 : spreadOf(plan, resolvedGroup);
  const costNs = costs.anywhereNs(blockBytes, group.records);
  const isPinned = liesOnOneDisk(plan, resolvedGroup);
  const everywhere = Array.from({ length: spreadOf(plan, resolvedGroup) }, (_, diskIndex) => ({ diskIndex, costNs }));
  const common = placementOf(plan, resolvedGroup);
  const paceFor = pacer(resolvedGroup, width, segments);
  return {
    segments,
    width,
    fileOf(movie, placement = common): PlacedFile {
      const pace = paceFor(movie);
      const diskTasks = isPinned ? [{ diskIndex: placement.diskIndexOf(movie, 0), costNs }] : everywhere;
      return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, diskTasks };
    },
  };
}

function partitionedCatalogue(store: Store, resolvedGroup: ResolvedGroup, index: number): Catalogue {
  const { plan, costs, volume } = store;
  const { group, blockBytes: unitBytes, library } = resolvedGroup;
  const { placement: style, scatter } = plan.settings.layout;
  const width = spreadOf(plan, resolvedGroup);
  const segments = group.buffer === undefined ? width + 1 : resolvedGroup.segments;
  const paceFor = pacer(resolvedGroup, width, segments);
  const { movies } = library;
  const order = placementOf(plan, resolvedGroup);
  const stripe = Array.from({ length: width }, (_, unit) => order.diskIndexOf({ ...movies[0]!, layoutKey: 0 }, unit));

  const create = (units: number): Partition | undefined => {
    const isDealt = style === 'memory-optimised' && group.disk === undefined;
    const disks = isDealt ? [store.dealt++ % diskCount(plan)] : stripe;
    return volume.create({ disks, unitBytes, random: style === 'random' || scatter ? store.random : undefined }, units);
  };
  const fileOn = (movie: Movie, partition: Partition, placement: Placement, ends: readonly number[]): PlacedFile => {
    const pace = paceFor(movie);
    const diskTasks = ends.map((end, column) => ({
      diskIndex: partition.diskIndexOf(column),
      costNs: costs.worstNs(unitBytes, group.records, end),
    }));
    return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, diskTasks };
  };

  if (group.records) {
    const fileOf = (movie: Movie): PlacedFile | undefined => {
      const partition = create(Math.ceil((group.preallocate ?? DEFAULT_PREALLOCATION_BYTES) / unitBytes));
      const recording = partition && new Recording(partition, plan.drive, unitBytes);
      return recording && fileOn(movie, partition, recording, recording.endSectors);
    };
    return { segments, width, fileOf };
  }

  const files = movies.map((movie) => {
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
    return fileOn(movie, partition, placement, partition.endSectors());
  });
  return { segments, width, fileOf: ({ rank }) => files[rank] };
}

/** About how many blocks the partitions take at the start. */
function blocksNeeded(plan: ResolvedScenario): number {
  return plan.groups.reduce((sum, resolvedGroup, index) => {
    const { group, blockBytes, library } = resolvedGroup;
    const blocksIn = (bytes: number): number => bytes / BLOCK_BYTES + spreadOf(plan, resolvedGroup);
    if (group.records) return sum + plan.viewers[index]! * blocksIn(group.preallocate ?? DEFAULT_PREALLOCATION_BYTES);
    return library.movies.reduce((all, { timetable }) => all + blocksIn(timetable.blocks * blockBytes), sum);
  }, 0);
}

/** Lays out every group's movies on empty disks, in order. */
export function placeFiles(plan: ResolvedScenario, costs: Costs): { volume: Volume; catalogues: Catalogue[] } {
  const volume = new Volume(diskCount(plan), plan.drive.sectors);
  const store = { plan, costs, volume, random: randomStream(plan.settings.seed, 'partitions'), dealt: 0 };
  if (!hasPartitions(plan)) return { volume, catalogues: plan.groups.map((group) => ordinaryCatalogue(store, group)) };
  if (blocksNeeded(plan) > MAX_BLOCKS) {
    throw plan.refuse(
      ['layout', 'placement'],
      `the partitions may have at most ${grouped(MAX_BLOCKS)} blocks of 1 MiB in all. Use fewer or shorter "movies", ` +
        'or "striped", which accounts for no space',
    );
  }
  return { volume, catalogues: plan.groups.map((group, index) => partitionedCatalogue(store, group, index)) };
}

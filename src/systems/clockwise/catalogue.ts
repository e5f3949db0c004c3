import { grouped } from '../../common/printable.ts';
import { randomStream, type Random } from '../../kernel/random.ts';
import { areAlike } from '../../model/drives/disk.ts';
import { sectorsIn } from '../../model/drives/drive.ts';
import { placementOf } from '../../model/server/stream-placement.ts';
import type { Movie } from '../../model/workloads/library.ts';
import type { Placement } from '../../model/workloads/placements.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';
import type { Costs } from './costs.ts';
import { PLACEMENTS, type Group, type Server } from './keys.ts';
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
  /** `own` is where the ordinary layouts put this stream. Undefined if a new recording finds no room. */
  fileOf(movie: Movie, own?: Placement): PlacedFile | undefined;
}

/** What the groups of one run share. */
interface SharedSpace {
  readonly server: Server;
  /** By disk. */
  readonly costs: readonly Costs[];
  readonly volume: Volume;
  readonly random: Random;
  /** How many partitions have been dealt a disk of their own. */
  dealt: number;
}

const hasPartitions = (server: Server): boolean =>
  !server.ownPlacement && PLACEMENTS.includes(server.settings.layout.placement);

function liesOnOneDisk(server: Server, { group }: Group): boolean {
  const { placement } = server.settings.layout;
  const isPinned = !server.ownPlacement && (placement === 'pinned' || placement === 'memory-optimised');
  return isPinned || group.disk !== undefined;
}

/** How many disks a stream of the group has a task on. */
export const spreadOf = (server: Server, group: Group): number =>
  liesOnOneDisk(server, group) ? 1 : server.disks.length;

function pacer(group: Group, width: number, segments: number): (movie: Movie) => Pace {
  const paces = new WeakMap<Timetable, Pace>();
  return ({ timetable }) =>
    paces.get(timetable) ?? paces.set(timetable, paceOf(timetable, group, width, segments)).get(timetable)!;
}

/** The ordinary layouts account for no space and may use any zone. A user's own may use any disk at any time. */
function ordinaryCatalogue({ server, costs }: SharedSpace, resolvedGroup: Group): Catalogue {
  const { group, blockBytes, segments } = resolvedGroup;
  const width = server.ownPlacement ? 1 : spreadOf(server, resolvedGroup);
  const taskOn = (diskIndex: number): PlacedFile['diskTasks'][number] => ({
    diskIndex,
    costNs: costs[diskIndex]!.anywhereNs(blockBytes, group.records),
  });
  const isPinned = liesOnOneDisk(server, resolvedGroup);
  const everywhere = isPinned ? [] : server.disks.map(({ index }) => taskOn(index));
  const common = placementOf(server, resolvedGroup);
  const paceFor = pacer(resolvedGroup, width, segments);
  return {
    segments,
    width,
    fileOf(movie, placement = common): PlacedFile {
      const pace = paceFor(movie);
      const diskTasks = isPinned ? [taskOn(placement.diskIndexOf(movie, 0))] : everywhere;
      return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, diskTasks };
    },
  };
}

function partitionedCatalogue(space: SharedSpace, resolvedGroup: Group, index: number): Catalogue {
  const { server, costs, volume } = space;
  const { group, blockBytes: unitBytes, library } = resolvedGroup;
  const { placement: style, scatter } = server.settings.layout;
  const width = spreadOf(server, resolvedGroup);
  const segments = group.buffer === undefined ? width + 1 : resolvedGroup.segments;
  const paceFor = pacer(resolvedGroup, width, segments);
  const { movies } = library;
  const order = placementOf(server, resolvedGroup);
  const stripe = Array.from({ length: width }, (_, unit) => order.diskIndexOf({ ...movies[0]!, layoutKey: 0 }, unit));

  const create = (units: number): Partition | undefined => {
    const isDealt = style === 'memory-optimised' && group.disk === undefined;
    const disks = isDealt ? [space.dealt++ % server.disks.length] : stripe;
    return volume.create({ disks, unitBytes, random: style === 'random' || scatter ? space.random : undefined }, units);
  };
  const fileOn = (movie: Movie, partition: Partition, placement: Placement, ends: readonly number[]): PlacedFile => {
    const pace = paceFor(movie);
    const diskTasks = ends.map((end, column) => ({
      diskIndex: partition.diskIndexOf(column),
      costNs: costs[partition.diskIndexOf(column)]!.worstNs(unitBytes, group.records, end),
    }));
    return { ...pace, movie: { ...movie, timetable: pace.timetable }, placement, diskTasks };
  };

  if (group.records) {
    const fileOf = (movie: Movie): PlacedFile | undefined => {
      const partition = create(Math.ceil((group.preallocate ?? DEFAULT_PREALLOCATION_BYTES) / unitBytes));
      const recording = partition && new Recording(partition, server.disks, unitBytes);
      return recording && fileOn(movie, partition, recording, recording.endSectors);
    };
    return { segments, width, fileOf };
  }

  const files = movies.map((movie) => {
    const partition = create(paceFor(movie).timetable.blocks);
    if (partition === undefined) {
      throw server.refuse(
        ['streams', index, 'movies'],
        `${style} accounts for space, and only ${grouped(movie.rank)} of the group's ${grouped(movies.length)} movies ` +
          `fit on disks of ${areAlike(server.disks) ? '' : 'as little as '}${grouped(volume.blocksPerDisk)} MiB. Lower "count" or "length" under "movies", or add disks`,
      );
    }
    const placement: Placement = {
      unitSectors: sectorsIn(unitBytes),
      diskIndexOf: (_, block) => partition.diskIndexOf(block),
      sectorOf: (_, block) => partition.sectorOf(block),
    };
    return fileOn(movie, partition, placement, partition.endSectors());
  });
  return { segments, width, fileOf: ({ rank }) => files[rank] };
}

/** About how many blocks the partitions take at the start. */
function blocksNeeded(server: Server): number {
  return server.groups.reduce((sum, resolvedGroup, index) => {
    const { group, blockBytes, library } = resolvedGroup;
    const blocksIn = (bytes: number): number => bytes / BLOCK_BYTES + spreadOf(server, resolvedGroup);
    if (group.records) return sum + server.viewers[index]! * blocksIn(group.preallocate ?? DEFAULT_PREALLOCATION_BYTES);
    return library.movies.reduce((all, { timetable }) => all + blocksIn(timetable.blocks * blockBytes), sum);
  }, 0);
}

/** Lays out every group's movies on empty disks, in order. */
export function placeFiles(server: Server, costs: readonly Costs[]): { volume: Volume; catalogues: Catalogue[] } {
  const volume = new Volume(
    server.disks.length,
    server.disks.map(({ drive }) => drive.sectors),
  );
  const space = { server, costs, volume, random: randomStream(server.settings.seed, 'partitions'), dealt: 0 };
  if (!hasPartitions(server))
    return { volume, catalogues: server.groups.map((group) => ordinaryCatalogue(space, group)) };
  if (blocksNeeded(server) > MAX_BLOCKS) {
    throw server.refuse(
      ['layout', 'placement'],
      `the partitions may have at most ${grouped(MAX_BLOCKS)} blocks of 1 MiB in all. Use fewer or shorter "movies", ` +
        'or "striped", which accounts for no space',
    );
  }
  return { volume, catalogues: server.groups.map((group, index) => partitionedCatalogue(space, group, index)) };
}

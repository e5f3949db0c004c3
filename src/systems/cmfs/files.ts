// Real-time files: Anderson, Osawa and Govindan 1991, sections 2.3 and 3.1.
import { grouped } from '../../common/printable.ts';
import { NS_PER_S } from '../../common/units.ts';
import { isRefusal } from '../../model/admission/verdict.ts';
import { SECTOR_BYTES, sectorsIn } from '../../model/drives/drive.ts';
import { placementOf, streamPlacementsOf } from '../../model/server/stream-placement.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { loopedDueNs } from '../../model/workloads/looping.ts';
import type { Timetable } from '../../model/workloads/timetable.ts';
import { minimalWas } from './admission/was.ts';
import type { SessionDemand } from './bounds.ts';
import type { Server } from './keys.ts';
import type { Timestamps } from './logical-clock.ts';

/** A movie that lies whole on one disk, in consecutive sectors. */
export interface RealTimeFile {
  readonly timetable: Timetable;
  readonly isVariable: boolean;
  readonly diskIndex: number;
  readonly firstSector: number;
  /** Of its own space. If space is not accounted for it is the disk's, and a file that reaches it goes on at 0. */
  readonly endSector: number;
}

export type Directory = (group: number, movie: Movie, stream: number) => RealTimeFile;

export function timestampsOf(
  { timetable, isVariable }: RealTimeFile,
  blockBytes: number,
  firstBlock: number,
  blocks: number,
): Timestamps | undefined {
  if (!isVariable) return undefined;
  const firstNs = loopedDueNs(timetable, firstBlock);
  return { blockBytes, blocks, dueNs: (block) => loopedDueNs(timetable, firstBlock + block) - firstNs };
}

/** In whole blocks, which is how a session moves it. */
export const meanRate = ({ blocks, dueNs }: Timetable, blockBytes: number): number =>
  (blocks * blockBytes * NS_PER_S) / dueNs(blocks);

/** The least E for which no span t holds more than R t + E bytes (Eq. 11). Two laps cover a file that loops. */
export function burstBytes(timetable: Timetable, blockBytes: number, rate: number): number {
  let behindBytes = blockBytes;
  let mostBytes = blockBytes;
  for (let block = 1; block < 2 * timetable.blocks; block++) {
    const gapNs = loopedDueNs(timetable, block) - loopedDueNs(timetable, block - 1);
    behindBytes = Math.max(0, behindBytes - (rate * gapNs) / NS_PER_S) + blockBytes;
    mostBytes = Math.max(mostBytes, behindBytes);
  }
  return Math.ceil(mostBytes);
}

/** create_realtime_file() fails if not even a lone session could have the file's top rate. */
export function checkTopRate(server: Server, index: number, demand: SessionDemand): void {
  const { maxRate } = server.groups[index]!.group;
  const was = minimalWas(new Map([[{ ...demand, rate: maxRate ?? demand.rate }, 1]]), Infinity);
  if (!isRefusal(was)) return;
  throw server.refuse(
    ['streams', index, maxRate === undefined ? 'rate' : 'maxRate'],
    `a file of this rate cannot be created: even for one session ${was.message}. Lower the rate`,
  );
}

/**
 * The movies go to the disks in turn, unless their group has a disk or the scenario a placement of its own. Under
 * `pinned` it is the streams that are dealt out, and every disk has every movie.
 */
export function directoryOf(server: Server): Directory {
  const { groups, disks, settings } = server;
  const isOwn = server.ownPlacement !== undefined;
  const placements = groups.map((group) => placementOf(server, group));
  const streamPlacements = streamPlacementsOf(server);
  let movies = 0;
  const moviesBefore = groups.map(({ library }) => (movies += library.movies.length) - library.movies.length);
  const overlapping: Directory = (group, movie, stream) => {
    const placement = streamPlacements[group]![stream]?.placement ?? placements[group]!;
    const inTurn = { ...movie, layoutKey: moviesBefore[group]! + movie.rank };
    const diskIndex = placement.diskIndexOf(isOwn ? movie : inTurn, 0);
    // A shipped placement draws the file's start on the disk that the file goes to.
    const onItsDisk = isOwn ? placement : placementOf(server, groups[group]!, diskIndex);
    return {
      timetable: movie.timetable,
      isVariable: groups[group]!.rate === undefined,
      diskIndex,
      firstSector: onItsDisk.sectorOf(movie, 0),
      endSector: disks[diskIndex]!.drive.sectors,
    };
  };
  return settings.layout.placement === 'contiguous' && !isOwn ? allocate(server, overlapping) : overlapping;
}

/** Gives each file space of its own. A disk's free space is left in equal gaps between its files. */
function allocate({ groups, refuse }: Server, overlapping: Directory): Directory {
  const disks = new Map<number, { files: number; usedSectors: number }>();
  const packed = groups.map(({ library, blockBytes }, group) =>
    library.movies.map((movie) => {
      const file = overlapping(group, movie, 0);
      const disk = disks.get(file.diskIndex) ?? { files: 0, usedSectors: 0 };
      disks.set(file.diskIndex, disk);
      const [sectors, free] = [sectorsIn(movie.timetable.blocks * blockBytes), file.endSector - disk.usedSectors];
      if (sectors > free) {
        throw refuse(
          ['streams', group, 'movies'],
          `movie ${movie.rank} cannot be created: it has ${grouped(sectors * SECTOR_BYTES)} bytes, and disk ` +
            `${file.diskIndex} has ${grouped(free * SECTOR_BYTES)} left. Use fewer or shorter movies, or more disks`,
        );
      }
      disk.usedSectors += sectors;
      return { file, disk, place: disk.files++, sectors, sectorsBefore: disk.usedSectors - sectors };
    }),
  );
  return (group, { rank }) => {
    const { file, disk, place, sectors, sectorsBefore } = packed[group]![rank]!;
    const firstSector = sectorsBefore + Math.floor(((place + 0.5) * (file.endSector - disk.usedSectors)) / disk.files);
    return { ...file, firstSector, endSector: firstSector + sectors };
  };
}

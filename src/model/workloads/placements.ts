import { scramble } from '../../kernel/hash.ts';
import type { Disk } from '../drives/disk.ts';
import { sectorsIn } from '../drives/drive.ts';
import { wholeDisks } from '../layout/area.ts';
import type { Layout } from '../layout/layout.ts';
import { striped, type FirstRow } from '../layout/striping.ts';
import type { Movie } from './library.ts';

/** The layout of a group's movies, whose unit is a block. */
export type Placement = Layout<Movie>;

const fractionOf = (layoutKey: number, index: number): number =>
  (scramble(layoutKey ^ scramble(index)) >>> 0) / 2 ** 32;

const randomRow: FirstRow<Movie> = ({ layoutKey }, column, rows) => Math.floor(fractionOf(layoutKey, column) * rows);

/**
 * A movie starts on a random one of these disks, and its share of each at a random offset that differs by disk. Space
 * is not accounted for, so movies may overlap. With one disk, every movie lies whole on it.
 */
export const stripedMovies = (disks: readonly Disk[], blockBytes: number): Placement =>
  striped(wholeDisks(disks), sectorsIn(blockBytes), randomRow);

/** Every movie lies whole on a random one of the disks. */
export function pinnedMovies(disks: readonly Disk[], blockBytes: number): Placement {
  const onDisk: Placement[] = [];
  const placementOf = ({ layoutKey }: Movie): Placement => {
    const position = layoutKey % disks.length;
    return (onDisk[position] ??= stripedMovies([disks[position]!], blockBytes));
  };
  return {
    unitSectors: sectorsIn(blockBytes),
    diskIndexOf: (movie, block) => placementOf(movie).diskIndexOf(movie, block),
    sectorOf: (movie, block) => placementOf(movie).sectorOf(movie, block),
  };
}

/** The same disks, with each block at a random place of its own.  */
export function scattered(placement: Placement, diskAt: (index: number) => Disk): Placement {
  const { unitSectors } = placement;
  return {
    ...placement,
    sectorOf(movie, block): number {
      const { drive } = diskAt(placement.diskIndexOf(movie, block));
      return Math.floor(fractionOf(movie.layoutKey, block) * Math.floor(drive.sectors / unitSectors)) * unitSectors;
    },
  };
}

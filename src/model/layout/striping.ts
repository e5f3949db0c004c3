import type { Disk } from '../drives/disk.ts';
import { firstSectorOn, unitsOn, type Area } from './area.ts';
import type { Layout } from './layout.ts';

export interface StripedFile {
  /** A whole number. The file's first unit is on the disk that this counts to, round the stripe. */
  readonly layoutKey: number;
}

/** The row at which a file's share of a disk begins. `column` counts from the file's first disk, which has `rows`. */
export type FirstRow<File> = (file: File, column: number, rows: number) => number;

/**
 * The one stripe, for movies, block traces and other loads alike. Consecutive units of a file go to consecutive disks
 * of the area, and its share of each disk is contiguous. Every disk has an equal share, whatever its size, and a share
 * that reaches the end of its disk's area goes on at the start.
 */
export function striped<File extends StripedFile>(
  area: Area,
  unitSectors: number,
  firstRow: FirstRow<File>,
): Layout<File> {
  const { disks } = area;
  const width = disks.length;
  return {
    unitSectors,
    diskIndexOf: ({ layoutKey }, unit) => disks[(layoutKey + unit) % width]!.index,
    sectorOf(file, unit): number {
      const disk = disks[(file.layoutKey + unit) % width]!;
      const rows = unitsOn(area, disk, unitSectors);
      const row = (firstRow(file, unit % width, rows) + Math.floor(unit / width)) % rows;
      return firstSectorOn(area, disk) + row * unitSectors;
    },
  };
}

/** `across` takes one disk of each channel in turn, and `along` one channel's disks before the next channel's. */
export const inStripeOrder = (disks: readonly Disk[], order: 'across' | 'along'): readonly Disk[] =>
  order === 'along' ? disks : disks.toSorted((a, b) => a.id - b.id || a.channel - b.channel);

import type { Disk } from '../drives/disk.ts';

/**
 * Where the data of some files lies on the disks. A file is a row of units of one size, and a unit lies in consecutive
 * sectors of one disk. A layout is a function of its arguments, so it needs no actor and adds no event to a run.
 */
export interface Layout<File> {
  readonly unitSectors: number;
  diskIndexOf(file: File, unit: number): number;
  /** The unit's first sector on that disk. */
  sectorOf(file: File, unit: number): number;
  /** The most that one operation may move on a disk, if that can be less than a unit. */
  maxSectorsOn?(diskIndex: number): number;
  /** Its users chose their disks themselves, so no volume manager stands in their way. */
  readonly namesDisks?: true;
}

/** Each disk as one file, whose offsets are the disk's own sectors. */
export const RAW_DISKS: Layout<Disk> = {
  unitSectors: Number.MAX_SAFE_INTEGER,
  diskIndexOf: ({ index }) => index,
  sectorOf: () => 0,
  namesDisks: true,
};

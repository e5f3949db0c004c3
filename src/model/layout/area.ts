import type { Disk } from '../drives/disk.ts';

/** A stretch of each of some disks. Its ends are fractions of a disk's capacity, so the disks may differ in size. */
export interface Area {
  /** In the order in which a stripe goes over them. */
  readonly disks: readonly Disk[];
  readonly from: number;
  readonly to: number;
}

export const wholeDisks = (disks: readonly Disk[]): Area => ({ disks, from: 0, to: 1 });

export const firstSectorOn = ({ from }: Area, { drive }: Disk): number => Math.round(from * drive.sectors);

export const sectorsOn = (area: Area, disk: Disk): number =>
  Math.round(area.to * disk.drive.sectors) - firstSectorOn(area, disk);

/** How many whole units of this size the area has on one disk. */
export const unitsOn = (area: Area, disk: Disk, unitSectors: number): number =>
  Math.floor(sectorsOn(area, disk) / unitSectors);

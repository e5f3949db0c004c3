import { printable } from '../../common/printable.ts';
import type { Drive } from './drive.ts';
import type { QueueFigures } from './figures.ts';
import type { Transfer } from './transfer.ts';

/** A drive as a scenario sets it up. The disks under one key of the scenario share one. */
export interface DriveSetup {
  /** That key: `disks`, or an entry such as `disks.others.0`. */
  readonly key: string;
  /** The model's name, the name of its file, or its `kind`. */
  readonly name: string;
  readonly drive: Drive;
  readonly transfer: Transfer | undefined;
  readonly segments: number;
  /** How many commands the host gives it at once. */
  readonly maxOutstanding: number;
  /** Only for a drive that serves its commands in an order of its own, or several at once. */
  readonly queue?: (QueueFigures & { readonly depth: number }) | undefined;
  readonly startCylinder: number;
}

/** One disk of a server. */
export interface Disk extends DriveSetup {
  /** In the result's `disks`: the first channel's disks come first, in order of SCSI id. */
  readonly index: number;
  readonly channel: number;
  /** The SCSI id. */
  readonly id: number;
}

/** The least of a figure over some disks, of which there may be too many to spread into `Math.min`. */
export const leastOf = (disks: readonly Disk[], figureOf: (disk: Disk) => number): number =>
  disks.reduce((least, disk) => Math.min(least, figureOf(disk)), Infinity);

export const smallestOf = (disks: readonly Disk[]): Disk =>
  disks.reduce((smallest, disk) => (disk.drive.sectors < smallest.drive.sectors ? disk : smallest));

export const areAlike = (disks: readonly Disk[]): boolean => disks.every(({ key }) => key === disks[0]!.key);

/** Its index, and its drive if the disks differ. */
export const diskText = ({ index, name }: Disk, isMixed: boolean): string =>
  `disk ${index}${isMixed ? ` (${printable(name)})` : ''}`;

/** For a message about one of a server's disks; empty if they are all alike, so that there is nothing to tell apart. */
export const whichDisk = (disk: Disk, all: readonly Disk[]): string =>
  areAlike(all) ? '' : ` (disk ${disk.index}, ${printable(disk.name)})`;

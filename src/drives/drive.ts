import type { Mechanics } from '../../machines/index.ts';
import type { Clock } from '../kernel/kernel.ts';
import type { Random } from '../kernel/random.ts';

export const SECTOR_BYTES = 512;

export const sectorsIn = (bytes: number): number => Math.ceil(bytes / SECTOR_BYTES);

/** A place on a disk. */
export interface Extent {
  readonly sector: number;
  readonly cylinder: number;
  readonly bytes: number;
}

/** A model of drive. It has no state, so all the disks of a server share one. */
export interface Drive {
  readonly sectors: number;
  readonly cylinders: number;
  /** How many commands' data the buffer holds at once. */
  readonly segments: number;
  readonly cylinderOf: (sector: number) => number;
  /** The first sector of a cylinder. */
  sectorAt(cylinder: number): number;
  /** The expected service time, as a scheduler that does not know the platter's angle would reckon it. */
  estimateNs(fromCylinder: number, extent: Extent): number;
  /** The state of one disk of this model. */
  createMechanics(clock: Clock, random: Random, startCylinder: number): Mechanics;
}

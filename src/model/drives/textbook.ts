import type { Mechanics } from '../../../machines/index.ts';
import type { Access } from './arm.ts';
import type { Drive } from './drive.ts';

/** Times are in nanoseconds. */
export interface TextbookModel {
  readonly cylinders: number;
  readonly timePerCylinder: number;
  /** What every request takes once the arm is there. */
  readonly service: number;
}

const SECTORS_PER_CYLINDER = 200_000;

/** The disk of an operating-systems course: an arm that moves at one speed, and no platter to wait for. */
export function textbookDrive({ cylinders, timePerCylinder, service }: TextbookModel): Drive {
  return {
    sectors: cylinders * SECTORS_PER_CYLINDER,
    cylinders,
    segments: Infinity,
    cylinderOf: (sector) => Math.floor(sector / SECTORS_PER_CYLINDER),
    sectorAt: (cylinder) => cylinder * SECTORS_PER_CYLINDER,
    estimateNs: (from, { cylinder }) => Math.abs(cylinder - from) * timePerCylinder + service,
    bounds: { accessNs: () => (cylinders - 1) * timePerCylinder + service },
    createMechanics(_clock, _random, startCylinder): Mechanics {
      let arm = startCylinder;
      const mechanics = {
        seekNs: 0,
        rotationNs: 0,
        mediaNs: service,
        retryNs: service,
        begin({ via = [], cylinder }: Access): void {
          mechanics.seekNs = 0;
          for (const stop of [...via, cylinder]) {
            mechanics.seekNs += Math.abs(stop - arm) * timePerCylinder;
            arm = stop;
          }
        },
      };
      return mechanics;
    },
  };
}

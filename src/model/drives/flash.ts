import type { Mechanics, Request } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import { sectorsIn, type Drive, type Extent } from './drive.ts';
import type { FlashSheet } from './figures.ts';

/** The size for which makers quote a latency. */
export const QUOTED_BYTES = 4096;
/** Equal bands of addresses stand in for cylinders, so that placements and elevator policies work. */
const BANDS = 10_000;

/** One command at a time, wherever it lies: the latency for its first 4 KiB, and the rest at the sequential rate. */
export function flashDrive(sheet: FlashSheet): Drive {
  const { readLatency, readRate, writeLatency = readLatency, writeRate = readRate } = sheet;
  const sectors = sectorsIn(sheet.capacity);
  const sectorsPerBand = Math.ceil(sectors / BANDS);
  const accessNs = (bytes: number, isWrite: boolean): number =>
    (isWrite ? writeLatency : readLatency) +
    Math.round((Math.max(0, bytes - QUOTED_BYTES) * NS_PER_S) / (isWrite ? writeRate : readRate));
  return {
    sectors,
    cylinders: Math.ceil(sectors / sectorsPerBand),
    segments: Infinity,
    isArmless: true,
    peakRate: Math.max(readRate, writeRate),
    flashSheet: sheet,
    cylinderOf: (sector) => Math.floor(sector / sectorsPerBand),
    sectorAt: (cylinder) => cylinder * sectorsPerBand,
    estimateNs: (_, { bytes }) => accessNs(bytes, false),
    bounds: { accessNs },
    createMechanics(): Mechanics {
      const mechanics = {
        seekNs: 0,
        rotationNs: 0,
        mediaNs: 0,
        retryNs: readLatency,
        begin({ bytes, isWrite }: Request & Extent): void {
          mechanics.mediaNs = accessNs(bytes, isWrite);
        },
      };
      return mechanics;
    },
  };
}

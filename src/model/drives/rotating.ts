import { NS_PER_S } from '../../common/units.ts';
import { ArmAndPlatters } from './arm.ts';
import { SECTOR_BYTES, sectorsIn, type Bounds, type Drive } from './drive.ts';
import type { Motion } from './figures.ts';
import { Geometry, SCRATCH, type SectorMap, type Zone } from './geometry.ts';

export interface RotatingModel extends Motion {
  readonly zones: readonly Zone[];
  readonly segments: number;
  readonly segmentBytes?: number;
}

export function rotatingDrive(model: RotatingModel): Drive {
  const geometry = new Geometry(model.heads, model.zones);
  const { segments, segmentBytes } = model;
  return { ...bareDrive(model, geometry), segments, segmentBytes, bounds: boundsOf(model, geometry) };
}

/** What follows from the moving parts alone. */
export function bareDrive(motion: Motion, layout: SectorMap): Omit<Drive, 'segments'> {
  const { turnNs, seekNs, heads, headSwitchNs, zeroLatency } = motion;
  const trackBytes = (sector: number): number => layout.locate(sector).sectorsPerTrack * SECTOR_BYTES;
  return {
    sectors: layout.sectors,
    cylinders: layout.cylinders,
    cylinderOf: (sector) => layout.locate(sector, SCRATCH).cylinder,
    sectorAt: (cylinder) => layout.sectorAt(cylinder),
    estimateNs(fromCylinder, { sector, cylinder, bytes }): number {
      const tracks = sectorsIn(bytes) / layout.locate(sector, SCRATCH).sectorsPerTrack;
      const transferNs = tracks * (turnNs + headSwitchNs);
      // With zero latency the wait is shorter by as much as is read on the way.
      const turns = zeroLatency?.reads ? (1 - Math.min(1, tracks) ** 2) / 2 : 1 / 2;
      return seekNs[Math.abs(cylinder - fromCylinder)]! + turns * turnNs + transferNs;
    },
    peakRate: (trackBytes(0) * NS_PER_S) / turnNs,
    moving: { motion, layout },
    sheet: {
      longestSeekNs: seekNs.reduce((longest, each) => Math.max(longest, each), 0),
      trackToTrackNs: seekNs[1] ?? 0,
      turnNs,
      bytesPerSecond: (sector) => (trackBytes(sector) * NS_PER_S) / turnNs,
      bytesPerCylinder: (sector) => trackBytes(sector) * heads,
    },
    createMechanics: (clock, random, cylinder) => new ArmAndPlatters(motion, layout, clock, random(), cylinder),
  };
}

/** The longest seek, a whole turn, and the transfer in the slowest zone with the most changes of track that it can have. */
function boundsOf(model: RotatingModel, geometry: Geometry): Bounds {
  const { turnNs, heads, zones, seekNs, headSwitchNs, writeSettleNs } = model;
  const longestMoveNs = seekNs.reduce((longest, each) => Math.max(longest, each), headSwitchNs);
  return {
    accessNs(bytes, isWrite, endSector = geometry.sectors): number {
      const sectors = sectorsIn(bytes);
      const settleNs = isWrite ? writeSettleNs : 0;
      const lastCylinder = geometry.locate(endSector - 1).cylinder;
      let firstCylinder = 0;
      let transferNs = 0;
      for (const { cylinders, sectorsPerTrack, trackSkew, cylinderSkew } of zones) {
        if (firstCylinder > lastCylinder) break;
        // A change of track costs its skew, and whole turns more if the move is longer than that.
        const changeNs = (skew: number, moveNs: number): number => {
          const skewNs = (skew * turnNs) / sectorsPerTrack;
          return skewNs + Math.max(0, Math.ceil((moveNs + settleNs - skewNs) / turnNs)) * turnNs;
        };
        const stepNs = Math.max(model.cylinderSwitchNs ?? seekNs[1] ?? 0, headSwitchNs);
        const changes = Math.ceil((sectors - 1) / sectorsPerTrack);
        const steps = Math.ceil(changes / heads);
        const trackNs = changeNs(trackSkew, headSwitchNs);
        const cylinderNs = Math.max(trackNs, changeNs(cylinderSkew, stepNs));
        const withinNs = (sectors * turnNs) / sectorsPerTrack + (changes - steps) * trackNs + steps * cylinderNs;
        // The first track of a zone has no skew from the one before it, so crossing into it can lose a turn.
        const crossingNs = firstCylinder > 0 && sectors > 1 ? turnNs + stepNs + settleNs : 0;
        transferNs = Math.max(transferNs, withinNs + crossingNs);
        firstCylinder += cylinders;
      }
      return Math.ceil(longestMoveNs + settleNs + turnNs + transferNs);
    },
  };
}

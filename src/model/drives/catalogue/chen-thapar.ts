import { NS_PER_MS, NS_PER_S } from '../../../common/units.ts';
import { SECTOR_BYTES, type Drive } from '../drive.ts';
import type { Zone } from '../geometry.ts';
import { rotatingDrive } from '../rotating.ts';
import type { CatalogueEntry } from './entry.ts';

interface Figures {
  readonly rpm: number;
  readonly meanSeekMs: number;
  /** Sustained, in the outermost and the innermost zone. */
  readonly outerMBps: number;
  readonly innerMBps: number;
}

const entry = (what: string, figures: Figures): CatalogueEntry => ({
  summary: `Chen and Thapar's ${what}: ${figures.rpm} rpm, mean seek ${figures.meanSeekMs} ms, ${figures.innerMBps} to ${figures.outerMBps} MB/s`,
  build: () => driveWith(figures),
});

/** The figures are those of Chen and Thapar 1996, Table 3. */
export const CHEN_THAPAR_DRIVES = {
  'hp-c2247': entry('popular drive', { rpm: 5400, meanSeekMs: 10.5, outerMBps: 5.3, innerMBps: 3.1 }),
  'ibm-dfhs': entry('fast drive', { rpm: 7200, meanSeekMs: 8, outerMBps: 12.6, innerMBps: 9.6 }),
};

// What Table 3 leaves out is borrowed from the HP C2247A as measured for DiskSim (Bucy et al. 2008).
const CYLINDERS = 2051;
const HEADS = 13;
const ZONES = 8;
const HEAD_SWITCH_NS = 0.89 * NS_PER_MS;
const WRITE_SETTLE_NS = 0.65 * NS_PER_MS;
/** The paper's 512 KB buffer, for transfers of 128 KB. */
const SEGMENTS = 4;

function measuredSeekMs(distance: number): number {
  if (distance <= 1) return distance * 2.89;
  return distance < 300 ? 3.81 + 0.33 * Math.sqrt(distance) : 7.75 + 0.0059 * distance;
}

/** The measured curve, scaled so that its mean over all pairs of cylinders is the one asked for. */
function seekCurveNs(meanSeekMs: number): Float64Array {
  const curve = Float64Array.from({ length: CYLINDERS }, (_, distance) => measuredSeekMs(distance));
  const mean = curve.reduce((sum, ms, distance) => sum + (ms * 2 * (CYLINDERS - distance)) / CYLINDERS ** 2, 0);
  return curve.map((ms) => Math.round((ms * meanSeekMs * NS_PER_MS) / mean));
}

function driveWith({ rpm, meanSeekMs, outerMBps, innerMBps }: Figures): Drive {
  const turnNs = Math.round((60 * NS_PER_S) / rpm);
  const seekNs = seekCurveNs(meanSeekMs);
  // A skew is just long enough that a write does not lose a turn when it changes track.
  const trackChangeNs = HEAD_SWITCH_NS + WRITE_SETTLE_NS;
  const cylinderChangeNs = seekNs[1]! + WRITE_SETTLE_NS;
  const meanTrackNs = turnNs + ((HEADS - 1) * trackChangeNs + cylinderChangeNs) / HEADS;
  const zones = Array.from({ length: ZONES }, (_, zone): Zone => {
    const bytesPerSecond = 1e6 * (outerMBps + ((innerMBps - outerMBps) * zone) / (ZONES - 1));
    const sectorsPerTrack = Math.round((bytesPerSecond * meanTrackNs) / NS_PER_S / SECTOR_BYTES);
    return {
      cylinders: Math.floor(((zone + 1) * CYLINDERS) / ZONES) - Math.floor((zone * CYLINDERS) / ZONES),
      sectorsPerTrack,
      trackSkew: Math.ceil((trackChangeNs * sectorsPerTrack) / turnNs),
      cylinderSkew: Math.ceil((cylinderChangeNs * sectorsPerTrack) / turnNs),
    };
  });
  return rotatingDrive({
    turnNs,
    heads: HEADS,
    zones,
    seekNs,
    headSwitchNs: HEAD_SWITCH_NS,
    writeSettleNs: WRITE_SETTLE_NS,
    segments: SEGMENTS,
    segmentBytes: 128 * 1024,
  });
}

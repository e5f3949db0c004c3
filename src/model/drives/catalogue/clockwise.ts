import { NS_PER_MS, NS_PER_S } from '../../../common/units.ts';
import { SECTOR_BYTES, type Drive } from '../drive.ts';
import type { Zone } from '../geometry.ts';
import { rotatingDrive } from '../rotating.ts';
import type { CatalogueEntry } from './entry.ts';

/** The one figure that Bosch and Mullender 2000 give: 1 MiB takes about 120 ms in the outer zone. */
const OUTER_BYTES_PER_NS = 2 ** 20 / (120 * NS_PER_MS);

// The rest is assumed. The mechanics are those of the drive's successor, the Atlas III, as measured for DiskSim (Bucy
// et al. 2008), and the number of cylinders is chosen to give about 4 GB.
const TURN_NS = Math.round((60 * NS_PER_S) / 7200);
const HEADS = 10;
const ZONES = 9;
const CYLINDERS_PER_ZONE = 650;
const INNER_TO_OUTER = 168 / 256;
const HEAD_SWITCH_NS = 1 * NS_PER_MS;
const ONE_CYLINDER_NS = 1.66 * NS_PER_MS;
const FULL_STROKE_NS = 15.36 * NS_PER_MS;
/** The share of a full stroke that grows with the root of the distance; the rest grows with the distance. */
const ACCELERATING = 0.72;

function atlas(): Drive {
  const cylinders = ZONES * CYLINDERS_PER_ZONE;
  const seekNs = Float64Array.from({ length: cylinders }, (_, distance) => {
    if (distance === 0) return 0;
    const way = (distance - 1) / (cylinders - 2);
    const share = ACCELERATING * Math.sqrt(way) + (1 - ACCELERATING) * way;
    return Math.round(ONE_CYLINDER_NS + share * (FULL_STROKE_NS - ONE_CYLINDER_NS));
  });
  const meanTrackNs = TURN_NS + ((HEADS - 1) * HEAD_SWITCH_NS + ONE_CYLINDER_NS) / HEADS;
  const zones = Array.from({ length: ZONES }, (_, zone): Zone => {
    const speed = 1 - ((1 - INNER_TO_OUTER) * zone) / (ZONES - 1);
    const sectorsPerTrack = Math.round((speed * OUTER_BYTES_PER_NS * meanTrackNs) / SECTOR_BYTES);
    const skew = (moveNs: number): number => Math.ceil((moveNs * sectorsPerTrack) / TURN_NS);
    return {
      cylinders: CYLINDERS_PER_ZONE,
      sectorsPerTrack,
      trackSkew: skew(HEAD_SWITCH_NS),
      cylinderSkew: skew(ONE_CYLINDER_NS),
    };
  });
  const moves = { seekNs, headSwitchNs: HEAD_SWITCH_NS, writeSettleNs: 0 };
  return rotatingDrive({ turnNs: TURN_NS, heads: HEADS, zones, ...moves, segments: 2 });
}

export const CLOCKWISE_DRIVES = {
  'quantum-atlas-ii': {
    summary:
      "Bosch and Mullender's drive, mostly assumed: 7200 rpm, 1 MiB in 120 ms in the outer zone, 5.7 to 8.7 MB/s",
    build: atlas,
  },
} satisfies Record<string, CatalogueEntry>;

import { NS_PER_MS } from '../../../common/units.ts';
import { rotatingDrive } from '../rotating.ts';
import type { CatalogueEntry } from './entry.ts';

const CYLINDERS = 2577;

/** The factor gives the paper's mean of 9.4 ms over all pairs of cylinders. */
const seekMs = (distance: number): number => (distance === 0 ? 0 : 1 + 0.3103 * Math.sqrt(distance));

/** Reddy and Wyllie 1994, Table 1. A request takes its seek and one turn for each whole track. */
export const REDDY_WYLLIE_DRIVES = {
  'ibm-allicat': {
    summary:
      "Reddy and Wyllie's drive: 11.1 ms a turn, mean seek 9.4 ms, 3.9 MB/s, tracks of 42 KiB read with no latency",
    build: () =>
      rotatingDrive({
        turnNs: 11.1 * NS_PER_MS,
        heads: 15,
        zones: [{ cylinders: CYLINDERS, sectorsPerTrack: 84, trackSkew: 0, cylinderSkew: 0 }],
        seekNs: Float64Array.from({ length: CYLINDERS }, (_, distance) => Math.round(seekMs(distance) * NS_PER_MS)),
        headSwitchNs: 0,
        cylinderSwitchNs: 0,
        writeSettleNs: 0,
        zeroLatency: { reads: true, writes: true },
        // The paper's 512 KB buffer, which it does not divide.
        segments: 2,
        segmentBytes: 256 * 1024,
      }),
  },
} satisfies Record<string, CatalogueEntry>;

import { NS_PER_MS, NS_PER_S } from '../../../common/units.ts';
import { SECTOR_BYTES, type Drive } from '../drive.ts';
import { rotatingDrive } from '../rotating.ts';
import type { CatalogueEntry } from './entry.ts';

/** From Anderson, Osawa and Govindan 1991, section 6.1. */
interface Published {
  readonly maxSeekMs: number;
  readonly mbitPerSecond: number;
}

/** The paper gives no geometry. The time of a turn follows from the sectors of a track and the published rate. */
interface Assumed {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
  readonly trackSeekMs: number;
}

/** One zone and no time for a change of head, as in Eq. 16. Half of a seek is linear, and half goes with the root. */
function driveWith({ maxSeekMs, mbitPerSecond }: Published, assumed: Assumed): Drive {
  const { cylinders, heads, sectorsPerTrack, trackSeekMs } = assumed;
  const turnNs = Math.round((sectorsPerTrack * SECTOR_BYTES * 8 * NS_PER_S) / (mbitPerSecond * 1e6));
  const seekMs = (distance: number): number => {
    if (distance === 0) return 0;
    const stroke = (distance - 1) / (cylinders - 2);
    return trackSeekMs + ((maxSeekMs - trackSeekMs) * (stroke + Math.sqrt(stroke))) / 2;
  };
  const cylinderSkew = Math.ceil((trackSeekMs * NS_PER_MS * sectorsPerTrack) / turnNs);
  return rotatingDrive({
    turnNs,
    heads,
    zones: [{ cylinders, sectorsPerTrack, trackSkew: 0, cylinderSkew }],
    seekNs: Float64Array.from({ length: cylinders }, (_, distance) => Math.round(seekMs(distance) * NS_PER_MS)),
    headSwitchNs: 0,
    writeSettleNs: 0,
    segments: 2,
  });
}

const entry = (what: string, published: Published, assumed: Assumed): CatalogueEntry => ({
  summary: `CMFS's ${what}: longest seek ${published.maxSeekMs} ms, ${published.mbitPerSecond} Mbit/s; geometry assumed`,
  build: () => driveWith(published, assumed),
});

export const CMFS_DRIVES = {
  'wren-v': entry(
    'CDC Wren V',
    { maxSeekMs: 39, mbitPerSecond: 11.8 },
    { cylinders: 1600, heads: 9, sectorsPerTrack: 48, trackSeekMs: 5 },
  ),
  'wren-iii': entry(
    'CDC Wren III',
    { maxSeekMs: 35, mbitPerSecond: 8.4 },
    { cylinders: 1000, heads: 9, sectorsPerTrack: 34, trackSeekMs: 5 },
  ),
  // The track is a spiral, so the next one costs no seek.
  'sony-optical': entry(
    'Sony optical disk',
    { maxSeekMs: 180, mbitPerSecond: 5.6 },
    { cylinders: 18_000, heads: 1, sectorsPerTrack: 34, trackSeekMs: 0 },
  ),
};

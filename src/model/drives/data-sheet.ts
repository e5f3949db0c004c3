import { grouped } from '../../common/printable.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import { SECTOR_BYTES, sectorsIn, type Drive } from './drive.ts';
import type { DataSheet } from './figures.ts';
import type { Zone } from './geometry.ts';
import { rotatingDrive } from './rotating.ts';
import { SeekFit } from './seek-fit.ts';

/** Makes the error for a figure that does not fit the others. */
export type RefuseFigure = (key: keyof DataSheet, problem: string) => Error;

const ZONES = 16;
const SEGMENTS = 32;
/** With fewer, rounding to whole cylinders and sectors could take a figure more than 2% from the sheet's. */
const MIN_CYLINDERS = 200;
const MIN_SECTORS_PER_TRACK = 26;
/** The seek curve is a table with one entry a cylinder. */
const MAX_CYLINDERS = 4_000_000;
/** Where a sheet gives no heads: four, or as many as keep the cylinders near those of real drives. */
const USUAL_HEADS = 4;
const USUAL_MAX_CYLINDERS = 700_000;

const ms = (timeNs: number): string => `${Number((timeNs / NS_PER_MS).toPrecision(4))} ms`;

function checkOrder(sheet: DataSheet, turnNs: number, refuse: RefuseFigure): void {
  const { trackToTrackSeek, averageSeek, fullSeek, innerRate, outerRate, headSwitch = 0, writeSettle = 0 } = sheet;
  if (trackToTrackSeek > averageSeek)
    throw refuse('trackToTrackSeek', `must not be above "averageSeek", which is ${ms(averageSeek)}`);
  if (fullSeek < averageSeek) throw refuse('fullSeek', `must not be below "averageSeek", which is ${ms(averageSeek)}`);
  if (innerRate > outerRate)
    throw refuse('innerRate', 'must not be above "outerRate": the outer tracks are the longer ones. Swap the two');
  if (4 * innerRate < outerRate) {
    throw refuse(
      'innerRate',
      'must be at least a quarter of "outerRate"; on real drives it is about half. Check that both are in MB/s',
    );
  }
  if (headSwitch > trackToTrackSeek) {
    throw refuse(
      'headSwitch',
      `must not be above "trackToTrackSeek", which is ${ms(trackToTrackSeek)}, or it would hide the shortest seeks`,
    );
  }
  if (2 * writeSettle > turnNs) throw refuse('writeSettle', `must be at most half a turn, which is ${ms(turnNs / 2)}`);
}

type Track = Omit<Zone, 'cylinders'>;

/** The tracks of each zone, outermost first, whose sustained rates fall evenly from the outer to the inner one. */
function tracksOf(sheet: DataSheet, turnNs: number, heads: number): Track[] {
  const { innerRate, outerRate, trackToTrackSeek, headSwitch = trackToTrackSeek, writeSettle = 0 } = sheet;
  // A skew is just long enough that a write does not lose a turn when it changes track.
  const trackOf = (sectorsPerTrack: number): Track => ({
    sectorsPerTrack,
    trackSkew: Math.ceil(((headSwitch + writeSettle) * sectorsPerTrack) / turnNs),
    cylinderSkew: Math.ceil(((trackToTrackSeek + writeSettle) * sectorsPerTrack) / turnNs),
  });
  const rateOf = ({ sectorsPerTrack, trackSkew, cylinderSkew }: Track): number => {
    const turns = 1 + ((heads - 1) * trackSkew + cylinderSkew) / heads / sectorsPerTrack;
    return (sectorsPerTrack * SECTOR_BYTES * NS_PER_S) / (turns * turnNs);
  };
  const trackNs = turnNs + writeSettle + ((heads - 1) * headSwitch + trackToTrackSeek) / heads;
  return Array.from({ length: ZONES }, (_, zone) => {
    const rate = outerRate + ((innerRate - outerRate) * zone) / (ZONES - 1);
    const fewest = Math.max(1, Math.floor((rate * trackNs) / NS_PER_S / SECTOR_BYTES));
    // Skews are whole sectors, which can cost a sector more.
    return [fewest, fewest + 1, fewest + 2]
      .map(trackOf)
      .reduce((best, track) => (Math.abs(rateOf(track) - rate) < Math.abs(rateOf(best) - rate) ? track : best));
  });
}

const tracksIn = (sectors: number, tracks: readonly Track[]): number =>
  (sectors * tracks.length) / tracks.reduce((sum, { sectorsPerTrack }) => sum + sectorsPerTrack, 0);

function usualHeads(tracks: number): number {
  const few = Math.min(USUAL_HEADS, Math.floor(tracks / (2 * MIN_CYLINDERS)));
  return Math.min(255, Math.max(1, few, Math.ceil(tracks / USUAL_MAX_CYLINDERS)));
}

/** Zones of equal width, as far as whole cylinders allow, that hold at least `sectors` and less than a cylinder more. */
function zonesOf(sectors: number, heads: number, tracks: readonly Track[]): Zone[] {
  const width = Math.floor(tracksIn(sectors, tracks) / heads / ZONES);
  let left = tracks.reduce((rest, { sectorsPerTrack }) => rest - width * heads * sectorsPerTrack, sectors);
  return tracks.map((track) => {
    const extra = left > 0 ? 1 : 0;
    left -= extra * heads * track.sectorsPerTrack;
    return { ...track, cylinders: width + extra };
  });
}

/** A zoned drive whose capacity, turn, seeks and sustained rates are those of the sheet. */
function mechanicalDrive(sheet: DataSheet, refuse: RefuseFigure): Drive {
  const turnNs = Math.round((60 * NS_PER_S) / sheet.rpm);
  checkOrder(sheet, turnNs, refuse);
  const sectors = sectorsIn(sheet.capacity);
  const heads = sheet.heads ?? usualHeads(tracksIn(sectors, tracksOf(sheet, turnNs, USUAL_HEADS)));
  const tracks = tracksOf(sheet, turnNs, heads);
  if (tracks.at(-1)!.sectorsPerTrack < MIN_SECTORS_PER_TRACK) {
    throw refuse(
      'innerRate',
      `at ${grouped(sheet.rpm)} rpm this leaves fewer than ${MIN_SECTORS_PER_TRACK} sectors on a track. ` +
        'Check its unit: MB/s is bytes and Mbit/s is bits',
    );
  }
  const zones = zonesOf(sectors, heads, tracks);
  const cylinders = zones.reduce((sum, zone) => sum + zone.cylinders, 0);
  if (cylinders < MIN_CYLINDERS || cylinders > MAX_CYLINDERS) {
    throw refuse(
      'capacity',
      `at these rates and with ${heads} ${heads === 1 ? 'head' : 'heads'} the drive would have ${grouped(cylinders)} ` +
        `cylinders, and it must have ${MIN_CYLINDERS} to ${grouped(MAX_CYLINDERS)}. ` +
        `Check the units of the capacity and the rates${sheet.heads === undefined ? '' : ', or leave "heads" out'}`,
    );
  }

  // The sheet's rates are those of whole zones, so an even slope through the zones is steeper from edge to edge.
  const taper = ((sheet.outerRate - sheet.innerRate) / (sheet.outerRate + sheet.innerRate)) * (ZONES / (ZONES - 1));
  const fit = new SeekFit(cylinders, taper);
  const seeks = { trackToTrackNs: sheet.trackToTrackSeek, averageNs: sheet.averageSeek, fullNs: sheet.fullSeek };
  const [leastNs, greatestNs] = fit.averagesNs(seeks);
  if (sheet.averageSeek < leastNs || sheet.averageSeek > greatestNs) {
    throw refuse(
      'averageSeek',
      `must be between ${ms(leastNs)} and ${ms(greatestNs)}, since seeks rise from ${ms(seeks.trackToTrackNs)} to ` +
        `${ms(seeks.fullNs)}. Check that it does not include the rotational latency`,
    );
  }
  return rotatingDrive({
    turnNs,
    heads,
    zones,
    seekNs: fit.curveNs(seeks),
    headSwitchNs: sheet.headSwitch ?? sheet.trackToTrackSeek,
    writeSettleNs: sheet.writeSettle ?? 0,
    segments: SEGMENTS,
  });
}

/** A large drive takes longer to build than a short run takes, and a search asks for the same one again and again. */
let latest: { readonly figures: string; readonly drive: Drive } | undefined;

/** It has no cache until it is given one. */
export function dataSheetDrive(sheet: DataSheet, refuse: RefuseFigure): Drive {
  const figures = JSON.stringify({ ...sheet, queue: undefined, cachedWrites: undefined });
  if (latest?.figures !== figures) latest = { figures, drive: mechanicalDrive(sheet, refuse) };
  return { ...latest.drive, peakRate: sheet.outerRate, dataSheet: sheet };
}

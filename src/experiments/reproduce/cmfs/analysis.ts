// What the paper works out without simulating: its acceptance test in section 6.1, and the M/G/1 curve of Fig. 10.
import { section } from '../../../common/fields.ts';
import { NS_PER_MS, NS_PER_S } from '../../../common/units.ts';
import { catalogueDrive } from '../../../model/drives/catalogue/index.ts';
import { SECTOR_BYTES } from '../../../model/drives/drive.ts';
import { workahead, type WorkaheadVerdict } from '../../../systems/cmfs/admission/workahead.ts';

export const DRIVES = { 'Wren V': 'wren-v', 'Wren III': 'wren-iii', 'Sony optical': 'sony-optical' } as const;
export type DriveName = keyof typeof DRIVES;

/** Section 6.1 describes a disk by its longest seek and its rate alone. Eq. 16 adds rotations and changes of cylinder. */
export const BOUNDS = ['seek-only', 'Eq. 16'] as const;
export type Bound = (typeof BOUNDS)[number];

/** In bits a second. */
const SESSION_RATES = { '1.4 Mbit/s': 1.4e6, '64 kbit/s': 64e3 } as const;
type SessionRate = keyof typeof SESSION_RATES;

const input = section(workahead.keys);

/** The test of `spindle admit`, on its input as a file would have it. */
export const decide = (written: object): WorkaheadVerdict =>
  workahead.decide(input.parse(written), (path, problem) => new Error(`${path.join('.')}: ${problem}`));

const sheetOf = (drive: DriveName) => catalogueDrive(DRIVES[drive]).sheet!;

export interface Server {
  readonly drive: DriveName;
  readonly bound: Bound;
  readonly rate: SessionRate;
}

export function offer({ drive, bound, rate }: Server, sessions: number, buffer: string): WorkaheadVerdict {
  const sheet = sheetOf(drive);
  const geometry = bound === 'Eq. 16' && {
    rotation: `${sheet.turnNs} ns`,
    trackSeek: `${sheet.trackToTrackNs} ns`,
    blocksPerCylinder: sheet.bytesPerCylinder(0) / SECTOR_BYTES,
  };
  return decide({
    blockSize: `${SECTOR_BYTES} B`,
    buffer,
    disk: {
      maxSeek: `${sheet.longestSeekNs} ns`,
      transferRate: `${Math.round(sheet.bytesPerSecond(0))} B/s`,
      ...geometry,
    },
    sessions: Array.from({ length: sessions }, () => ({ rate })),
  });
}

/** The sessions whose data alone would fill the disk's time. It is not a whole number. */
export const sessionLimit = ({ drive, rate }: Server): number =>
  (8 * sheetOf(drive).bytesPerSecond(0)) / SESSION_RATES[rate];

export function mostSessions(server: Server, buffer: string): number {
  let [fits, fails] = [0, Math.ceil(sessionLimit(server))];
  while (fails - fits > 1) {
    const middle = Math.floor((fits + fails) / 2);
    if (offer(server, middle, buffer).admitted) fits = middle;
    else fails = middle;
  }
  return fits;
}

/** The mean wait for a random block of a Wren V that has no sessions, by Pollaczek and Khinchine's formula. */
export function queueWaitMs(arrivalsPerSecond: number): number {
  const drive = catalogueDrive('wren-v');
  const { cylinders } = drive;
  let [meanNs, meanSquare] = [0, drive.sheet!.turnNs ** 2 / 12];
  for (let distance = 0; distance < cylinders; distance++) {
    const chance = ((distance === 0 ? 1 : 2) * (cylinders - distance)) / cylinders ** 2;
    const serviceNs = drive.estimateNs(0, {
      sector: drive.sectorAt(distance),
      cylinder: distance,
      bytes: SECTOR_BYTES,
    });
    meanNs += chance * serviceNs;
    meanSquare += chance * serviceNs ** 2;
  }
  const perNs = arrivalsPerSecond / NS_PER_S;
  return (perNs * meanSquare) / (2 * (1 - perNs * meanNs)) / NS_PER_MS;
}

import { spelled } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { storageText } from '../../common/quantities.ts';
import { counted, fixed, integer, milliseconds, percent, table } from '../../common/table.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import { describedDrive } from '../../config/drives.ts';
import { readSheetFile } from '../../config/sheet-file.ts';
import { isDriveFile, readDriveFile, type DriveFile } from '../../formats/disksim/drive-file.ts';
import { readOpening } from '../../formats/text.ts';
import type { CacheModel } from '../../model/drives/buffer-model.ts';
import { CATALOGUE, catalogueDrive, DRIVE_NAMES } from '../../model/drives/catalogue/index.ts';
import { SECTOR_BYTES, type Drive } from '../../model/drives/drive.ts';
import { isFile, nodeFiles } from '../../node/files.ts';

const MAX_SHOWN_VALUE = 40;

const ms = (timeNs: number): string => milliseconds(timeNs / NS_PER_MS);

/** Over all pairs of cylinders. */
function meanSeekNs(seekNs: Float64Array): number {
  return seekNs.reduce(
    (sum, timeNs, distance) => sum + (timeNs * 2 * (seekNs.length - distance)) / seekNs.length ** 2,
    0,
  );
}

function readAheadText({ readAhead, maxReadAheadSectors }: CacheModel): string {
  return {
    none: 'none',
    track: "to the track's end",
    cylinder: "to the cylinder's end",
    segment: `up to ${counted(maxReadAheadSectors, 'block')}`,
    'next-track': 'to the end of the track with the next block, or of the one after',
  }[readAhead];
}

function rowsOf({ name, files, format, layout, rpm, seekType, motion, buffer, queueLength }: DriveFile): string[][] {
  const { zones, sparing, heads, cylinders } = format;
  const { seekNs, turnNs, zeroLatency } = motion;
  const { cache, transfer, overheads } = buffer;
  const total = (key: 'slips' | 'defects'): number => zones.reduce((sum, zone) => sum + zone[key].length, 0);
  const mediaRate = (zone: number): string =>
    fixed((zones.at(zone)!.sectorsPerTrack * SECTOR_BYTES * NS_PER_S) / turnNs / 1e6, 2);
  const either = ({ afterReadNs, afterWriteNs }: (typeof overheads)['write']): string =>
    afterReadNs === afterWriteNs ? ms(afterReadNs) : `${ms(afterReadNs)} (${ms(afterWriteNs)} after a write)`;
  const immediate = [...(zeroLatency?.reads ? ['reads'] : []), ...(zeroLatency?.writes ? ['writes'] : [])];
  const hasBusTime = transfer.readSectorNs + transfer.writeSectorNs > 0;
  return [
    ['Kind', 'drive, disksim'],
    ['Name', printable(name)],
    ['Files', files.map((file) => printable(file.replace(/.*[/\\]/, ''))).join(', ')],
    ['Size', `${integer(layout.sectors)} blocks, ${fixed((layout.sectors * SECTOR_BYTES) / 1e9, 2)} GB`],
    ['Layout', `${counted(cylinders, 'cylinder')}, ${counted(heads, 'head')}, ${counted(zones.length, 'zone')}`],
    ['Spares', `${sparing.text}; ${counted(total('slips'), 'slip')}, ${counted(total('defects'), 'defect')}`],
    ['Rotation', `${integer(rpm)} rpm; ${mediaRate(0)} MB/s outermost, ${mediaRate(-1)} MB/s innermost`],
    [
      'Seek',
      `${seekType}: ${ms(seekNs[1] ?? 0)} for one cylinder, ${ms(meanSeekNs(seekNs))} mean, ${ms(seekNs.at(-1)!)} full`,
    ],
    ['Head switch', `${ms(motion.headSwitchNs)}; a write settles for ${ms(motion.writeSettleNs)} more`],
    ['Zero latency', immediate.join(' and ') || 'no'],
    [
      'Buffer',
      `${counted(cache.segments, 'segment')} of ${counted(cache.segmentSectors, 'block')}${cache.hasWriteSegment ? ', one for writes' : ''}; ${cache.keepsData ? 'caches' : 'does not cache'}`,
    ],
    ['Read-ahead', readAheadText(cache)],
    ['Write-back', cache.writesBack ? 'yes' : 'no'],
    ['Queue', counted(queueLength, 'command')],
    ['Read hit', either(overheads.readHit)],
    ['Read miss', either(overheads.readMiss)],
    ['Write', either(overheads.write)],
    [
      'Block on the bus',
      hasBusTime
        ? `at least ${ms(transfer.readSectorNs)} read, ${ms(transfer.writeSectorNs)} written`
        : "at the channel's rate",
    ],
    [
      'Read watermark',
      `${percent(transfer.watermark)} of the ${transfer.watermarkIsOfRequest ? 'request' : 'segment'}`,
    ],
  ];
}

function describeModel(
  format: string,
  { sectors, cylinders, isArmless, peakRate }: Drive,
  entry?: { readonly name: string; readonly summary: string },
): { document: object; text: string } {
  const bytes = sectors * SECTOR_BYTES;
  const rows = [
    ['Kind', `drive, ${format}`],
    ...(entry
      ? [
          ['Name', entry.name],
          ['Summary', entry.summary],
        ]
      : []),
    ['Size', `${integer(sectors)} blocks, ${storageText(bytes)}`],
    ...(isArmless ? [] : [['Layout', counted(cylinders, 'cylinder')]]),
    ...(peakRate === undefined ? [] : [['Rate', `up to ${storageText(peakRate)}/s`]]),
  ];
  return {
    document: { version: 1, kind: 'drive', format, ...entry, blocks: sectors, bytes, cylinders },
    text: table(rows, 2),
  };
}

async function describeSheetFile(file: string): Promise<{ document: object; text: string }> {
  const { model, refuse } = await readSheetFile(nodeFiles, file);
  return describeModel(model.kind, describedDrive(model, refuse));
}

/** What `spindle describe` prints for a drive of the catalogue. A file of that name goes first. */
export function describeCatalogueDrive(given: string): { document: object; text: string } | undefined {
  const name = isFile(given) ? undefined : spelled(given, DRIVE_NAMES);
  return name && describeModel('catalogue', catalogueDrive(name), { name, summary: CATALOGUE[name].summary });
}

/** What `spindle describe` prints for a drive file; undefined if the file is none. */
export async function describeDriveFile(file: string): Promise<{ document: object; text: string } | undefined> {
  if (/\.ya?ml$/i.test(file) && /^kind\s*:/im.test(await readOpening(nodeFiles, file, Infinity, 65_536)))
    return describeSheetFile(file);
  if (!(await isDriveFile(nodeFiles, file))) return undefined;
  const drive = await readDriveFile(nodeFiles, file);
  const { name, format, layout, rpm, seekType, motion, buffer, unmodelled } = drive;
  const { seekNs } = motion;
  const { segments, segmentSectors, readAhead, writesBack } = buffer.cache;
  const document = {
    version: 1,
    kind: 'drive',
    format: 'disksim',
    name,
    blocks: layout.sectors,
    bytes: layout.sectors * SECTOR_BYTES,
    cylinders: format.cylinders,
    heads: format.heads,
    zones: format.zones.length,
    rpm,
    seek: {
      type: seekType,
      trackToTrackMs: (seekNs[1] ?? 0) / NS_PER_MS,
      meanMs: Math.round(meanSeekNs(seekNs)) / NS_PER_MS,
      fullMs: seekNs.at(-1)! / NS_PER_MS,
    },
    headSwitchMs: motion.headSwitchNs / NS_PER_MS,
    cache: { segments, segmentBytes: segmentSectors * SECTOR_BYTES, readAhead, writesBack },
    notModelled: unmodelled,
  };
  const others = unmodelled.map(({ parameter, value, instead }) => [
    `  ${printable(parameter.slice(0, MAX_SHOWN_VALUE))}`,
    printable(value.slice(0, MAX_SHOWN_VALUE)),
    instead,
  ]);
  const notModelled = others.length > 0 ? `\n\nRead and not modelled:\n${table(others, 3)}` : '';
  return { document, text: table(rowsOf(drive), 2) + notModelled };
}

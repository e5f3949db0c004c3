import { quoted } from '../common/printable.ts';
import { storageText } from '../common/quantities.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { Settings } from './schema.ts';

/** Past this many commands at a disk, whoever wrote the scenario surely counts on the drive's own queue. */
const DEEP = 8;

function warningsOf(
  { name, key, drive, queue, maxOutstanding, transfer }: Disk,
  { channels, disks }: Settings,
): string[] {
  const { peakRate = 0, dataSheet, flashSheet, sheetCache, firmware } = drive;
  const subject = `the drive ${quoted(name)}`;
  const keys = key === 'disks' ? disks : { ...disks, ...disks.others[Number(key.split('.')[2])] };
  const isOld = channels.link === 'scsi-2';
  const mayHaveCache = keys.cache !== false && transfer !== 'unbuffered';
  return [
    peakRate > channels.rate &&
      `${subject} gives up to ${storageText(peakRate)}/s, and its channel, ${isOld ? 'a scsi-2 bus' : `a ${channels.link} link`}, carries only ${storageText(channels.rate)}/s. ` +
        (isOld ? 'For a present-day link set channels.link to sata-600 or sas-1200.' : 'The link will be the limit.'),
    sheetCache &&
      queue === undefined &&
      maxOutstanding >= DEEP &&
      `${subject} is sent ${maxOutstanding} commands, and serves them one by one in order of arrival. Set disks.queueDepth to give it its own queue.`,
    dataSheet &&
      !isOld &&
      mayHaveCache &&
      !sheetCache &&
      `${subject} has no cacheSize, so it does not read ahead or cache writes, and sequential requests can be many times slower than on the real drive.`,
    flashSheet &&
      (queue?.depth ?? 1) > 1 &&
      flashSheet.readIops === undefined &&
      `${subject} has no readIops, so only its rate limits how many small requests it serves a second.`,
    keys.writeCache === true &&
      !firmware &&
      !sheetCache &&
      `${subject} has no cache${(dataSheet ?? flashSheet) ? ' with these keys' : ' in this model'}, so writeCache changes nothing.`,
    keys.queue !== undefined &&
      (queue === undefined || drive.isArmless) &&
      `${subject} does not reorder its commands${drive.isArmless ? '' : ' without a queueDepth'}, so ${key}.queue changes nothing.`,
  ].filter((warning) => typeof warning === 'string');
}

/** Only with both a cache and a queue do the platters of a slowed drive keep step with its arm. */
const losesTurnsWhenSlowed = ({ drive, queue }: Disk): boolean =>
  drive.dataSheet !== undefined && (drive.sheetCache === undefined) !== (queue === undefined);

function slowingWarnings(disks: readonly Disk[], { timeline }: Settings): string[] {
  const slowed = new Set(
    timeline.flatMap((action) =>
      action.do === 'slow-disk' && action.factor > 1 ? `${action.channel} ${action.disk}` : [],
    ),
  );
  return disks
    .filter((disk) => slowed.has(`${disk.channel} ${disk.id}`) && losesTurnsWhenSlowed(disk))
    .map(
      ({ name, queue }) =>
        `the drive ${quoted(name)} has no ${queue ? 'cache' : 'queue'}, so under slow-disk each sequential request loses a turn, and it can be far slower than the factor says. ` +
        `With ${queue ? 'a cache' : 'disks.queueDepth'} it slows in proportion.`,
    );
}

/** What a user may take a server's drives for, and they are not. */
export function driveWarnings(disks: readonly Disk[], settings: Settings): string[] {
  const kinds = new Map(disks.map((disk) => [disk.key, disk]));
  const ofKinds = [...kinds.values()].flatMap((disk) => warningsOf(disk, settings));
  return [...new Set([...ofKinds, ...slowingWarnings(disks, settings)])];
}

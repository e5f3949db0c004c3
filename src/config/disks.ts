import { diskIds, MAX_DISKS } from '../../machines/scsi/ids.ts';
import type { KeyPath, Refuse } from '../common/fields.ts';
import { grouped, printable } from '../common/printable.ts';
import { sumOf } from '../common/sums.ts';
import { counted } from '../common/table.ts';
import type { Disk, DriveSetup } from '../model/drives/disk.ts';
import { modelName, resolveDrive, type DriveKeys } from './drives.ts';
import { isPointToPoint, usualQueueDepth } from './links.ts';
import { plainPolicy } from './plain-policy.ts';
import type { Settings } from './schema.ts';
import { refuser, scenarioError, type ScenarioSource } from './source.ts';

/** The paper's MAX_OUTSTANDING. */
const USUAL_OUTSTANDING = 2;

/** How many disks each channel has. `count` is spread evenly, and the first channels take what is left over. */
function disksByChannel({ channels, disks: { count, perChannel } }: Settings, refuse: Refuse): number[] {
  const total = count ?? channels.count * (perChannel ?? 1);
  const onChannels = counted(channels.count, 'channel');
  if (perChannel !== undefined && total !== channels.count * perChannel) {
    const implied = `"perChannel: ${perChannel}" on ${onChannels} makes ${counted(channels.count * perChannel, 'disk')}`;
    throw refuse(
      ['disks', 'count'],
      `is ${grouped(total)}, but ${implied}. Remove one of the two keys, or set it to null`,
    );
  }
  if (isPointToPoint(channels.link)) return Array.from({ length: total }, () => 1);
  if (total < channels.count)
    throw refuse(
      ['disks', 'count'],
      `${counted(total, 'disk')} would leave some of the ${onChannels} empty. Lower channels.count`,
    );
  if (total > channels.count * MAX_DISKS) {
    const limited = channels.link === 'scsi-2' ? 'a wide SCSI bus' : "Spindle's model of a channel";
    throw refuse(
      ['disks', 'count'],
      `${grouped(total)} disks do not fit on ${onChannels}, because ${limited} takes at most ${MAX_DISKS}. ` +
        `Raise channels.count to ${grouped(Math.ceil(total / MAX_DISKS))} or more`,
    );
  }
  const each = Math.floor(total / channels.count);
  return Array.from({ length: channels.count }, (_, channel) => each + Number(channel < total % channels.count));
}

/** For each disk that `others` names, the index of its entry. */
function entriesByDisk({ others }: Settings['disks'], total: number, refuse: Refuse): Map<number, number> {
  const entries = new Map<number, number>();
  for (const [entry, { disks }] of others.entries()) {
    for (const [position, index] of disks.entries()) {
      const path = ['disks', 'others', entry, 'disks', position];
      if (index >= total) {
        const known =
          total === 1
            ? 'The server has only disk 0'
            : `The server's ${grouped(total)} disks count from 0 to ${total - 1}`;
        throw refuse(path, `there is no disk ${index}. ${known}`);
      }
      const earlier = entries.get(index);
      if (earlier !== undefined)
        throw refuse(
          path,
          `disk ${index} is named twice${earlier === entry ? '' : `, once in disks.others.${earlier}`}. Remove one`,
        );
      entries.set(index, entry);
    }
  }
  return entries;
}

/** Without the keys that `--set` has removed. */
const stated = (figures: object = {}): object =>
  Object.fromEntries(Object.entries(figures).filter(([, value]) => value !== undefined));

/** The drive of one entry of `others`, which has the keys of `disks` where it gives none; or else that of `disks`. */
async function setupOf(source: ScenarioSource, settings: Settings, entry: number | undefined): Promise<DriveSetup> {
  const { channels, disks } = settings;
  const own: Partial<DriveKeys> = entry === undefined ? {} : disks.others[entry]!;
  const ownPath = entry === undefined ? ['disks'] : ['disks', 'others', entry];
  const {
    model = disks.model,
    transfer = disks.transfer,
    segments: given = disks.segments,
    cache = disks.cache,
    arm = disks.arm,
    queueDepth: givenDepth = disks.queueDepth,
    writeCache = disks.writeCache,
  } = own;
  const queueDepth = transfer === 'unbuffered' ? undefined : (givenDepth ?? usualQueueDepth(channels.link));
  const pathOf = (key: keyof DriveKeys): KeyPath => [...(own[key] === undefined ? ['disks'] : ownPath), key];
  const key = ownPath.join('.');
  const refuse: Refuse = (path, problem) =>
    scenarioError(
      source,
      path,
      entry === undefined || path[1] === 'others' ? problem : `for the disks of ${key}, ${problem}`,
    );

  if (transfer === 'unbuffered' && (channels.access !== 'direct' || (given ?? 1) > 1)) {
    const problem = 'a drive with no buffer has no segments, and cannot PRE-FETCH';
    throw refuse(pathOf('transfer'), `${problem}. Use access: direct, and leave ${pathOf('segments').join('.')} out`);
  }
  if (transfer === 'unbuffered' && (channels.maxOutstanding ?? 1) > 1 && disks.others.length === 0)
    throw refuse(
      ['channels', 'maxOutstanding'],
      'a drive with no buffer takes one command at a time. Set this to 1, or leave it out',
    );
  const keys = { model, transfer, segments: given, cache, arm, queueDepth, writeCache };
  const drive = await resolveDrive(source, settings, keys, pathOf('model'));
  if (drive.flashSheet && transfer === 'overlapped' && (queueDepth ?? 1) > 1)
    throw refuse(
      pathOf('transfer'),
      'flash with a queue sends a read only when it is all in the buffer. Remove this key, or set queueDepth to 1',
    );
  if (arm >= drive.cylinders)
    throw refuse(
      pathOf('arm'),
      `must be one of the drive's cylinders, 0 to ${drive.cylinders - 1}${disks.others.length > 0 ? ` on ${printable(modelName(model))}` : ''}`,
    );
  const segments = given ?? drive.segments;
  const preferred = plainPolicy(settings)?.maxOutstanding;
  const usual =
    queueDepth === undefined
      ? Math.min(preferred ?? USUAL_OUTSTANDING, segments, drive.queueLength ?? Infinity)
      : (givenDepth ?? preferred ?? queueDepth);
  const maxOutstanding =
    transfer === 'unbuffered' ? 1 : Math.min(channels.maxOutstanding ?? usual, queueDepth ?? Infinity);
  const queue =
    queueDepth === undefined
      ? undefined
      : { ...drive.dataSheet?.queue, ...stated(disks.queue), ...stated(own.queue), depth: queueDepth };
  return { key, name: modelName(model), drive, transfer, segments, maxOutstanding, queue, startCylinder: arm };
}

/** The server as a list of disks: for each channel, its disks in order of SCSI id. */
export async function resolveChannels(source: ScenarioSource, settings: Settings): Promise<Disk[][]> {
  const counts = disksByChannel(settings, refuser(source));
  const total = sumOf(counts);
  const entries = entriesByDisk(settings.disks, total, refuser(source));
  const setups = new Map<number | undefined, DriveSetup>();
  for (const entry of [...(entries.size < total ? [undefined] : []), ...settings.disks.others.keys()])
    setups.set(entry, await setupOf(source, settings, entry));
  let next = 0;
  return counts.map((count, channel) =>
    diskIds(count).map((id) => {
      const index = next++;
      return { index, channel, id, ...setups.get(entries.get(index))! };
    }),
  );
}

import type { Refuse } from '../common/fields.ts';
import { NS_PER_S } from '../common/units.ts';
import type { Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES, sectorsIn, type Drive } from '../model/drives/drive.ts';
import type { ResolvedGroup } from '../model/server/description.ts';
import type { Release } from '../model/workloads/release.ts';
import { withSegments } from './cameras.ts';
import { plainPolicy } from './plain-policy.ts';
import { DEFAULT_BYTES_PER_SECOND, type Settings, type StreamGroup } from './schema.ts';

// The keys that speak in tracks and periods, as Reddy and Wyllie 1994 do, put into bytes and rates.

function trackBytes(disks: readonly Disk[], refuse: Refuse): number {
  const bytesAt = ({ sheet }: Drive, sector: number): number | undefined =>
    sheet && Math.round((sheet.bytesPerSecond(sector) * sheet.turnNs) / NS_PER_S / SECTOR_BYTES) * SECTOR_BYTES;
  const drives = [...new Set(disks.map(({ drive }) => drive))];
  const [bytes, ...others] = new Set(drives.flatMap((drive) => [bytesAt(drive, 0), bytesAt(drive, drive.sectors - 1)]));
  if (bytes !== undefined && others.length === 0) return bytes;
  throw refuse(
    ['layout', 'tracks'],
    `needs ${drives.length > 1 ? 'drives' : 'a drive'} whose tracks are all of one size, such as ibm-allicat. Use blockSize`,
  );
}

/** How many equally spaced phases a group's streams share; undefined if each has a random one. */
function phasesOf({ release }: StreamGroup, settings: Settings): number | undefined {
  const own = plainPolicy(settings)?.phases?.(settings.scheduler);
  return release === undefined ? own : { random: undefined, aligned: own ?? 1, staggered: Infinity }[release];
}

const periodNsOf = (blockBytes: number, rate: number): number =>
  Math.max(1, Math.round((blockBytes * NS_PER_S) / rate));

function resolveGroup(group: StreamGroup, settings: Settings, refuse: Refuse): StreamGroup {
  const { period } = settings.layout;
  const { trace, deadlinePeriods } = group;
  let { rate, blockSize, buffer } = group;
  if (period !== undefined) {
    if (trace) throw refuse(['trace'], 'layout.period gives each period one block, which needs a constant "rate"');
    if (blockSize !== undefined) throw refuse(['blockSize'], 'follows from layout.period and the rate. Remove one');
    blockSize = sectorsIn(((rate ?? DEFAULT_BYTES_PER_SECOND) * period) / NS_PER_S) * SECTOR_BYTES;
  }
  const bytes = blockSize ?? settings.layout.blockSize;
  if (!trace && (period !== undefined || phasesOf(group, settings) !== undefined)) {
    // Deadlines can be equal only if the period is a whole number of nanoseconds.
    rate = (bytes * NS_PER_S) / (period ?? periodNsOf(bytes, rate ?? DEFAULT_BYTES_PER_SECOND));
  }
  if (deadlinePeriods !== undefined) {
    if (buffer !== undefined) throw refuse(['buffer'], 'follows from "deadlinePeriods". Remove one');
    buffer = (deadlinePeriods + 1) * bytes;
  }
  return { ...group, rate, blockSize, buffer };
}

export function withPeriods(written: Settings, disks: readonly Disk[], refuse: Refuse): Settings {
  const { tracks, period } = written.layout;
  if (tracks !== undefined && period !== undefined)
    throw refuse(['layout', 'period'], 'and "tracks" each set the size of a block. Remove one');
  const blockSize = tracks === undefined ? written.layout.blockSize : tracks * trackBytes(disks, refuse);
  const settings = { ...written, layout: { ...written.layout, blockSize } };
  const streams = settings.streams.map((group, index) => {
    const inGroup: Refuse = (path, problem) => refuse(['streams', index, ...path], problem);
    return resolveGroup(withSegments(group, settings, inGroup), settings, inGroup);
  });
  const { limit, per } = settings.aperiodic;
  if (limit === undefined || per !== undefined) return { ...settings, streams };
  const [first] = streams;
  if (first === undefined || first.trace)
    throw refuse(
      ['aperiodic', 'limit'],
      'needs "per", because there is no stream of a constant rate to take a period from',
    );
  const periodNs = periodNsOf(first.blockSize ?? blockSize, first.rate ?? DEFAULT_BYTES_PER_SECOND);
  return { ...settings, streams, aperiodic: { ...settings.aperiodic, per: periodNs } };
}

/** A policy's own way of releasing passes over a group that has no period. */
export function releaseOf(
  { group, blockBytes, rate }: ResolvedGroup<StreamGroup>,
  settings: Settings,
  refuse: Refuse,
): Release | undefined {
  const phases = phasesOf(group, settings);
  if (phases === undefined) return undefined;
  if (rate !== undefined) return { periodNs: periodNsOf(blockBytes, rate), phases };
  if (group.release === undefined) return undefined;
  throw refuse(['release'], 'needs a constant rate: the blocks of variable-rate video have no period');
}

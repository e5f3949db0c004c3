import { ACCESS_METHODS, usesTokens } from '../../../machines/host/adapter-context.ts';
import type { Request } from '../../../machines/index.ts';
import { quoted } from '../../common/printable.ts';
import { areAlike, type Disk } from '../drives/disk.ts';
import { SECTOR_BYTES, type Bounds } from '../drives/drive.ts';
import { commandTenureNs, statusTenureNs, timesOf } from '../server/channel-times.ts';
import type { ChannelSettings, Largest, ServerDescription } from '../server/description.ts';
import { tokenWaitNs, unprovenCase } from './token-bound.ts';
import { largestAmong, transfersOf } from './transfers.ts';
import type { Refusal } from './verdict.ts';

/** The longest that a request can take from its dispatch to its completion, if each disk is given one at a time. */
export interface RequestBound {
  /** For a request that ends at or before `endSector`. */
  worstNs(bytes: number, isWrite: boolean, endSector?: number): number;
  /** Commands, waits for the bus, data and status, whether or not the drive works meanwhile. */
  channelNs(bytes: number, isWrite: boolean): number;
}

/** All that a disk's bound depends on. A system may change some of it, to make an estimate where there is no bound. */
export interface DiskOnBus {
  readonly disk: Disk;
  /** The drive's own. */
  readonly bounds: Bounds | undefined;
  /** The other disks of its channel. */
  readonly neighbours: readonly Disk[];
  /** One of them whose use of the bus has no bound. */
  readonly busHolder: Disk | undefined;
  readonly channels: ChannelSettings;
  /** Whether the server has disks of more than one kind, so that a refusal must say which it means. */
  readonly isMixed: boolean;
  /** Its drive has a write cache, and something may write. */
  readonly cachesWrites: boolean;
  /** Whether an admission test is to promise anything. Without one, a system plans with an estimate under tokens. */
  readonly promises: boolean;
}

/**
 * One value for each disk of the server. Disks that are set up alike, on channels that are too, share theirs, so a
 * large server costs no more than a small one.
 */
export function forEachDisk<Value>(server: ServerDescription, valueOf: (onBus: DiskOnBus) => Value): Value[] {
  const isMixed = !areAlike(server.disks);
  const known = new Map<string, Value>();
  return server.channels.flatMap((disks) => {
    const channelKey = disks
      .map(({ key }) => key)
      .sort()
      .join();
    return disks.map((disk) => {
      const key = `${disk.key} on ${channelKey}`;
      if (!known.has(key)) known.set(key, valueOf(onItsBus(server, disk, isMixed)));
      return known.get(key)!;
    });
  });
}

export function onItsBus(server: ServerDescription, disk: Disk, isMixed: boolean): DiskOnBus {
  const { channels, settings, hasScript } = server;
  const neighbours = channels[disk.channel]!.filter((other) => other !== disk);
  const busHolder = neighbours.find(holdsBus);
  return {
    disk,
    bounds: disk.drive.bounds,
    neighbours,
    busHolder,
    channels: settings.channels,
    isMixed,
    cachesWrites:
      disk.drive.sheetCache?.cachesWrites === true &&
      (hasScript || transfersOf(server).some(({ writeBytes }) => writeBytes > 0)),
    promises: settings.admission !== 'none',
  };
}

const driveText = ({ name, key }: Disk): string => `the drive ${quoted(name)} under ${key}`;

/** Such a drive keeps the bus for its own work, beyond the bus's phases and data. */
const holdsBus = ({ drive, transfer }: Disk): boolean => drive.firmware !== undefined || transfer === 'unbuffered';

const noPromise = (condition: string, message: string): Refusal => ({ condition, excess: null, unit: 'ms', message });

/** Why a disk's wait for a shared bus has no bound, if it has none. */
function unboundedWait({ channels, neighbours, busHolder, promises }: DiskOnBus, largest: Largest): string | undefined {
  if (busHolder)
    return `no bound is known for how long ${driveText(busHolder)} keeps it. Give that drive a channel of its own`;
  if (channels.rate === Infinity) return undefined;
  const remedy = 'Give each disk a channel, or use access: direct with arbitration: round-robin';
  if (channels.quota !== undefined) return `with a quota no bound is known for it. ${remedy}`;
  if (usesTokens(channels.access) && promises) {
    const unproven = unprovenCase(channels, neighbours.length + 1, largest);
    return unproven && `under ${channels.access} no bound is known for it ${unproven}. ${remedy}`;
  }
  if (channels.access !== 'direct') return `under ${channels.access} no bound is known for it. ${remedy}`;
  if (channels.arbitration === 'round-robin') return undefined;
  // The other disk of two cannot ask again before the host has reacted, and by then the bus is taken.
  const takeTurns = neighbours.length === 1 && channels.hostLatency > channels.timing.arbitration;
  if (channels.arbitration !== 'priority') return `under ${channels.arbitration} no bound is known for it. ${remedy}`;
  if (channels.hostPriority === 'lowest') return `the disks can keep it from the host for ever. ${remedy}`;
  return takeTurns ? undefined : `under fixed priority the higher ids can keep it from the lowest for ever. ${remedy}`;
}

/** A bound for this disk, or the reason why it can promise nothing. `largest` are the transfers on its bus. */
export function requestBound(onBus: DiskOnBus, largest: Largest): RequestBound | Refusal {
  const { disk, bounds, channels, isMixed, promises } = onBus;
  if (bounds === undefined) {
    const what = isMixed ? `the service time of ${driveText(disk)}` : "the drive's service time";
    return noPromise('drive', `${what} has no upper bound`);
  }
  if (promises && onBus.cachesWrites)
    return noPromise(
      'drive',
      `a request may wait for writes in the cache of ${driveText(disk)}, which the test does not see. Set writeCache to false`,
    );
  const others = onBus.neighbours.length;
  if (promises && !(ACCESS_METHODS as readonly string[]).includes(channels.access))
    return noPromise(
      'bus',
      `the protocol ${quoted(channels.access)} may hold a read for any time, as far as an admission test knows. "spindle check" gives its bounds`,
    );
  const reason = others > 0 ? unboundedWait(onBus, largest) : undefined;
  if (reason) return noPromise('bus', `${others + 1} disks wait for one bus, and ${reason}`);

  const { timing, hostLatencyNs, readGapNs } = timesOf(channels);
  const dataNs = (bytes: number): number => (bytes === 0 ? 0 : timing.dataNs({ bytes } as unknown as Request));
  const commandNs = commandTenureNs(timing);
  const statusNs = statusTenureNs(timing);
  const hostTenureNs = commandNs + dataNs(largest.writeBytes);
  const diskTenureNs = statusNs + dataNs(largest.readBytes);
  // The host wins every arbitration, so it waits for the tenure in progress and for its own earlier commands. A disk
  // waits for each other disk once, and for the commands before and after that disk's turn.
  const hostWaitNs = others === 0 ? 0 : diskTenureNs + others * hostTenureNs;
  const diskWaitNs = others * (diskTenureNs + 2 * hostTenureNs);
  const exchangeNs = hostWaitNs + commandNs + diskWaitNs + statusNs + (others + 1) * hostLatencyNs;

  const waitsForToken = others > 0 && usesTokens(channels.access) && channels.rate < Infinity;
  const channelNs = (bytes: number, isWrite: boolean): number => {
    if (waitsForToken && !isWrite) {
      const ownNs = commandNs + statusNs + dataNs(bytes) + (others + 1) * hostLatencyNs;
      return hostWaitNs + others * commandNs + tokenWaitNs(channels, others + 1, dataNs(largest.readBytes)) + ownNs;
    }
    const exchanges = isWrite || channels.access === 'direct' ? 1 : 2;
    return exchanges * exchangeNs + dataNs(bytes) + (isWrite ? 0 : readGapNs);
  };
  // A READ after a PRE-FETCH finds the media done, and only a rotating drive's bound tells positioning from transfer.
  const overlaps = disk.transfer === 'overlapped' && channels.access === 'direct' && disk.drive.sheet !== undefined;
  return {
    channelNs,
    worstNs(bytes, isWrite, endSector): number {
      const accessNs = bounds.accessNs(bytes, isWrite, endSector);
      if (isWrite || !overlaps) return accessNs + channelNs(bytes, isWrite);
      // The disk asks for the bus one bus transfer before the media is done, but not before the first sector has come.
      const readyNs = Math.max(accessNs - dataNs(bytes), bounds.accessNs(SECTOR_BYTES, false, endSector));
      return readyNs + channelNs(bytes, false);
    },
  };
}

/** For a disk that can promise nothing: as if the disk had its bus to itself, and a full stroke's mean for a worst case. */
export function estimatedBound(onBus: DiskOnBus): RequestBound {
  const { drive } = onBus.disk;
  const bounds = drive.bounds ?? {
    accessNs: (bytes: number) => Math.ceil(drive.estimateNs(drive.cylinders - 1, { sector: 0, cylinder: 0, bytes })),
  };
  return requestBound({ ...onBus, neighbours: [], bounds, promises: false }, largestAmong([])) as RequestBound;
}

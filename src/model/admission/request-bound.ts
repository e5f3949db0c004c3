import type { Request } from '../../../machines/index.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { timesOf } from '../../runtime/channels.ts';
import { SECTOR_BYTES } from '../drives/drive.ts';
import { commandTenureNs } from '../server/channel-times.ts';
import { largestAmong, type Largest } from './transfers.ts';
import type { Refusal } from './verdict.ts';

/** The longest that a request can take from its dispatch to its completion, if each disk is given one at a time. */
export interface RequestBound {
  /** For a request that ends at or before `endSector`. */
  worstNs(bytes: number, isWrite: boolean, endSector?: number): number;
  /** Commands, waits for the bus, data and status, whether or not the drive works meanwhile. */
  channelNs(bytes: number, isWrite: boolean): number;
}

const noPromise = (condition: string, message: string): Refusal => ({ condition, excess: null, unit: 'ms', message });

/** Why a disk's wait for a shared bus has no bound, if it has none. */
function unboundedWait({ settings: { channels }, disksPerChannel }: ResolvedScenario): string | undefined {
  const remedy = 'Give each disk a channel, or use access: direct with arbitration: round-robin';
  if (channels.access !== 'direct') return `under ${channels.access} no bound is known for it. ${remedy}`;
  if (channels.arbitration === 'round-robin') return undefined;
  // The other disk of two cannot ask again before the host has reacted, and by then the bus is taken.
  const takeTurns = disksPerChannel === 2 && channels.hostLatency > channels.timing.arbitration;
  if (channels.arbitration !== 'priority') return `under ${channels.arbitration} no bound is known for it. ${remedy}`;
  if (channels.hostPriority === 'lowest') return `the disks can keep it from the host for ever. ${remedy}`;
  return takeTurns ? undefined : `under fixed priority the higher ids can keep it from the lowest for ever. ${remedy}`;
}

/** A bound for this server, or the reason why it can promise nothing. */
export function requestBound(plan: ResolvedScenario, largest: Largest): RequestBound | Refusal {
  const { bounds, sheet } = plan.drive;
  const { channels, disks } = plan.settings;
  if (bounds === undefined) return noPromise('drive', "the drive's service time has no upper bound");
  const others = plan.disksPerChannel - 1;
  const reason = others > 0 && channels.rate < Infinity ? unboundedWait(plan) : undefined;
  if (reason) return noPromise('bus', `${others + 1} disks wait for one bus, and ${reason}`);

  const { timing, hostLatencyNs, readGapNs } = timesOf(channels);
  const dataNs = (bytes: number): number => (bytes === 0 ? 0 : timing.dataNs({ bytes } as unknown as Request));
  const commandNs = commandTenureNs(timing);
  const statusNs = timing.arbitrationNs + timing.reselectionNs + timing.statusNs + timing.messageNs;
  const hostTenureNs = commandNs + dataNs(largest.writeBytes);
  const diskTenureNs = statusNs + dataNs(largest.readBytes);
  // The host wins every arbitration, so it waits for the tenure in progress and for its own earlier commands. A disk
  // waits for each other disk once, and for the commands before and after that disk's turn.
  const hostWaitNs = others === 0 ? 0 : diskTenureNs + others * hostTenureNs;
  const diskWaitNs = others * (diskTenureNs + 2 * hostTenureNs);
  const exchangeNs = hostWaitNs + commandNs + diskWaitNs + statusNs + (others + 1) * hostLatencyNs;

  const channelNs = (bytes: number, isWrite: boolean): number => {
    const exchanges = isWrite || channels.access === 'direct' ? 1 : 2;
    return exchanges * exchangeNs + dataNs(bytes) + (isWrite ? 0 : readGapNs);
  };
  // A READ after a PRE-FETCH finds the media done, and only a rotating drive's bound tells positioning from transfer.
  const overlaps = disks.transfer === 'overlapped' && channels.access === 'direct' && sheet !== undefined;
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

/** For a server that can promise nothing: as if the disk had its bus to itself, and a full stroke's mean for a worst case. */
export function estimatedBound(plan: ResolvedScenario): RequestBound {
  const { drive } = plan;
  const bounds = drive.bounds ?? {
    accessNs: (bytes: number) => Math.ceil(drive.estimateNs(drive.cylinders - 1, { sector: 0, cylinder: 0, bytes })),
  };
  return requestBound({ ...plan, disksPerChannel: 1, drive: { ...drive, bounds } }, largestAmong([])) as RequestBound;
}

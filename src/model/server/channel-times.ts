import type { BusTiming } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { DiskRequest } from '../io/operation.ts';
import type { ChannelSettings } from './description.ts';

export interface ChannelTimes {
  readonly timing: BusTiming;
  readonly hostLatencyNs: number;
  readonly readGapNs: number;
}

/** An unlimited channel takes no time at all, whatever its other keys say. */
export function timesOf({ rate, timing, hostLatency, readGap }: ChannelSettings): ChannelTimes {
  const ns = (timeNs: number): number => (rate === Infinity ? 0 : timeNs);
  const overheadNs = ns(timing.dataOverhead);
  const bus: BusTiming = {
    arbitrationNs: ns(timing.arbitration),
    selectionNs: ns(timing.selection),
    reselectionNs: ns(timing.reselection),
    commandNs: ns(timing.command),
    statusNs: ns(timing.status),
    messageNs: ns(timing.message),
    dataNs: ({ bytes }: DiskRequest) => overheadNs + Math.round((bytes * NS_PER_S) / rate),
  };
  return { timing: bus, hostLatencyNs: ns(hostLatency), readGapNs: ns(readGap) };
}

/** How long a command holds the bus, but for a write's data. */
export const commandTenureNs = ({ arbitrationNs, selectionNs, commandNs, messageNs }: BusTiming): number =>
  arbitrationNs + selectionNs + commandNs + messageNs;

/** How long a status holds the bus, but for a read's data. */
export const statusTenureNs = ({ arbitrationNs, reselectionNs, statusNs, messageNs }: BusTiming): number =>
  arbitrationNs + reselectionNs + statusNs + messageNs;

/**
 * The longest unbroken run of commands and statuses after a READ, on a channel with this many requests of which `reads` may
 * have their READ. With no transfer no request ends, so each other has at most its PRE-FETCH, that one's status and its READ.
 */
export function longestRunNs(channels: ChannelSettings, requests: number, reads: number): number {
  const { timing, hostLatencyNs } = timesOf(channels);
  // Under `direct` a READ is a request's only command, but a WRITE may have its status.
  const tenures = channels.access === 'direct' ? requests - 1 : 2 * (requests - 1) + reads - 1;
  // A slower host leaves the bus idle, which ends the run.
  const reactionsNs = requests * Math.min(hostLatencyNs, timing.arbitrationNs);
  return tenures * Math.max(commandTenureNs(timing), statusTenureNs(timing)) + timing.arbitrationNs + reactionsNs;
}

import type { Disk } from '../drives/disk.ts';
import type { Largest, ServerDescription } from '../server/description.ts';
import type { Refusal } from './verdict.ts';

export const UNKNOWN_SIZES: Refusal = {
  condition: 'bus',
  excess: null,
  unit: 'ms',
  message: 'disks share a bus with requests of unknown size, so the wait for it has no bound. Give each disk a channel',
};

export const sharesBus = ({ channels, settings }: ServerDescription, disk: Disk): boolean =>
  channels[disk.channel]!.length > 1 && settings.channels.rate < Infinity;

export const isKnown = ({ readBytes, writeBytes }: Largest): boolean => readBytes + writeBytes < Infinity;

/** `writes` is the share of them that are writes. */
export const largestOf = (bytes: number, writes: number | boolean): Largest => ({
  readBytes: Number(writes) < 1 ? bytes : 0,
  writeBytes: Number(writes) > 0 ? bytes : 0,
});

/** Those of each group of streams, each load, and each request and burst that the scenario's keys name. */
export function transfersOf({ groups, otherTransfers }: ServerDescription, streamBytes?: number): Largest[] {
  return [
    ...groups.map(({ group, blockBytes }) => largestOf(streamBytes ?? blockBytes, group.records)),
    ...otherTransfers,
  ];
}

/** A size that nobody knows counts as `unknownBytes`. */
export function largestAmong(transfers: readonly Largest[], unknownBytes = Infinity): Largest {
  const most = (key: keyof Largest): number =>
    transfers.reduce((bytes, each) => Math.max(bytes, each[key] === Infinity ? unknownBytes : each[key]), 0);
  return { readBytes: most('readBytes'), writeBytes: most('writeBytes') };
}

import type { ResolvedScenario } from '../../config/resolve.ts';
import type { Refusal } from './verdict.ts';

/** The largest transfers that something may ask of a disk; 0 if it has none of a kind, and infinite if nobody knows. */
export interface Largest {
  readonly readBytes: number;
  readonly writeBytes: number;
}

export const UNKNOWN_SIZES: Refusal = {
  condition: 'bus',
  excess: null,
  unit: 'ms',
  message: 'disks share a bus with requests of unknown size, so the wait for it has no bound. Give each disk a channel',
};

export const sharesBus = ({ disksPerChannel, settings }: ResolvedScenario): boolean =>
  disksPerChannel > 1 && settings.channels.rate < Infinity;

export const isKnown = ({ readBytes, writeBytes }: Largest): boolean => readBytes + writeBytes < Infinity;

/** `writes` is the share of them that are writes. */
const transfer = (bytes: number, writes: number | boolean): Largest => ({
  readBytes: Number(writes) < 1 ? bytes : 0,
  writeBytes: Number(writes) > 0 ? bytes : 0,
});

/** Those of each group of streams, each load, and each request and burst that the scenario's keys name. */
export function transfersOf({ groups, loads, settings }: ResolvedScenario, streamBytes?: number): Largest[] {
  return [
    ...groups.map(({ group, blockBytes }) => transfer(streamBytes ?? blockBytes, group.records)),
    ...loads.map(({ largest }) => largest),
    ...[...settings.requests, ...settings.timeline].flatMap((entry) => {
      if ('write' in entry) return transfer(entry.size, entry.write);
      return 'writes' in entry ? transfer(entry.size, entry.writes) : [];
    }),
  ];
}

/** A size that nobody knows counts as `unknownBytes`. */
export function largestAmong(transfers: readonly Largest[], unknownBytes = Infinity): Largest {
  const most = (key: keyof Largest): number =>
    transfers.reduce((bytes, each) => Math.max(bytes, each[key] === Infinity ? unknownBytes : each[key]), 0);
  return { readBytes: most('readBytes'), writeBytes: most('writeBytes') };
}

import type { Delays, Network } from '../core/network.ts';
import type { ChannelActors } from './actors.ts';

const DELAY_NAMES = [
  'interarrivalTime',
  'arbitrationTime',
  'selectionTime',
  'reselectionTime',
  'commandTime',
  'dataTime',
  'statusTime',
  'messageTime',
  'hostLatency',
  'readGap',
  'seekTime',
  'rotationalLatency',
  'mediaTime',
] as const;

/** One bit for each named delay of the model's machines. An actor has at most one timer of a name running. */
export const DELAY = Object.fromEntries(DELAY_NAMES.map((name, index) => [name, 1 << index])) as Record<
  (typeof DELAY_NAMES)[number],
  number
>;

export const DELAYS: Delays = {
  bitOf: (name) => (DELAY as Record<string, number | undefined>)[name ?? ''] ?? 0,
  // No fault is injected here, but a changed guard could lead into one.
  unknown: 'it waits on a fault, for which the model checker has no rule',
};

/** The channel's actors with no clock. */
export interface World extends Network {
  readonly channelActors: ChannelActors;
  /**
   * For each disk, the READ gaps and the fetches that began since time last passed, and so cannot end yet. They are
   * the only state that is not in the machines.
   */
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;
}

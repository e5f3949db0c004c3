import type { Model } from './model.ts';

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

export function delayBit(name: string | undefined): number {
  const bit = (DELAY as Record<string, number | undefined>)[name ?? ''];
  if (bit === undefined) throw new Error(`the model checker has no rule for the delay "${name}"`);
  return bit;
}

/** The model's actors with no clock: the caller chooses which timer runs out next. */
export interface World {
  readonly model: Model;
  /**
   * For each disk, the READ gaps and the fetches that began since time last passed, and so cannot end yet. They are
   * the only state that is not in the machines.
   */
  readonly youngGaps: Int32Array;
  readonly youngFetches: Int32Array;
  /** The delays that an actor is waiting on. */
  armed(actor: number): number;
  /** Ends one of them, and delivers all that follows from it. */
  fire(actor: number, delay: number): void;
}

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

/** 0 for the delay of a fault. */
export const delayBit = (name: string | undefined): number =>
  (DELAY as Record<string, number | undefined>)[name ?? ''] ?? 0;

/** No fault is injected here, but a changed guard could lead into one, whose timer would never run out. */
export function requireRule(delay: number): void {
  if (delay === 0) throw new Error('it waits on a fault, for which the model checker has no rule');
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

import { entry } from '../lists.ts';
import type { Command } from '../vocabulary.ts';
import { including, type IdSet } from './ids.ts';

export const ARBITRATIONS = ['priority', 'round-robin', 'time-slice', 'tdm'] as const;
export type Arbitration = (typeof ARBITRATIONS)[number];

/** How the disks take turns on a bus that is not arbitrated by priority. */
export type Turns =
  | { readonly scheme: 'round-robin' }
  | { readonly scheme: 'time-slice'; readonly sliceNs: number }
  | ({ readonly scheme: 'tdm' } & Slots);

/** Time is cut into equal slots, which go to the disks in order, whether they want them or not. */
export interface Slots {
  /** The SCSI id whose slot it is. */
  owner(): number;
  /** What is left of this slot; 0 if it is another disk's. */
  leftNs(disk: number): number;
  /** Until the next slot of any of these disks begins. */
  untilNs(disks: IdSet): number;
}

/** A transfer whose turn ended before its data did. */
export interface Suspended {
  readonly disk: number;
  readonly command: Command;
  readonly leftNs: number;
}

/** A disk with a suspended transfer wants the bus, as if it had asked. */
export function withSuspended(contenders: IdSet, suspended: readonly Suspended[]): IdSet {
  let wanting = contenders;
  for (let index = 0; index < suspended.length; index++) wanting = including(wanting, entry(suspended, index).disk);
  return wanting;
}

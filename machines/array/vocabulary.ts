import type { ActorRef, Snapshot } from 'xstate';
import type { Peer, Request } from '../vocabulary.ts';

// The words of Linux md. A row is 4 KiB at one offset of every member.

/** The disk in one slot of an array. */
export interface Member {
  /** Its index in the server. */
  readonly disk: number;
  /** It holds data below this row only, while it is being rebuilt. Infinite once it is whole. */
  readonly front: number;
}

/** By slot; null where there is no disk. */
export type Members = readonly (Member | null)[];

/** A part of a logical request that lies in one chunk. */
export interface Piece {
  readonly request: Request;
}

export type SyncKind = 'rebuild' | 'scrub';

/** Work on some rows that must have them to itself: writes, reads of a missing member, or a step of a rebuild or scrub. */
export interface Update {
  readonly kind: 'write' | 'reconstruction' | SyncKind;
  /** Its rows are those from this one up to `to`. */
  readonly from: number;
  readonly to: number;
  /** A write to a mirror needs only this chunk of those rows. */
  readonly chunk?: number | undefined;
  readonly pieces: readonly Piece[];
}

/** One disk operation that has yet to be made. The machines ask only where it goes. */
export interface Transfer {
  readonly diskIndex: number;
}

/** What an update does to the disks. No write begins until every read has ended. */
export interface UpdatePlan {
  readonly reads: readonly Transfer[];
  readonly writes: readonly Transfer[];
}

export type ArrayEvent =
  | { readonly type: 'REQUEST'; readonly request: Request }
  | { readonly type: 'COMPLETED'; readonly request: Request; readonly failed?: true }
  // To the array, from the host's driver or its operator.
  | { readonly type: 'DISK_FAILED'; readonly disk: number }
  | { readonly type: 'DISK_ADDED'; readonly disk: number }
  | { readonly type: 'SCRUB' }
  // To the stripe cache, and back to whoever asked.
  | { readonly type: 'UPDATE'; readonly update: Update }
  | { readonly type: 'UPDATED'; readonly update: Update }
  // From the array to the stripe cache. A loss goes on to the stripes at work. Null members mean that the array has failed.
  | { readonly type: 'MEMBERS_CHANGED'; readonly members: Members }
  | { readonly type: 'MEMBER_LOST'; readonly members: Members | null }
  // Between the stripe cache and a stripe.
  | { readonly type: 'LOCKED'; readonly update: Update; readonly members: Members | null }
  | { readonly type: 'UNLOCK'; readonly stripe: number }
  // Between the array and its resync.
  | { readonly type: 'START_SYNC'; readonly kind: SyncKind; readonly from: number }
  | { readonly type: 'STOP_SYNC' }
  | { readonly type: 'SYNCED'; readonly front: number }
  | { readonly type: 'SYNC_ENDED' };

export type ArrayPeer = ActorRef<Snapshot<unknown>, ArrayEvent>;

export const asClient = (actor: ArrayPeer): Peer => actor as unknown as Peer;

export const isSync = ({ kind }: Update): boolean => kind === 'rebuild' || kind === 'scrub';

export const overlap = (a: Update, b: Update): boolean =>
  a.from < b.to && b.from < a.to && (a.chunk === b.chunk || a.chunk === undefined || b.chunk === undefined);

export const hasDisk = (members: Members | null, disk: number): boolean =>
  members?.some((member) => member?.disk === disk) === true;

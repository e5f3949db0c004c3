import type { Peer, Request } from '../vocabulary.ts';

/** One client's blocks from a place in a movie onward, each with a fixed deadline. They count from 0. */
export interface Viewing {
  readonly client: Peer;
  /** False if it goes on with a movie after a pause or a jump. */
  readonly beginsMovie: boolean;
  /** The blocks to the movie's end; infinite if it begins again at once. */
  readonly length: number;
  /** Those of them that are due by the planning horizon. */
  readonly planned: number;
  /** From now to a block's deadline. */
  timeLeftNs(block: number): number;
  diskIndexOf(block: number): number;
}

export type RtOptEvent =
  // Between the clients and the planner.
  | { readonly type: 'OFFER_BLOCKS'; readonly viewing: Viewing }
  | { readonly type: 'BLOCKS_ACCEPTED' }
  | { readonly type: 'BLOCKS_REFUSED'; readonly refusal: object }
  | { readonly type: 'WITHDRAW_BLOCKS'; readonly viewing: Viewing }
  // To the prefetcher, from the planner and from a disk's scheduler.
  | { readonly type: 'BLOCKS_CHANGED' }
  | { readonly type: 'READ_ENDED'; readonly request: Request };

export type RtOptNotice =
  | { readonly type: 'bufferTaken' }
  | { readonly type: 'bufferFreed' }
  // A block has come due, and it was not dropped.
  | { readonly type: 'blockPlayed' };

declare module '../vocabulary.ts' {
  interface SystemEvents {
    rtOpt: RtOptEvent;
  }
  interface SystemNotices {
    rtOpt: RtOptNotice;
  }
}

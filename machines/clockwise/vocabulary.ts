import type { Peer } from '../vocabulary.ts';

/** What one stream asks of one disk: a request that takes at most `costNs`, at most once in each period. */
export interface DiskTask {
  readonly client: Peer;
  readonly costNs: number;
  readonly periodNs: number;
}

export type ClockwiseEvent =
  // From a stream to each of its disks: the test has let this task in.
  | { readonly type: 'RESERVE'; readonly task?: DiskTask }
  // These clients need their tasks no more. Those who leave together are one change of mode, so each names them all.
  | { readonly type: 'UNRESERVE'; readonly clients?: readonly Peer[] }
  // The answer to RESERVE: the disk has changed mode, so the task may release requests.
  | { readonly type: 'GRANTED' };

export type ClockwiseNotice = { readonly type: 'modeChanged' };

declare module '../vocabulary.ts' {
  interface SystemEvents {
    clockwise: ClockwiseEvent;
  }
  interface SystemNotices {
    clockwise: ClockwiseNotice;
  }
}

import type { Peer, Request } from '../vocabulary.ts';
import type { Fifo } from './session-ports.ts';
import type { ServiceClass } from './vocabulary.ts';

/** H1 and H2, which is no lower. */
export interface Hysteresis {
  readonly lowNs: number;
  readonly highNs: number;
}

export interface SessionNews {
  readonly client: Peer;
  readonly type: 'SESSION_STARTED' | 'FIFO_RESIZED';
}

/** The sessions of one disk, their FIFOs and their workahead-augmenting set (WAS). */
export interface FileSystem {
  /** Enters a session in the disk's table if it is new, and looks for those that have closed at the next `tidy`. */
  update?(fifo: Fifo | undefined): void;
  /** Starts the sessions that are in progress as the run begins. */
  seatPresent(): void;
  /** Drops the sessions that have closed, and shrinks those FIFOs that had to be written out first. */
  tidy(): void;
  readonly hasNews: boolean;
  takeNews(): SessionNews;
  /** Sorts the sessions by rising workahead, and returns H. What follows holds until time moves. */
  measureSlackNs(): number;
  readonly limits: Readonly<Record<ServiceClass, Hysteresis>>;
  readonly someSessionHasRoom: boolean;
  /** Until a client makes room; infinite if none is moving. */
  readonly timeUntilRoomNs: number;
  /** For the session of least workahead that has room: as long as the policy makes it, or until H is as wanted. */
  nextOperation(wantedSlackNs: number): Request;
  /** The blocks of the operation enter the FIFO, until the next does not fit. Those of a failed one are undefined. */
  endOperation(hasFailed: boolean): void;
  mayRetry(request: Request, slackNs: number, retries: number): boolean;
  retry(request: Request): void;

  /** Accepted, and not yet the newcomer. */
  readonly hasAcceptedSession: boolean;
  readonly hasNewcomer: boolean;
  /** Makes the next accepted session the newcomer, finds the new WAS and allots the buffer for it. */
  beginStartup(): void;
  readonly fifosAreResized: boolean;
  /** A write's FIFO shrinks only as it is written out. Whether one waits for that, and a write fits the slack. */
  readonly canWriteOut: boolean;
  writeOut(): Request;
  readonly isSafeForNewWas: boolean;
  /** It has a cycle's blocks and its cushion. A write session has from the first. */
  readonly newcomerIsReady: boolean;
  firstRead(): Request;
  /** Starts the newcomer's clock, and switches to the new WAS. */
  startNewcomer(): void;
}

/** One queue for each class, in order of arrival. */
export interface NonRealTimeQueues {
  readonly size: number;
  add(request: Request): void;
  /** Whether there is an operation of this class, and its worst case is no longer than the slack. */
  nextFits(serviceClass: ServiceClass, slackNs: number): boolean;
  take(serviceClass: ServiceClass): Request;
  /** The least slack at which a queued operation is sure to start. */
  wantedSlackNs(limits: FileSystem['limits']): number;
}

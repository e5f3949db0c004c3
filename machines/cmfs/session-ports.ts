import type { Peer } from '../vocabulary.ts';

/** One session's FIFO and logical clock, as its client sees them. A write session is seen as its equivalent read. */
export interface Fifo {
  readonly scheduler: Peer;
  readonly diskIndex: number;
  readonly isWrite: boolean;
  /** request_session() has returned. */
  readonly hasStarted: boolean;
  /** The client moves data. While it does not, the logical clock stops where it catches up with the client. */
  startClient(): void;
  stopClient(): void;
  close(): void;

  /** W < 0. */
  readonly isStarving: boolean;
  /** The logical clock has reached P, so the client has to wait. */
  readonly isEmpty: boolean;
  /** The disk has read or written the whole file. */
  readonly isTransferred: boolean;
  readonly isOver: boolean;
  /** The operation in progress is past its deadline, and so counts as a miss by itself. */
  readonly hasLateOperation: boolean;
  /** Each is the earliest that it can come true, if the disk does nothing. */
  readonly timeUntilStarvingNs: number;
  readonly timeUntilEmptyNs: number;
}

/** The choices of one viewer or recorder. */
export interface SessionClient {
  readonly atStart: 'watching' | 'thinking' | 'absent';
  /** False while the server turns viewers away, whatever the test would say. */
  readonly isLetIn: boolean;
  /** From the session's start until the client begins. */
  readonly startDelayNs: number;
  /** Begins a visit, with all its movies still to see. */
  arrive(): void;
  wantsAnotherMovie(): boolean;
  thinkNs(wasTurnedAway: boolean): number;
  /** Picks a file and puts it to the acceptance test. One who is there as the run begins is at a random place in it. */
  requestSession(isPresent: boolean): { readonly fifo: Fifo | null; readonly refusal: object | null };
  /** Closes the session, and has its reservation go to a new one at a time in the same file, or at a random one. */
  reopen(toNs: number | undefined): Fifo;
  /** A closed write session keeps its reservation until its last block is on the disk. */
  releaseClosed?(): void;
}

import type { Command, Request } from '../vocabulary.ts';

/** What a controller asks about its commands and its cache. */
export interface Firmware {
  readonly segments: number;
  /** Looks a new command up. The next three belong to the command that was decoded last. */
  decode(command: Command, wasPrefetched: boolean): void;
  readonly startsFromCache: boolean;
  readonly interruptsReadAhead: boolean;
  readonly commandNs: number;
  /** Whether all of a read is in the cache. */
  holds(read: Request): boolean;
  serve(read: Request): void;
  mayWriteBack(write: Request): boolean;
  /** Whether a write continues those that are being written back, and fits in their segment. */
  joinsRun(write: Request): boolean;
  keep(write: Request): void;
}

/** The mechanism's side of the cache. */
export interface Cache {
  /** The access that began last has ended well. */
  fill(): void;
  /** Whether the last read leaves something to read ahead. */
  readonly wantsMore: boolean;
  startReadAhead(): void;
  readonly readAheadNs: number;
  stopReadAhead(): void;
  /** A disk that has failed holds nothing, and takes no write on trust. */
  setFailed(isFailed: boolean): void;
}

/** Splits a read's time on the media at the moment from which its data may go over the bus. */
export interface Overlap {
  /** The media transfer starts now, and will take this long. */
  plan(read: Request, mediaNs: number): void;
  readonly fillNs: number;
  readonly streamNs: number;
}

/** The clock of a drive that does all its work in proportion when it is slowed, read-ahead included. */
export interface Pace {
  readonly nowNs: number;
  set(slowdown: number): void;
  /** How long from now it takes that clock to advance by so much. */
  realNs(ownNs: number): number;
}

/** How a disk holds up the bus while it is connected. */
export interface TargetTiming {
  /** Whether its controller has firmware. */
  readonly decodes: boolean;
  /** Added to a phase of the bus. */
  overheadNs(phase: 'disconnect' | 'reselection' | 'status', command: Command): number;
  /** The least time that this request's data takes from now, however fast the bus. */
  dataNs(request: Request): number;
}

/** What lies between a disk's media and its bus. A disk without them reads a whole request, and then sends it. */
export interface Electronics {
  readonly target: TargetTiming;
  readonly overlap: Overlap;
  readonly firmware?: Firmware;
  readonly cache?: Cache;
  readonly pace?: Pace | undefined;
}

/** A command in a drive's own queue. The drive adds what it needs to know of it. */
export interface QueuedCommand {
  readonly type: Command['type'];
  readonly request: Request;
  readonly command: Command;
  /** It is a read that the cache held as it arrived, so the arm will not go there. */
  readonly isHit: boolean;
}

/** How a drive that reorders its commands (NCQ, TCQ) chooses among them. It keeps nothing: the lists are the chart's. */
export interface QueueRules {
  /** How many commands have their place in the order fixed, the one on the media included. */
  readonly committed: number;
  /** For a command that has just arrived. */
  enter(command: Command): QueuedCommand;
  /** Whether a command has waited for as long as the drive lets one wait. */
  isOverdue(queued: QueuedCommand): boolean;
  /** Which goes next of the commands that the host waits for, when the first and oldest of them is overdue. */
  afterOverdue(awaited: readonly QueuedCommand[], after: QueuedCommand | null): QueuedCommand;
  /** The one that the head would reach first once it has served `after`. With `isWrite`, only of that kind. */
  nearest(queue: readonly QueuedCommand[], after: QueuedCommand | null, isWrite?: boolean): QueuedCommand;
  /** Whether it is a write that gets its status once its data is in the cache. */
  cachesWrite(request: Request): boolean;
  hasRoom(cached: readonly Request[], write: Request): boolean;
}

/** Flash memory, which works on several accesses at once. */
export interface ParallelMedia {
  /** Starts an access, and returns the time at which it will end. */
  start(request: Request, slowdown: number, retries: number): number;
  untilNs(endNs: number): number;
  /** It starts no access for this long. */
  pause(durationNs: number): void;
  /** All the accesses in progress are given up. */
  clear(): void;
}

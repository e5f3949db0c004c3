import type { ActorRef, Snapshot } from 'xstate';

/** Another actor, as something to send to. */
export type Peer = ActorRef<Snapshot<unknown>, SpindleEvent>;

/**
 * One read or write: a disk operation, or a logical request on its way to a volume manager. The machines see only this
 * envelope; its place and size are the ports' business.
 */
export interface Request {
  readonly isWrite: boolean;
  /** Infinite for best-effort work. The machines only ask which kind it is. */
  readonly deadlineNs?: number;
  /** Who is told when it has ended. */
  readonly client: Peer;
  /** Where it is sent. */
  readonly scheduler: Peer;
}

/** A SCSI command. It travels from the host to the disk as an event, and comes back inside its STATUS. */
export interface Command<Type extends CommandType = CommandType> {
  readonly type: Type;
  /** The SCSI id of the target. */
  readonly disk: number;
  readonly request: Request;
  /** On the way back: the status is CHECK CONDITION. */
  readonly failed?: true;
}

export type CommandType = 'READ' | 'WRITE' | 'PRE_FETCH';

export type SpindleEvent =
  // Between clients, schedulers and the host adapter.
  | { readonly type: 'REQUEST'; readonly request: Request }
  | { readonly type: 'DISPATCH'; readonly disk: number; readonly request: Request }
  | { readonly type: 'COMPLETED'; readonly request: Request; readonly failed?: true }

  // Between a scheduler and its immediate server.
  | { readonly type: 'APERIODIC'; readonly request: Request }
  | { readonly type: 'LET_PASS'; readonly request: Request }
  // Between the bus and its devices.
  | { readonly type: 'ARBITRATE'; readonly id: number }
  | { readonly type: 'WON' }
  | { readonly type: 'SELECT'; readonly command: Command }
  | { readonly type: 'RESELECT'; readonly command: Command }
  | Command<'READ'>
  | Command<'WRITE'>
  | Command<'PRE_FETCH'>
  | { readonly type: 'STATUS'; readonly command: Command }
  | { readonly type: 'DISCONNECTED' }

  // Between the host adapter and its read tokens.
  | { readonly type: 'TAKE_TOKEN'; readonly disk: number }
  | { readonly type: 'RELEASE_TOKEN' }
  | { readonly type: 'OFFER_TOKEN'; readonly token: number; readonly after: number }
  | { readonly type: 'NEW_ROUND' }
  | { readonly type: 'PARK_TOKEN' }
  // Raised inside the host adapter; the first two are routines of Chen and Thapar 1996, Fig. 4.
  | { readonly type: 'PRE_FETCH_DONE'; readonly command: Command }
  | { readonly type: 'READ_DONE'; readonly command: Command }
  | { readonly type: 'WRITE_DONE'; readonly command: Command }
  | { readonly type: 'ISSUE_READ'; readonly disk: number; readonly token: number }
  | DriveEvent
  | ScriptEvent
  | SystemEvents[keyof SystemEvents];

/** Each system's folder adds its own events and notices to these two, so that no shared file has to name a system. */
export interface SystemEvents {}
export interface SystemNotices {}

export type DriveEvent =
  // Between a disk's controller and its mechanism. A reply that names no request is about the access that began first.
  | { readonly type: 'ACCESS'; readonly request: Request }
  | { readonly type: 'ACCESS_DONE'; readonly request?: Request }
  | { readonly type: 'ACCESS_FAILED'; readonly request?: Request }
  // Enough of a read is in the buffer for its transfer to start.
  | { readonly type: 'WATERMARK'; readonly request?: Request }
  // The host has had this write's status already, so it is no longer a request in flight.
  | { readonly type: 'WRITE_BACK'; readonly dirty: Request }
  | { readonly type: 'READ_AHEAD' }
  | { readonly type: 'STOP_READ_AHEAD' }
  // Between the bus and a controller with firmware, which has each command before the bus moves on.
  | { readonly type: 'DECODE'; readonly command: Command }
  | { readonly type: 'DECODED' }
  | { readonly type: 'DATA_RECEIVED'; readonly request: Request }
  // The media failed under a transfer that had begun.
  | { readonly type: 'MEDIUM_ERROR'; readonly request: Request };

/** What a scenario's timeline or script makes happen. */
export type ScriptEvent =
  // To viewers.
  | { readonly type: 'JOIN' }
  // `leaving` lists all who leave in this instant.
  | { readonly type: 'LEAVE'; readonly leaving?: readonly Peer[] }
  | { readonly type: 'PAUSE' }
  | { readonly type: 'RESUME' }
  // With a `speed`, play goes on from where it is: backward if that is negative, and at the group's own if it is null.
  | { readonly type: 'JUMP'; readonly toNs: number | undefined; readonly speed?: number | null }
  // To schedulers: the requests in between arrive as one.
  | { readonly type: 'BATCH_BEGINS' }
  | { readonly type: 'BATCH_ENDS' }
  // To a mechanism or a bus. A factor of 1, or no retries, ends the fault.
  | { readonly type: 'SLOW'; readonly factor: number }
  | { readonly type: 'RETRY'; readonly retries: number }
  | { readonly type: 'RECALIBRATE'; readonly durationNs: number }
  | { readonly type: 'FAIL' }
  | { readonly type: 'RETURN' }
  // To every actor of a channel at once, like the RST line.
  | { readonly type: 'RESET'; readonly durationNs: number };

/** What a machine tells observers with `emit`. No machine hears these, so they cannot change a run. */
export type Notice =
  | { readonly type: 'busy' }
  | { readonly type: 'idle' }
  | { readonly type: 'issued'; readonly request: Request }
  | { readonly type: 'transferReady'; readonly request: Request }
  | { readonly type: 'transferWon'; readonly request: Request }
  | { readonly type: 'transferred'; readonly request: Request }
  | { readonly type: 'accessBegan'; readonly request: Request }
  | { readonly type: 'completed'; readonly request: Request; readonly failed?: true }
  | { readonly type: 'turnedAway' }
  | { readonly type: 'viewingBegan' }
  | { readonly type: 'stalled' }
  | { readonly type: 'resumed' }
  | { readonly type: 'skipped' }
  // An admission test's answers. The refusal is the test's business.
  | { readonly type: 'admitted' }
  | { readonly type: 'refused'; readonly refusal: object }
  // A deadline that was missed with no late request to show for it: a block was given up, or a session starved.
  | { readonly type: 'missed'; readonly diskIndex: number }
  | { readonly type: 'cacheHit'; readonly request: Request }
  // A volume manager has taken a logical request, or has answered it.
  | { readonly type: 'requestBegan'; readonly request: Request }
  | { readonly type: 'requestEnded'; readonly request: Request; readonly failed?: true }
  | SystemNotices[keyof SystemNotices];

/** Those that the charts outside the systems emit. */
export const NOTICE_TYPES = [
  'busy',
  'idle',
  'issued',
  'accessBegan',
  'transferReady',
  'transferWon',
  'transferred',
  'completed',
  'viewingBegan',
  'turnedAway',
  'stalled',
  'resumed',
  'skipped',
  'admitted',
  'refused',
  'missed',
  'cacheHit',
] as const satisfies readonly Notice['type'][];

/**
 * Delays are whole nanoseconds. A delay with this added fires after everything else that is due in its nanosecond,
 * however that was caused.
 */
export const LAST_IN_ITS_INSTANT = 0.5;

import type { ActorRef, Snapshot } from 'xstate';

/** Another actor, as something to send to. */
export type Peer = ActorRef<Snapshot<unknown>, SpindleEvent>;

/** One read or write. The machines see only this envelope; its place, size and deadline are the ports' business. */
export interface Request {
  readonly isWrite: boolean;
  readonly client: Peer;
  readonly scheduler: Peer;
}

/** A SCSI command. It travels from the host to the disk as an event, and comes back inside its STATUS. */
export interface Command<Type extends CommandType = CommandType> {
  readonly type: Type;
  /** The SCSI id of the target. */
  readonly disk: number;
  readonly request: Request;
}

export type CommandType = 'READ' | 'WRITE' | 'PRE_FETCH';

export type SpindleEvent =
  // Between clients, schedulers and the host adapter.
  | { readonly type: 'REQUEST'; readonly request: Request }
  | { readonly type: 'DISPATCH'; readonly disk: number; readonly request: Request }
  | { readonly type: 'COMPLETED'; readonly request: Request }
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
  // Between a disk's controller and its mechanism.
  | { readonly type: 'ACCESS'; readonly request: Request }
  | { readonly type: 'ACCESS_DONE' }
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
  | { readonly type: 'ISSUE_READ'; readonly disk: number; readonly token: number };

/** What a machine tells observers with `emit`. No machine hears these, so they cannot change a run. */
export type Notice =
  | { readonly type: 'busy' }
  | { readonly type: 'idle' }
  | { readonly type: 'issued'; readonly request: Request }
  | { readonly type: 'transferReady'; readonly request: Request }
  | { readonly type: 'transferWon'; readonly request: Request }
  | { readonly type: 'transferred'; readonly request: Request }
  | { readonly type: 'completed'; readonly request: Request }
  | { readonly type: 'viewingBegan' }
  | { readonly type: 'stalled' }
  | { readonly type: 'resumed' }
  | { readonly type: 'skipped' };

/**
 * Delays are whole nanoseconds. A delay with this added fires after everything else that is due in its nanosecond,
 * however that was caused.
 */
export const LAST_IN_ITS_INSTANT = 0.5;

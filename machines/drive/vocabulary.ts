import type { Command, Request } from '../vocabulary.ts';

export type DriveEvent =
  // Between a disk's controller and its mechanism.
  | { readonly type: 'ACCESS'; readonly request: Request }
  | { readonly type: 'ACCESS_DONE' }
  | { readonly type: 'ACCESS_FAILED' }
  // Enough of a read is in the buffer for its transfer to start.
  | { readonly type: 'WATERMARK' }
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

export type DriveNotice = { readonly type: 'cacheHit'; readonly request: Request };

export const DRIVE_NOTICES = ['cacheHit'] as const satisfies readonly DriveNotice['type'][];

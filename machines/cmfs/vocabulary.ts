import type { Fifo } from './session-ports.ts';

/** The two classes of non-real-time work (Anderson, Osawa and Govindan 1991, section 2). */
export type ServiceClass = 'interactive' | 'background';

export type CmfsEvent =
  // To a scheduler: this session was accepted or closed, or its client began to move data.
  | { readonly type: 'SESSION_CHANGED'; readonly fifo?: Fifo }
  // To a session: request_session() returns; the buffer was allotted afresh.
  | { readonly type: 'SESSION_STARTED' }
  | { readonly type: 'FIFO_RESIZED' };

export type CmfsNotice =
  | { readonly type: 'gateShut'; readonly serviceClass: ServiceClass }
  | { readonly type: 'starved' }
  | { readonly type: 'operationRetried' };

declare module '../vocabulary.ts' {
  interface SystemEvents {
    cmfs: CmfsEvent;
  }
  interface SystemNotices {
    cmfs: CmfsNotice;
  }
}

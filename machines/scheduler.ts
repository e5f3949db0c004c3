import { assign, emit, sendTo, setup } from 'xstate';
import type { Notice, Peer, Request, SpindleEvent } from './vocabulary.ts';

/** The IO_Q of Chen and Thapar 1996, Fig. 3. The scheduling policy decides what is next. */
export interface RequestQueue {
  readonly size: number;
  add(request: Request): void;
  /** Removes and returns the request to serve now. */
  next(): Request;
}

export interface SchedulerInput {
  /** The SCSI id of the disk. */
  readonly disk: number;
  readonly adapter: Peer;
  readonly maxOutstanding: number;
  readonly ioQueue: RequestQueue;
}

export interface SchedulerContext extends SchedulerInput {
  readonly outstanding: number;
}

/** The host's queue for one disk: the first step of Fig. 4's New Arrival and of its Read Done. */
export const scheduler = setup({
  types: {
    context: {} as SchedulerContext,
    input: {} as SchedulerInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasQueuedRequest: ({ context }) => context.ioQueue.size > 0,
    atMaxOutstanding: ({ context }) => context.outstanding >= context.maxOutstanding,
    belowMaxOutstanding: ({ context }) => context.outstanding < context.maxOutstanding,
    noneOutstanding: ({ context }) => context.outstanding === 0,
  },
  actions: {
    enqueue: ({ context }, request: Request) => context.ioQueue.add(request),
    dispatchNext: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', disk: context.disk, request: context.ioQueue.next() }),
    ),
    countOut: assign({ outstanding: ({ context }) => context.outstanding + 1 }),
    countBack: assign({ outstanding: ({ context }) => context.outstanding - 1 }),
    tellClient: sendTo(
      (_, request: Request) => request.client,
      (_, request: Request) => ({ type: 'COMPLETED', request }),
    ),
    noteIssued: emit((_, request: Request) => ({ type: 'issued', request })),
    noteCompleted: emit((_, request: Request) => ({ type: 'completed', request })),
  },
}).createMachine({
  id: 'scheduler',
  context: ({ input }) => ({ ...input, outstanding: 0 }),
  on: {
    REQUEST: {
      actions: [
        { type: 'enqueue', params: ({ event }) => event.request },
        { type: 'noteIssued', params: ({ event }) => event.request },
      ],
    },
    COMPLETED: {
      actions: [
        'countBack',
        { type: 'tellClient', params: ({ event }) => event.request },
        { type: 'noteCompleted', params: ({ event }) => event.request },
      ],
    },
  },
  initial: 'idle',
  states: {
    idle: { always: { guard: 'hasQueuedRequest', target: 'dispatching' } },
    dispatching: {
      always: [
        { guard: 'atMaxOutstanding', target: 'saturated' },
        { guard: 'hasQueuedRequest', actions: ['dispatchNext', 'countOut'] },
        { guard: 'noneOutstanding', target: 'idle' },
      ],
    },
    saturated: { always: { guard: 'belowMaxOutstanding', target: 'dispatching' } },
  },
});

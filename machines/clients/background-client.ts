import { and, assign, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Request, SpindleEvent } from '../vocabulary.ts';

/** A source of best-effort requests. */
export interface Arrivals {
  /** In a closed loop, how many requests may be unfinished at once. An open loop has no such limit. */
  readonly maxOutstanding?: number;
  /** For a source whose requests may be several disk operations each. `nextRequest` then gives the first. */
  readonly pieces?: Pieces;
  hasMore(): boolean;
  /** The time from now to the next arrival. */
  nextGapNs(): number;
  nextRequest(): Request;
}

export interface Pieces {
  /** Of the request that arrived last. */
  hasMore(): boolean;
  next(): Request;
  /** Notes that a piece has ended, and returns how many requests that ends: 1 or 0. */
  end(piece: Request): number;
}

export interface BackgroundInput {
  readonly arrivals: Arrivals;
}

export interface BackgroundContext extends BackgroundInput {
  /** Unfinished requests. Only a closed loop counts them. */
  readonly outstanding: number;
}

export const BACKGROUND_CLIENT: Role = {
  name: 'background',
  accepts: ['COMPLETED'],
  emits: [],
  states: [],
};

/** The client of the requests that a timeline or a script makes. */
export const SCRIPT_CLIENT: Role = { ...BACKGROUND_CLIENT, name: 'script' };

/** A failed disk may answer in no time at all, and a closed loop that asked again at once would stop the clock. */
const PAUSE_AFTER_FAILURE_NS = 10_000_000;

const countEnded = {
  type: 'countEnded',
  params: ({ event }: { event: { request: Request } }) => event.request,
} as const;

/** A source of best-effort traffic. In an open loop it does not wait for its requests; in a closed one it is `blocked`. */
export const backgroundClient = setup({
  types: { context: {} as BackgroundContext, input: {} as BackgroundInput, events: {} as SpindleEvent },
  guards: {
    hasMore: ({ context }) => context.arrivals.hasMore(),
    hasAnotherPiece: ({ context }) => context.arrivals.pieces?.hasMore() === true,
    isClosedLoop: ({ context }) => context.arrivals.maxOutstanding !== undefined,
    atMaxOutstanding: ({ context }) => context.outstanding === context.arrivals.maxOutstanding,
    belowMaxOutstanding: ({ context }) => context.outstanding < context.arrivals.maxOutstanding!,
    hasFailed: ({ event }) => event.type === 'COMPLETED' && event.failed === true,
  },
  actions: {
    sendRequest: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'REQUEST', request }),
    ),
    countIssued: assign({
      outstanding: ({ context }) => (context.arrivals.maxOutstanding === undefined ? 0 : context.outstanding + 1),
    }),
    countEnded: assign({
      outstanding: ({ context }, request: Request) =>
        context.outstanding - (context.arrivals.pieces?.end(request) ?? 1),
    }),
  },
  delays: {
    interarrivalTime: ({ context }) => context.arrivals.nextGapNs(),
    pauseAfterFailure: PAUSE_AFTER_FAILURE_NS,
  },
}).createMachine({
  id: 'background',
  meta: actsAs<BackgroundContext>(BACKGROUND_CLIENT, SCRIPT_CLIENT),
  context: ({ input }) => ({ ...input, outstanding: 0 }),
  on: { COMPLETED: { guard: 'isClosedLoop', actions: countEnded } },
  initial: 'issuing',
  states: {
    waiting: {
      after: {
        interarrivalTime: {
          target: 'issuing',
          actions: [{ type: 'sendRequest', params: ({ context }) => context.arrivals.nextRequest() }, 'countIssued'],
        },
      },
    },
    issuing: {
      always: [
        { guard: 'hasAnotherPiece', target: 'splitting' },
        { guard: and(['hasMore', 'atMaxOutstanding']), target: 'blocked' },
        { guard: 'hasMore', target: 'waiting' },
        { target: 'finished' },
      ],
    },
    splitting: {
      always: {
        target: 'issuing',
        actions: { type: 'sendRequest', params: ({ context }) => context.arrivals.pieces!.next() },
      },
    },
    blocked: {
      always: { guard: 'belowMaxOutstanding', target: 'waiting' },
      on: { COMPLETED: { guard: 'hasFailed', target: 'backingOff', actions: countEnded } },
    },
    backingOff: { after: { pauseAfterFailure: 'issuing' } },
    finished: {},
  },
});

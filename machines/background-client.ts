import { sendTo, setup } from 'xstate';
import type { Request, SpindleEvent } from './vocabulary.ts';

/** A source of best-effort requests. */
export interface Arrivals {
  hasMore(): boolean;
  /** The time from now to the next arrival. */
  nextGapNs(): number;
  nextRequest(): Request;
}

export interface BackgroundInput {
  readonly arrivals: Arrivals;
}

export type BackgroundContext = BackgroundInput;

/** An open-loop source of best-effort traffic: it does not wait for its requests. */
export const backgroundClient = setup({
  types: { context: {} as BackgroundContext, input: {} as BackgroundInput, events: {} as SpindleEvent },
  guards: {
    hasMore: ({ context }) => context.arrivals.hasMore(),
  },
  actions: {
    sendRequest: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'REQUEST', request }),
    ),
  },
  delays: {
    interarrivalTime: ({ context }) => context.arrivals.nextGapNs(),
  },
}).createMachine({
  id: 'background',
  context: ({ input }) => input,
  initial: 'issuing',
  states: {
    waiting: {
      after: {
        interarrivalTime: {
          target: 'issuing',
          actions: { type: 'sendRequest', params: ({ context }) => context.arrivals.nextRequest() },
        },
      },
    },
    issuing: { always: [{ guard: 'hasMore', target: 'waiting' }, { target: 'finished' }] },
    finished: {},
  },
});

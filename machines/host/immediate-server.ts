import { and, assign, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Request, SpindleEvent } from '../vocabulary.ts';
import type { RequestQueue } from './scheduler.ts';

export interface ImmediateServerInput {
  /** How many requests may pass in a round. */
  readonly limit: number;
  /** In order of arrival. */
  readonly waiting: RequestQueue;
  roundLeftNs(): number;
}

export interface ImmediateServerContext extends ImmediateServerInput {
  /** In this round. */
  readonly passed: number;
}

export const IMMEDIATE_SERVER: Role = {
  name: 'server',
  accepts: ['APERIODIC'],
  emits: [],
  states: [],
};

/**
 * The separate queue of Reddy and Wyllie 1994, Fig. 1. Aperiodic requests pass at once to their disk's scheduler, until
 * a round has had its share; the rest wait for the next round.
 */
export const immediateServer = setup({
  types: { context: {} as ImmediateServerContext, input: {} as ImmediateServerInput, events: {} as SpindleEvent },
  guards: {
    hasWaiting: ({ context }) => context.waiting.size > 0,
    belowLimit: ({ context }) => context.passed < context.limit,
    atLimit: ({ context }) => context.passed >= context.limit,
  },
  actions: {
    hold: ({ context }, request: Request) => context.waiting.add(request),
    letPass: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'LET_PASS', request }),
    ),
    count: assign({ passed: ({ context }) => context.passed + 1 }),
    beginRound: assign({ passed: 0 }),
  },
  delays: { restOfRound: ({ context }) => context.roundLeftNs() },
}).createMachine({
  id: 'server',
  meta: actsAs<ImmediateServerContext>(IMMEDIATE_SERVER),
  context: ({ input }) => ({ ...input, passed: 0 }),
  on: { APERIODIC: { actions: { type: 'hold', params: ({ event }) => event.request } } },
  initial: 'unused',
  states: {
    unused: { always: { guard: 'hasWaiting', target: 'inRound' } },
    inRound: {
      after: { restOfRound: { target: 'unused', actions: 'beginRound' } },
      initial: 'open',
      states: {
        open: {
          always: [
            {
              guard: and(['hasWaiting', 'belowLimit']),
              actions: [{ type: 'letPass', params: ({ context }) => context.waiting.next() }, 'count'],
            },
            { guard: 'atLimit', target: 'exhausted' },
          ],
        },
        exhausted: {},
      },
    },
  },
});

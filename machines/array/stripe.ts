import { assign, sendTo, setup } from 'xstate';
import { append, entry, none } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import type { Request } from '../vocabulary.ts';
import {
  hasDisk,
  type ArrayEvent,
  type ArrayPeer,
  type Members,
  type Transfer,
  type Update,
  type UpdatePlan,
} from './vocabulary.ts';

/** The arithmetic of a RAID level. */
export interface StripePlanner {
  plan(update: Update, members: Members): UpdatePlan;
  /** Makes an operation whose end goes to the stripe of this number. It can stand for its transfer. */
  operationFor(transfer: Transfer, update: Update, stripe: number): Request & Transfer;
}

export interface StripeInput {
  readonly number: number;
  readonly stripeCache: ArrayPeer;
  readonly planner: StripePlanner;
}

export interface StripeContext extends StripeInput {
  readonly update: Update | null;
  /** Null if the array has failed. */
  readonly members: Members | null;
  /** The transfers of the present phase, and how many of them have been sent and have ended. */
  readonly transfers: readonly Transfer[];
  readonly sent: number;
  readonly ended: number;
  /** Those of the next phase. */
  readonly writes: readonly Transfer[];
  readonly mustPlanAgain: boolean;
}

export const STRIPE: Role<StripeContext> = { name: 'stripe', accepts: ['COMPLETED'], emits: [], states: [] };

const NOTHING = {
  update: null,
  members: null,
  transfers: none<Transfer>(),
  sent: 0,
  ended: 0,
  writes: none<Transfer>(),
  mustPlanAgain: false,
} as const;

const SEND_NEXT = {
  guard: 'hasUnsent',
  actions: [
    {
      type: 'send',
      params: ({ context: { planner, transfers, sent, update, number } }: { context: StripeContext }) =>
        planner.operationFor(entry(transfers, sent), update!, number),
    },
    'countSent',
  ],
} as const;

const takeMembers = {
  type: 'takeMembers',
  params: ({ event }: { event: { members: Members | null } }) => event.members,
} as const;

/**
 * The life of one update, under the lock of its rows. Nothing has changed on the disks while it reads, so after a
 * fault it plans again. Once it writes, the members that remain get all of the new data and parity, whatever fails.
 */
export const stripeUpdate = setup({
  types: { context: {} as StripeContext, input: {} as StripeInput, events: {} as ArrayEvent },
  guards: {
    arrayHasFailed: ({ context }) => context.members === null,
    hasUnsent: ({ context }) => context.sent < context.transfers.length,
    allHaveEnded: ({ context }) => context.ended === context.transfers.length,
    mustPlanAgain: ({ context }) => context.mustPlanAgain,
    hasFailed: ({ event }) => event.type === 'COMPLETED' && event.failed === true,
    // A reset of its channel ends an operation too, and leaves the disk a member.
    wasAborted: ({ context, event }) =>
      event.type === 'COMPLETED' &&
      event.failed === true &&
      hasDisk(context.members, (event.request as Request & Transfer).diskIndex),
  },
  actions: {
    takeUpdate: assign({ update: (_, update: Update) => update }),
    takeMembers: assign({ members: (_, members: Members | null) => members }),
    plan: assign(({ context }) => {
      const { reads, writes } = context.planner.plan(context.update!, context.members!);
      return { transfers: reads, sent: 0, ended: 0, writes, mustPlanAgain: false };
    }),
    turnToWrites: assign({ transfers: ({ context }) => context.writes, sent: 0, ended: 0, writes: none() }),
    send: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'REQUEST', request }),
    ),
    countSent: assign({ sent: ({ context }) => context.sent + 1 }),
    countEnded: assign({ ended: ({ context }) => context.ended + 1 }),
    discardPlan: assign({ mustPlanAgain: true }),
    writeAgain: assign({
      transfers: ({ context }, write: Request) => append(context.transfers, write as Request & Transfer),
    }),
    unlock: sendTo(
      ({ context }) => context.stripeCache,
      ({ context }) => ({ type: 'UNLOCK', stripe: context.number }),
    ),
    forget: assign(NOTHING),
  },
}).createMachine({
  id: 'stripe',
  meta: actsAs<StripeContext>(STRIPE),
  context: ({ input }) => ({ ...input, ...NOTHING }),
  initial: 'free',
  states: {
    free: {
      on: {
        LOCKED: {
          target: 'planning',
          actions: [{ type: 'takeUpdate', params: ({ event }) => event.update }, takeMembers],
        },
      },
    },
    planning: {
      always: [
        { guard: 'arrayHasFailed', target: 'done' },
        { target: 'reading', actions: 'plan' },
      ],
    },
    reading: {
      on: {
        COMPLETED: [{ guard: 'hasFailed', actions: ['countEnded', 'discardPlan'] }, { actions: 'countEnded' }],
        MEMBER_LOST: { actions: [takeMembers, 'discardPlan'] },
      },
      always: [SEND_NEXT, { guard: 'allHaveEnded', target: 'computing' }],
    },
    computing: {
      always: [
        { guard: 'mustPlanAgain', target: 'planning' },
        { target: 'writing', actions: 'turnToWrites' },
      ],
    },
    writing: {
      on: {
        COMPLETED: [
          {
            guard: 'wasAborted',
            actions: ['countEnded', { type: 'writeAgain', params: ({ event }) => event.request }],
          },
          { actions: 'countEnded' },
        ],
        MEMBER_LOST: { actions: takeMembers },
      },
      always: [SEND_NEXT, { guard: 'allHaveEnded', target: 'done' }],
    },
    done: { always: { target: 'free', actions: ['unlock', 'forget'] } },
  },
});

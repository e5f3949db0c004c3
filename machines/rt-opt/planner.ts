import { assign, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Peer, SpindleEvent } from '../vocabulary.ts';
import type { Viewing } from './vocabulary.ts';

/** The blocks of all clients, and RT-OPT's two conditions on them. A condition that holds gives null. */
export interface BlockAdmission {
  /** Why the server can promise nothing to anyone. */
  readonly unbounded: object | null;
  add(viewing: Viewing): void;
  /** No read may have to start before its disk can begin. */
  checkDisks(viewing: Viewing): object | null;
  /** At most M blocks may be between their start and their deadline. */
  checkBuffer(viewing: Viewing): object | null;
  /** Undoes the last `add`. */
  takeBack(viewing: Viewing): void;
  /** Removes the blocks whose reads have not begun. */
  withdraw(viewing: Viewing): void;
}

export interface RtOptPlannerInput {
  readonly blocks: BlockAdmission;
  readonly prefetcher: Peer;
  /** False under `admission: none`. */
  readonly hasTest: boolean;
}

export interface RtOptPlannerContext extends RtOptPlannerInput {
  readonly offered: Viewing | null;
  readonly refusal: object | null;
}

export const PLANNER: Role = {
  name: 'planner',
  accepts: ['OFFER_BLOCKS', 'WITHDRAW_BLOCKS'],
  emits: [],
  states: [],
};

/** Admission control, from the end of section 3 of Ertuğ, Kallahalla and Varman. */
export const rtOptPlanner = setup({
  types: { context: {} as RtOptPlannerContext, input: {} as RtOptPlannerInput, events: {} as SpindleEvent },
  guards: {
    acceptsEveryone: ({ context }) => !context.hasTest,
    conditionFails: ({ context }) => context.refusal !== null,
  },
  actions: {
    takeOffer: assign({ offered: (_, viewing: Viewing) => viewing }),
    addBlocks: ({ context }) => context.blocks.add(context.offered!),
    checkBound: assign({ refusal: ({ context }) => context.blocks.unbounded }),
    checkDisks: assign({ refusal: ({ context }) => context.blocks.checkDisks(context.offered!) }),
    checkBuffer: assign({ refusal: ({ context }) => context.blocks.checkBuffer(context.offered!) }),
    takeBlocksBack: ({ context }) => context.blocks.takeBack(context.offered!),
    withdrawBlocks: ({ context }, viewing: Viewing) => context.blocks.withdraw(viewing),
    accept: sendTo(({ context }) => context.offered!.client, { type: 'BLOCKS_ACCEPTED' }),
    refuse: sendTo(
      ({ context }) => context.offered!.client,
      ({ context }) => ({ type: 'BLOCKS_REFUSED', refusal: context.refusal! }),
    ),
    tellPrefetcher: sendTo(({ context }) => context.prefetcher, { type: 'BLOCKS_CHANGED' }),
  },
}).createMachine({
  id: 'rtOptPlanner',
  meta: actsAs<RtOptPlannerContext>(PLANNER),
  context: ({ input }) => ({ ...input, offered: null, refusal: null }),
  initial: 'idle',
  states: {
    idle: {
      on: {
        OFFER_BLOCKS: { target: 'offered', actions: { type: 'takeOffer', params: ({ event }) => event.viewing } },
        WITHDRAW_BLOCKS: {
          actions: [{ type: 'withdrawBlocks', params: ({ event }) => event.viewing }, 'tellPrefetcher'],
        },
      },
    },
    offered: {
      always: [{ guard: 'acceptsEveryone', target: 'accepting', actions: 'addBlocks' }, { target: 'checkingBound' }],
    },
    checkingBound: {
      entry: 'checkBound',
      always: [
        { guard: 'conditionFails', target: 'refusing' },
        { target: 'checkingDisks', actions: 'addBlocks' },
      ],
    },
    checkingDisks: {
      entry: 'checkDisks',
      always: [
        { guard: 'conditionFails', target: 'refusing', actions: 'takeBlocksBack' },
        { target: 'checkingBuffer' },
      ],
    },
    checkingBuffer: {
      entry: 'checkBuffer',
      always: [{ guard: 'conditionFails', target: 'refusing', actions: 'takeBlocksBack' }, { target: 'accepting' }],
    },
    accepting: { always: { target: 'idle', actions: ['accept', 'tellPrefetcher'] } },
    refusing: { always: { target: 'idle', actions: 'refuse' } },
  },
});

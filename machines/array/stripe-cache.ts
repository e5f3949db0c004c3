import { assign, emit, sendTo, setup } from 'xstate';
import { entry, head, insertAt, none, remove, rest } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import { LAST_IN_ITS_INSTANT, type Notice } from '../vocabulary.ts';
import { isSync, overlap, type ArrayEvent, type ArrayPeer, type Members, type Update } from './vocabulary.ts';

/** The updates that wait, oldest first. One that is added may join an earlier one of the same rows. */
export interface WaitingUpdates {
  readonly size: number;
  add(update: Update): void;
  at(position: number): Update;
  take(position: number): Update;
}

/** An update that has its rows, and the number of the stripe that carries it out. */
export interface Lock {
  readonly stripe: number;
  readonly update: Update;
}

export interface StripeCacheInput {
  readonly array: ArrayPeer;
  readonly resync: ArrayPeer;
  readonly stripes: readonly ArrayPeer[];
  /** How many rows may be locked at once. */
  readonly maxRows: number;
  readonly waiting: WaitingUpdates;
  readonly members: Members | null;
}

export interface StripeCacheContext extends StripeCacheInput {
  /** In order of their stripes. */
  readonly locks: readonly Lock[];
  readonly lockedRows: number;
  /** Of the waiting update that is being looked at. */
  readonly position: number;
  /** The stripes that have yet to hear of a lost member. */
  readonly untold: readonly number[];
}

export const STRIPE_CACHE: Role<StripeCacheContext> = {
  name: 'stripeCache',
  accepts: [],
  emits: ['busy', 'idle'],
  states: [],
};

/** No update is looked for behind this many that are blocked. */
const LOOK_AHEAD = 64;

const candidateOf = ({ waiting, position }: StripeCacheContext): Update => waiting.at(position);
const rowsOf = ({ from, to }: Update): number => to - from;
const lockOf = ({ locks }: StripeCacheContext, number: number): Lock => locks.find(({ stripe }) => stripe === number)!;

function firstFreeStripe({ locks }: StripeCacheContext): number {
  let stripe = 0;
  while (locks[stripe]?.stripe === stripe) stripe++;
  return stripe;
}

/**
 * md's stripe cache, which is the lock of the rows. Updates of the same rows go in order of arrival, and so do all
 * that wait for room. It chooses at the end of an instant, so that writes which come together can fill their rows.
 */
export const stripeCache = setup({
  types: {
    context: {} as StripeCacheContext,
    input: {} as StripeCacheInput,
    events: {} as ArrayEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasWaitingUpdate: ({ context }) => context.waiting.size > 0,
    hasSeenAll: ({ context }) => context.position >= Math.min(context.waiting.size, LOOK_AHEAD),
    rowsAreLocked: ({ context }) => {
      const candidate = candidateOf(context);
      return context.locks.some(({ update }) => overlap(update, candidate));
    },
    rowsAreAwaited: ({ context }) => {
      for (let earlier = 0; earlier < context.position; earlier++)
        if (overlap(context.waiting.at(earlier), candidateOf(context))) return true;
      return false;
    },
    isFull: ({ context }) =>
      context.locks.length === context.stripes.length ||
      context.lockedRows + rowsOf(candidateOf(context)) > context.maxRows,
    hasUntoldStripe: ({ context }) => context.untold.length > 0,
  },
  actions: {
    enqueue: ({ context }, update: Update) => context.waiting.add(update),
    passOver: assign({ position: ({ context }) => context.position + 1 }),
    rewind: assign({ position: 0 }),
    startStripe: sendTo(
      ({ context }) => entry(context.stripes, firstFreeStripe(context)),
      ({ context }) => ({ type: 'LOCKED', update: candidateOf(context), members: context.members }),
    ),
    lock: assign(({ context }) => {
      const [stripe, update] = [firstFreeStripe(context), context.waiting.take(context.position)];
      return {
        locks: insertAt(context.locks, stripe, { stripe, update }),
        lockedRows: context.lockedRows + rowsOf(update),
      };
    }),
    reportUpdate: sendTo(
      ({ context }, { update }: Lock) => (isSync(update) ? context.resync : context.array),
      (_, { update }: Lock) => ({ type: 'UPDATED', update }),
    ),
    unlock: assign(({ context }, lock: Lock) => ({
      locks: remove(context.locks, lock),
      lockedRows: context.lockedRows - rowsOf(lock.update),
    })),
    takeMembers: assign({ members: (_, members: Members | null) => members }),
    listStripes: assign({ untold: ({ context }) => context.locks.map(({ stripe }) => stripe) }),
    tellStripe: sendTo(
      ({ context }) => entry(context.stripes, head(context.untold)),
      ({ context }) => ({ type: 'MEMBER_LOST', members: context.members }),
    ),
    countTold: assign({ untold: ({ context }) => rest(context.untold) }),
    noteFull: emit({ type: 'busy' }),
    noteRoom: emit({ type: 'idle' }),
  },
  delays: { restOfInstant: LAST_IN_ITS_INSTANT },
}).createMachine({
  id: 'stripeCache',
  meta: actsAs<StripeCacheContext>(STRIPE_CACHE),
  context: ({ input }) => ({ ...input, locks: none(), lockedRows: 0, position: 0, untold: none() }),
  on: {
    UPDATE: { target: '.changed', actions: { type: 'enqueue', params: ({ event }) => event.update } },
    UNLOCK: {
      target: '.changed',
      actions: [
        { type: 'reportUpdate', params: ({ context, event }) => lockOf(context, event.stripe) },
        { type: 'unlock', params: ({ context, event }) => lockOf(context, event.stripe) },
      ],
    },
    MEMBERS_CHANGED: { actions: { type: 'takeMembers', params: ({ event }) => event.members } },
    MEMBER_LOST: {
      target: '.changed',
      actions: [{ type: 'takeMembers', params: ({ event }) => event.members }, 'listStripes'],
    },
  },
  initial: 'idle',
  states: {
    idle: {},
    changed: {
      always: [
        { guard: 'hasUntoldStripe', actions: ['tellStripe', 'countTold'] },
        { guard: 'hasWaitingUpdate', target: 'gathering' },
        { target: 'idle' },
      ],
    },
    gathering: {
      on: { UPDATE: { actions: { type: 'enqueue', params: ({ event }) => event.update } } },
      after: { restOfInstant: 'granting' },
    },
    granting: {
      exit: 'rewind',
      always: [
        { guard: 'hasSeenAll', target: 'settled' },
        { guard: 'rowsAreLocked', actions: 'passOver' },
        { guard: 'rowsAreAwaited', actions: 'passOver' },
        { guard: 'isFull', target: 'full' },
        { actions: ['startStripe', 'lock'] },
      ],
    },
    settled: { always: [{ guard: 'hasWaitingUpdate', target: 'blocked' }, { target: 'idle' }] },
    blocked: {},
    full: {
      entry: 'noteFull',
      exit: 'noteRoom',
      on: { UPDATE: { actions: { type: 'enqueue', params: ({ event }) => event.update } } },
    },
  },
});

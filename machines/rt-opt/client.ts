import { and, assign, emit, sendTo, setup } from 'xstate';
import { STREAM, type Viewer } from '../clients/stream-client.ts';
import { actsAs } from '../role.ts';
import type { Notice, Peer, Request, SpindleEvent } from '../vocabulary.ts';
import type { Viewing } from './vocabulary.ts';

/** A viewer's choices. Each gives a viewing whose first block is due after the lead. */
export interface RtOptViewer extends Pick<Viewer, 'atStart' | 'isLetIn' | 'arrive' | 'wantsAnotherMovie'> {
  thinkNs(wasRefused: boolean): number;
  /** From a random place in a movie. */
  joinMovie(): Viewing;
  chooseMovie(): Viewing;
  resume(viewing: Viewing, block: number): Viewing;
  /** To a time in the movie, or to a random one. */
  jump(viewing: Viewing, toNs: number | undefined): Viewing;
  countViewing(): void;
  /** Whether the prefetcher has begun the block's read. */
  isFetched(viewing: Viewing, block: number): boolean;
  /** For a read that ends now. */
  isLate(read: Request): boolean;
}

export interface RtOptClientInput {
  readonly viewer: RtOptViewer;
  readonly planner: Peer;
}

export interface RtOptClientContext extends RtOptClientInput {
  readonly viewing: Viewing | null;
  /** The block of the viewing that is due next. */
  readonly block: number;
  readonly wasRefused: boolean;
}

/**
 * A client of Ertuğ, Kallahalla and Varman, section 2. It holds only the block that it plays and asks for no reads: it
 * offers all its blocks at once. Deadlines are fixed, so it skips a block that is missing and never stalls.
 */
export const rtOptClient = setup({
  types: {
    context: {} as RtOptClientContext,
    input: {} as RtOptClientInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    startsAs: ({ context }, start: Viewer['atStart']) => context.viewer.atStart === start,
    isLetIn: ({ context }) => context.viewer.isLetIn,
    wantsAnotherMovie: ({ context }) => context.viewer.wantsAnotherMovie(),
    beginsMovie: ({ context }) => context.viewing!.beginsMovie,
    movieIsOver: ({ context }) => context.block >= context.viewing!.length,
    planIsOver: ({ context }) => context.block >= context.viewing!.planned,
    blockWasFetched: ({ context }) => context.viewer.isFetched(context.viewing!, context.block),
    // The statistics count a failed read's glitch themselves.
    readIsLate: ({ context, event }) =>
      event.type === 'COMPLETED' && event.failed !== true && context.viewer.isLate(event.request),
  },
  actions: {
    joinMovie: assign({ viewing: ({ context }) => context.viewer.joinMovie(), block: 0 }),
    chooseMovie: assign({ viewing: ({ context }) => context.viewer.chooseMovie(), block: 0 }),
    resume: assign({ viewing: ({ context }) => context.viewer.resume(context.viewing!, context.block), block: 0 }),
    jump: assign({
      viewing: ({ context }, toNs: number | undefined) => context.viewer.jump(context.viewing!, toNs),
      block: 0,
    }),
    arrive: ({ context }) => context.viewer.arrive(),
    countViewing: ({ context }) => context.viewer.countViewing(),
    rememberAnswer: assign({ wasRefused: (_, wasRefused: boolean) => wasRefused }),
    advance: assign({ block: ({ context }) => context.block + 1 }),
    offerBlocks: sendTo(
      ({ context }) => context.planner,
      ({ context }) => ({ type: 'OFFER_BLOCKS', viewing: context.viewing! }),
    ),
    withdrawBlocks: sendTo(
      ({ context }) => context.planner,
      ({ context }) => ({ type: 'WITHDRAW_BLOCKS', viewing: context.viewing! }),
    ),
    noteAdmitted: emit({ type: 'admitted' }),
    noteRefused: emit((_, refusal: object) => ({ type: 'refused', refusal })),
    noteViewingBegan: emit({ type: 'viewingBegan' }),
    noteTurnedAway: emit({ type: 'turnedAway' }),
    notePlayed: emit({ type: 'blockPlayed' }),
    noteMissed: emit(({ context }) => ({ type: 'missed', diskIndex: context.viewing!.diskIndexOf(context.block) })),
    noteSkipped: emit({ type: 'skipped' }),
  },
  delays: {
    thinkTime: ({ context }) => context.viewer.thinkNs(context.wasRefused),
    nextDeadline: ({ context }) => context.viewing!.timeLeftNs(context.block),
  },
}).createMachine({
  id: 'rtOptClient',
  meta: actsAs<RtOptClientContext>(STREAM),
  context: ({ input }) => ({ ...input, viewing: null, block: 0, wasRefused: false }),
  on: { COMPLETED: { guard: 'readIsLate', actions: 'noteSkipped' }, LEAVE: '.absent' },
  initial: 'starting',
  states: {
    starting: {
      always: [
        { guard: { type: 'startsAs', params: 'watching' }, target: 'asking', actions: 'joinMovie' },
        { guard: { type: 'startsAs', params: 'thinking' }, target: 'thinking' },
        { target: 'absent' },
      ],
    },
    absent: { on: { JOIN: { target: 'arriving', actions: 'arrive' } } },
    thinking: { after: { thinkTime: 'arriving' } },
    arriving: { always: [{ guard: 'isLetIn', target: 'asking', actions: 'chooseMovie' }, { target: 'turnedAway' }] },
    asking: {
      entry: 'offerBlocks',
      on: {
        BLOCKS_ACCEPTED: 'accepted',
        BLOCKS_REFUSED: {
          target: 'turnedAway',
          actions: { type: 'noteRefused', params: ({ event }) => event.refusal },
        },
      },
    },
    accepted: {
      entry: ['noteAdmitted', { type: 'rememberAnswer', params: false }],
      always: [
        { guard: 'beginsMovie', target: 'watching', actions: ['countViewing', 'noteViewingBegan'] },
        { target: 'watching' },
      ],
    },
    turnedAway: {
      entry: ['noteTurnedAway', { type: 'rememberAnswer', params: true }],
      always: [{ guard: 'wantsAnotherMovie', target: 'thinking' }, { target: 'absent' }],
    },
    watching: {
      initial: 'planned',
      states: {
        planned: {
          exit: 'withdrawBlocks',
          on: {
            PAUSE: 'paused',
            JUMP: { target: '#rtOptClient.asking', actions: { type: 'jump', params: ({ event }) => event.toNs } },
          },
          initial: 'buffering',
          states: {
            buffering: { after: { nextDeadline: 'blockDue' } },
            blockDue: {
              always: [
                { guard: and(['movieIsOver', 'wantsAnotherMovie']), target: '#rtOptClient.thinking' },
                { guard: 'planIsOver', target: '#rtOptClient.finished' },
                { guard: 'blockWasFetched', target: 'playing', actions: ['notePlayed', 'advance'] },
                { target: 'skipping', actions: ['noteMissed', 'noteSkipped', 'advance'] },
              ],
            },
            playing: { after: { nextDeadline: 'blockDue' } },
            skipping: { after: { nextDeadline: 'blockDue' } },
          },
        },
        paused: {
          on: {
            RESUME: { target: '#rtOptClient.asking', actions: 'resume' },
            JUMP: { actions: { type: 'jump', params: ({ event }) => event.toNs } },
          },
        },
      },
    },
    finished: { on: { JOIN: { target: 'arriving', actions: 'arrive' } } },
  },
});

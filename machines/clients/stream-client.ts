import { and, assign, emit, sendTo, setup } from 'xstate';
import { append, head, last, none, remove, rest } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import type { Notice, Request, SpindleEvent } from '../vocabulary.ts';

/** A viewer's choices, and the timetable of the movie being watched. Blocks count from 0. */
export interface Viewer {
  readonly atStart: 'watching' | 'thinking' | 'absent';
  /** False while the server turns viewers away. */
  readonly isLetIn: boolean;
  /** Begins a visit, with all its movies still to see. */
  arrive(): void;

  wantsAnotherMovie(): boolean;
  thinkNs(): number;
  /** Picks a movie and a random place in it, and returns the block that plays there. */
  joinMovie(): number;
  /** Picks a movie whose first block will play once `leadIn` blocks' worth of time has passed. */
  chooseMovie(leadIn: number): void;
  /** Numbers the blocks afresh from a time in the movie, or from a random one, with a new lead-in. */
  jump(toNs: number | undefined, leadIn: number): void;
  /** The same from the block in play, at another speed. */
  changeSpeed?(speed: number | null, block: number, leadIn: number): void;
  pause(): void;
  /** Shifts the timetable by the length of the pause. */
  unpause(): void;
  /** The length of the movie; infinite if it begins again at once. */
  readonly blocks: number;
  /** The time from now until `block` has played. A negative block is a part of the lead-in. */
  timeLeftNs(block: number): number;
  /** Shifts the timetable so that `block` plays now. */
  resumeAt(block: number): void;
  /** A read of `block`, due when that block should play. */
  requestFor(block: number): Request;
  blockOf(request: Request): number;
}

export interface StreamInput {
  readonly viewer: Viewer;
  readonly segments: number;
  /** What a block that is not there in time does to the picture. */
  readonly whenLate: 'stall' | 'skip';
}

export interface StreamContext extends StreamInput {
  /** The block in play. It is negative while the buffer fills. */
  readonly block: number;
  readonly nextToRequest: number;
  /** Reads that have not come back, in order of block. */
  readonly awaited: readonly Request[];
}

/** A viewer or a recorder. The timeline picks those to whom an action applies by these states. */
export const STREAM: Role = {
  name: 'stream',
  accepts: ['COMPLETED', 'JOIN', 'LEAVE', 'PAUSE', 'RESUME', 'JUMP'],
  emits: ['viewingBegan', 'turnedAway'],
  states: ['absent', 'finished', 'watching', 'watching.paused'],
};

/**
 * One viewer, after Chen and Thapar 1996, section 5. The buffer is a ring of segments of one block each. When one has
 * played, the read that refills it goes out, due when the other segments have played. A new movie fills its buffer at
 * the pace of play, with no burst.
 */
export const streamClient = setup({
  types: { context: {} as StreamContext, input: {} as StreamInput, events: {} as SpindleEvent, emitted: {} as Notice },
  guards: {
    isWatchingAtStart: ({ context }) => context.viewer.atStart === 'watching',
    isAbsentAtStart: ({ context }) => context.viewer.atStart === 'absent',
    isLetIn: ({ context }) => context.viewer.isLetIn,
    hasSegmentToFill: ({ context }) =>
      context.nextToRequest < Math.min(context.block + context.segments, context.viewer.blocks),
    movieIsOver: ({ context }) => context.block >= context.viewer.blocks,
    wantsAnotherMovie: ({ context }) => context.viewer.wantsAnotherMovie(),
    isLeadIn: ({ context }) => context.block < 0,
    blockIsInBuffer: ({ context }) =>
      context.awaited.length === 0 || context.viewer.blockOf(head(context.awaited)) > context.block,
    skipsLateBlocks: ({ context }) => context.whenLate === 'skip',
  },
  actions: {
    joinWithFullBuffer: assign(({ context }) => {
      const block = context.viewer.joinMovie();
      return { block, nextToRequest: block + context.segments };
    }),
    chooseMovie: ({ context }) => context.viewer.chooseMovie(context.segments - 1),
    emptyBuffer: assign({ block: ({ context }) => 1 - context.segments, nextToRequest: 0, awaited: none() }),
    arrive: ({ context }) => context.viewer.arrive(),
    jump: ({ context: { viewer, block, segments }, event }, toNs: number | undefined) =>
      event.type === 'JUMP' && event.speed !== undefined
        ? viewer.changeSpeed?.(event.speed, block, segments - 1)
        : viewer.jump(toNs, segments - 1),
    pause: ({ context }) => context.viewer.pause(),
    unpause: ({ context }) => context.viewer.unpause(),
    advance: assign({ block: ({ context }) => context.block + 1 }),
    makeRequest: assign({
      awaited: ({ context }) => append(context.awaited, context.viewer.requestFor(context.nextToRequest)),
      nextToRequest: ({ context }) => context.nextToRequest + 1,
    }),
    sendRequest: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'REQUEST', request }),
    ),
    fillSegment: assign({ awaited: ({ context }, request: Request) => remove(context.awaited, request) }),
    giveUpBlock: assign({ awaited: ({ context }) => rest(context.awaited) }),
    resume: ({ context }) => context.viewer.resumeAt(context.block),
    noteViewingBegan: emit({ type: 'viewingBegan' }),
    noteTurnedAway: emit({ type: 'turnedAway' }),
    noteStalled: emit({ type: 'stalled' }),
    noteResumed: emit({ type: 'resumed' }),
    noteSkipped: emit({ type: 'skipped' }),
  },
  delays: {
    thinkTime: ({ context }) => context.viewer.thinkNs(),
    segmentTime: ({ context }) => context.viewer.timeLeftNs(context.block),
  },
}).createMachine({
  id: 'stream',
  meta: actsAs<StreamContext>(STREAM),
  context: ({ input }) => ({ ...input, block: 0, nextToRequest: 0, awaited: none() }),
  on: {
    COMPLETED: { actions: { type: 'fillSegment', params: ({ event }) => event.request } },
    LEAVE: { target: '.absent', actions: 'emptyBuffer' },
  },
  initial: 'starting',
  states: {
    starting: {
      always: [
        { guard: 'isWatchingAtStart', target: 'watching.playing', actions: ['joinWithFullBuffer', 'noteViewingBegan'] },
        { guard: 'isAbsentAtStart', target: 'absent' },
        { target: 'thinking' },
      ],
    },
    absent: { on: { JOIN: { target: 'asking', actions: 'arrive' } } },
    thinking: { after: { thinkTime: 'asking' } },
    asking: {
      always: [
        { guard: 'isLetIn', target: 'watching', actions: ['chooseMovie', 'emptyBuffer', 'noteViewingBegan'] },
        { guard: 'wantsAnotherMovie', target: 'thinking', actions: 'noteTurnedAway' },
        { target: 'absent', actions: 'noteTurnedAway' },
      ],
    },
    watching: {
      on: {
        PAUSE: '.paused',
        JUMP: {
          target: '.segmentEmpty',
          actions: [{ type: 'jump', params: ({ event }) => event.toNs }, 'emptyBuffer'],
        },
      },
      initial: 'segmentEmpty',
      states: {
        segmentEmpty: {
          always: [
            {
              guard: 'hasSegmentToFill',
              actions: ['makeRequest', { type: 'sendRequest', params: ({ context }) => last(context.awaited) }],
            },
            { guard: and(['movieIsOver', 'wantsAnotherMovie']), target: '#stream.thinking' },
            { guard: 'movieIsOver', target: '#stream.finished' },
            { guard: 'isLeadIn', target: 'buffering' },
            { guard: 'blockIsInBuffer', target: 'playing' },
            { guard: 'skipsLateBlocks', target: 'playing', actions: ['giveUpBlock', 'noteSkipped'] },
            { target: 'stalled' },
          ],
        },
        buffering: { after: { segmentTime: { target: 'segmentEmpty', actions: 'advance' } } },
        playing: { after: { segmentTime: { target: 'segmentEmpty', actions: 'advance' } } },
        stalled: {
          entry: 'noteStalled',
          exit: ['resume', 'noteResumed'],
          always: { guard: 'blockIsInBuffer', target: 'playing' },
        },
        paused: {
          entry: 'pause',
          exit: 'unpause',
          on: {
            RESUME: 'segmentEmpty',
            JUMP: {
              target: 'paused',
              reenter: true,
              actions: [{ type: 'jump', params: ({ event }) => event.toNs }, 'emptyBuffer'],
            },
          },
        },
      },
    },
    finished: { on: { JOIN: { target: 'asking', actions: 'arrive' } } },
  },
});

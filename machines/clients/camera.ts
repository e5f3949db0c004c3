import { assign, emit, sendTo, setup } from 'xstate';
import { actsAs } from '../role.ts';
import type { Notice, Request, SpindleEvent } from '../vocabulary.ts';
import { STREAM } from './stream-client.ts';

/** When one camera's segments are complete, and where they go. */
export interface Segments {
  readonly isPresentAtStart: boolean;
  /** False while the server turns streams away. */
  readonly isLetIn: boolean;
  /** Begins a segment. The first of a camera that is present at the start is partly done already. */
  begin(): void;
  timeLeftNs(): number;
  /** The write of the segment that is complete. It is due when one more would be lost for it. */
  write(): Request;
}

export interface CameraInput {
  readonly segments: Segments;
  readonly maxWaiting: number;
}

export interface CameraContext extends CameraInput {
  /** Segments that are complete and not yet on the disks. */
  readonly waiting: number;
}

/** A stream that never comes to an end. */
const CAMERA = { ...STREAM, states: STREAM.states.filter((state) => state !== 'finished') };

/** A recorder that writes a whole segment every few seconds. It cannot stall, so it loses a segment if too many wait. */
export const camera = setup({
  types: { context: {} as CameraContext, input: {} as CameraInput, events: {} as SpindleEvent, emitted: {} as Notice },
  guards: {
    isPresentAtStart: ({ context }) => context.segments.isPresentAtStart,
    isLetIn: ({ context }) => context.segments.isLetIn,
    tooManyWait: ({ context }) => context.waiting >= context.maxWaiting,
  },
  actions: {
    beginSegment: ({ context }) => context.segments.begin(),

    sendWrite: sendTo(
      (_, request: Request) => request.scheduler,
      (_, request: Request) => ({ type: 'REQUEST', request }),
    ),
    countWaiting: assign({ waiting: ({ context }, change: number) => context.waiting + change }),
    noteViewingBegan: emit({ type: 'viewingBegan' }),
    noteTurnedAway: emit({ type: 'turnedAway' }),
    noteLost: emit({ type: 'skipped' }),
  },
  delays: { segmentTime: ({ context }) => context.segments.timeLeftNs() },
}).createMachine({
  id: 'camera',
  meta: actsAs<CameraContext>(CAMERA),
  context: ({ input }) => ({ ...input, waiting: 0 }),
  // It has nothing to jump in.
  on: { COMPLETED: { actions: { type: 'countWaiting', params: -1 } }, LEAVE: '.absent', JUMP: {} },
  initial: 'starting',
  states: {
    starting: {
      always: [{ guard: 'isPresentAtStart', target: 'watching', actions: 'noteViewingBegan' }, { target: 'absent' }],
    },
    absent: {
      on: {
        JOIN: [
          { guard: 'isLetIn', target: 'watching', actions: ['beginSegment', 'noteViewingBegan'] },
          { actions: 'noteTurnedAway' },
        ],
      },
    },
    watching: {
      initial: 'recording',
      states: {
        recording: { on: { PAUSE: 'paused' }, after: { segmentTime: 'segmentFull' } },
        segmentFull: {
          always: [
            { guard: 'tooManyWait', target: 'recording', actions: ['noteLost', 'beginSegment'] },
            {
              target: 'recording',
              actions: [
                { type: 'sendWrite', params: ({ context }) => context.segments.write() },
                { type: 'countWaiting', params: 1 },
                'beginSegment',
              ],
            },
          ],
        },
        paused: { on: { RESUME: { target: 'recording', actions: 'beginSegment' } } },
      },
    },
  },
});

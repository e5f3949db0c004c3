import { and, assign, emit, not, sendTo, setup } from 'xstate';
import { STREAM } from '../clients/stream-client.ts';
import { actsAs } from '../role.ts';
import type { Notice, SpindleEvent } from '../vocabulary.ts';
import type { Fifo, SessionClient } from './session-ports.ts';

export interface CmfsSessionInput {
  readonly client: SessionClient;
}

export interface CmfsSessionContext extends CmfsSessionInput {
  /** Of the last session that was accepted. */
  readonly fifo: Fifo | null;
  /** Why the last request was not. */
  readonly refusal: object | null;
  readonly wasTurnedAway: boolean;
  /** The present spell of starvation has been counted. */
  readonly isCounted: boolean;
}

function fifoOf({ fifo }: CmfsSessionContext): Fifo {
  if (fifo === null) throw new Error('there is no session');
  return fifo;
}

const reopening = { type: 'reopen', params: ({ event }: { event: { toNs?: number } }) => event.toNs } as const;

/**
 * The life of one client's read and write sessions, after Anderson, Osawa and Govindan 1991, section 2. The pointers
 * and the logical clock move between events, so there is none for each block.
 */
export const cmfsSession = setup({
  types: {
    context: {} as CmfsSessionContext,
    input: {} as CmfsSessionInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    isWatchingAtStart: ({ context }) => context.client.atStart === 'watching',
    isAbsentAtStart: ({ context }) => context.client.atStart === 'absent',
    isLetIn: ({ context }) => context.client.isLetIn,
    wantsAnotherMovie: ({ context }) => context.client.wantsAnotherMovie(),
    wasAccepted: ({ context }) => context.refusal === null,
    startsLate: ({ context }) => context.client.startDelayNs > 0,
    hasStarted: ({ context }) => fifoOf(context).hasStarted,
    isReadSession: ({ context }) => !fifoOf(context).isWrite,
    fileIsOver: ({ context }) => fifoOf(context).isOver,
    fileIsTransferred: ({ context }) => fifoOf(context).isTransferred,
    workaheadIsNegative: ({ context }) => fifoOf(context).isStarving,
    fifoIsEmpty: ({ context }) => fifoOf(context).isEmpty,
    isCounted: ({ context }) => context.isCounted,
    hasLateOperation: ({ context }) => fifoOf(context).hasLateOperation,
  },
  actions: {
    arrive: ({ context }) => context.client.arrive(),
    requestSession: assign(({ context }, isPresent: boolean) => ({
      ...context.client.requestSession(isPresent),
      isCounted: false,
    })),
    reopen: assign({ fifo: ({ context }, toNs: number | undefined) => context.client.reopen(toNs), isCounted: false }),
    closeSession: ({ context }) => fifoOf(context).close(),
    releaseClosed: ({ context }) => context.client.releaseClosed?.(),
    startClient: ({ context }) => fifoOf(context).startClient(),
    stopClient: ({ context }) => fifoOf(context).stopClient(),
    tellScheduler: sendTo(
      ({ context }) => fifoOf(context).scheduler,
      ({ context }) => ({ type: 'SESSION_CHANGED', fifo: fifoOf(context) }),
    ),
    setTurnedAway: assign({ wasTurnedAway: (_, wasTurnedAway: boolean) => wasTurnedAway }),
    setCounted: assign({ isCounted: (_, isCounted: boolean) => isCounted }),

    noteAdmitted: emit({ type: 'admitted' }),
    noteRefused: emit(({ context }) => ({ type: 'refused', refusal: context.refusal! })),
    noteViewingBegan: emit({ type: 'viewingBegan' }),
    noteTurnedAway: emit({ type: 'turnedAway' }),
    noteStarved: emit({ type: 'starved' }),
    noteMissed: emit(({ context }) => ({ type: 'missed', diskIndex: fifoOf(context).diskIndex })),
    noteStalled: emit({ type: 'stalled' }),
    noteResumed: emit({ type: 'resumed' }),
  },
  delays: {
    thinkTime: ({ context }) => context.client.thinkNs(context.wasTurnedAway),
    startDelay: ({ context }) => context.client.startDelayNs,
    workahead: ({ context }) => fifoOf(context).timeUntilStarvingNs,
    cushion: ({ context }) => fifoOf(context).timeUntilEmptyNs,
    restOfFile: ({ context }) => fifoOf(context).timeUntilEmptyNs,
  },
}).createMachine({
  id: 'cmfsSession',
  meta: actsAs<CmfsSessionContext>(STREAM),
  context: ({ input }) => ({ ...input, fifo: null, refusal: null, wasTurnedAway: false, isCounted: false }),
  on: { COMPLETED: { actions: 'releaseClosed' }, LEAVE: '.absent' },
  initial: 'starting',
  states: {
    starting: {
      always: [
        { guard: 'isWatchingAtStart', target: 'acceptanceTest', actions: { type: 'requestSession', params: true } },
        { guard: 'isAbsentAtStart', target: 'absent' },
        { target: 'thinking' },
      ],
    },
    absent: { on: { JOIN: { target: 'asking', actions: 'arrive' } } },
    thinking: { after: { thinkTime: 'asking' } },
    asking: {
      always: [
        { guard: 'isLetIn', target: 'acceptanceTest', actions: { type: 'requestSession', params: false } },
        { target: 'turnedAway' },
      ],
    },
    acceptanceTest: {
      always: [
        { guard: 'wasAccepted', target: 'watching', actions: ['noteAdmitted', 'noteViewingBegan', 'tellScheduler'] },
        { target: 'turnedAway', actions: 'noteRefused' },
      ],
    },
    turnedAway: {
      entry: ['noteTurnedAway', { type: 'setTurnedAway', params: true }],
      always: [{ guard: 'wantsAnotherMovie', target: 'thinking' }, { target: 'absent' }],
    },
    watching: {
      entry: { type: 'setTurnedAway', params: false },
      exit: ['closeSession', 'tellScheduler'],
      on: {
        PAUSE: '.paused',
        JUMP: { guard: 'isReadSession', target: '.accepted', actions: [reopening, 'tellScheduler'] },
      },
      initial: 'accepted',
      states: {
        accepted: {
          description: 'request_session() has not returned',
          on: { SESSION_STARTED: [{ guard: 'startsLate', target: 'holdingBack' }, { target: 'running' }] },
        },
        holdingBack: { description: 'The logical clock stays at 0', after: { startDelay: 'running' } },
        running: {
          entry: ['startClient', 'tellScheduler'],
          exit: 'stopClient',
          on: { COMPLETED: { target: '.checking', actions: 'releaseClosed' }, FIFO_RESIZED: '.checking' },
          initial: 'checking',
          states: {
            checking: {
              always: [
                { guard: and(['fileIsOver', 'wantsAnotherMovie']), target: '#cmfsSession.thinking' },
                { guard: 'fileIsOver', target: '#cmfsSession.finished' },
                { guard: 'fileIsTransferred', target: 'playingOut' },
                {
                  guard: not('workaheadIsNegative'),
                  target: 'playing',
                  actions: { type: 'setCounted', params: false },
                },
                { guard: 'isCounted', target: 'starving' },
                { guard: 'hasLateOperation', target: 'starving', actions: 'noteStarved' },
                { target: 'starving', actions: ['noteStarved', 'noteMissed'] },
              ],
            },
            playing: { after: { workahead: 'checking' } },
            playingOut: { after: { restOfFile: 'checking' } },
            starving: {
              entry: { type: 'setCounted', params: true },
              initial: 'onCushion',
              states: {
                onCushion: {
                  always: { guard: 'fifoIsEmpty', target: 'stalled' },
                  after: { cushion: { target: 'onCushion', reenter: true } },
                },
                stalled: { entry: 'noteStalled', exit: 'noteResumed', on: { FIFO_RESIZED: {} } },
              },
            },
          },
        },
        paused: {
          on: {
            RESUME: [{ guard: 'hasStarted', target: 'running' }, { target: 'accepted' }],
            JUMP: { guard: 'isReadSession', actions: [reopening, 'tellScheduler'] },
          },
        },
      },
    },
    finished: { on: { JOIN: { target: 'asking', actions: 'arrive' } } },
  },
});

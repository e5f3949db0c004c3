import { assign, emit, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Notice, Peer, Request, SpindleEvent } from '../vocabulary.ts';
import type { Cache, Electronics, Overlap, Pace, ParallelMedia } from './ports.ts';

/** The arm and the platters. The three times belong to the access that began last. */
export interface Mechanics {
  begin(request: Request): void;
  readonly seekNs: number;
  readonly rotationNs: number;
  readonly mediaNs: number;
  /** What one retry of that access adds. */
  readonly retryNs: number;
  /** The seek and the rotation that an access would need if it began at this time, after the last one. Nothing moves. */
  positioningNs?(request: Request, atNs: number): number;
  readonly electronics?: Electronics;
  /** Only flash has this. */
  readonly parallel?: ParallelMedia;
}

export interface MechanismInput {
  readonly controller: Peer;
  readonly mechanics: Mechanics;
}

export interface MechanismContext extends MechanismInput {
  readonly request: Request | null;
  /** The request is a write whose status the host has had. */
  readonly isWriteBack: boolean;
  /** How many times longer each part of an access takes. */
  readonly slowdown: number;
  readonly retries: number;
  /** The length of a recalibration that is due or under way; 0 if there is none. */
  readonly recalibrationNs: number;
}

export const MECHANISM: Role<MechanismContext> = {
  name: 'mechanism',
  accepts: [
    'ACCESS',
    'WRITE_BACK',
    'READ_AHEAD',
    'STOP_READ_AHEAD',
    'SLOW',
    'RETRY',
    'RECALIBRATE',
    'FAIL',
    'RETURN',
    'RESET',
  ],
  emits: ['busy', 'idle', 'accessBegan'],
  states: [],
};

function requestOf({ request }: MechanismContext): Request {
  if (request === null) throw new Error('the mechanism has no request');
  return request;
}

/** What a reply names. A write that is being written back has ended, as far as the host knows. */
const inFlight = ({ request, isWriteBack }: MechanismContext): Request | undefined =>
  isWriteBack || request === null ? undefined : request;

const paceOf = ({ mechanics }: MechanismContext): Pace | undefined => mechanics.electronics?.pace;
const slowed = (context: MechanismContext, timeNs: number): number =>
  context.slowdown === 1
    ? Math.round(timeNs)
    : (paceOf(context)?.realNs(timeNs) ?? Math.round(context.slowdown * timeNs));

const cacheOf = ({ mechanics }: MechanismContext): Cache | undefined => mechanics.electronics?.cache;
const overlapOf = ({ mechanics }: MechanismContext): Overlap => mechanics.electronics!.overlap;
const isImpaired = (context: MechanismContext): boolean =>
  context.retries > 0 || (context.slowdown !== 1 && paceOf(context) === undefined);

/**
 * The moving parts of one disk: one access at a time, between the media and the buffer. A disk with a cache reads
 * ahead in its idle time, and gives that up for any other work.
 */
export const diskMechanism = setup({
  types: {
    context: {} as MechanismContext,
    input: {} as MechanismInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasRequest: ({ context }) => context.request !== null,
    isWrite: ({ context }) => requestOf(context).isWrite,
    isWriteBack: ({ context }) => context.isWriteBack,
    // Data that may need a retry is not sent before it is all read.
    overlapsBus: ({ context }) => context.mechanics.electronics !== undefined && context.retries === 0,
    mayReadAhead: ({ context }) => cacheOf(context)?.wantsMore === true && !isImpaired(context),
    isImpaired: ({ context }) => isImpaired(context),
    needsRetries: ({ context }) => context.retries > 0,
    recalibrationIsDue: ({ context }) => context.recalibrationNs > 0,
    isSlowed: ({ context }) => context.slowdown !== 1,
  },
  actions: {
    takeRequest: assign({ request: (_, request: Request) => request }),
    takeDirty: assign({ request: (_, dirty: Request) => dirty, isWriteBack: true }),
    moveArm: ({ context }) => context.mechanics.begin(requestOf(context)),
    dropRequest: assign({ request: null, isWriteBack: false }),
    planOverlap: ({ context }) =>
      overlapOf(context).plan(requestOf(context), slowed(context, context.mechanics.mediaNs)),
    reportWatermark: sendTo(
      ({ context }) => context.controller,
      ({ context }) => ({ type: 'WATERMARK', request: inFlight(context) }),
    ),
    fillCache: ({ context }) => cacheOf(context)?.fill(),
    startReadAhead: ({ context }) => cacheOf(context)!.startReadAhead(),
    stopReadAhead: ({ context }) => cacheOf(context)!.stopReadAhead(),
    setCacheFailed: ({ context }, isFailed: boolean) => cacheOf(context)?.setFailed(isFailed),
    tellController: sendTo(
      ({ context }) => context.controller,
      ({ context }) => ({ type: 'ACCESS_DONE', request: inFlight(context) }),
    ),
    reportFailure: sendTo(
      ({ context }) => context.controller,
      ({ context }, refused: Request | undefined) => ({ type: 'ACCESS_FAILED', request: refused ?? inFlight(context) }),
    ),
    setSlowdown: assign({ slowdown: (_, factor: number) => factor }),
    setPace: ({ context }) => paceOf(context)?.set(context.slowdown),
    setRetries: assign({ retries: (_, retries: number) => retries }),
    setRecalibration: assign({ recalibrationNs: (_, durationNs: number) => durationNs }),
    endRecalibration: assign({ recalibrationNs: 0 }),
    noteBusy: emit({ type: 'busy' }),
    noteIdle: emit({ type: 'idle' }),
    noteAccessBegan: emit(({ context }) => ({ type: 'accessBegan', request: requestOf(context) })),
  },
  delays: {
    seekTime: ({ context }) => slowed(context, context.mechanics.seekNs),
    rotationalLatency: ({ context }) => slowed(context, context.mechanics.rotationNs),
    mediaTime: ({ context }) => slowed(context, context.mechanics.mediaNs),
    fillTime: ({ context }) => overlapOf(context).fillNs,
    streamTime: ({ context }) => overlapOf(context).streamNs,
    readAheadTime: ({ context }) => slowed(context, cacheOf(context)!.readAheadNs),
    retryTime: ({ context }) => slowed(context, context.retries * context.mechanics.retryNs),
    recalibrationTime: ({ context }) => context.recalibrationNs,
  },
}).createMachine({
  id: 'mechanism',
  meta: actsAs<MechanismContext>(MECHANISM),
  context: ({ input }) => ({
    ...input,
    request: null,
    isWriteBack: false,
    slowdown: 1,
    retries: 0,
    recalibrationNs: 0,
  }),
  type: 'parallel',
  states: {
    arm: {
      on: {
        // The controller asks for one access at a time, so these find the arm idle or reading ahead.
        ACCESS: {
          target: '.seeking',
          actions: [{ type: 'takeRequest', params: ({ event }) => event.request }, 'noteBusy'],
        },
        WRITE_BACK: {
          target: '.seeking',
          actions: [{ type: 'takeDirty', params: ({ event }) => event.dirty }, 'noteBusy'],
        },
        RECALIBRATE: { actions: { type: 'setRecalibration', params: ({ event }) => event.durationNs } },
        RESET: { target: '.done', actions: 'dropRequest' },
        FAIL: { target: '.failed', actions: ['endRecalibration', 'noteIdle'] },
      },
      initial: 'idle',
      states: {
        idle: {
          on: {
            READ_AHEAD: { guard: 'mayReadAhead', target: 'readingAhead' },
            RECALIBRATE: {
              target: 'recalibrating',
              actions: [{ type: 'setRecalibration', params: ({ event }) => event.durationNs }, 'noteBusy'],
            },
          },
        },
        seeking: { entry: ['moveArm', 'noteAccessBegan'], after: { seekTime: 'rotating' } },
        rotating: {
          after: {
            rotationalLatency: [
              { guard: 'isWriteBack', target: 'writingBack' },
              { guard: 'isWrite', target: 'writing' },
              { guard: 'overlapsBus', target: 'filling' },
              { target: 'reading' },
            ],
          },
        },
        filling: { entry: 'planOverlap', after: { fillTime: { target: 'streaming', actions: 'reportWatermark' } } },
        streaming: { after: { streamTime: 'done' } },
        reading: { after: { mediaTime: [{ guard: 'needsRetries', target: 'retrying' }, { target: 'done' }] } },
        writing: { after: { mediaTime: [{ guard: 'needsRetries', target: 'retrying' }, { target: 'done' }] } },
        writingBack: { after: { mediaTime: [{ guard: 'needsRetries', target: 'retrying' }, { target: 'done' }] } },
        retrying: { after: { retryTime: 'done' } },
        done: {
          always: [
            { guard: 'hasRequest', actions: ['fillCache', 'tellController', 'dropRequest'] },
            { guard: 'recalibrationIsDue', target: 'recalibrating' },
            { guard: 'mayReadAhead', target: 'readingAhead', actions: 'noteIdle' },
            { target: 'idle', actions: 'noteIdle' },
          ],
        },
        readingAhead: {
          entry: 'startReadAhead',
          exit: 'stopReadAhead',
          always: { guard: 'isImpaired', target: 'idle' },
          after: { readAheadTime: 'idle' },
          on: {
            READ_AHEAD: { guard: 'mayReadAhead', target: 'readingAhead', reenter: true },
            STOP_READ_AHEAD: 'idle',
            RECALIBRATE: {
              target: 'recalibrating',
              actions: [{ type: 'setRecalibration', params: ({ event }) => event.durationNs }, 'noteBusy'],
            },
          },
        },
        recalibrating: {
          on: {
            ACCESS: { actions: { type: 'takeRequest', params: ({ event }) => event.request } },
            WRITE_BACK: { actions: { type: 'takeDirty', params: ({ event }) => event.dirty } },
            RECALIBRATE: {
              target: 'recalibrating',
              reenter: true,
              actions: { type: 'setRecalibration', params: ({ event }) => event.durationNs },
            },
            RESET: { actions: 'dropRequest' },
          },
          after: {
            recalibrationTime: [
              { guard: 'hasRequest', target: 'seeking', actions: 'endRecalibration' },
              { target: 'done', actions: 'endRecalibration' },
            ],
          },
        },
        failed: {
          entry: { type: 'setCacheFailed', params: true },
          exit: { type: 'setCacheFailed', params: false },
          always: { guard: 'hasRequest', actions: ['reportFailure', 'dropRequest'] },
          on: {
            ACCESS: { actions: { type: 'reportFailure', params: ({ event }) => event.request } },
            WRITE_BACK: { actions: 'reportFailure' },
            RETURN: 'idle',
            RECALIBRATE: {},
            RESET: {},
          },
        },
      },
    },
    speed: {
      on: { SLOW: { target: '.changing', actions: { type: 'setSlowdown', params: ({ event }) => event.factor } } },
      initial: 'full',
      states: {
        full: {},
        slow: {},
        changing: { entry: 'setPace', always: [{ guard: 'isSlowed', target: 'slow' }, { target: 'full' }] },
      },
    },
    surface: {
      on: { RETRY: { target: '.changing', actions: { type: 'setRetries', params: ({ event }) => event.retries } } },
      initial: 'sound',
      states: {
        sound: {},
        worn: {},
        changing: { always: [{ guard: 'needsRetries', target: 'worn' }, { target: 'sound' }] },
      },
    },
  },
});

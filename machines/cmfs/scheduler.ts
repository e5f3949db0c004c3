import { and, assign, emit, not, sendTo, setup, stateIn } from 'xstate';
import { SCHEDULER } from '../host/scheduler.ts';
import { append, head, none } from '../lists.ts';
import { actsAs } from '../role.ts';
import { LAST_IN_ITS_INSTANT, type Notice, type Peer, type Request, type SpindleEvent } from '../vocabulary.ts';
import type { FileSystem, NonRealTimeQueues, SessionNews } from './scheduler-ports.ts';
import type { Fifo } from './session-ports.ts';
import type { ServiceClass } from './vocabulary.ts';

export interface CmfsSchedulerInput {
  /** The SCSI id of the disk. */
  readonly disk: number;
  readonly adapter: Peer;
  readonly fileSystem: FileSystem;
  readonly ioQueue: NonRealTimeQueues;
}

export interface CmfsSchedulerContext extends CmfsSchedulerInput {
  /** At most one. */
  readonly outstanding: readonly Request[];
  /** H, when it was last measured. */
  readonly slackNs: number;
  /** Of the operation in progress. */
  readonly retries: number;
  readonly news: SessionNews | null;
}

const requestOf = ({ event }: { event: { readonly request: Request } }): Request => event.request;
const queueing = [
  { type: 'enqueue', params: requestOf },
  { type: 'noteIssued', params: requestOf },
] as const;

const updating = {
  type: 'updateSessions',
  params: ({ event }: { event: { readonly fifo?: Fifo } }) => event.fifo,
} as const;

/** The actions that end the operation in progress. */
const ending = (failed: true | undefined) =>
  [{ type: 'tellClient', params: failed }, { type: 'noteCompleted', params: failed }, 'forget'] as const;

/** Section 5.3: the gate shuts when H falls below H1, and opens again when H has risen to H2. */
const gate = (serviceClass: ServiceClass) =>
  ({
    initial: 'open',
    states: {
      open: {
        always: {
          guard: { type: 'slackIsBelowH1', params: serviceClass },
          target: 'shut',
          actions: { type: 'noteGateShut', params: serviceClass },
        },
      },
      shut: { always: { guard: { type: 'slackHasReachedH2', params: serviceClass }, target: 'open' } },
    },
  }) as const;

/**
 * The disk scheduler of CMFS, after Anderson, Osawa and Govindan 1991, section 5. It gives its disk one operation at a
 * time. Between two, `disk` passes through `reviewing` and `measuring`, where the mode and the gates change, and
 * `deciding` then reads them.
 */
export const cmfsScheduler = setup({
  types: {
    context: {} as CmfsSchedulerContext,
    input: {} as CmfsSchedulerInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    isReviewing: stateIn({ disk: 'reviewing' }),
    isMeasuring: stateIn({ disk: 'measuring' }),
    isSteady: stateIn({ mode: 'steady' }),
    isResizingFifos: stateIn({ mode: { startup: 'resizingFifos' } }),
    isBuildingSlack: stateIn({ mode: { startup: 'buildingSlack' } }),
    interactiveGateIsOpen: stateIn({ interactiveGate: 'open' }),
    backgroundGateIsOpen: stateIn({ backgroundGate: 'open' }),
    hasNews: ({ context }) => context.fileSystem.hasNews,
    slackIsBelowH1: ({ context }, serviceClass: ServiceClass) =>
      context.slackNs < context.fileSystem.limits[serviceClass].lowNs,
    slackHasReachedH2: ({ context }, serviceClass: ServiceClass) =>
      context.slackNs >= context.fileSystem.limits[serviceClass].highNs,
    interactiveFitsSlack: ({ context }) => context.ioQueue.nextFits('interactive', context.slackNs),
    backgroundFitsSlack: ({ context }) => context.ioQueue.nextFits('background', context.slackNs),
    hasQueuedWork: ({ context }) => context.ioQueue.size > 0,
    someSessionHasRoom: ({ context }) => context.fileSystem.someSessionHasRoom,
    someClientIsMoving: ({ context }) => context.fileSystem.timeUntilRoomNs < Infinity,
    hasFailed: (_, failed: true | undefined) => failed === true,
    retryFitsSlack: ({ context }) =>
      context.fileSystem.mayRetry(head(context.outstanding), context.slackNs, context.retries),
    hasAcceptedSession: ({ context }) => context.fileSystem.hasAcceptedSession,
    hasNewcomer: ({ context }) => context.fileSystem.hasNewcomer,
    fifosAreResized: ({ context }) => context.fileSystem.fifosAreResized,
    writeOutFitsSlack: ({ context }) => context.fileSystem.canWriteOut,
    isSafeForNewWas: ({ context }) => context.fileSystem.isSafeForNewWas,
    newcomerIsReady: ({ context }) => context.fileSystem.newcomerIsReady,
  },
  actions: {
    updateSessions: ({ context }, fifo: Fifo | undefined) => context.fileSystem.update?.(fifo),
    seatPresentSessions: ({ context }) => context.fileSystem.seatPresent(),
    dropClosedSessions: ({ context }) => context.fileSystem.tidy(),
    measureSlack: assign({ slackNs: ({ context }) => context.fileSystem.measureSlackNs() }),
    takeNews: assign({ news: ({ context }) => context.fileSystem.takeNews() }),
    tellSession: sendTo(
      ({ context }) => context.news!.client,
      ({ context }) => ({ type: context.news!.type }),
    ),
    reallotBuffers: ({ context }) => context.fileSystem.beginStartup(),
    startNewcomer: ({ context }) => context.fileSystem.startNewcomer(),

    enqueue: ({ context }, request: Request) => context.ioQueue.add(request),
    takeQueued: assign({
      outstanding: ({ context }, serviceClass: ServiceClass) => append(none(), context.ioQueue.take(serviceClass)),
    }),
    planOperation: assign({ outstanding: ({ context }) => append(none(), context.fileSystem.nextOperation(Infinity)) }),
    planUntilGateOpens: assign({
      outstanding: ({ context: { fileSystem, ioQueue } }) =>
        append(none(), fileSystem.nextOperation(ioQueue.wantedSlackNs(fileSystem.limits))),
    }),
    planWriteOut: assign({ outstanding: ({ context }) => append(none(), context.fileSystem.writeOut()) }),
    planFirstRead: assign({ outstanding: ({ context }) => append(none(), context.fileSystem.firstRead()) }),
    dispatch: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', disk: context.disk, request: head(context.outstanding) }),
    ),
    moveBlocks: ({ context }) => context.fileSystem.endOperation(false),
    skipBlocks: ({ context }) => context.fileSystem.endOperation(true),
    prepareRetry: ({ context }) => context.fileSystem.retry(head(context.outstanding)),
    countRetry: assign({ retries: ({ context }) => context.retries + 1 }),
    forget: assign({ outstanding: none<Request>(), retries: 0 }),
    tellClient: sendTo(
      ({ context }) => head(context.outstanding).client,
      ({ context }, failed: true | undefined) => ({ type: 'COMPLETED', request: head(context.outstanding), failed }),
    ),

    noteIssued: emit((_, request: Request) => ({ type: 'issued', request })),
    noteOperationIssued: emit(({ context }) => ({ type: 'issued', request: head(context.outstanding) })),
    noteCompleted: emit(({ context }, failed: true | undefined) => ({
      type: 'completed',
      request: head(context.outstanding),
      failed,
    })),
    noteRetried: emit({ type: 'operationRetried' }),
    noteGateShut: emit((_, serviceClass: ServiceClass) => ({ type: 'gateShut', serviceClass })),
  },
  delays: {
    restOfInstant: LAST_IN_ITS_INSTANT,
    timeUntilRoom: ({ context }) => context.fileSystem.timeUntilRoomNs,
  },
}).createMachine({
  id: 'cmfsScheduler',
  meta: actsAs<CmfsSchedulerContext>(SCHEDULER),
  context: ({ input }) => ({ ...input, outstanding: none(), slackNs: Infinity, retries: 0, news: null }),
  type: 'parallel',
  states: {
    disk: {
      on: { REQUEST: { actions: queueing }, SESSION_CHANGED: { actions: updating } },
      initial: 'booting',
      states: {
        booting: { after: { restOfInstant: { target: 'reviewing', actions: 'seatPresentSessions' } } },
        reviewing: { entry: 'dropClosedSessions', always: 'measuring' },
        measuring: { entry: 'measureSlack', always: 'deciding' },
        deciding: {
          always: [
            { guard: 'hasNews', actions: ['takeNews', 'tellSession'] },
            {
              description: 'Section 5.4 (3)',
              guard: and(['isBuildingSlack', 'isSafeForNewWas', 'newcomerIsReady']),
              target: 'reviewing',
              actions: 'startNewcomer',
            },
            {
              description: 'Section 5.4 (3)',
              guard: and(['isBuildingSlack', 'isSafeForNewWas']),
              target: 'realTime.firstRead',
            },
            {
              guard: and(['isResizingFifos', 'writeOutFitsSlack']),
              target: 'realTime.writingOut',
            },
            {
              guard: and(['isSteady', 'interactiveGateIsOpen', 'interactiveFitsSlack']),
              target: 'nonRealTime.interactive',
            },
            {
              guard: and(['isSteady', 'backgroundGateIsOpen', 'backgroundFitsSlack']),
              target: 'nonRealTime.background',
            },
            {
              guard: and(['isSteady', 'hasQueuedWork', 'someSessionHasRoom']),
              target: 'realTime.regainingSlack',
            },
            { guard: 'someSessionHasRoom', target: 'realTime.leastWorkahead' },
            { guard: 'someClientIsMoving', target: 'waiting.forRoom' },
            { target: 'waiting.forWork' },
          ],
        },
        realTime: {
          on: {
            COMPLETED: [
              { guard: { type: 'hasFailed', params: ({ event }) => event.failed }, target: '.failed' },
              { target: 'reviewing', actions: ['moveBlocks', ...ending(undefined)] },
            ],
            RESET: '.failed',
          },
          initial: 'leastWorkahead',
          states: {
            leastWorkahead: { entry: ['planOperation', 'noteOperationIssued', 'dispatch'] },
            regainingSlack: {
              description:
                'A request cannot be interrupted, so it is planned to end where the paper would interrupt it',
              entry: ['planUntilGateOpens', 'noteOperationIssued', 'dispatch'],
            },
            writingOut: { entry: ['planWriteOut', 'noteOperationIssued', 'dispatch'] },
            firstRead: { entry: ['planFirstRead', 'noteOperationIssued', 'dispatch'] },
            failed: {
              description: 'Section 3: retry within the slack, or else skip',
              entry: 'measureSlack',
              always: [
                { guard: 'retryFitsSlack', target: 'retrying' },
                { target: '#cmfsScheduler.disk.reviewing', actions: ['skipBlocks', ...ending(true)] },
              ],
            },
            retrying: { entry: ['prepareRetry', 'countRetry', 'noteRetried', 'dispatch'] },
          },
        },
        nonRealTime: {
          on: {
            COMPLETED: [
              {
                guard: { type: 'hasFailed', params: ({ event }) => event.failed },
                target: 'listening',
                actions: ending(true),
              },
              { target: 'listening', actions: ending(undefined) },
            ],
            RESET: { target: 'listening', actions: ending(true) },
          },
          initial: 'interactive',
          states: {
            interactive: { entry: [{ type: 'takeQueued', params: 'interactive' }, 'dispatch'] },
            background: { entry: [{ type: 'takeQueued', params: 'background' }, 'dispatch'] },
          },
        },
        listening: {
          description: 'A sequential reader asks for more at once, and must be heard before the arm is sent away',
          after: { restOfInstant: 'reviewing' },
        },
        waiting: {
          on: {
            SESSION_CHANGED: { target: 'reviewing', actions: updating },
            REQUEST: { target: 'reviewing', actions: queueing },
          },
          initial: 'forWork',
          states: { forWork: {}, forRoom: { after: { timeUntilRoom: '#cmfsScheduler.disk.reviewing' } } },
        },
      },
    },
    mode: {
      initial: 'steady',
      states: {
        steady: {
          always: { guard: and(['isReviewing', 'hasAcceptedSession']), target: 'startup', actions: 'reallotBuffers' },
        },
        startup: {
          description: 'Section 5.4: one session at a time, while non-real-time work is held',
          always: [
            {
              guard: and(['isReviewing', not('hasNewcomer'), 'hasAcceptedSession']),
              target: '.resizingFifos',
              actions: 'reallotBuffers',
            },
            { guard: and(['isReviewing', not('hasNewcomer')]), target: 'steady' },
          ],
          initial: 'resizingFifos',
          states: {
            resizingFifos: { always: { guard: and(['isMeasuring', 'fifosAreResized']), target: 'buildingSlack' } },
            buildingSlack: {},
          },
        },
      },
    },
    interactiveGate: gate('interactive'),
    backgroundGate: gate('background'),
  },
});

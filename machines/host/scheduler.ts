import { and, assign, emit, sendTo, setup } from 'xstate';
import { append, head, last, none, remove } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import { LAST_IN_ITS_INSTANT, type Notice, type Peer, type Request, type SpindleEvent } from '../vocabulary.ts';

/** The IO_Q of Chen and Thapar 1996, Fig. 3. The scheduling policy decides what is next. */
export interface RequestQueue {
  readonly size: number;
  add(request: Request): void;
  /** Removes and returns the request to serve now. */
  next(): Request;
}

export interface SchedulerInput {
  /** The SCSI id of the disk. */
  readonly disk: number;
  readonly adapter: Peer;
  /** The disk's queue depth, as far as the host uses it. */
  readonly maxOutstanding: number;
  /** The disk's buffer segments, if they are fewer than that. */
  readonly segments?: number;
  readonly ioQueue: RequestQueue;
  /** Whether to wait for all the requests of an instant before choosing, as when streams are released together. */
  readonly gathers?: boolean;
  /** If there is one, best-effort requests go there first. */
  readonly immediateServer?: Peer;
}

export interface SchedulerContext extends SchedulerInput {
  /** Sent to the disk and not yet ended, oldest first. */
  readonly outstanding: readonly Request[];
  /** The last of them is chosen and not yet sent, because the disk may have no segment for it. */
  readonly isLastUnsent: boolean;
  /** How many requests the immediate server holds. */
  readonly heldBack: number;
}

/** What the invariants read of any scheduler: together these are all the operations that it holds. */
export interface SchedulerContract {
  readonly ioQueue: { readonly size: number };
  readonly outstanding: readonly Request[];
  readonly heldBack?: number;
}

/** The host's queue for one disk. One that does not handle BATCH_BEGINS and BATCH_ENDS takes a batch one by one. */
export const SCHEDULER: Role<SchedulerContract> = {
  name: 'scheduler',
  accepts: ['REQUEST', 'COMPLETED', 'RESET'],
  emits: ['issued', 'completed'],
  states: [],
};

interface Ending {
  readonly request: Request;
  readonly failed?: true;
}

const oldestHasFailed = ({ context }: { context: SchedulerContext }): Ending => ({
  request: head(context.outstanding),
  failed: true,
});

const TAKE_UNSENT = ['takeNext', { type: 'setUnsent', params: true }] as const;

/** The host's queue for one disk: the first step of Fig. 4's New Arrival and of its Read Done. */
export const scheduler = setup({
  types: {
    context: {} as SchedulerContext,
    input: {} as SchedulerInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasQueuedRequest: ({ context }) => context.ioQueue.size > 0,
    goesToImmediateServer: ({ context }, request: Request) =>
      context.immediateServer !== undefined && request.deadlineNs === Infinity,
    gathers: ({ context }) => context.gathers === true,
    atMaxOutstanding: ({ context }) => context.outstanding.length >= context.maxOutstanding,
    belowMaxOutstanding: ({ context }) => context.outstanding.length < context.maxOutstanding,
    noneOutstanding: ({ context }) => context.outstanding.length === 0,
    segmentsMayBeTaken: ({ context }) =>
      context.segments !== undefined && context.outstanding.length >= context.segments,
    hasUnsentRequest: ({ context }) => context.isLastUnsent,
    // A read can wait in the disk for a segment. A WRITE's data follows its command over the bus, so it cannot, and
    // no read may take its segment while it is on its way in slices.
    diskCanTakeUnsent: ({ context: { outstanding, segments } }) =>
      outstanding.length <= segments! || !outstanding.some(({ isWrite }) => isWrite),
  },
  actions: {
    enqueue: ({ context }, request: Request) => context.ioQueue.add(request),
    holdBack: sendTo(
      ({ context }) => context.immediateServer!,
      (_, request: Request) => ({ type: 'APERIODIC', request }),
    ),
    countHeldBack: assign({ heldBack: ({ context }, change: number) => context.heldBack + change }),
    takeNext: assign({ outstanding: ({ context }) => append(context.outstanding, context.ioQueue.next()) }),
    dispatch: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', disk: context.disk, request: last(context.outstanding) }),
    ),
    setUnsent: assign({ isLastUnsent: (_, isLastUnsent: boolean) => isLastUnsent }),
    forget: assign({ outstanding: ({ context }, { request }: Ending) => remove(context.outstanding, request) }),
    tellClient: sendTo(
      (_, { request }: Ending) => request.client,
      (_, { request, failed }: Ending) => ({ type: 'COMPLETED', request, failed }),
    ),
    noteIssued: emit((_, request: Request) => ({ type: 'issued', request })),
    noteCompleted: emit((_, { request, failed }: Ending) => ({ type: 'completed', request, failed })),
  },
  delays: { restOfInstant: LAST_IN_ITS_INSTANT },
}).createMachine({
  id: 'scheduler',
  meta: actsAs<SchedulerContext>(SCHEDULER),
  context: ({ input }) => ({ ...input, outstanding: none(), isLastUnsent: false, heldBack: 0 }),
  on: {
    REQUEST: [
      {
        guard: { type: 'goesToImmediateServer', params: ({ event }) => event.request },
        actions: [
          { type: 'holdBack', params: ({ event }) => event.request },
          { type: 'countHeldBack', params: 1 },
          { type: 'noteIssued', params: ({ event }) => event.request },
        ],
      },
      {
        actions: [
          { type: 'enqueue', params: ({ event }) => event.request },
          { type: 'noteIssued', params: ({ event }) => event.request },
        ],
      },
    ],
    LET_PASS: {
      actions: [
        { type: 'enqueue', params: ({ event }) => event.request },
        { type: 'countHeldBack', params: -1 },
      ],
    },
    COMPLETED: {
      actions: [
        { type: 'forget', params: ({ event }) => event },
        { type: 'tellClient', params: ({ event }) => event },
        { type: 'noteCompleted', params: ({ event }) => event },
      ],
    },
    BATCH_BEGINS: '.collecting',
    RESET: { target: '.aborting', actions: { type: 'setUnsent', params: false } },
  },
  initial: 'idle',
  states: {
    idle: { always: { guard: 'hasQueuedRequest', target: 'dispatching' } },
    dispatching: {
      always: [
        { guard: 'hasUnsentRequest', target: 'awaitingSegment' },
        { guard: 'atMaxOutstanding', target: 'saturated' },
        { guard: and(['hasQueuedRequest', 'gathers']), target: 'gathering' },
        { guard: and(['hasQueuedRequest', 'segmentsMayBeTaken']), actions: TAKE_UNSENT },
        { guard: 'hasQueuedRequest', actions: ['takeNext', 'dispatch'] },
        { guard: 'noneOutstanding', target: 'idle' },
      ],
    },
    gathering: {
      after: {
        restOfInstant: [
          { guard: 'segmentsMayBeTaken', target: 'dispatching', actions: TAKE_UNSENT },
          { target: 'dispatching', actions: ['takeNext', 'dispatch'] },
        ],
      },
    },
    awaitingSegment: {
      always: {
        guard: 'diskCanTakeUnsent',
        target: 'dispatching',
        actions: ['dispatch', { type: 'setUnsent', params: false }],
      },
    },
    saturated: { always: { guard: 'belowMaxOutstanding', target: 'dispatching' } },
    collecting: { on: { BATCH_ENDS: 'dispatching' } },
    aborting: {
      always: [
        { guard: 'noneOutstanding', target: 'dispatching' },
        {
          actions: [
            { type: 'tellClient', params: oldestHasFailed },
            { type: 'noteCompleted', params: oldestHasFailed },
            { type: 'forget', params: oldestHasFailed },
          ],
        },
      ],
    },
  },
});

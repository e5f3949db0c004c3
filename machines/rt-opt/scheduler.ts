import { assign, emit, sendTo, setup } from 'xstate';
import { SCHEDULER, type SchedulerInput } from '../host/scheduler.ts';
import { head, none } from '../lists.ts';
import { actsAs } from '../role.ts';
import type { Notice, Peer, Request, SpindleEvent } from '../vocabulary.ts';

/** One disk's requests: the prefetcher's reads, and best-effort work. */
export interface PrefetchQueue {
  readonly size: number;
  readonly reads: number;
  add(request: Request): void;
  nextRead(): Request;
  nextBestEffort(): Request;
  /** Works out the next two figures, for the best-effort request that is next. */
  measureGap?(): void;
  /** The worst case of that request. */
  bestEffortNs(): number;
  /** From now to the disk's next planned start; infinite if there is none. */
  slackNs(): number;
  /** From now until that block has been read or dropped, so that the slack is worth another look. */
  untilSlackChangesNs(): number;
  /** The request at the disk has ended. */
  end(): void;
  /** For the inspector: the disk's next blocks, in words. */
  describe(): string[];
}

export interface RtOptSchedulerInput extends Omit<SchedulerInput, 'ioQueue'> {
  readonly ioQueue: PrefetchQueue;
  /** A prefetcher that acts on the end of a read, as GREED-EDF does. RT-OPT goes by the clock alone. */
  readonly prefetcher: Peer | null;
}

export interface RtOptSchedulerContext extends RtOptSchedulerInput {
  /** The paper's disk does one thing at a time, so this has one entry at most. */
  readonly outstanding: readonly Request[];
}

const current = ({ outstanding }: RtOptSchedulerContext): Request => head(outstanding);

const END = [
  { type: 'tellClient', params: ({ event }: { event: SpindleEvent }) => failureIn(event) },
  { type: 'noteCompleted', params: ({ event }: { event: SpindleEvent }) => failureIn(event) },
  'releaseDisk',
  'forget',
] as const;

const READ_ENDS = [
  { guard: 'prefetcherWaitsForDisk', target: 'choosing', actions: ['tellPrefetcher', ...END] },
  { target: 'choosing', actions: END },
] as const;

/** A reset ends the request too, and as a failure. */
const failureIn = (event: SpindleEvent): true | undefined => (event.type === 'COMPLETED' ? event.failed : true);

/** The host's side of one disk. Best-effort work, which the paper does not have, goes in the gaps of the schedule. */
export const rtOptScheduler = setup({
  types: {
    context: {} as RtOptSchedulerContext,
    input: {} as RtOptSchedulerInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasRead: ({ context }) => context.ioQueue.reads > 0,
    hasRequest: ({ context }) => context.ioQueue.size > 0,
    fitsBeforeNextStart: ({ context }) => context.ioQueue.bestEffortNs() <= context.ioQueue.slackNs(),
    prefetcherWaitsForDisk: ({ context }) => context.prefetcher !== null,
  },
  actions: {
    enqueue: ({ context }, request: Request) => context.ioQueue.add(request),
    measureGap: ({ context }) => context.ioQueue.measureGap?.(),
    takeRead: assign({ outstanding: ({ context }) => [context.ioQueue.nextRead()] }),
    takeBestEffort: assign({ outstanding: ({ context }) => [context.ioQueue.nextBestEffort()] }),
    dispatch: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', disk: context.disk, request: current(context) }),
    ),
    tellClient: sendTo(
      ({ context }) => current(context).client,
      ({ context }, failed: true | undefined) => ({ type: 'COMPLETED', request: current(context), failed }),
    ),
    tellPrefetcher: sendTo(
      ({ context }) => context.prefetcher!,
      ({ context }) => ({ type: 'READ_ENDED', request: current(context) }),
    ),
    releaseDisk: ({ context }) => context.ioQueue.end(),
    forget: assign({ outstanding: none() }),
    noteIssued: emit((_, request: Request) => ({ type: 'issued', request })),
    noteCompleted: emit(({ context }, failed: true | undefined) => ({
      type: 'completed',
      request: current(context),
      failed,
    })),
  },
  delays: {
    nextPlannedStart: ({ context }) => context.ioQueue.untilSlackChangesNs(),
  },
}).createMachine({
  id: 'rtOptScheduler',
  meta: actsAs<RtOptSchedulerContext>(SCHEDULER),
  context: ({ input }) => ({ ...input, outstanding: none() }),
  on: {
    REQUEST: {
      actions: [
        { type: 'enqueue', params: ({ event }) => event.request },
        { type: 'noteIssued', params: ({ event }) => event.request },
      ],
    },
  },
  initial: 'idle',
  states: {
    idle: { on: { BATCH_BEGINS: 'collecting' }, always: { guard: 'hasRequest', target: 'choosing' } },
    choosing: {
      always: [
        { guard: 'hasRead', target: 'readingBlock', actions: ['takeRead', 'dispatch'] },
        { guard: 'hasRequest', target: 'measuringGap' },
        { target: 'idle' },
      ],
    },
    measuringGap: {
      entry: 'measureGap',
      always: [
        { guard: 'fitsBeforeNextStart', target: 'servingBestEffort', actions: ['takeBestEffort', 'dispatch'] },
        { target: 'holdingBack' },
      ],
    },
    readingBlock: { on: { COMPLETED: READ_ENDS, RESET: READ_ENDS } },
    servingBestEffort: {
      on: { COMPLETED: { target: 'choosing', actions: END }, RESET: { target: 'choosing', actions: END } },
    },
    holdingBack: { always: { guard: 'hasRead', target: 'choosing' }, after: { nextPlannedStart: 'choosing' } },
    collecting: { on: { BATCH_ENDS: 'choosing' } },
  },
});

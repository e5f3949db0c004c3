import { and, assign, emit, not, sendTo, setup } from 'xstate';
import { actsAs, type Role } from '../role.ts';
import type { Notice, Request, SpindleEvent } from '../vocabulary.ts';

/** The blocks that wait to be read, in an algorithm's order. */
interface PrefetchOrder {
  /** Takes in the blocks that have been added or withdrawn. */
  replan(): void;
  /** Whether it is some block's turn now. The next three are about that block. */
  hasCandidate(): boolean;
  /** Its disk can no longer read it as planned. */
  isTooLate(): boolean;
  /** Drops it, with those that follow it on its disk and are too late as well. */
  drop(): void;
  fetch(): Request;
  /** For the inspector: the next blocks, in words. */
  describe(): string[];
}

export interface LazyScan extends PrefetchOrder {
  /** Moves the scan on to the blocks whose start has come, unless one is waiting for its turn already. */
  advance?(): void;
  /** From now to the next start of any disk. */
  untilNextTurnNs(): number;
}

export interface GreedyChoice extends PrefetchOrder {
  /** Makes this read's disk idle, and any other whose read ends in this instant. */
  freeDisks(ended?: Request): void;
}

/** When the held buffers come free: each at its block's deadline. */
export interface BufferDeadlines {
  hold(read: Request): void;
  /** From now to the earliest; infinite if none is held. */
  timeLeftNs(): number;
  dropEarliest(): void;
}

export interface PrefetcherInput {
  /** The paper's M. */
  readonly bufferBlocks: number;
  readonly deadlines: BufferDeadlines;
  /** The one that goes with the chart. */
  readonly order: LazyScan | GreedyChoice;
}

export interface PrefetcherContext extends PrefetcherInput {
  readonly buffersHeld: number;
  /** The read that began last. */
  readonly read: Request | null;
}

export const PREFETCHER: Role<PrefetcherContext> = {
  name: 'prefetcher',
  accepts: ['BLOCKS_CHANGED'],
  emits: ['bufferTaken', 'bufferFreed'],
  states: [],
};

const prefetcher = setup({
  types: {
    context: {} as PrefetcherContext,
    input: {} as PrefetcherInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    aDeadlineHasCome: ({ context }) => context.deadlines.timeLeftNs() <= 0,
    bufferIsFull: ({ context }) => context.buffersHeld >= context.bufferBlocks,
    aStartHasCome: ({ context }) => context.order.hasCandidate(),
    anIdleDiskHasBlocks: ({ context }) => context.order.hasCandidate(),
    diskCannotStartInTime: ({ context }) => context.order.isTooLate(),
  },
  actions: {
    pushBack: ({ context }) => context.order.replan(),
    advanceScan: ({ context }) => (context.order as LazyScan).advance?.(),
    sortByDeadline: ({ context }) => context.order.replan(),
    freeDisks: ({ context }) => (context.order as GreedyChoice).freeDisks(),
    freeDiskOfRead: ({ context }, read: Request) => (context.order as GreedyChoice).freeDisks(read),
    dropBlock: ({ context }) => context.order.drop(),
    takeBuffer: assign({
      buffersHeld: ({ context }) => context.buffersHeld + 1,
      read: ({ context }) => context.order.fetch(),
    }),
    holdUntilDeadline: ({ context }) => context.deadlines.hold(context.read!),
    sendRead: sendTo(
      ({ context }) => context.read!.scheduler,
      ({ context }) => ({ type: 'REQUEST', request: context.read! }),
    ),
    passBlockToClient: ({ context }) => context.deadlines.dropEarliest(),
    freeBuffer: assign({ buffersHeld: ({ context }) => context.buffersHeld - 1 }),
    noteBufferTaken: emit({ type: 'bufferTaken' }),
    noteBufferFreed: emit({ type: 'bufferFreed' }),
  },
  delays: {
    // Clients that arrive together are planned in one pass.
    sameInstant: 0,
    nextStartOrDeadline: ({ context }) =>
      Math.min((context.order as LazyScan).untilNextTurnNs(), context.deadlines.timeLeftNs()),
    nextDeadline: ({ context }) => context.deadlines.timeLeftNs(),
  },
});

const context = ({ input }: { input: PrefetcherInput }): PrefetcherContext => ({
  ...input,
  buffersHeld: 0,
  read: null,
});
const FETCH = ['takeBuffer', 'holdUntilDeadline', 'noteBufferTaken', 'sendRead'] as const;
const FREE = ['passBlockToClient', 'freeBuffer', 'noteBufferFreed'] as const;

/**
 * RT-OPT (Ertuğ, Kallahalla and Varman, section 3) with the shared buffer. The paper's scan in order of time happens
 * as the clock passes: a read begins at its start and never sooner, or its block is dropped.
 */
export const rtOptPrefetcher = prefetcher.createMachine({
  id: 'rtOptPrefetcher',
  meta: actsAs<PrefetcherContext>(PREFETCHER),
  context,
  on: { BLOCKS_CHANGED: '.replanning' },
  initial: 'idle',
  states: {
    idle: {},
    replanning: { after: { sameInstant: { target: 'freeingBuffers', actions: 'pushBack' } } },
    waiting: { after: { nextStartOrDeadline: 'freeingBuffers' } },
    freeingBuffers: { always: [{ guard: 'aDeadlineHasCome', actions: FREE }, { target: 'scanning' }] },
    scanning: {
      entry: 'advanceScan',
      always: [
        { guard: not('aStartHasCome'), target: 'waiting' },
        { guard: 'diskCannotStartInTime', target: 'droppingForDisk' },
        { guard: 'bufferIsFull', target: 'droppingForBuffer' },
        { target: 'fetching' },
      ],
    },
    droppingForDisk: { always: { target: 'scanning', actions: 'dropBlock' } },
    droppingForBuffer: { always: { target: 'scanning', actions: 'dropBlock' } },
    fetching: { always: { target: 'scanning', actions: FETCH } },
  },
});

/** GREED-EDF (section 2): while a buffer is free, the idle disk with the earliest deadline reads. */
export const greedEdfPrefetcher = prefetcher.createMachine({
  id: 'greedEdfPrefetcher',
  meta: actsAs<PrefetcherContext>(PREFETCHER),
  context,
  on: {
    BLOCKS_CHANGED: '.replanning',
    READ_ENDED: { target: '.freeing', actions: { type: 'freeDiskOfRead', params: ({ event }) => event.request } },
  },
  initial: 'idle',
  states: {
    idle: {},
    replanning: {
      on: { READ_ENDED: { actions: { type: 'freeDiskOfRead', params: ({ event }) => event.request } } },
      after: { sameInstant: { target: 'freeing', actions: ['sortByDeadline', 'freeDisks'] } },
    },
    waitingForBuffer: { after: { nextDeadline: { target: 'freeing', actions: 'freeDisks' } } },
    waitingForDisk: { after: { nextDeadline: { target: 'freeing', actions: 'freeDisks' } } },
    freeing: { always: [{ guard: 'aDeadlineHasCome', actions: FREE }, { target: 'choosing' }] },
    choosing: {
      always: [
        { guard: and(['anIdleDiskHasBlocks', 'diskCannotStartInTime']), target: 'dropping' },
        { guard: 'bufferIsFull', target: 'waitingForBuffer' },
        { guard: 'anIdleDiskHasBlocks', target: 'fetching' },
        { target: 'waitingForDisk' },
      ],
    },
    dropping: { always: { target: 'choosing', actions: 'dropBlock' } },
    fetching: { always: { target: 'choosing', actions: FETCH } },
  },
});

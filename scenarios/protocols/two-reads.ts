import { defineProtocol, defineScenario } from 'spindle-sim';
import type { DiskRequest, ProtocolEvent, ProtocolInput } from 'spindle-sim';
import { assign, sendTo, setup } from 'xstate';

// The two charts of docs/protocol-tutorial.md: a first one that can starve a disk, and its repair.

type Read = { disk: number; request: DiskRequest };
type Context = ProtocolInput & { fetched: Read[]; inFlight: number; granted: number };

const parts = setup({
  types: { context: {} as Context, input: {} as ProtocolInput, events: {} as ProtocolEvent },
  guards: {
    mayRead: ({ context }) => context.fetched.length > 0 && context.inFlight < 2,
    batchIsFull: ({ context }) => context.granted === 2 * context.disks.length,
    noneInFlight: ({ context }) => context.inFlight === 0,
  },
  actions: {
    prefetch: sendTo(
      ({ context }) => context.host,
      (_, { disk, request }: Read) => ({ type: 'ISSUE_PRE_FETCH', disk, request }),
    ),
    queue: assign({ fetched: ({ context }, { disk, request }: Read) => [...context.fetched, { disk, request }] }),
    readOldest: sendTo(
      ({ context }) => context.host,
      ({ context }) => ({ type: 'ISSUE_READ', ...context.fetched[0]! }),
    ),
    dequeue: assign(({ context }) => ({ fetched: context.fetched.slice(1), inFlight: context.inFlight + 1 })),
    countDone: assign({ inFlight: ({ context }) => context.inFlight - 1 }),
    countGranted: assign({ granted: ({ context }) => context.granted + 1 }),
    startBatch: assign({ granted: 0 }),
  },
});

const twoReads = parts.createMachine({
  id: 'twoReads',
  context: ({ input }) => ({ ...input, fetched: [], inFlight: 0, granted: 0 }),
  on: {
    DISPATCH: { actions: { type: 'prefetch', params: ({ event }) => event } },
    PRE_FETCH_DONE: { actions: { type: 'queue', params: ({ event }) => event } },
    READ_DONE: { actions: 'countDone' },
  },
  always: { guard: 'mayRead', actions: ['readOldest', 'dequeue'] },
});

const batches = parts.createMachine({
  id: 'batches',
  context: ({ input }) => ({ ...input, fetched: [], inFlight: 0, granted: 0 }),
  on: {
    DISPATCH: { actions: { type: 'prefetch', params: ({ event }) => event } },
    PRE_FETCH_DONE: { actions: { type: 'queue', params: ({ event }) => event } },
    READ_DONE: { actions: 'countDone' },
  },
  initial: 'granting',
  states: {
    granting: {
      always: [
        { guard: 'batchIsFull', target: 'draining' },
        { guard: 'mayRead', actions: ['readOldest', 'dequeue', 'countGranted'] },
      ],
    },
    draining: { always: { guard: 'noneInFlight', target: 'granting', actions: 'startBatch' } },
  },
});

export default defineScenario({
  description: "The tutorial's first protocol and its repair, beside the paper's, on five saturated disks",
  parts: {
    protocols: { 'two-reads': defineProtocol({ machine: twoReads }), batches: defineProtocol({ machine: batches }) },
  },
  duration: '10 s',
  channels: { access: 'two-reads', hostLatency: '0 s' },
  disks: { perChannel: 5, model: { kind: 'fixed', service: '14 ms' } },
  scheduler: { policy: 'fcfs' },
  background: [{ every: '1 us', size: '128 KiB', count: 10_000 }],
  variants: {
    'two reads': {},
    batches: { 'channels.access': 'batches' },
    "the paper's tokens": { 'channels.access': 'read-tokens' },
  },
});

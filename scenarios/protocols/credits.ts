import { defineProtocol, defineScenario, parameter } from 'spindle-sim';
import type { DiskRequest, ProtocolEvent, ProtocolInput } from 'spindle-sim';
import { assign, enqueueActions, sendTo, setup } from 'xstate';

// Credits limit the READs in flight, as tokens do, and so they too can starve a PRE-FETCH status. Here a watchdog notices a
// status that is overdue, and the protocol then lets the bus drain. So it pays for fairness only when a disk has waited.

/** It is done when the disk that it watches has not sent a status in time. */
const watchdog = setup({
  types: {
    context: {} as { timeoutNs: number },
    input: {} as { timeoutNs: number },
    events: {} as { type: 'WATCH' } | { type: 'REST' },
  },
  delays: { timeout: ({ context }) => context.timeoutNs },
}).createMachine({
  id: 'watchdog',
  context: ({ input }) => input,
  on: { WATCH: { target: '.watching', reenter: true }, REST: '.resting' },
  initial: 'resting',
  states: { resting: {}, watching: { after: { timeout: 'overdue' } }, overdue: { type: 'final' } },
});

interface Read {
  readonly disk: number;
  readonly request: DiskRequest;
}

type Input = ProtocolInput<{ credits: number; timeout: number }>;

/** The lists are in order of disk, and for each disk oldest first, so that the model checker meets fewer of them. */
interface Context extends Input {
  readonly fetching: readonly Read[];
  readonly fetched: readonly Read[];
  /** Each of these holds a credit. */
  readonly reading: readonly Read[];
  /** The disk that had the last credit, and the one that the watchdog watches. Both go round the disks. */
  readonly lastServed: number;
  readonly watched: number | null;
}

const plus = (reads: readonly Read[], { disk, request }: Read): Read[] =>
  [...reads, { disk, request }].sort((a, b) => a.disk - b.disk);

const minus = (reads: readonly Read[], { request }: Read): Read[] => reads.filter((read) => read.request !== request);

const nextAfter = (reads: readonly Read[], last: number): Read | undefined =>
  reads.find(({ disk }) => disk > last) ?? reads[0];

const EMPTY = { fetching: [], fetched: [], reading: [], lastServed: -1, watched: null };

const theRead = <Event>({ event }: { event: Event }): Event => event;
const NOTE_STATUS = { type: 'noteStatus', params: theRead } as const;
const WATCHED_DISK_ANSWERS = {
  guard: { type: 'isWatched', params: theRead },
  actions: [NOTE_STATUS, 'watchNext', 'tellWatchdog'],
} as const;

const machine = setup({
  types: { context: {} as Context, input: {} as Input, events: {} as ProtocolEvent },
  actors: { watchdog },
  guards: {
    canGrant: ({ context }) => context.fetched.length > 0 && context.reading.length < context.parameters.credits,
    noneIsReading: ({ context }) => context.reading.length === 0,
    isWatched: ({ context }, { disk, request }: Read) =>
      disk === context.watched && context.fetching.some((read) => read.request === request),
    mustStartWatch: ({ context }) => context.watched === null && context.fetching.length > 0,
  },
  actions: {
    prefetch: enqueueActions(({ context, enqueue }, read: Read) => {
      enqueue.sendTo(context.host, { type: 'ISSUE_PRE_FETCH', disk: read.disk, request: read.request });
      enqueue.assign({ fetching: plus(context.fetching, read) });
    }),
    noteStatus: assign(({ context }, status: Read & { type: string }) => ({
      fetching: minus(context.fetching, status),
      fetched: status.type === 'PRE_FETCH_DONE' ? plus(context.fetched, status) : context.fetched,
      reading: minus(context.reading, status),
    })),
    grant: enqueueActions(({ context, enqueue }) => {
      const read = nextAfter(context.fetched, context.lastServed)!;
      enqueue.sendTo(context.host, { type: 'ISSUE_READ', ...read });
      enqueue.assign({
        fetched: minus(context.fetched, read),
        reading: plus(context.reading, read),
        lastServed: read.disk,
      });
    }),
    watchNext: assign({ watched: ({ context }) => nextAfter(context.fetching, context.watched ?? -1)?.disk ?? null }),
    tellWatchdog: sendTo('watchdog', ({ context }) => ({ type: context.watched === null ? 'REST' : 'WATCH' })),
    endWatch: assign({ watched: null }),
    forgetAll: assign(EMPTY),
  },
}).createMachine({
  id: 'credits',
  context: ({ input }) => ({ ...input, ...EMPTY }),
  on: {
    DISPATCH: { actions: { type: 'prefetch', params: theRead } },
    PRE_FETCH_DONE: { actions: NOTE_STATUS },
    READ_DONE: { actions: NOTE_STATUS },
    FAILED: { actions: NOTE_STATUS },
    RESET: { target: '.draining', actions: 'forgetAll' },
  },
  initial: 'granting',
  states: {
    granting: {
      invoke: {
        id: 'watchdog',
        src: 'watchdog',
        input: ({ context }) => ({ timeoutNs: context.parameters.timeout }),
        onDone: { target: 'draining', actions: 'endWatch' },
      },
      always: [
        { guard: 'canGrant', actions: 'grant' },
        { guard: 'mustStartWatch', actions: ['watchNext', 'tellWatchdog'] },
      ],
      on: { PRE_FETCH_DONE: WATCHED_DISK_ANSWERS, FAILED: WATCHED_DISK_ANSWERS },
    },
    // With no READ in flight the next gap is not hidden by a transfer, so every status that waits gets the bus.
    draining: { always: { guard: 'noneIsReading', target: 'granting' } },
  },
});

export const credits = defineProtocol({
  machine,
  parameters: { credits: parameter.whole(2, 1, 64), timeout: parameter.time('60 ms') },
});

export default defineScenario({
  description: "A protocol of one's own: credits, with a watchdog that drains the bus when a status is overdue",
  parts: { protocols: { credits } },
  duration: '20 s',
  channels: { access: 'credits', hostLatency: '0 s' },
  disks: { perChannel: 2, model: 'ibm-dfhs' },
  streams: [{ count: 24, rate: '3 Mbit/s' }],
  variants: {
    credits: {},
    'one credit': { 'channels.credits': 1 },
    'fair tokens': { 'channels.access': 'fair-tokens' },
  },
  expect: [{ value: 'realtime.missed', equals: 0 }],
});

import { defineProtocol, defineScenario, parameter } from 'spindle-sim';
import type { DiskRequest, ProtocolEvent, ProtocolInput } from 'spindle-sim';
import { assign, enqueueActions, setup } from 'xstate';

// A free token goes to the fetched read with the earliest deadline. By itself that can starve a read with a late deadline, or
// with none. So the tokens go out in rounds, in which each disk has its oldest read served once, and a round ends with no
// READ in flight. `rounds: false` takes that away, for `spindle check` to show why it is needed.

interface Read {
  readonly disk: number;
  readonly request: DiskRequest;
}

type Input = ProtocolInput<{ tokens: number; rounds: boolean }>;

/** The lists are in order of disk, and for each disk oldest first, so that the model checker meets fewer of them. */
interface Context extends Input {
  readonly fetched: readonly Read[];
  /** Each of these holds a token. */
  readonly reading: readonly Read[];
  /** The disks that have yet to have their turn in this round. */
  readonly due: readonly number[];
}

const plus = (reads: readonly Read[], { disk, request }: Read): Read[] =>
  [...reads, { disk, request }].sort((a, b) => a.disk - b.disk);

const minus = (reads: readonly Read[], { request }: Read): Read[] => reads.filter((read) => read.request !== request);

function candidates({ fetched, due, parameters }: Context): readonly Read[] {
  if (!parameters.rounds) return fetched;
  return due.flatMap((disk) => fetched.find((read) => read.disk === disk) ?? []);
}

const fresh = ({ disks }: ProtocolInput) => ({ fetched: [], reading: [], due: disks });

const theRead = <Event>({ event }: { event: Event }): Event => event;

const machine = setup({
  types: { context: {} as Context, input: {} as Input, events: {} as ProtocolEvent },
  guards: {
    canGrant: ({ context }) => context.reading.length < context.parameters.tokens && candidates(context).length > 0,
    roundIsOver: ({ context }) => context.reading.length === 0 && context.due.length < context.disks.length,
  },
  actions: {
    prefetch: enqueueActions(({ context, enqueue }, { disk, request }: Read) =>
      enqueue.sendTo(context.host, { type: 'ISSUE_PRE_FETCH', disk, request }),
    ),
    markFetched: assign({ fetched: ({ context }, read: Read) => plus(context.fetched, read) }),
    grantToEarliest: enqueueActions(({ context, enqueue }) => {
      const read = candidates(context).reduce((best, each) =>
        each.request.deadlineNs < best.request.deadlineNs ? each : best,
      );
      enqueue.sendTo(context.host, { type: 'ISSUE_READ', ...read });
      enqueue.assign({
        fetched: minus(context.fetched, read),
        reading: plus(context.reading, read),
        due: context.due.filter((disk) => disk !== read.disk),
      });
    }),
    freeToken: assign({ reading: ({ context }, read: Read) => minus(context.reading, read) }),
    startRound: assign({ due: ({ context }) => context.disks }),
    forgetAll: assign(({ context }) => fresh(context)),
  },
}).createMachine({
  id: 'deadlineTokens',
  context: ({ input }) => ({ ...input, ...fresh(input) }),
  on: {
    DISPATCH: { actions: { type: 'prefetch', params: theRead } },
    PRE_FETCH_DONE: { actions: { type: 'markFetched', params: theRead } },
    READ_DONE: { actions: { type: 'freeToken', params: theRead } },
    FAILED: { actions: { type: 'freeToken', params: theRead } },
    RESET: { actions: 'forgetAll' },
  },
  always: [
    { guard: 'canGrant', actions: 'grantToEarliest' },
    { guard: 'roundIsOver', actions: 'startRound' },
  ],
});

export const deadlineTokens = defineProtocol({
  machine,
  parameters: { tokens: parameter.whole(2, 1, 64), rounds: parameter.flag(true) },
});

export default defineScenario({
  description: "A protocol of one's own: read tokens in deadline order, within rounds",
  parts: { protocols: { 'deadline-tokens': deadlineTokens } },
  duration: '20 s',
  channels: { access: 'deadline-tokens', hostLatency: '0 s' },
  disks: { perChannel: 3, model: 'ibm-dfhs' },
  streams: [{ count: 30, rate: '3 Mbit/s' }],
  background: [{ every: '40 ms', size: '128 KiB' }],
  variants: {
    'in rounds': {},
    'by deadline alone': { 'channels.rounds': false },
    'fair tokens': { 'channels.access': 'fair-tokens' },
  },
  expect: [{ value: 'realtime.missed', equals: 0 }],
});

import { defineProtocol, defineScenario, parameter } from 'spindle-sim';
import type { DiskRequest, ProtocolEvent, ProtocolInput } from 'spindle-sim';
import { assign, enqueueActions, raise, sendTo, setup } from 'xstate';

interface Read {
  readonly disk: number;
  readonly request: DiskRequest;
}

interface Context extends ProtocolInput<{ tokens: number }> {
  /** The requests that are tagged PF_DONE, by disk, and for each disk oldest first. */
  readonly fetched: readonly Read[];
  /** The requests that hold a token, by disk. */
  readonly reading: readonly Read[];
  readonly rights: readonly number[];
}

const plus = (reads: readonly Read[], { disk, request }: Read): Read[] =>
  [...reads, { disk, request }].sort((a, b) => a.disk - b.disk);

const minus = (reads: readonly Read[], { request }: Read): Read[] => reads.filter((read) => read.request !== request);

/** The oldest PF_DONE request of the first disk past `after`, in rising order and round again, that has its right. */
function nextRead({ fetched, rights }: Context, after: number): Read | undefined {
  const allowed = fetched.filter(({ disk }) => rights.includes(disk));
  return allowed.find(({ disk }) => disk > after) ?? allowed[0];
}

const fresh = ({ disks }: ProtocolInput) => ({ fetched: [], reading: [], rights: disks });

/** The read tokens of Chen and Thapar 1996, Fig. 4. Its IO_Q and MAX_OUTSTANDING are the scheduler's. */
const machine = setup({
  types: {
    context: {} as Context,
    input: {} as ProtocolInput<{ tokens: number }>,
    events: {} as ProtocolEvent | { type: 'TOKEN_FREED'; disk: number },
  },
  guards: {
    hasRightAndIdleToken: ({ context }, disk: number) =>
      context.rights.includes(disk) && context.reading.length < context.parameters.tokens,
    holdsToken: ({ context }, { request }: Read) => context.reading.some((read) => read.request === request),
    someDiskHasRightAndPfDone: ({ context }) => nextRead(context, -1) !== undefined,
  },
  actions: {
    issuePrefetch: sendTo(
      ({ context }) => context.host,
      (_, { disk, request }: Read) => ({ type: 'ISSUE_PRE_FETCH', disk, request }),
    ),
    tagPfDone: assign({ fetched: ({ context }, read: Read) => plus(context.fetched, read) }),
    passToken: enqueueActions(({ context, enqueue }, after: number) => {
      const read = nextRead(context, after);
      if (read === undefined) return;
      enqueue.sendTo(context.host, { type: 'ISSUE_READ', ...read });
      enqueue.assign({
        fetched: minus(context.fetched, read),
        reading: plus(context.reading, read),
        rights: context.rights.filter((disk) => disk !== read.disk),
      });
    }),
    freeToken: assign({ reading: ({ context }, read: Read) => minus(context.reading, read) }),
    offerToken: raise((_, { disk }: Read) => ({ type: 'TOKEN_FREED' as const, disk })),
    resetAccessRights: assign({ rights: ({ context }) => context.disks }),
    forgetAll: assign(({ context }) => fresh(context)),
  },
}).createMachine({
  id: 'figure4',
  context: ({ input }) => ({ ...input, ...fresh(input) }),
  on: {
    DISPATCH: { description: 'New Arrival', actions: { type: 'issuePrefetch', params: ({ event }) => event } },
    PRE_FETCH_DONE: [
      {
        description: 'Pre-Fetch Done (1) and (2)',
        guard: { type: 'hasRightAndIdleToken', params: ({ event }) => event.disk },
        actions: [
          { type: 'tagPfDone', params: ({ event }) => event },
          // The search begins at this very disk.
          { type: 'passToken', params: ({ event }) => event.disk - 1 },
        ],
      },
      { description: 'Pre-Fetch Done (1)', actions: { type: 'tagPfDone', params: ({ event }) => event } },
    ],
    READ_DONE: {
      description: 'Read Done (1)',
      actions: [
        { type: 'freeToken', params: ({ event }) => event },
        { type: 'offerToken', params: ({ event }) => event },
      ],
    },
    TOKEN_FREED: [
      {
        description: 'Read Done (2)',
        guard: 'someDiskHasRightAndPfDone',
        actions: { type: 'passToken', params: ({ event }) => event.disk },
      },
      {
        description: 'Read Done (3), and back to (2)',
        actions: ['resetAccessRights', { type: 'passToken', params: ({ event }) => event.disk }],
      },
    ],
    FAILED: {
      guard: { type: 'holdsToken', params: ({ event }) => event },
      actions: [
        { type: 'freeToken', params: ({ event }) => event },
        { type: 'offerToken', params: ({ event }) => event },
      ],
    },
    RESET: { actions: 'forgetAll' },
  },
});

export const figure4 = defineProtocol({ machine, parameters: { tokens: parameter.whole(2, 1, 64) } });

export default defineScenario({
  description: "The paper's read tokens, written as a protocol of one's own",
  parts: { protocols: { 'figure-4': figure4 } },
  duration: '20 s',
  channels: { access: 'figure-4', hostLatency: '0 s' },
  disks: { perChannel: 3, model: 'ibm-dfhs' },
  streams: [{ count: 36, rate: '3 Mbit/s' }],
  variants: { own: {}, shipped: { 'channels.access': 'read-tokens' } },
  expect: [{ value: 'realtime.missed', equals: 0 }],
});

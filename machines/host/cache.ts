import { assign, emit, not, sendTo, setup } from 'xstate';
import { entry, none } from '../lists.ts';
import { actsAs } from '../role.ts';
import type { Notice, Request, SpindleEvent } from '../vocabulary.ts';
import { VOLUME_MANAGER } from './volume-manager.ts';

export type Lookup = 'hit' | 'beingRead' | 'miss';

/** The blocks in the host's memory. */
export interface CachedBlocks {
  /** Makes the block the most recently used. A request for one that is being read is put with those that wait for it. */
  lookUp(request: Request): Lookup;
  /** What to send for a miss, and where. */
  readFor(request: Request): { readonly to: Request['scheduler']; readonly request: Request };
  /** That read has ended. Returns all who waited for it. */
  fill(read: Request, hasFailed: boolean): readonly Request[];
}

export interface HostCacheInput {
  readonly blocks: CachedBlocks;
}

export interface HostCacheContext extends HostCacheInput {
  readonly request: Request | null;
  readonly lookup: Lookup | null;
  /** Those to be answered, how many of them have been, and how their read went. */
  readonly ready: readonly Request[];
  readonly answered: number;
  readonly failed: true | undefined;
}

export const HOST_CACHE: typeof VOLUME_MANAGER = { ...VOLUME_MANAGER, name: 'cache' };

const NOTHING = { request: null, lookup: null, ready: none<Request>(), answered: 0, failed: undefined } as const;

const answerOf = ({ ready, answered, failed }: HostCacheContext): { request: Request; failed?: true } => ({
  request: entry(ready, answered),
  failed,
});

type Read = ReturnType<CachedBlocks['readFor']>;

/** The host's cache of the streams' blocks. A hit takes no time, and viewers who want one block share its read. */
export const hostCache = setup({
  types: {
    context: {} as HostCacheContext,
    input: {} as HostCacheInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    isHit: ({ context }) => context.lookup === 'hit',
    isMiss: ({ context }) => context.lookup === 'miss',
    hasAnswer: ({ context }) => context.answered < context.ready.length,
  },
  actions: {
    lookUp: assign(({ context }, request: Request) => ({ request, lookup: context.blocks.lookUp(request) })),
    sendRead: sendTo(
      (_, { to }: Read) => to,
      (_, { request }: Read) => ({ type: 'REQUEST', request }),
    ),
    takeHit: assign({ ready: ({ context }) => [context.request!] }),
    fill: assign(({ context }, { request, failed }: { request: Request; failed?: true }) => ({
      ready: context.blocks.fill(request, failed === true),
      failed,
    })),
    answer: sendTo(
      ({ context }) => answerOf(context).request.client,
      ({ context }) => ({ type: 'COMPLETED', ...answerOf(context) }),
    ),
    countAnswer: assign({ answered: ({ context }) => context.answered + 1 }),
    forget: assign(NOTHING),
    noteBegan: emit(({ context }) => ({ type: 'requestBegan', request: context.request! })),
    noteEnded: emit(({ context }) => ({ type: 'requestEnded', ...answerOf(context) })),
  },
}).createMachine({
  id: 'cache',
  meta: actsAs<HostCacheContext>(HOST_CACHE),
  context: ({ input }) => ({ ...input, ...NOTHING }),
  initial: 'idle',
  states: {
    idle: {
      entry: 'forget',
      on: {
        REQUEST: {
          target: 'lookingUp',
          actions: [{ type: 'lookUp', params: ({ event }) => event.request }, 'noteBegan'],
        },
        COMPLETED: { target: 'answering', actions: { type: 'fill', params: ({ event }) => event } },
      },
    },
    lookingUp: {
      always: [
        { guard: 'isHit', target: 'answering', actions: 'takeHit' },
        {
          guard: 'isMiss',
          target: 'idle',
          actions: { type: 'sendRead', params: ({ context }) => context.blocks.readFor(context.request!) },
        },
        { target: 'idle' },
      ],
    },
    answering: {
      always: [{ guard: not('hasAnswer'), target: 'idle' }, { actions: ['noteEnded', 'answer', 'countAnswer'] }],
    },
  },
});

import { assign, sendTo, setup } from 'xstate';
import { appendForDisk, entryFor, none, remove, removeRequest } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import { excluding, has, including, type IdSet } from '../scsi/ids.ts';
import type { Peer, Request, SpindleEvent } from '../vocabulary.ts';

export interface QuotaInput {
  readonly adapter: Peer;
  /** How many counted requests a disk may be sent in one epoch. */
  readonly quota: number;
}

interface Dispatch {
  readonly disk: number;
  readonly request: Request;
}

interface Ending {
  readonly request: Request;
  readonly failed?: true;
}

export interface QuotaContext extends QuotaInput {
  /** Dispatched and not yet passed on, and passed on and not yet ended. Both are by disk, and for each oldest first. */
  readonly held: readonly Dispatch[];
  readonly sent: readonly Dispatch[];
  /** Those that had been sent when the epoch began. It ends with the last of them. */
  readonly awaited: readonly Dispatch[];
  /** A disk's id for each request that has counted against its quota in this epoch. */
  readonly used: readonly number[];
  /** The disks whose last request failed. */
  readonly failing: IdSet;
}

export const QUOTA_GATE: Role<QuotaContext> = {
  name: 'quota',
  accepts: ['DISPATCH', 'COMPLETED', 'RESET'],
  emits: [],
  states: [],
};

const EMPTY = {
  held: none<Dispatch>(),
  sent: none<Dispatch>(),
  awaited: none<Dispatch>(),
  used: none<number>(),
  failing: 0,
};

/** A read of a sound disk is left to the tokens, unless a WRITE is awaited, whose status they do not protect. */
const counts = ({ awaited, failing }: QuotaContext, { disk, request }: Dispatch): boolean =>
  request.isWrite || has(failing, disk) || awaited.some((each) => each.request.isWrite);

function nextToSend(context: QuotaContext): Dispatch | undefined {
  const { held, used, quota } = context;
  const isOldest = ({ disk }: Dispatch, index: number): boolean => held[index - 1]?.disk !== disk;
  const isAllowed = (each: Dispatch): boolean =>
    !counts(context, each) || used.filter((disk) => disk === each.disk).length < quota;
  return held.find((each, index) => isOldest(each, index) && isAllowed(each));
}

/**
 * It stands between a channel's schedulers and its adapter. A WRITE needs no token, and neither does a request that a failed
 * disk turns down, so one disk can keep the bus with them for ever. The gate lets only so many pass an older request.
 */
export const quotaGate = setup({
  types: { context: {} as QuotaContext, input: {} as QuotaInput, events: {} as SpindleEvent },
  guards: {
    maySend: ({ context }) => nextToSend(context) !== undefined,
    hasSentAny: ({ context }) => context.sent.length > 0,
    epochIsOver: ({ context }) => context.awaited.length === 0,
  },
  actions: {
    hold: assign({
      held: ({ context }, { disk, request }: Dispatch) => appendForDisk(context.held, { disk, request }),
    }),
    passOn: sendTo(
      ({ context }) => context.adapter,
      ({ context }) => ({ type: 'DISPATCH', ...nextToSend(context)! }),
    ),
    markSent: assign(({ context }) => {
      const next = nextToSend(context)!;
      const used = counts(context, next) ? [...context.used, next.disk].sort((a, b) => a - b) : context.used;
      return { held: remove(context.held, next), sent: appendForDisk(context.sent, next), used };
    }),
    tellScheduler: sendTo(
      (_, { request }: Ending) => request.scheduler,
      (_, { request, failed }: Ending) => ({ type: 'COMPLETED', request, failed }),
    ),
    markEnded: assign(({ context: { sent, awaited, failing } }, { request, failed }: Ending) => ({
      sent: removeRequest(sent, request),
      awaited: removeRequest(awaited, request),
      failing: (failed ? including : excluding)(failing, entryFor(sent, request).disk),
    })),
    beginEpoch: assign({ awaited: ({ context }) => context.sent }),
    renewQuotas: assign({ used: none() }),
    forgetAll: assign(EMPTY),
  },
}).createMachine({
  id: 'quota',
  meta: actsAs<QuotaContext>(QUOTA_GATE),
  context: ({ input }) => ({ ...input, ...EMPTY }),
  on: {
    DISPATCH: { actions: { type: 'hold', params: ({ event }) => event } },
    COMPLETED: {
      actions: [
        { type: 'tellScheduler', params: ({ event }) => event },
        { type: 'markEnded', params: ({ event }) => event },
      ],
    },
    RESET: { target: '.idle', actions: 'forgetAll' },
  },
  initial: 'idle',
  states: {
    idle: {
      always: [
        { guard: 'maySend', actions: ['passOn', 'markSent'] },
        { guard: 'hasSentAny', target: 'inEpoch', actions: 'beginEpoch' },
      ],
    },
    inEpoch: {
      always: [
        { guard: 'epochIsOver', target: 'idle', actions: 'renewQuotas' },
        { guard: 'maySend', actions: ['passOn', 'markSent'] },
      ],
    },
  },
});

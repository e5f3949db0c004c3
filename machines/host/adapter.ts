import { assign, emit, raise, sendTo, setup } from 'xstate';
import {
  append,
  appendForDisk,
  entry,
  head,
  insertInOrder,
  oldestOfDisk,
  remove,
  removeOldestOfDisk,
  removeRequest,
  rest,
} from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import { excluding, has, HOST_ID } from '../scsi/ids.ts';
import type { Command, CommandType, Notice, Request, SpindleEvent } from '../vocabulary.ts';
import {
  holdingOf,
  initialization,
  nextReader,
  type AdapterContext,
  type AdapterInput,
  type Holding,
} from './adapter-context.ts';
import {
  requireContract,
  withStage,
  type HostEvent,
  type ProtocolEvent,
  type ProtocolPeer,
  type ReadStage,
} from './protocol.ts';

interface Dispatch {
  readonly disk: number;
  readonly request: Request;
}

interface Offer {
  readonly token: number;
  readonly after: number;
}

export const ADAPTER: Role<AdapterContext> = {
  name: 'adapter',
  accepts: ['DISPATCH', 'WON', 'STATUS', 'OFFER_TOKEN', 'RESET'],
  emits: ['transferReady', 'transferWon'],
  states: [],
};

const commandFor = (type: CommandType, { disk, request }: Dispatch): Command => ({ type, disk, request });

/** An action or a guard on the command that a protocol asks for. */
const onAsked = <const Type extends string>(
  type: Type,
): { type: Type; params: (all: { event: object }) => HostEvent } => ({
  type,
  params: ({ event }) => event as HostEvent,
});

/** The same on the command whose status has come. */
const onStatus = <const Type extends string>(
  type: Type,
): { type: Type; params: (all: { event: { command: Command } }) => Command } => ({
  type,
  params: ({ event }) => event.command,
});

const stageOf = ({ delegated }: AdapterContext, { request }: Dispatch): ReadStage | undefined =>
  delegated!.find((read) => read.request === request)?.stage;

const markAs =
  (stage: ReadStage) =>
  ({ context }: { context: AdapterContext }, { request }: Dispatch): Partial<AdapterContext> => ({
    delegated: withStage(context.delegated!, request, stage),
  });

const protocolOf = ({ context }: { context: AdapterContext }): ProtocolPeer => context.protocol!;

const about =
  (type: Exclude<ProtocolEvent['type'], 'RESET'>) =>
  (_: unknown, { disk, request }: Dispatch): ProtocolEvent => ({ type, disk, request });

const END_READ = [onStatus('tellScheduler'), onStatus('forgetRead')] as const;
const FAILURE = { guard: onStatus('hasFailed'), actions: [...END_READ, onStatus('passOnFailure')] } as const;

/**
 * The host's end of one channel. `access.readTokens` is Chen and Thapar 1996, Fig. 4, but for its IO_Q and
 * MAX_OUTSTANDING, which are the scheduler's. WRITEs need no token. In `access.ownProtocol` another actor decides when a read's commands go.
 */
export const hostAdapter = setup({
  types: {
    context: {} as AdapterContext,
    input: {} as AdapterInput,
    // A user's protocol also sends ISSUE_READ, with a request in the place of the token.
    events: {} as SpindleEvent | Extract<HostEvent, { type: 'ISSUE_PRE_FETCH' }>,
    emitted: {} as Notice,
  },
  guards: {
    hasCommands: ({ context }) => context.commands.length > 0,
    nextCommandIsWrite: ({ context }) => head(context.commands).type === 'WRITE',
    hasStatuses: ({ context }) => context.statuses.length > 0,
    statusIsOf: ({ context }, type: CommandType) => head(context.statuses).type === type,
    hasFailed: (_, { failed }: Command) => failed === true,
    hasOwnProtocol: ({ context }) => context.protocol !== undefined,
    isPrefetching: ({ context }, read: Dispatch) => stageOf(context, read) === 'prefetching',
    readIsWaiting: ({ context }, read: Dispatch) => stageOf(context, read) === 'readWaits',
    isDirect: ({ context }) => context.access === 'direct',
    isRead: (_, { request }: Dispatch) => !request.isWrite,
    hasRightAndIdleToken: ({ context }, { disk }: Command) =>
      has(context.accessRights, disk) && context.idleTokens.length > 0,
    someDiskHasRightAndPfDone: ({ context }) => nextReader(context, -1) >= 0,
    someDiskHasPfDone: ({ context }) => context.pfDone.length > 0,
    // The repair that makes `fair-tokens`: a round must not close over a disk whose status may be stuck behind a READ.
    mustDrain: ({ context }) =>
      context.access === 'fair-tokens' &&
      context.heldTokens.length > 0 &&
      context.pfUndone.some(({ disk }) => has(context.accessRights, disk)),
  },
  actions: {
    initialize: assign(({ context }) => initialization(context)),
    arbitrate: sendTo(({ context }) => context.bus, { type: 'ARBITRATE', id: HOST_ID }),
    selectDisk: sendTo(
      ({ context }) => context.bus,
      ({ context }) => ({ type: 'SELECT', command: head(context.commands) }),
    ),
    dropCommand: assign({ commands: ({ context }) => rest(context.commands) }),

    queueStatus: assign({ statuses: ({ context }, command: Command) => append(context.statuses, command) }),
    dropStatus: assign({ statuses: ({ context }) => rest(context.statuses) }),
    raisePrefetchDone: raise(({ context }) => ({ type: 'PRE_FETCH_DONE' as const, command: head(context.statuses) })),
    raiseReadDone: raise(({ context }) => ({ type: 'READ_DONE' as const, command: head(context.statuses) })),
    raiseWriteDone: raise(({ context }) => ({ type: 'WRITE_DONE' as const, command: head(context.statuses) })),
    tellScheduler: sendTo(
      ({ context }, { disk }: Command) => entry(context.schedulers, disk),
      (_, { request, failed }: Command) => ({ type: 'COMPLETED', request, failed }),
    ),

    issueRead: assign({
      commands: ({ context }, read: Dispatch) => append(context.commands, commandFor('READ', read)),
    }),
    issueWrite: assign({
      commands: ({ context }, write: Dispatch) => append(context.commands, commandFor('WRITE', write)),
    }),
    issuePrefetch: assign({
      commands: ({ context }, read: Dispatch) => append(context.commands, commandFor('PRE_FETCH', read)),
    }),
    tagPfUndone: assign({
      pfUndone: ({ context }, read: Dispatch) => appendForDisk(context.pfUndone, commandFor('PRE_FETCH', read)),
    }),
    tagPfDone: assign({
      pfUndone: ({ context }, prefetch: Command) => removeRequest(context.pfUndone, prefetch.request),
      pfDone: ({ context }, prefetch: Command) => appendForDisk(context.pfDone, prefetch),
    }),
    dropPfUndone: assign({ pfUndone: ({ context }, { request }: Command) => removeRequest(context.pfUndone, request) }),
    removeFromPfQ: assign({ pfDone: ({ context }, { disk }: Holding) => removeOldestOfDisk(context.pfDone, disk) }),
    cancelAccessRight: assign({
      accessRights: ({ context }, { disk }: Holding) => excluding(context.accessRights, disk),
    }),
    resetAccessRights: assign({ accessRights: ({ context }) => context.allDisks }),

    useIdleToken: raise(({ context }, { disk }: Command) => ({
      type: 'ISSUE_READ' as const,
      disk,
      token: head(context.idleTokens),
    })),
    passTokenToNextReader: raise(({ context }, { token, after }: Offer) => ({
      type: 'ISSUE_READ' as const,
      disk: nextReader(context, after),
      token,
    })),
    markTokenBusy: assign({
      idleTokens: ({ context }, { token }: Holding) => remove(context.idleTokens, token),
      heldTokens: ({ context }, { disk, token }: Holding) =>
        appendForDisk(context.heldTokens, { disk, token, request: oldestOfDisk(context.pfDone, disk).request }),
    }),
    markTokenIdle: assign({
      idleTokens: ({ context }, read: Command) => insertInOrder(context.idleTokens, holdingOf(context, read).token),
      heldTokens: ({ context }, read: Command) => remove(context.heldTokens, holdingOf(context, read)),
    }),
    takeToken: sendTo(
      ({ context }, { token }: Holding) => entry(context.tokens, token),
      (_, { disk }: Holding) => ({ type: 'TAKE_TOKEN', disk }),
    ),
    releaseToken: sendTo(({ context }, read: Command) => entry(context.tokens, holdingOf(context, read).token), {
      type: 'RELEASE_TOKEN',
    }),
    sendTokenRoundAgain: sendTo(({ context }, { token }: Offer) => entry(context.tokens, token), { type: 'NEW_ROUND' }),
    parkToken: sendTo(({ context }, { token }: Offer) => entry(context.tokens, token), { type: 'PARK_TOKEN' }),

    rememberRead: assign({
      delegated: ({ context }, { disk, request }: Dispatch) =>
        appendForDisk(context.delegated!, { disk, request, stage: 'dispatched' }),
    }),
    forgetRead: assign({
      delegated: ({ context }, { request }: Dispatch) => removeRequest(context.delegated!, request),
    }),
    checkContract: ({ context }, asked: HostEvent) => requireContract(context.delegated!, asked),
    markPrefetching: assign(markAs('prefetching')),
    markPrefetched: assign(markAs('prefetched')),
    markReadWaiting: assign(markAs('readWaits')),
    markReading: assign(markAs('reading')),
    passOnDispatch: sendTo(protocolOf, about('DISPATCH')),
    passOnPrefetchDone: sendTo(protocolOf, about('PRE_FETCH_DONE')),
    passOnReadDone: sendTo(protocolOf, about('READ_DONE')),
    passOnFailure: sendTo(protocolOf, about('FAILED')),

    noteTransferReady: emit((_, { request }: Dispatch) => ({ type: 'transferReady', request })),
    noteTransferWon: emit(({ context }) => ({ type: 'transferWon', request: head(context.commands).request })),
  },
  delays: {
    hostLatency: ({ context }) => context.hostLatencyNs,
  },
}).createMachine({
  id: 'adapter',
  meta: actsAs<AdapterContext>(ADAPTER),
  context: ({ input }) => ({ ...input, ...initialization(input) }),
  on: { RESET: { target: ['.link.noCommands', '.interrupts.waiting', '.access.starting'], actions: 'initialize' } },
  type: 'parallel',
  states: {
    link: {
      initial: 'noCommands',
      states: {
        noCommands: { always: { guard: 'hasCommands', target: 'wantsBus' } },
        wantsBus: {
          entry: 'arbitrate',
          on: {
            WON: [
              {
                guard: 'nextCommandIsWrite',
                target: 'noCommands',
                actions: ['selectDisk', 'noteTransferWon', 'dropCommand'],
              },
              { target: 'noCommands', actions: ['selectDisk', 'dropCommand'] },
            ],
          },
        },
      },
    },
    interrupts: {
      on: { STATUS: { actions: onStatus('queueStatus') } },
      initial: 'waiting',
      states: {
        waiting: { always: { guard: 'hasStatuses', target: 'reacting' } },
        reacting: {
          after: {
            hostLatency: [
              {
                guard: { type: 'statusIsOf', params: 'PRE_FETCH' },
                target: 'waiting',
                actions: ['raisePrefetchDone', 'dropStatus'],
              },
              {
                guard: { type: 'statusIsOf', params: 'READ' },
                target: 'waiting',
                actions: ['raiseReadDone', 'dropStatus'],
              },
              { target: 'waiting', actions: ['raiseWriteDone', 'dropStatus'] },
            ],
          },
        },
      },
    },
    access: {
      on: {
        DISPATCH: {
          actions: [
            { type: 'issueWrite', params: ({ event }) => event },
            { type: 'noteTransferReady', params: ({ event }) => event },
          ],
        },
        WRITE_DONE: { actions: onStatus('tellScheduler') },
      },
      initial: 'starting',
      states: {
        starting: {
          always: [
            { guard: 'hasOwnProtocol', target: 'ownProtocol' },
            { guard: 'isDirect', target: 'direct' },
            { target: 'readTokens' },
          ],
        },
        direct: {
          on: {
            DISPATCH: {
              guard: { type: 'isRead', params: ({ event }) => event },
              actions: { type: 'issueRead', params: ({ event }) => event },
            },
            READ_DONE: { actions: onStatus('tellScheduler') },
          },
        },
        readTokens: {
          on: {
            DISPATCH: {
              description: 'New Arrival, and the refill in Read Done (1)',
              guard: { type: 'isRead', params: ({ event }) => event },
              actions: [
                { type: 'issuePrefetch', params: ({ event }) => event },
                { type: 'tagPfUndone', params: ({ event }) => event },
              ],
            },
            PRE_FETCH_DONE: [
              {
                guard: onStatus('hasFailed'),
                actions: [onStatus('dropPfUndone'), onStatus('tellScheduler')],
              },

              {
                description: 'Pre-Fetch Done (1) and (2)',
                guard: onStatus('hasRightAndIdleToken'),
                actions: [onStatus('tagPfDone'), onStatus('useIdleToken')],
              },
              {
                description: 'Pre-Fetch Done (1)',
                actions: onStatus('tagPfDone'),
              },
            ],
            READ_DONE: {
              description: 'Read Done (1)',
              target: '.passingToken',
              actions: [onStatus('tellScheduler'), onStatus('releaseToken'), onStatus('markTokenIdle')],
            },
            ISSUE_READ: {
              description: 'The oldest PF_DONE request of a disk gets a token and its READ',
              actions: [
                { type: 'issueRead', params: ({ context, event }) => oldestOfDisk(context.pfDone, event.disk) },
                { type: 'markTokenBusy', params: ({ event }) => event },
                { type: 'removeFromPfQ', params: ({ event }) => event },
                { type: 'cancelAccessRight', params: ({ event }) => event },
                { type: 'takeToken', params: ({ event }) => event },
              ],
            },
          },
          initial: 'inRound',
          states: {
            inRound: {},
            passingToken: {
              on: {
                OFFER_TOKEN: [
                  {
                    description: 'Read Done (2)',
                    guard: 'someDiskHasRightAndPfDone',
                    target: 'inRound',
                    actions: { type: 'passTokenToNextReader', params: ({ event }) => event },
                  },
                  {
                    description: 'The repair: the token stays idle and the round stays open',
                    guard: 'mustDrain',
                    target: 'draining',
                    actions: { type: 'parkToken', params: ({ event }) => event },
                  },
                  {
                    description: 'Read Done (3), and back to (2)',
                    guard: 'someDiskHasPfDone',
                    target: 'newRound',
                    actions: ['resetAccessRights', { type: 'sendTokenRoundAgain', params: ({ event }) => event }],
                  },
                  {
                    description: 'Read Done (3)',
                    target: 'inRound',
                    actions: ['resetAccessRights', { type: 'parkToken', params: ({ event }) => event }],
                  },
                ],
              },
            },
            newRound: {
              on: {
                OFFER_TOKEN: [
                  {
                    guard: 'someDiskHasRightAndPfDone',
                    target: 'inRound',
                    actions: { type: 'passTokenToNextReader', params: ({ event }) => event },
                  },
                  { target: 'inRound', actions: { type: 'parkToken', params: ({ event }) => event } },
                ],
              },
            },
            draining: {},
          },
        },
        ownProtocol: {
          on: {
            DISPATCH: { guard: onAsked('isRead'), actions: [onAsked('rememberRead'), onAsked('passOnDispatch')] },
            ISSUE_PRE_FETCH: {
              actions: [onAsked('checkContract'), onAsked('issuePrefetch'), onAsked('markPrefetching')],
            },
            ISSUE_READ: [
              {
                description: 'A request has one command at a time',
                guard: onAsked('isPrefetching'),
                actions: [onAsked('checkContract'), onAsked('markReadWaiting')],
              },
              { actions: [onAsked('checkContract'), onAsked('issueRead'), onAsked('markReading')] },
            ],
            PRE_FETCH_DONE: [
              FAILURE,
              {
                guard: onStatus('readIsWaiting'),
                actions: [onStatus('issueRead'), onStatus('markReading'), onStatus('passOnPrefetchDone')],
              },
              { actions: [onStatus('markPrefetched'), onStatus('passOnPrefetchDone')] },
            ],
            READ_DONE: [FAILURE, { actions: [...END_READ, onStatus('passOnReadDone')] }],
          },
        },
      },
    },
  },
});

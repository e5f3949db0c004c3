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

/**
 * The host's end of one channel. `access.readTokens` is Chen and Thapar 1996, Fig. 4, but for its IO_Q and
 * MAX_OUTSTANDING, which are the scheduler's. WRITEs need no token.
 */
export const hostAdapter = setup({
  types: {
    context: {} as AdapterContext,
    input: {} as AdapterInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    hasCommands: ({ context }) => context.commands.length > 0,
    nextCommandIsWrite: ({ context }) => head(context.commands).type === 'WRITE',
    hasStatuses: ({ context }) => context.statuses.length > 0,
    statusIsOf: ({ context }, type: CommandType) => head(context.statuses).type === type,
    hasFailed: (_, { failed }: Command) => failed === true,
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
      on: { STATUS: { actions: { type: 'queueStatus', params: ({ event }) => event.command } } },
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
        WRITE_DONE: { actions: { type: 'tellScheduler', params: ({ event }) => event.command } },
      },
      initial: 'starting',
      states: {
        starting: { always: [{ guard: 'isDirect', target: 'direct' }, { target: 'readTokens' }] },
        direct: {
          on: {
            DISPATCH: {
              guard: { type: 'isRead', params: ({ event }) => event },
              actions: { type: 'issueRead', params: ({ event }) => event },
            },
            READ_DONE: { actions: { type: 'tellScheduler', params: ({ event }) => event.command } },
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
                guard: { type: 'hasFailed', params: ({ event }) => event.command },
                actions: [
                  { type: 'dropPfUndone', params: ({ event }) => event.command },
                  { type: 'tellScheduler', params: ({ event }) => event.command },
                ],
              },

              {
                description: 'Pre-Fetch Done (1) and (2)',
                guard: { type: 'hasRightAndIdleToken', params: ({ event }) => event.command },
                actions: [
                  { type: 'tagPfDone', params: ({ event }) => event.command },
                  { type: 'useIdleToken', params: ({ event }) => event.command },
                ],
              },
              {
                description: 'Pre-Fetch Done (1)',
                actions: { type: 'tagPfDone', params: ({ event }) => event.command },
              },
            ],
            READ_DONE: {
              description: 'Read Done (1)',
              target: '.passingToken',
              actions: [
                { type: 'tellScheduler', params: ({ event }) => event.command },
                { type: 'releaseToken', params: ({ event }) => event.command },
                { type: 'markTokenIdle', params: ({ event }) => event.command },
              ],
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
      },
    },
  },
});

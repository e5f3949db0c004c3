import { and, assign, emit, not, sendTo, setup } from 'xstate';
import { VOLUME_MANAGER } from '../host/volume-manager.ts';
import { append, entry, head, none, remove, rest } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import type { Notice, Request } from '../vocabulary.ts';
import {
  hasDisk,
  type ArrayEvent,
  type ArrayPeer,
  type Members,
  type Piece,
  type SyncKind,
  type Update,
} from './vocabulary.ts';

/** How requests lie on an array, and the accounts of those in flight. */
export interface ArrayMapping {
  /** Whether some data is on none of these members, and cannot be worked out from them. */
  losesData(members: Members): boolean;
  /** Takes a request, and returns its first piece. */
  begin(request: Request): Piece;
  after(piece: Piece): Piece | null;
  /** Whether one operation will do, with no lock: a read of a member that has the data, or any piece under RAID 0. */
  isDirect(piece: Piece, members: Members): boolean;
  operationFor(piece: Piece, members: Members): Request;
  /** The piece of such an operation, which has ended. */
  pieceOf(operation: Request): Piece;
  /** Whether its disk still holds that data. */
  isCurrent(operation: Request, members: Members): boolean;
  updateFor(piece: Piece): Update;
  end(piece: Piece, isLost: boolean): void;
  hasEnded(request: Request): boolean;
  /** A host cache has passed it on, and so keeps its accounts and answers its client. */
  isFromCache(request: Request): boolean;
}

export interface ArrayInput {
  readonly stripeCache: ArrayPeer;
  readonly resync: ArrayPeer;
  readonly mapping: ArrayMapping;
  /** Of a member. */
  readonly rows: number;
  readonly members: Members;
  readonly spares: readonly number[];
  /** The row from which it is being scrubbed at the start, if it is. */
  readonly scrubFrom: number | null;
}

export interface ArrayContext extends ArrayInput {
  /** The resync has been started, and has not said that it has ended. */
  readonly isSyncing: boolean;
  readonly hasFailed: boolean;
  /** The piece to send on next, and whether the rest of its request follows. */
  readonly piece: Piece | null;
  readonly isSplitting: boolean;
  /** Pieces that have ended, and how many of them have been counted. */
  readonly ended: readonly Piece[];
  readonly counted: number;
}

export const ARRAY: Role<ArrayContext> = {
  name: 'array',
  accepts: VOLUME_MANAGER.accepts,
  emits: VOLUME_MANAGER.emits,
  states: ['health.clean', 'health.degraded', 'health.rebuilding', 'health.failed'],
};

/** The lowest row that some member lacks; infinite if all are whole. */
export const frontOf = (members: Members): number =>
  members.reduce((least, member) => Math.min(least, member?.front ?? Infinity), Infinity);

const endingOf = ({ ended, counted }: ArrayContext): Request => entry(ended, counted).request;
const outcomeOf = (context: ArrayContext): { request: Request; failed?: true } => ({
  request: endingOf(context),
  failed: context.hasFailed || undefined,
});

const disk = ({ event }: { event: { disk: number } }): number => event.disk;
const request = ({ event }: { event: { request: Request } }): Request => event.request;

/**
 * A RAID array after Linux md. Its health follows its members. It sends a plain read straight to a disk, and all else
 * through the stripe cache. Once it has failed it stays so, and loses every request.
 */
export const raidArray = setup({
  types: { context: {} as ArrayContext, input: {} as ArrayInput, events: {} as ArrayEvent, emitted: {} as Notice },
  guards: {
    isMember: ({ context }, index: number) => hasDisk(context.members, index),
    isKnown: ({ context }, index: number) => hasDisk(context.members, index) || context.spares.includes(index),
    losesData: ({ context }) => context.mapping.losesData(context.members),
    isSyncing: ({ context }) => context.isSyncing,
    hasEmptySlot: ({ context }) => context.members.includes(null),
    hasSpare: ({ context }) => context.spares.length > 0,
    hasMemberToRebuild: ({ context }) => frontOf(context.members) < Infinity,
    scrubIsDue: ({ context }) => context.scrubFrom !== null,
    hasFailed: ({ context }) => context.hasFailed,
    isDirect: ({ context }) => context.mapping.isDirect(context.piece!, context.members),
    hasNextPiece: ({ context }) => context.piece !== null,
    mustBeRedone: ({ context, event }) =>
      event.type === 'COMPLETED' &&
      (event.failed === true || !context.mapping.isCurrent(event.request, context.members)),
    hasUncountedPiece: ({ context }) => context.counted < context.ended.length,
    requestHasEnded: ({ context }) => context.mapping.hasEnded(endingOf(context)),
    endingIsFromCache: ({ context }) => context.mapping.isFromCache(endingOf(context)),
    isFromCache: ({ context }, taken: Request) => context.mapping.isFromCache(taken),
  },
  actions: {
    removeMember: assign({
      members: ({ context }, index: number) => context.members.map((each) => (each?.disk === index ? null : each)),
    }),
    removeSpare: assign({ spares: ({ context }, index: number) => remove(context.spares, index) }),
    addSpare: assign({ spares: ({ context }, index: number) => append(context.spares, index) }),
    takeSpare: assign(({ context: { members, spares } }) => ({
      members: members.with(members.indexOf(null), { disk: head(spares), front: 0 }),
      spares: rest(spares),
    })),
    moveFront: assign({
      members: ({ context: { members, rows } }, front: number) =>
        members.map((each) =>
          each && each.front < front ? { ...each, front: front < rows ? front : Infinity } : each,
        ),
    }),
    markFailed: assign({ hasFailed: true }),
    reportMembers: sendTo(
      ({ context }) => context.stripeCache,
      ({ context }) => ({ type: 'MEMBERS_CHANGED', members: context.members }),
    ),
    reportLoss: sendTo(
      ({ context }) => context.stripeCache,
      ({ context: { mapping, members } }) => ({
        type: 'MEMBER_LOST',
        members: mapping.losesData(members) ? null : members,
      }),
    ),
    startSync: sendTo(
      ({ context }) => context.resync,
      ({ context }, kind: SyncKind) => ({
        type: 'START_SYNC',
        kind,
        from: kind === 'rebuild' ? frontOf(context.members) : context.scrubFrom!,
      }),
    ),
    stopSync: sendTo(({ context }) => context.resync, { type: 'STOP_SYNC' }),
    markSyncing: assign({ isSyncing: true, scrubFrom: null }),
    markSyncEnded: assign({ isSyncing: false }),
    askForScrub: assign({ scrubFrom: 0 }),

    takeRequest: assign({ piece: ({ context }, taken: Request) => context.mapping.begin(taken), isSplitting: true }),
    takeBack: assign({ piece: ({ context }, operation: Request) => context.mapping.pieceOf(operation) }),
    sendOperation: sendTo(
      (_, operation: Request) => operation.scheduler,
      (_, operation: Request) => ({ type: 'REQUEST', request: operation }),
    ),
    sendUpdate: sendTo(
      ({ context }) => context.stripeCache,
      ({ context }) => ({ type: 'UPDATE', update: context.mapping.updateFor(context.piece!) }),
    ),
    giveUpPiece: assign({ ended: ({ context }) => [context.piece!], counted: 0 }),
    moveOn: assign(({ context: { mapping, piece, isSplitting } }) => {
      const next = isSplitting ? mapping.after(piece!) : null;
      return { piece: next, isSplitting: next !== null };
    }),
    takeEnded: assign({ ended: (_, pieces: readonly Piece[]) => pieces, counted: 0 }),
    endPiece: ({ context }) => context.mapping.end(entry(context.ended, context.counted), context.hasFailed),
    countPiece: assign({ counted: ({ context }) => context.counted + 1 }),
    forgetEnded: assign({ ended: none(), counted: 0 }),
    answerClient: sendTo(
      ({ context }) => endingOf(context).client,
      ({ context }) => ({ type: 'COMPLETED', ...outcomeOf(context) }),
    ),
    answerCache: sendTo(
      ({ context }) => endingOf(context).scheduler,
      ({ context }) => ({ type: 'COMPLETED', ...outcomeOf(context) }),
    ),
    noteBegan: emit((_, taken: Request) => ({ type: 'requestBegan', request: taken })),
    noteEnded: emit(({ context }) => ({ type: 'requestEnded', ...outcomeOf(context) })),
  },
}).createMachine({
  id: 'array',
  meta: actsAs<ArrayContext>(ARRAY),
  context: ({ input }) => ({
    ...input,
    isSyncing: false,
    hasFailed: false,
    piece: null,
    isSplitting: false,
    ended: none(),
    counted: 0,
  }),
  type: 'parallel',
  states: {
    health: {
      on: {
        DISK_FAILED: [
          {
            guard: { type: 'isMember', params: disk },
            target: '.assessing',
            actions: [{ type: 'removeMember', params: disk }, 'reportLoss', 'stopSync'],
          },
          { actions: { type: 'removeSpare', params: disk } },
        ],
        DISK_ADDED: [
          { guard: { type: 'isKnown', params: disk } },
          { guard: 'hasEmptySlot', target: '.assessing', actions: [{ type: 'addSpare', params: disk }, 'stopSync'] },
          { actions: { type: 'addSpare', params: disk } },
        ],
        SYNCED: {
          guard: 'hasMemberToRebuild',
          actions: [{ type: 'moveFront', params: ({ event }) => event.front }, 'reportMembers'],
        },
        SYNC_ENDED: { target: '.assessing', actions: 'markSyncEnded' },
      },
      initial: 'assessing',
      states: {
        // A spare is taken only while the resync is stopped, so no step that began without it can count for it.
        assessing: {
          always: [
            { guard: 'losesData', target: 'failed' },
            { guard: and(['hasEmptySlot', 'hasSpare', not('isSyncing')]), actions: ['takeSpare', 'reportMembers'] },
            {
              guard: and(['hasMemberToRebuild', not('isSyncing')]),
              target: 'rebuilding',
              actions: [{ type: 'startSync', params: 'rebuild' }, 'markSyncing'],
            },
            { guard: 'hasMemberToRebuild', target: 'rebuilding' },
            { guard: 'hasEmptySlot', target: 'degraded' },
            { target: 'clean' },
          ],
        },
        clean: {
          initial: 'serving',
          states: {
            serving: {
              on: { SCRUB: { actions: 'askForScrub' } },
              always: {
                guard: and(['scrubIsDue', not('isSyncing')]),
                target: 'scrubbing',
                actions: [{ type: 'startSync', params: 'scrub' }, 'markSyncing'],
              },
            },
            scrubbing: {},
          },
        },
        degraded: {},
        rebuilding: {},
        failed: { entry: 'markFailed', on: { DISK_FAILED: {}, DISK_ADDED: {}, SYNCED: {}, SYNC_ENDED: {} } },
      },
    },
    requests: {
      initial: 'idle',
      states: {
        idle: {
          on: {
            REQUEST: [
              {
                guard: { type: 'isFromCache', params: request },
                target: 'routing',
                actions: { type: 'takeRequest', params: request },
              },
              {
                target: 'routing',
                actions: [
                  { type: 'noteBegan', params: request },
                  { type: 'takeRequest', params: request },
                ],
              },
            ],
            COMPLETED: [
              { guard: 'mustBeRedone', target: 'routing', actions: { type: 'takeBack', params: request } },
              {
                target: 'counting',
                actions: {
                  type: 'takeEnded',
                  params: ({ context, event }) => [context.mapping.pieceOf(event.request)],
                },
              },
            ],
            UPDATED: { target: 'counting', actions: { type: 'takeEnded', params: ({ event }) => event.update.pieces } },
          },
        },
        routing: {
          always: [
            { guard: not('hasNextPiece'), target: 'idle' },
            { guard: 'hasFailed', target: 'counting', actions: ['giveUpPiece', 'moveOn'] },
            {
              guard: 'isDirect',
              actions: [
                {
                  type: 'sendOperation',
                  params: ({ context }) => context.mapping.operationFor(context.piece!, context.members),
                },
                'moveOn',
              ],
            },
            { actions: ['sendUpdate', 'moveOn'] },
          ],
        },
        counting: {
          always: [
            { guard: 'hasUncountedPiece', target: 'answering', actions: 'endPiece' },
            { target: 'routing', actions: 'forgetEnded' },
          ],
        },
        answering: {
          always: [
            { guard: not('requestHasEnded'), target: 'counting', actions: 'countPiece' },
            { guard: 'endingIsFromCache', target: 'counting', actions: ['answerCache', 'countPiece'] },
            { target: 'counting', actions: ['noteEnded', 'answerClient', 'countPiece'] },
          ],
        },
      },
    },
  },
});

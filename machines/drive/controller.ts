import { and, assign, emit, not, raise, sendTo, setup } from 'xstate';
import { append, entry, hasRequest, head, last, remove, removeRequest, rest } from '../lists.ts';
import { actsAs, type Role } from '../role.ts';
import type { Command, CommandType, Notice, Request, SpindleEvent } from '../vocabulary.ts';
import {
  afterOverdue,
  cacheTakesWrite,
  committing,
  nearest,
  oldestIsOverdue,
  readsGoFirst,
  writeIsOverdue,
} from './command-queue.ts';
import {
  accessOf,
  afterReset,
  asFailed,
  emptyController,
  nextReadLacksSegment,
  nextTransfer,
  nextWriteIsIn,
  type ControllerContext,
  type ControllerInput,
} from './controller-context.ts';

export type { ControllerContext, ControllerInput };

export const CONTROLLER: Role<ControllerContext> = {
  name: 'controller',
  accepts: [
    'READ',
    'WRITE',
    'PRE_FETCH',
    'DECODE',
    'DATA_RECEIVED',
    'WON',
    'DISCONNECTED',
    'ACCESS_DONE',
    'ACCESS_FAILED',
    'WATERMARK',
    'RESET',
  ],
  emits: ['transferReady', 'transferWon'],
  states: ['link.connected', 'link.wantsBus'],
};

type Named = Request | undefined;

const named = ({ event }: { event: { readonly request?: Request } }): Named => event.request;

/** A guard or an action on the command that the mechanism's reply names. */
const forReply = <const Type extends string>(type: Type): { type: Type; params: typeof named } => ({
  type,
  params: named,
});

/** The same on the command that has just arrived. */
const forArrival = <const Type extends string>(
  type: Type,
): { type: Type; params: (all: { event: object }) => Command } => ({ type, params: ({ event }) => event as Command });

const replyIsOf = (
  type: CommandType,
): { type: 'accessIsOf'; params: (all: Parameters<typeof named>[0]) => [Named, CommandType] } => ({
  type: 'accessIsOf',
  params: (all) => [named(all), type],
});

const KEEP_PREFETCHED = [forReply('keepPrefetched'), forReply('queueStatus')] as const;
const READY = [forReply('readyAfterFetch'), 'noteTransferReady'] as const;
const REPORT_FAILURE = ['freeSegment', forReply('queueFailedStatus')] as const;
const END = forReply('endAccess');
const END_ONE = [END, 'countEnded'] as const;

/**
 * One disk's controller, after Chen and Thapar 1996, section 4.2. The media, the READ gap and the bus are parallel
 * regions, so the disk reads on while earlier data waits in its buffer. A READ is ready when its gap is over and all
 * its data is in a segment, or as much as the drive's watermark asks. The commands have the media in order of arrival,
 * unless the drive has a queue of its own. The region `queue` then commits to them one by one, the nearest first.
 */
export const diskController = setup({
  types: {
    context: {} as ControllerContext,
    input: {} as ControllerInput,
    events: {} as SpindleEvent,
    emitted: {} as Notice,
  },
  guards: {
    wasPrefetched: ({ context }, read: Command) => context.prefetched.includes(read.request),
    needsMedia: ({ context }) => context.forMedia.length > 0,
    isPrefetch: ({ context }) => head(context.forMedia).type === 'PRE_FETCH',
    isRead: ({ context }) => head(context.forMedia).type === 'READ',
    gapIsOver: ({ context }, request: Named) =>
      context.pastGap.length > 0 && hasRequest(context.pastGap, accessOf(context, request).request),
    nextReadLacksSegment: ({ context }) => nextReadLacksSegment(context),
    hasNewRead: ({ context }) => context.inGap.length > 0,
    dataIsInBuffer: ({ context }) => context.buffered.includes(head(context.inGap).request),
    hasSomethingToSend: ({ context }) => context.statuses.length > 0 || context.transfers.length > 0,
    hasPendingStatus: ({ context }) => context.statuses.length > 0,

    startsFromCache: ({ context }) => context.firmware!.startsFromCache,
    interruptsReadAhead: ({ context }) => context.firmware!.interruptsReadAhead,
    isDecodingWrite: ({ context }) => context.decoding!.type === 'WRITE',
    hasRoomForWrite: ({ context }) => context.dirty.length === 0 || context.segmentsInUse < context.firmware!.segments,
    nextIsCached: ({ context: { firmware, forMedia } }) =>
      firmware !== undefined && forMedia.length > 0 && firmware.holds(head(forMedia).request),
    nextMayBeWrittenBack: ({ context: { firmware, forMedia } }) =>
      firmware !== undefined && forMedia.length > 0 && firmware.mayWriteBack(head(forMedia).request),
    nextWriteIsIn: ({ context }) => nextWriteIsIn(context),
    nextWriteJoinsRun: ({ context }) =>
      nextWriteIsIn(context) && context.firmware!.joinsRun(head(context.forMedia).request),
    hasDirtyData: ({ context }) => context.dirty.length > 0,
    runGoesOn: ({ context }) => context.dirty.length > 1,
    transferHasYetToStart: ({ context }, request: Named) =>
      context.buffered.includes(accessOf(context, request).request) ||
      context.transfers.includes(accessOf(context, request)),

    isNewRead: ({ context }, read: Command) => !context.prefetched.includes(read.request),
    reorders: ({ context }) => context.queueRules !== undefined,
    mayCommit: ({ context }) => context.queued.length > 0 && context.forMedia.length < context.queueRules!.committed,
    oldestIsOverdue: ({ context }) => oldestIsOverdue(context),
    writeIsOverdue: ({ context }) => writeIsOverdue(context),
    readsGoFirst: ({ context }) => readsGoFirst(context),
    cachesWrite: ({ context }, write: Command) => context.queueRules!.cachesWrite(write.request),
    cacheTakesWrite: ({ context }) => cacheTakesWrite(context),
    cacheRefusesWrite: ({ context: { forCache, queueRules } }) =>
      forCache.length > 0 && !queueRules!.cachesWrite(head(forCache).request),
    nextIsCachedWrite: ({ context: { cachedWrites, forMedia } }) =>
      cachedWrites.length > 0 && forMedia.length > 0 && cachedWrites.includes(head(forMedia).request),

    isParallel: ({ context }) => context.isParallel === true,
    writeMayStart: ({ context }) => context.forMedia[context.started]?.type === 'WRITE',
    readMayStart: ({ context: { forMedia, started, segments = Infinity, segmentsInUse } }) =>
      started < forMedia.length && segmentsInUse < segments,
    accessIsOf: ({ context }, [request, type]: [Named, CommandType]) => accessOf(context, request).type === type,
  },
  actions: {
    queueForMedia: assign({ forMedia: ({ context }, command: Command) => append(context.forMedia, command) }),
    queueForGap: assign({ inGap: ({ context }, read: Command) => append(context.inGap, read) }),
    claimPrefetched: assign({
      prefetched: ({ context }, read: Command) => remove(context.prefetched, read.request),
      buffered: ({ context }, read: Command) => append(context.buffered, read.request),
    }),
    takeSegment: assign({ segmentsInUse: ({ context }) => context.segmentsInUse + 1 }),
    freeSegment: assign({ segmentsInUse: ({ context }) => context.segmentsInUse - 1 }),

    startAccess: sendTo(
      ({ context }) => context.mechanism,
      ({ context }) => ({ type: 'ACCESS', request: head(context.forMedia).request }),
    ),
    keepPrefetched: assign({
      prefetched: ({ context }, request: Named) => append(context.prefetched, accessOf(context, request).request),
    }),
    keepUntilGapEnds: assign({
      buffered: ({ context }, request: Named) => append(context.buffered, accessOf(context, request).request),
    }),
    queueStatus: assign({
      statuses: ({ context }, request: Named) => append(context.statuses, accessOf(context, request)),
    }),
    readyAfterFetch: assign({
      transfers: ({ context }, request: Named) => append(context.transfers, accessOf(context, request)),
      pastGap: ({ context }, request: Named) => removeRequest(context.pastGap, accessOf(context, request).request),
    }),
    queueFailedStatus: assign({
      statuses: ({ context }, request: Named) => append(context.statuses, asFailed(accessOf(context, request))),
    }),
    markUnreadable: assign({
      unreadable: ({ context }, request: Named) => append(context.unreadable, accessOf(context, request).request),
    }),
    goOnWithoutData: raise((_, request: Named) => ({ type: 'ACCESS_DONE' as const, request })),
    dropEverything: assign(({ context }) => afterReset(context)),
    endAccess: assign({
      forMedia: ({ context }, request: Named) => remove(context.forMedia, accessOf(context, request)),
    }),

    takeCommand: assign({ decoding: (_, command: Command) => command }),
    lookUp: ({ context }, command: Command) =>
      context.firmware!.decode(command, context.prefetched.includes(command.request)),
    stopReadAhead: sendTo(({ context }) => context.mechanism, { type: 'STOP_READ_AHEAD' }),
    expectData: assign({ receiving: ({ context }) => append(context.receiving, context.decoding!.request) }),
    takeData: assign({ receiving: ({ context }, write: Request) => remove(context.receiving, write) }),
    acceptCommand: raise(({ context }) => context.decoding as SpindleEvent),
    releaseBus: sendTo(({ context }) => context.bus, { type: 'DECODED' }),
    endDecoding: assign({ decoding: null }),

    serveFromCache: ({ context }) => context.firmware!.serve(head(context.forMedia).request),
    resumeReadAhead: sendTo(({ context }) => context.mechanism, { type: 'READ_AHEAD' }),
    keepInCache: ({ context }) => context.firmware!.keep(head(context.forMedia).request),
    markDirty: assign({ dirty: ({ context }) => append(context.dirty, head(context.forMedia).request) }),
    startWriteBack: sendTo(
      ({ context }) => context.mechanism,
      ({ context }) => ({ type: 'WRITE_BACK', dirty: head(context.dirty) }),
    ),
    markClean: assign({ dirty: ({ context }) => rest(context.dirty) }),
    failTransfer: sendTo(
      ({ context }) => context.bus,
      ({ context }, request: Named) => ({ type: 'MEDIUM_ERROR', request: accessOf(context, request).request }),
    ),

    hold: assign({
      queued: ({ context }, command: Command) => append(context.queued, context.queueRules!.enter(command)),
    }),
    holdForCache: assign({
      forCache: ({ context }, write: Command) => append(context.forCache, context.queueRules!.enter(write)),
    }),
    cacheWrite: assign({
      cachedWrites: ({ context }) => append(context.cachedWrites, head(context.forCache).request),
      statuses: ({ context }) => append(context.statuses, head(context.forCache).command),
    }),
    holdWrite: assign({
      queued: ({ context }) => append(context.queued, head(context.forCache)),
      forCache: ({ context }) => rest(context.forCache),
    }),
    commitOverdue: assign(({ context }) => committing(context, afterOverdue(context))),
    commitNearestWrite: assign(({ context }) => committing(context, nearest(context, true))),
    commitNearestRead: assign(({ context }) => committing(context, nearest(context, false))),
    commitNearest: assign(({ context }) => committing(context, nearest(context))),
    startDestaging: sendTo(
      ({ context }) => context.mechanism,
      ({ context }) => ({ type: 'WRITE_BACK', dirty: head(context.forMedia).request }),
    ),
    endDestaging: assign({
      cachedWrites: ({ context }) => remove(context.cachedWrites, head(context.forMedia).request),
      forMedia: ({ context }) => rest(context.forMedia),
    }),

    startAnother: sendTo(
      ({ context }) => context.mechanism,
      ({ context }) => ({ type: 'ACCESS', request: entry(context.forMedia, context.started).request }),
    ),
    countStarted: assign({ started: ({ context }) => context.started + 1 }),
    countEnded: assign({ started: ({ context }) => context.started - 1 }),

    readyAfterGap: assign({
      transfers: ({ context }) => append(context.transfers, head(context.inGap)),
      buffered: ({ context }) => remove(context.buffered, head(context.inGap).request),
    }),
    waitForMedia: assign({ pastGap: ({ context }) => append(context.pastGap, head(context.inGap)) }),
    endGap: assign({ inGap: ({ context }) => rest(context.inGap) }),

    arbitrate: sendTo(
      ({ context }) => context.bus,
      ({ context }) => ({ type: 'ARBITRATE', id: context.id }),
    ),
    reselectForStatus: sendTo(
      ({ context }) => context.bus,
      ({ context }) => ({ type: 'RESELECT', command: head(context.statuses) }),
    ),
    reselectForData: sendTo(
      ({ context }) => context.bus,
      ({ context }) => ({ type: 'RESELECT', command: nextTransfer(context) }),
    ),
    dropStatus: assign({ statuses: ({ context }) => rest(context.statuses) }),
    dropTransfer: assign({
      transfers: ({ context }) => rest(context.transfers),
      unreadable: ({ context }) => remove(context.unreadable, head(context.transfers).request),
    }),

    noteTransferReady: emit(({ context }) => ({
      type: 'transferReady',
      request: last(context.transfers).request,
    })),
    noteCacheHit: emit(({ context }) => ({ type: 'cacheHit', request: head(context.forMedia).request })),
    noteTransferWon: emit(({ context }) => ({ type: 'transferWon', request: head(context.transfers).request })),
  },
  delays: {
    readGap: ({ context }) => context.readGapNs,
    commandOverhead: ({ context }) => context.firmware!.commandNs,
  },
}).createMachine({
  id: 'controller',
  meta: actsAs<ControllerContext>(CONTROLLER),
  context: ({ input }) => ({ ...input, ...emptyController() }),
  on: {
    PRE_FETCH: { actions: forArrival('queueForMedia') },
    READ: [
      {
        guard: forArrival('wasPrefetched'),
        actions: [forArrival('claimPrefetched'), forArrival('queueForGap')],
      },
      {
        actions: [forArrival('queueForMedia'), forArrival('queueForGap')],
      },
    ],
    RESET: {
      target: ['.media.idle', '.readGap.closed', '.link.disconnected', '.decoder.waiting'],
      actions: 'dropEverything',
    },
    DATA_RECEIVED: { actions: { type: 'takeData', params: ({ event }) => event.request } },
    // A WRITE's data comes over the bus with the command.
    WRITE: { actions: ['takeSegment', forArrival('queueForMedia')] },
  },
  type: 'parallel',
  states: {
    media: {
      initial: 'idle',
      states: {
        idle: {
          always: [
            { guard: 'hasDirtyData', target: 'writingBack' },
            { guard: 'nextIsCachedWrite', target: 'destaging' },
            { guard: 'nextReadLacksSegment', target: 'bufferFull' },
            { guard: 'nextIsCached', target: 'cacheHit' },
            { guard: 'nextMayBeWrittenBack', target: 'buffering' },
            { guard: and(['needsMedia', 'isParallel']), target: 'inParallel' },
            { guard: 'needsMedia', target: 'starting', actions: 'startAccess' },
          ],
        },
        bufferFull: { always: { guard: not('nextReadLacksSegment'), target: 'idle' } },
        cacheHit: {
          entry: ['takeSegment', 'serveFromCache', 'resumeReadAhead', 'noteCacheHit'],
          always: [
            { guard: 'isPrefetch', target: 'idle', actions: ['keepPrefetched', 'queueStatus', 'endAccess'] },
            { guard: 'gapIsOver', target: 'idle', actions: ['readyAfterFetch', 'noteTransferReady', 'endAccess'] },
            { target: 'idle', actions: ['keepUntilGapEnds', 'endAccess'] },
          ],
        },
        starting: {
          always: [
            { guard: 'isPrefetch', target: 'prefetching', actions: 'takeSegment' },
            { guard: 'isRead', target: 'reading', actions: 'takeSegment' },
            { target: 'writing' },
          ],
        },
        prefetching: {
          on: {
            ACCESS_DONE: { target: 'idle', actions: [...KEEP_PREFETCHED, END] },
            ACCESS_FAILED: { target: 'idle', actions: [...REPORT_FAILURE, END] },
          },
        },
        reading: {
          on: {
            ACCESS_DONE: [
              { guard: forReply('gapIsOver'), target: 'idle', actions: [...READY, END] },
              { target: 'idle', actions: [forReply('keepUntilGapEnds'), END] },
            ],
            ACCESS_FAILED: { actions: [forReply('markUnreadable'), forReply('goOnWithoutData')] },
            WATERMARK: [
              { guard: forReply('gapIsOver'), target: 'streaming', actions: READY },
              { target: 'streaming', actions: forReply('keepUntilGapEnds') },
            ],
          },
        },
        streaming: {
          on: {
            ACCESS_DONE: { target: 'idle', actions: END },
            ACCESS_FAILED: [
              { guard: forReply('transferHasYetToStart'), target: 'idle', actions: [forReply('markUnreadable'), END] },
              { target: 'idle', actions: [forReply('failTransfer'), END] },
            ],
          },
        },
        writing: {
          on: {
            ACCESS_DONE: { target: 'idle', actions: ['freeSegment', forReply('queueStatus'), END] },
            ACCESS_FAILED: { target: 'idle', actions: [...REPORT_FAILURE, END] },
          },
        },
        buffering: {
          always: [
            { guard: not('nextMayBeWrittenBack'), target: 'idle' },
            {
              guard: 'nextWriteIsIn',
              target: 'writingBack',
              actions: ['keepInCache', 'markDirty', 'queueStatus', 'endAccess'],
            },
          ],
        },
        writingBack: {
          entry: 'startWriteBack',
          always: {
            guard: 'nextWriteJoinsRun',
            actions: ['keepInCache', 'markDirty', 'freeSegment', 'queueStatus', 'endAccess'],
          },
          on: {
            ACCESS_DONE: [
              { guard: 'runGoesOn', target: 'writingBack', reenter: true, actions: 'markClean' },
              { target: 'idle', actions: ['markClean', 'freeSegment'] },
            ],
            // The host has had its status, so the data is lost and nobody is told.
            ACCESS_FAILED: { actions: 'goOnWithoutData' },
          },
        },
        destaging: {
          entry: 'startDestaging',
          on: {
            ACCESS_DONE: { target: 'idle', actions: 'endDestaging' },
            ACCESS_FAILED: { target: 'idle', actions: 'endDestaging' },
          },
        },
        inParallel: {
          always: [
            { guard: 'writeMayStart', actions: ['startAnother', 'countStarted'] },
            { guard: 'readMayStart', actions: ['takeSegment', 'startAnother', 'countStarted'] },
            { guard: not('needsMedia'), target: 'idle' },
          ],
          on: {
            ACCESS_DONE: [
              { guard: replyIsOf('PRE_FETCH'), actions: [...KEEP_PREFETCHED, ...END_ONE] },
              { guard: replyIsOf('WRITE'), actions: ['freeSegment', forReply('queueStatus'), ...END_ONE] },
              { guard: forReply('gapIsOver'), actions: [...READY, ...END_ONE] },
              { actions: [forReply('keepUntilGapEnds'), ...END_ONE] },
            ],
            ACCESS_FAILED: [
              { guard: replyIsOf('READ'), actions: [forReply('markUnreadable'), forReply('goOnWithoutData')] },
              { actions: [...REPORT_FAILURE, ...END_ONE] },
            ],
          },
        },
      },
    },
    readGap: {
      initial: 'closed',
      states: {
        closed: { always: { guard: 'hasNewRead', target: 'open' } },
        open: {
          after: {
            readGap: [
              { guard: 'dataIsInBuffer', target: 'closed', actions: ['readyAfterGap', 'noteTransferReady', 'endGap'] },
              { target: 'closed', actions: ['waitForMedia', 'endGap'] },
            ],
          },
        },
      },
    },
    link: {
      initial: 'disconnected',
      states: {
        disconnected: { always: { guard: 'hasSomethingToSend', target: 'wantsBus' } },
        wantsBus: {
          entry: 'arbitrate',
          on: { WON: [{ guard: 'hasPendingStatus', target: 'connected.status' }, { target: 'connected.data' }] },
        },
        connected: {
          initial: 'status',
          on: { DISCONNECTED: 'disconnected' },
          states: {
            status: { entry: ['reselectForStatus', 'dropStatus'] },
            data: { entry: ['reselectForData', 'noteTransferWon', 'dropTransfer'], exit: 'freeSegment' },
          },
        },
      },
    },
    decoder: {
      initial: 'waiting',
      states: {
        waiting: {
          on: {
            DECODE: {
              target: 'lookingUp',
              actions: [
                { type: 'takeCommand', params: ({ event }) => event.command },
                { type: 'lookUp', params: ({ event }) => event.command },
              ],
            },
          },
        },
        lookingUp: {
          always: [
            { guard: 'interruptsReadAhead', target: 'lookedUp', actions: 'stopReadAhead' },
            { target: 'lookedUp' },
          ],
        },
        lookedUp: {
          always: [
            { guard: 'isDecodingWrite', target: 'write' },
            { guard: 'startsFromCache', target: 'hit' },
            { target: 'miss' },
          ],
        },
        hit: { after: { commandOverhead: 'decoded' } },
        miss: { after: { commandOverhead: 'decoded' } },
        write: { after: { commandOverhead: 'awaitingSegment' } },
        awaitingSegment: { always: { guard: 'hasRoomForWrite', target: 'decoded', actions: 'expectData' } },
        decoded: { always: { target: 'waiting', actions: ['releaseBus', 'acceptCommand', 'endDecoding'] } },
      },
    },
    queue: {
      initial: 'starting',
      states: {
        starting: { always: [{ guard: 'reorders', target: 'reordering' }, { target: 'inOrder' }] },
        inOrder: {},
        reordering: {
          on: {
            PRE_FETCH: { actions: forArrival('hold') },
            READ: { guard: forArrival('isNewRead'), actions: [forArrival('hold'), forArrival('queueForGap')] },
            WRITE: [
              { guard: forArrival('cachesWrite'), actions: ['takeSegment', forArrival('holdForCache')] },
              { actions: ['takeSegment', forArrival('hold')] },
            ],
          },
          initial: 'holding',
          states: {
            holding: {
              always: [
                { description: 'The drive has failed', guard: 'cacheRefusesWrite', actions: 'holdWrite' },
                { guard: 'cacheTakesWrite', actions: ['cacheWrite', 'freeSegment', 'holdWrite'] },
                { guard: 'mayCommit', target: 'choosing' },
              ],
            },
            choosing: {
              always: [
                { guard: 'oldestIsOverdue', target: 'holding', actions: 'commitOverdue' },
                { guard: 'writeIsOverdue', target: 'holding', actions: 'commitNearestWrite' },
                { guard: 'readsGoFirst', target: 'holding', actions: 'commitNearestRead' },
                { target: 'holding', actions: 'commitNearest' },
              ],
            },
          },
        },
      },
    },
  },
});

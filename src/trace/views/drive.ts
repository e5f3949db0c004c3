import type { ControllerContext, FlashContext, MechanismContext, Request } from '../../../machines/index.ts';
import { hasRequest } from '../../../machines/lists.ts';
import type { Stage } from '../../model/actors/stages.ts';
import { idOf, slowness, type ActorView } from '../../model/actors/view.ts';

/** A user's controller may have been written before drives had queues. */
type Lists = Omit<ControllerContext, 'queued' | 'forCache' | 'cachedWrites'> & Partial<ControllerContext>;

/** The commands that wait in the drive. A write that it has cached is done, as far as the trace is concerned. */
function waitingIn(context: Lists, state: string): Request[] {
  const { forMedia, dirty, started, queued = [], forCache = [], cachedWrites = [] } = context;
  // The first is the mechanism's, unless that is writing back, no segment is free, or the write goes to the cache.
  const onMedia = state === 'media.inParallel' ? started : dirty.length > 0 || state === 'media.bufferFull' ? 0 : 1;
  return [...forMedia.slice(onMedia), ...queued, ...forCache]
    .map(({ request }) => request)
    .filter((request) => !cachedWrites.includes(request));
}

/** The writes whose data is on its way into the cache. */
function beingCached({ receiving, dirty, forMedia, firmware, forCache = [] }: Lists): Request[] {
  return receiving.filter(
    (write) =>
      hasRequest(forCache, write) ||
      (dirty.length === 0 && write === forMedia[0]?.request && firmware!.mayWriteBack(write)),
  );
}

export const controllerView: ActorView<ControllerContext> = {
  facts: ({ segmentsInUse, queueRules, forMedia, cachedWrites }) => ({
    level: segmentsInUse,
    ...(queueRules && {
      committed: forMedia.flatMap(({ request }) => (cachedWrites.includes(request) ? [] : idOf(request)!)),
      cached: cachedWrites.length,
    }),
  }),
  holdings(context, state) {
    const arriving = beingCached(context);
    return [
      ...waitingIn(context, state).flatMap((request) =>
        arriving.includes(request) ? [] : [[request, 'diskQueue'] as const],
      ),
      ...arriving.map((write) => [write, 'data'] as const),
      ...context.buffered.map((request) => [request, 'gap'] as const),
      ...context.statuses.map(({ request }) => [request, 'statusWait'] as const),
      ...context.transfers.map(({ request }) => [request, 'dataWait'] as const),
    ];
  },
  prefetched: ({ prefetched }) => prefetched,
  subject: ({ statuses, transfers, inGap, decoding }, type) => {
    if (type === 'commandOverhead') return decoding?.request;
    if (type === 'readGap') return inGap[0]?.request;
    return type === 'WON' || type === 'ARBITRATE' ? (statuses[0] ?? transfers[0])?.request : undefined;
  },
};

const MECHANISM_STAGES: Readonly<Record<string, Stage>> = {
  seeking: 'seek',
  rotating: 'rotation',
  reading: 'media',
  filling: 'media',
  streaming: 'media',
  writing: 'media',
  writingBack: 'media',
  retrying: 'media',
};

/** A write that is written back is done already, as far as the trace is concerned. */
const inFlight = ({ request, isWriteBack }: Pick<MechanismContext, 'request' | 'isWriteBack'>): Request | null =>
  isWriteBack ? null : request;

const faultsOf = ({ slowdown, retries }: MechanismContext): string[] => [
  ...slowness(slowdown),
  ...(retries > 0 ? [`${retries} ${retries === 1 ? 'retry' : 'retries'}`] : []),
];

export const mechanismView: ActorView<MechanismContext> = {
  facts: (context, state) => ({
    phase: state === 'retrying' ? state : (MECHANISM_STAGES[state] ?? state),
    request: state in MECHANISM_STAGES ? idOf(inFlight(context)) : null,
    faults: faultsOf(context),
  }),
  holdings(context, state) {
    // Past the watermark a read is the controller's or the bus's.
    const request = state === 'streaming' ? null : inFlight(context);
    return request ? [[request, MECHANISM_STAGES[state] ?? 'recalibration']] : [];
  },
  subject: (context, type) => (type === 'streamTime' ? null : inFlight(context)),
};

/** Its `request` is the access that will end first, and its `level` counts them all. */
export const flashView: ActorView<FlashContext> = {
  facts: (context, state) => ({
    phase: state === 'accessing' ? 'media' : state,
    request: idOf(context.accesses[0]?.request),
    level: context.accesses.length,
    faults: faultsOf(context),
  }),
  holdings: ({ accesses }) => accesses.map(({ request }) => [request, 'media']),
  subject: ({ accesses }) => accesses[0]?.request,
};

/** The drive's events that are about the same request as the event that sent them. */
export const DRIVE_REPLIES = ['ACCESS_DONE', 'ACCESS_FAILED', 'WATERMARK', 'DECODED', 'STOP_READ_AHEAD'];

import type { ControllerContext, MechanismContext, Request } from '../../../machines/index.ts';
import type { Stage } from '../../model/actors/stages.ts';
import { idOf, slowness, type ActorView } from '../../model/actors/view.ts';

export const controllerView: ActorView<ControllerContext> = {
  facts: ({ segmentsInUse }) => ({ level: segmentsInUse }),
  holdings: ({ forMedia, dirty, receiving, firmware, buffered, statuses, transfers }, state) => [
    // The first is the mechanism's, unless that is writing back, no segment is free, or the write goes to the cache.
    ...forMedia
      .slice(dirty.length > 0 || state === 'media.bufferFull' ? 0 : 1)
      .map(({ request }) => [request, 'diskQueue'] as const),
    ...receiving
      .filter((write) => dirty.length === 0 && write === forMedia[0]?.request && firmware!.mayWriteBack(write))
      .map((write) => [write, 'data'] as const),
    ...buffered.map((request) => [request, 'gap'] as const),
    ...statuses.map(({ request }) => [request, 'statusWait'] as const),
    ...transfers.map(({ request }) => [request, 'dataWait'] as const),
  ],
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

export const mechanismView: ActorView<MechanismContext> = {
  facts: ({ slowdown, retries, ...context }, state) => ({
    phase: state === 'retrying' ? state : (MECHANISM_STAGES[state] ?? state),
    request: state in MECHANISM_STAGES ? idOf(inFlight(context)) : null,
    faults: [...slowness(slowdown), ...(retries > 0 ? [`${retries} ${retries === 1 ? 'retry' : 'retries'}`] : [])],
  }),
  holdings(context, state) {
    // Past the watermark a read is the controller's or the bus's.
    const request = state === 'streaming' ? null : inFlight(context);
    return request ? [[request, MECHANISM_STAGES[state] ?? 'recalibration']] : [];
  },
  subject: (context, type) => (type === 'streamTime' ? null : inFlight(context)),
};

/** The drive's events that are about the same request as the event that sent them. */
export const DRIVE_REPLIES = ['ACCESS_DONE', 'ACCESS_FAILED', 'WATERMARK', 'DECODED', 'STOP_READ_AHEAD'];

import { sumOf } from '../common/sums.ts';
import { countWhile } from './lookup.ts';
import type { RequestSpan, Trace } from './model.ts';
import { OUTAGES, READING_AHEAD } from './vocabulary.ts';

/** What went ahead of a request while it waited in a drive that orders its own queue. */
export interface DriveQueueWait {
  readonly waitNs: number;
  /** The requests that reached the drive after it, and had the media before it. */
  readonly passedOverFor: readonly number[];
  /** For how long of its wait the drive wrote back its cache. */
  readonly writeBackNs: number;
}

const MEDIA_STAGES: ReadonlySet<string> = new Set(['seek', 'rotation', 'media']);

/** The positions at which a request reached the drive, and at which it left the queue, if it has. */
function stayOf({ moves }: RequestSpan): { from: number; to: number } | undefined {
  const arrival = moves.findIndex(({ stage }) => stage === 'diskQueue' || MEDIA_STAGES.has(stage));
  if (arrival < 0) return undefined;
  const departure = moves.slice(arrival).find(({ stage }) => stage !== 'diskQueue');
  return { from: moves[arrival]!.position, to: departure?.position ?? Infinity };
}

/** Undefined unless the request waited in such a drive. */
export function driveQueueWait(trace: Trace, operation: RequestSpan): DriveQueueWait | undefined {
  const disk = trace.diskOf(operation);
  const index = operation.moves.findIndex(({ stage }) => stage === 'diskQueue');
  if (disk?.drive.queueDepth === undefined || disk.drive.armless || index < 0) return undefined;
  const [fromNs, toNs] = [operation.moves[index]!.timeNs, operation.moves[index + 1]?.timeNs ?? trace.end.toNs];
  if (toNs === fromNs) return undefined;
  const own = stayOf(operation)!;
  const hasPassed = (other: RequestSpan): boolean => {
    const stay = stayOf(other);
    return stay !== undefined && stay.from > own.from && stay.to < own.to;
  };
  const { spans } = disk.mechanism;
  const writeBacks = spans
    .slice(
      countWhile(spans, ({ endNs }) => endNs <= fromNs),
      countWhile(spans, ({ startNs }) => startNs < toNs),
    )
    .filter(
      ({ request, phases: [first] }) =>
        request === undefined && first!.phase !== READING_AHEAD && !OUTAGES.has(first!.phase),
    );
  return {
    waitNs: toNs - fromNs,
    passedOverFor: disk.operations
      .touching(own.from, trace.positionAt(toNs))
      .filter(hasPassed)
      .map(({ id }) => id),
    writeBackNs: sumOf(writeBacks.map(({ startNs, endNs }) => Math.min(endNs, toNs) - Math.max(startNs, fromNs))),
  };
}

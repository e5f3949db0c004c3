import { PARTS, STAGES, type OpenStage, type Part } from '../model/actors/stages.ts';
import { driveQueueWait, type DriveQueueWait } from './drive-queue.ts';
import type { LogicalRecord } from './format.ts';
import { countWhile, entryOf } from './lookup.ts';
import type { LogicalSpan, RequestSpan, Trace } from './model.ts';
import { isOpaque } from './vocabulary.ts';

interface Stretch {
  readonly stage: OpenStage;
  readonly part: Part;
  readonly fromNs: number;
  readonly toNs: number;
  /** Of the event that began it; null if it began before the trace. */
  readonly sequence: number | null;
}

export type Resource = 'disk' | 'token' | 'protocol' | 'bus';

/** Only the trace of a user's protocol has `protocolWait`. */
export type PartsNs = Record<Exclude<Part, 'protocolWait'>, number> & { protocolWait?: number };

/** Another request that held something while this one waited for it. */
interface Competitor {
  readonly request: number;
  readonly disk: number;
  /** Only if it was not for a client. */
  readonly purpose?: string | undefined;
  readonly resource: Resource;
  readonly fromNs: number;
  readonly heldNs: number;
}

/** A run of events, each the cause of the next, that are all about one request. */
export interface Cause {
  readonly request: number | null;
  readonly fromSequence: number;
  readonly toSequence: number;
  readonly fromNs: number;
  readonly toNs: number;
  /** What most of its time went to: the name of a delay, or of an event. */
  readonly type: string;
  readonly actor: string;
  /** The actor is a protocol or a child, so `type` is a user's word. */
  readonly opaque?: true | undefined;
}

/** A logical request that is not simply one operation. */
export interface ParentSummary
  extends Omit<LogicalRecord, 'kind'>, Pick<Explanation, 'doneNs' | 'failed' | 'responseNs' | 'lateByNs'> {
  /** On an array: for how long it had no operation of its own at a disk, as far as the trace has it. */
  readonly heldNs?: number | undefined;
  /** Those that the trace has, in order of issue. */
  readonly operations: readonly (Pick<RequestSpan, 'id' | 'channel' | 'disk' | 'write' | 'bytes' | 'issuedNs'> & {
    readonly purpose: string;
    readonly doneNs: number | null;
    readonly failed: boolean;
  })[];
}

/** Of one disk operation, which on a plain stripe is usually a whole request. */
export interface Explanation {
  readonly request: Pick<
    RequestSpan,
    | 'id'
    | 'name'
    | 'client'
    | 'channel'
    | 'disk'
    | 'write'
    | 'cylinder'
    | 'bytes'
    | 'issuedNs'
    | 'deadlineNs'
    | 'purpose'
  >;
  /** Where the server's drives differ: its disk's index in a run's result, and its drive. */
  readonly disk?: { readonly index: number; readonly drive: string | undefined } | undefined;
  /** The name of the user's own protocol, if its channel has one. */
  readonly protocol?: string | undefined;
  /** The logical request that it is a part of, if it is not the whole of one. */
  readonly parent?: ParentSummary | undefined;
  /** Null if the request is unfinished at the end of the trace. Every time below then runs to that end. */
  readonly doneNs: number | null;
  readonly failed: boolean;
  readonly responseNs: number;
  /** 0 if the deadline is met, or there is none. */
  readonly lateByNs: number;
  /** With `beforeTraceNs`, they add up to `responseNs`. */
  readonly partsNs: Readonly<PartsNs>;
  readonly beforeTraceNs: number;
  readonly stages: readonly Stretch[];
  readonly ahead: readonly Competitor[];
  /** What the requests that had the disk spent their time on while this one queued. */
  readonly aheadPartsNs: Readonly<PartsNs>;
  readonly driveQueue?: DriveQueueWait | undefined;
  /** Those of its disk as it was issued or as it ended, if there were any. */
  readonly faults?: readonly string[] | undefined;
  /** Oldest first; the last ends with the request's last event. */
  readonly causes: readonly Cause[];
}

const RESOURCES: Partial<Record<Part, Resource>> = {
  queue: 'disk',
  tokenWait: 'token',
  protocolWait: 'protocol',
  busWait: 'bus',
};
const MEDIA_PARTS: ReadonlySet<Part> = new Set(['seek', 'rotation', 'media']);

const noParts = ({ protocol }: Trace): PartsNs =>
  Object.fromEntries(
    PARTS.filter((part) => part !== 'protocolWait' || protocol !== undefined).map((part) => [part, 0]),
  ) as PartsNs;

export function stretchesOf(trace: Trace, { moves }: RequestSpan): Stretch[] {
  return moves.flatMap(({ stage, timeNs, position }, index) => {
    if (stage === 'done') return [];
    const toNs = moves[index + 1]?.timeNs ?? trace.end.toNs;
    const sequence = trace.eventAt(position)?.sequence ?? null;
    return [{ stage, part: STAGES[stage].part, fromNs: timeNs, toNs, sequence }];
  });
}

/** From the host's issue of the READ that follows a PRE-FETCH. */
const READ_STAGES: ReadonlySet<string> = new Set(['readWait', 'read', 'gap', 'dataWait', 'data', 'completion']);

/** Whether a request in this stretch has what another is waiting for in `wait`. A bus is looked up by its spans. */
function holds(wait: Stretch, other: RequestSpan, { stage, part }: Stretch): boolean {
  if (wait.stage === 'tokenWait' || wait.stage === 'protocolReadWait') return !other.write && READ_STAGES.has(stage);
  if (wait.stage === 'protocolWait') return !other.write && stage !== 'ioQueue' && part !== 'protocolWait';
  return wait.stage === 'ioQueue' ? stage !== 'ioQueue' : MEDIA_PARTS.has(part);
}

function competitorsOf(
  trace: Trace,
  operation: RequestSpan,
  stages: readonly Stretch[],
): Pick<Explanation, 'ahead' | 'aheadPartsNs'> {
  const competitors = new Map<string, { -readonly [Key in keyof Competitor]: Competitor[Key] }>();
  const aheadPartsNs = noParts(trace);
  const channel = trace.channels.get(operation.channel);
  for (const wait of stages) {
    const resource = RESOURCES[wait.part];
    if (resource === undefined || wait.toNs === wait.fromNs) continue;
    const note = (other: RequestSpan | undefined, startNs: number, endNs: number): number => {
      const fromNs = Math.max(startNs, wait.fromNs);
      const heldNs = Math.min(endNs, wait.toNs) - fromNs;
      if (other === undefined || other === operation || heldNs <= 0) return 0;
      const first = { request: other.id, disk: other.disk, purpose: other.purpose, resource, fromNs, heldNs: 0 };
      entryOf(competitors, `${resource} ${other.id}`, () => first).heldNs += heldNs;
      return heldNs;
    };
    if (resource === 'bus') {
      const spans = channel?.bus?.spans ?? [];
      const first = countWhile(spans, ({ endNs }) => endNs <= wait.fromNs);
      for (const span of spans.slice(
        first,
        countWhile(spans, ({ startNs }) => startNs < wait.toNs),
      )) {
        note(trace.operations.get(span.request ?? -1), span.startNs, span.endNs);
      }
      continue;
    }
    const disks = (channel?.disks ?? []).filter(({ id }) => resource !== 'disk' || id === operation.disk);
    const [low, high] = [trace.positionAt(wait.fromNs), trace.positionAt(wait.toNs)];
    for (const other of disks.flatMap(({ operations }) => operations.touching(low, high))) {
      for (const stretch of stretchesOf(trace, other).filter((each) => holds(wait, other, each))) {
        const heldNs = note(other, stretch.fromNs, stretch.toNs);
        if (resource === 'disk') aheadPartsNs[stretch.part] = (aheadPartsNs[stretch.part] ?? 0) + heldNs;
      }
    }
  }
  return {
    ahead: [...competitors.values()].sort((a, b) => a.fromNs - b.fromNs || a.request - b.request),
    aheadPartsNs,
  };
}

/** Follows each event to the one that sent it or set its timer, back to the time at which the request was issued. */
function causesOf(trace: Trace, operation: RequestSpan): Cause[] {
  const causes: (Cause & { longestNs: number })[] = [];
  for (let event = trace.eventAt(operation.moves.at(-1)?.position ?? 0); event && event.timeNs >= operation.issuedNs;) {
    const cause = trace.eventAt(trace.positionOf(event.cause) ?? 0);
    const fromNs = Math.max(cause?.timeNs ?? event.timeNs, operation.issuedNs);
    const { sequence, timeNs, type, to: actor, request = null } = event;
    const opaque = isOpaque(trace.actors.get(actor)!) || undefined;
    const longest = { type, actor, opaque, longestNs: timeNs - fromNs };
    const later = causes.at(-1);
    // An arbitration or the passing of a token is about no request, and counts with the one that it leads to.
    if (later && (request === null || request === later.request)) {
      Object.assign(later, { fromSequence: sequence, fromNs }, longest.longestNs > later.longestNs ? longest : {});
    } else {
      causes.push({ request, fromSequence: sequence, toSequence: sequence, fromNs, toNs: timeNs, ...longest });
    }
    event = cause;
  }
  return causes.reverse().map(({ longestNs: _, ...cause }) => cause);
}

function timeWithNoOperation(operations: readonly RequestSpan[], fromNs: number, endNs: number): number {
  let [idleNs, busyToNs] = [0, fromNs];
  for (const { issuedNs, doneNs = endNs } of operations.toSorted((a, b) => a.issuedNs - b.issuedNs)) {
    idleNs += Math.max(0, issuedNs - busyToNs);
    busyToNs = Math.max(busyToNs, doneNs);
  }
  return idleNs + Math.max(0, endNs - busyToNs);
}

export function summarize(trace: Trace, { kind: _, operations, doneNs, ...request }: LogicalSpan): ParentSummary {
  const endNs = doneNs ?? trace.end.toNs;
  return {
    ...request,
    doneNs: doneNs ?? null,
    responseNs: endNs - request.issuedNs,
    lateByNs: Math.max(0, endNs - (request.deadlineNs ?? Infinity)),
    heldNs:
      trace.header.server.array &&
      timeWithNoOperation(operations, Math.max(request.issuedNs, trace.header.fromNs), endNs),
    operations: operations.map(({ id, purpose = 'client', channel, disk, write, bytes, issuedNs, ...end }) => ({
      id,
      purpose,
      channel,
      disk,
      write,
      bytes,
      issuedNs,
      doneNs: end.doneNs ?? null,
      failed: end.failed === true,
    })),
  };
}

/** The operation that a request waited for longest: the last to end, or one that has not. */
export const lastToEnd = <Item extends { readonly doneNs: number | null | undefined }>(
  operations: readonly Item[],
): Item | undefined =>
  operations.reduce<Item | undefined>(
    (last, each) => (last && (last.doneNs ?? Infinity) > (each.doneNs ?? Infinity) ? last : each),
    undefined,
  );

/** A trace lists the mechanisms in the order of their disks, and only they have a drive. */
function placeInServer(trace: Trace, operation: RequestSpan): Explanation['disk'] {
  const disk = trace.diskOf(operation);
  const mechanisms = [...trace.actors.values()].filter(({ drive }) => drive !== undefined);
  return disk && { index: mechanisms.indexOf(disk.mechanism), drive: disk.drive.name };
}

function faultsDuring(trace: Trace, operation: RequestSpan): string[] | undefined {
  const mechanism = trace.diskOf(operation)?.mechanism;
  const ends = [operation.start, Math.min(operation.end, trace.events.length)];
  const faults = new Set(
    mechanism && ends.flatMap((position) => trace.snapshot(mechanism, position).facts.faults ?? []),
  );
  return faults.size > 0 ? [...faults] : undefined;
}

/** Where a request's time went, and who took it. */
export function explain(trace: Trace, operation: RequestSpan): Explanation {
  const { id, name, client, channel, disk, write, cylinder, bytes, issuedNs, deadlineNs, purpose } = operation;
  const parent = trace.logical.get(operation.parent ?? -1);
  const endNs = operation.doneNs ?? trace.end.toNs;
  const stages = stretchesOf(trace, operation);
  const partsNs = noParts(trace);
  for (const { part, fromNs, toNs } of stages) partsNs[part] = (partsNs[part] ?? 0) + toNs - fromNs;
  return {
    request: { id, name, client, channel, disk, write, cylinder, bytes, issuedNs, deadlineNs, purpose },
    disk: trace.hasMixedDrives ? placeInServer(trace, operation) : undefined,
    protocol: trace.protocol,
    parent: parent && summarize(trace, parent),
    doneNs: operation.doneNs ?? null,
    failed: operation.failed === true,
    responseNs: endNs - issuedNs,
    lateByNs: Math.max(0, endNs - (deadlineNs ?? Infinity)),
    partsNs,
    beforeTraceNs: (stages[0]?.fromNs ?? endNs) - issuedNs,
    stages,
    ...competitorsOf(trace, operation, stages),
    driveQueue: driveQueueWait(trace, operation),
    faults: faultsDuring(trace, operation),
    causes: causesOf(trace, operation),
  };
}

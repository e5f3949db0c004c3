import type { Notice, Request } from '../../machines/index.ts';
import { addressOfPeer } from '../model/actors/actors.ts';
import type { Stage } from '../model/actors/stages.ts';
import type { Operation } from '../model/io/operation.ts';
import type { LogicalRequest } from '../model/io/request.ts';
import type { EventRecord, Note, Sink } from './format.ts';

const nameOf = ({ client }: Request): string => addressOfPeer(client).id;
const orNull = (deadlineNs: number): number | null => (deadlineNs === Infinity ? null : deadlineNs);

/** Describes each operation and logical request of a recording once, before the first record that mentions it. */
export class RequestRecords {
  private readonly sink: Sink;
  private readonly places: readonly Required<Pick<Note, 'channel' | 'disk'>>[];
  private readonly stages = new WeakMap<Request, Stage | undefined>();
  private readonly doneNs = new WeakMap<Request, number>();
  /** Those that have been described, each with whether the trace has had its end. */
  private readonly logical = new WeakMap<LogicalRequest, boolean>();

  /** `places` are those of the disks, by their index. */
  constructor(sink: Sink, places: RequestRecords['places']) {
    this.sink = sink;
    this.places = places;
  }

  stageOf(operation: Request): Stage | undefined {
    return this.stages.get(operation);
  }

  setStage(operation: Request, stage: Stage, nowNs: number): void {
    this.stages.set(operation, stage);
    if (stage === 'done') this.doneNs.set(operation, nowNs);
  }

  /** A reader forgets a request after the instant in which it is done, so no later event may be about it. */
  isForgotten(operation: Request, nowNs: number): boolean {
    return (this.doneNs.get(operation) ?? nowNs) < nowNs;
  }

  idOf(operation: Request): number {
    if (!this.stages.has(operation)) this.describe(operation as Operation, undefined);
    return (operation as Operation).id;
  }

  logicalIdOf(request: LogicalRequest): number {
    const { id, isManaged, isWrite: write, bytes, issuedNs, deadlineNs } = request;
    if (this.logical.has(request)) return id;
    this.logical.set(request, false);
    const via = isManaged ? addressOfPeer(request.scheduler).id : undefined;
    this.sink({
      kind: 'logical',
      id,
      client: nameOf(request),
      via,
      write,
      bytes,
      issuedNs,
      deadlineNs: orNull(deadlineNs),
    });
    return id;
  }

  /** `stage` is given for one that is in flight as the recording begins. */
  describe(operation: Operation, stage: Stage | undefined): void {
    const { id, name, purpose, parent, sector, cylinder, bytes, issuedNs, deadlineNs } = operation;
    const isPart = parent !== undefined && (parent.isManaged || bytes < parent.bytes);
    this.stages.set(operation, stage);
    this.sink({
      kind: 'request',
      id,
      client: nameOf(operation),
      name,
      ...this.places[operation.diskIndex]!,
      write: operation.isWrite,
      sector,
      cylinder,
      bytes,
      issuedNs,
      deadlineNs: orNull(deadlineNs),
      purpose: purpose === 'client' ? undefined : purpose,
      parent: isPart ? this.logicalIdOf(parent) : undefined,
      stage,
    });
  }

  /** The described logical requests that ended with these notices. */
  endedBy(notices: readonly Notice[]): EventRecord['ends'] {
    let ends: EventRecord['ends'];
    for (const notice of notices) {
      if (notice.type !== 'completed' && notice.type !== 'requestEnded') continue;
      const request =
        notice.type === 'completed' ? (notice.request as Operation).parent : (notice.request as LogicalRequest);
      if (!request?.hasEnded || this.logical.get(request) !== false) continue;
      this.logical.set(request, true);
      (ends ??= []).push([request.id, request.hasFailed]);
    }
    return ends;
  }
}

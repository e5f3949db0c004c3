import { printable } from '../common/printable.ts';
import { fileError } from '../formats/file-error.ts';
import { nodeFiles } from '../node/files.ts';
import type {
  ActorRecord,
  ChartRecord,
  EndRecord,
  EventRecord,
  Header,
  LogicalRecord,
  RequestRecord,
  Sink,
  TraceRecord,
} from './format.ts';
import { hasRequestNamed, readTrace } from './reader.ts';
import { RequestFinder } from './search.ts';
import { applyEvent } from './snapshot.ts';
import { MAX_WINDOW_EVENTS, type Found, type Target, type TraceSource, type Window } from './source.ts';
import { clockText } from './time-text.ts';
import { isDrop } from './vocabulary.ts';

const EVENTS_PER_SEARCH_SLICE = 10_000;

/** Thrown to stop reading a file once the answer is known. */
const ENOUGH = new Error('the rest of the file is not needed');

/** The state of a run, kept up to date from a trace's records, so that a window can begin with it. */
class CurrentState {
  header!: Header;
  readonly charts: ChartRecord[] = [];
  readonly actors = new Map<string, ActorRecord>();
  readonly inFlight = new Map<number, RequestRecord>();
  readonly logical = new Map<number, LogicalRecord>();

  add(record: Exclude<TraceRecord, EndRecord>): void {
    if (record.kind === 'header') this.header = record;
    else if (record.kind === 'chart') this.charts.push(record);
    else if (record.kind === 'actor') this.actors.set(record.name, record);
    else if (record.kind === 'request') this.inFlight.set(record.id, record);
    else if (record.kind === 'logical') this.logical.set(record.id, record);
    else this.apply(record);
  }

  describe(fromNs: number, sink: Sink): void {
    const requests = [...this.inFlight.values()].sort((a, b) => a.id - b.id);
    sink({ ...this.header, fromNs });
    for (const record of [
      ...this.charts,
      ...this.logical.values(),
      ...requests.filter(({ stage }) => stage),
      ...this.actors.values(),
    ])
      sink(record);
    for (const request of requests) if (!request.stage) sink(request);
  }

  private apply(event: EventRecord): void {
    applyEvent(this.actors.get(event.to)!, event);
    for (const [id] of event.ends ?? []) this.logical.delete(id);
    for (const [id, stage] of event.stages ?? []) {
      const request = this.inFlight.get(id);
      if (stage === 'done') this.inFlight.delete(id);
      else if (request) request.stage = stage;
    }
  }
}

/** A trace file as a source of events. It is read as a stream, so its size does not matter. */
export class FileSource implements TraceSource {
  readonly inputs: readonly string[];
  readonly extent = { fromNs: 0, toNs: Number.MAX_SAFE_INTEGER };
  readonly eventsPerWindow = MAX_WINDOW_EVENTS / 2;
  private readonly path: string;
  private readonly warn: (warning: string) => void;
  private hasSeenEnd = false;

  constructor(path: string, warn: (warning: string) => void) {
    this.path = path;
    this.inputs = [path];
    this.warn = warn;
  }

  async read(window: Window, sink: Sink, signal?: AbortSignal): Promise<void> {
    const { fromNs = 0, events: maxEvents = Infinity } = window;
    const current = new CurrentState();
    let toNs = window.toNs ?? Infinity;
    let events = 0;
    let hasBegun = false;
    /** What is described for the next event, which may lie outside the window. */
    const introduced: TraceRecord[] = [];

    await this.scan(signal, (record) => {
      if (record.kind !== 'event' && record.kind !== 'end' && hasBegun) return void introduced.push(record);
      if (record.kind !== 'end' && (record.kind !== 'event' || record.timeNs < fromNs)) return current.add(record);
      const timeNs = record.kind === 'end' ? record.toNs : record.timeNs;
      if (!hasBegun) {
        if (timeNs < fromNs || toNs < this.extent.fromNs) throw this.outside(timeNs < fromNs);
        current.describe(Math.max(fromNs, this.extent.fromNs), sink);
        hasBegun = true;
      }
      if (timeNs > toNs) {
        sink({ kind: 'end', toNs, events });
        throw ENOUGH;
      }
      if (record.kind === 'end') return sink({ ...record, events });
      for (const described of introduced.splice(0)) sink(described);
      sink(record);
      if (++events >= maxEvents) toNs = timeNs;
    });
  }

  hasName(name: string): Promise<boolean> {
    return hasRequestNamed(nodeFiles, this.path, name);
  }

  async find(target: Target, signal?: AbortSignal): Promise<Found | undefined> {
    const search = new RequestFinder(target);
    const inFlight = new Map<number, RequestRecord>();
    const managed = new Map<number | undefined, LogicalRecord>();
    const noteUnfinished = (nowNs: number): void => {
      for (const request of inFlight.values()) search.unfinished(request, nowNs, managed.has(request.parent));
      for (const request of managed.values()) search.unfinished(request, nowNs);
    };
    await this.scan(signal, (record) => {
      if (record.kind === 'request') inFlight.set(record.id, record);
      if (record.kind === 'logical' && record.via !== undefined) managed.set(record.id, record);
      if (record.kind === 'end') noteUnfinished(record.toNs);
      if (record.kind !== 'event') return;
      for (const [id, stage] of record.stages ?? []) {
        const request = inFlight.get(id);
        if (stage === 'done' && request && inFlight.delete(id))
          search.completed(request, record.timeNs, record.failed?.includes(id), managed.has(request.parent));
      }
      for (const [id, hasFailed] of record.ends ?? []) {
        const request = managed.get(id);
        if (request && managed.delete(id)) search.completed(request, record.timeNs, hasFailed);
      }
      if (record.notes?.some(isDrop)) search.dropped(record.timeNs);
      if (record.sequence % EVENTS_PER_SEARCH_SLICE !== 0) return;
      noteUnfinished(record.timeNs);
      if (search.isOver) throw ENOUGH;
    });
    return search.found;
  }

  private async scan(signal: AbortSignal | undefined, sink: Sink): Promise<void> {
    try {
      await readTrace(nodeFiles, this.path, (record) => {
        signal?.throwIfAborted();
        if (record.kind === 'header') this.noteHeader(record);
        if (record.kind === 'end') this.noteEnd(record);
        sink(record);
      });
    } catch (error) {
      if (error !== ENOUGH) throw error;
    }
  }

  private noteHeader({ fromNs, durationNs }: Header): void {
    this.extent.fromNs = fromNs;
    if (!this.hasSeenEnd && durationNs !== undefined) this.extent.toNs = durationNs;
  }

  private noteEnd({ toNs, cutOff }: EndRecord): void {
    if (cutOff && !this.hasSeenEnd) {
      this.warn(
        `${printable(this.path)}: the trace is cut off. It is read up to its last whole event, at ${clockText(toNs)}.`,
      );
    }
    this.extent.toNs = toNs;
    this.hasSeenEnd = true;
  }

  private outside(isAfter: boolean): Error {
    const edge = isAfter ? `ends at ${clockText(this.extent.toNs)}` : `begins at ${clockText(this.extent.fromNs)}`;
    return fileError(this.path, `the window lies outside the trace, which ${edge}. Move the window.`);
  }
}

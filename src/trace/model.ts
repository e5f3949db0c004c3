import type { Stage } from '../model/actors/stages.ts';
import type {
  ActorRecord,
  ChartRecord,
  DriveRecord,
  EndRecord,
  EventRecord,
  Header,
  LogicalRecord,
  RequestRecord,
  TraceRecord,
} from './format.ts';
import { countUpTo, countWhile, entryOf, IntervalIndex } from './lookup.ts';
import { showsPlanning } from './schedule-text.ts';
import { applyEvent, copyOf, type Snapshot } from './snapshot.ts';
import type { MissKey } from './source.ts';
import { hasSpans, SpanFolder, type Span } from './spans.ts';
import { isDrop } from './vocabulary.ts';

// A position is the number of the window's events that have been delivered: 0 is the state before the first.

/** An actor's state is kept whole after every so many of its events, and the rest is replayed. */
const KEYFRAME_INTERVAL = 16;

export interface Actor extends ActorRecord {
  /** After each event that it received. */
  readonly positions: number[];
  readonly positionsBySender: Map<string, number[]>;
  readonly keyframes: Snapshot[];
  readonly spans: Span[];
}

export interface Move {
  readonly stage: Stage;
  readonly timeNs: number;
  readonly position: number;
}

/** A disk operation, with all that happens to it in the window. It is in flight from position `start` until `end`. */
export interface RequestSpan extends RequestRecord {
  start: number;
  end: number;
  doneNs: number | undefined;
  failed?: boolean;
  readonly moves: Move[];
  /** After each event that is about it. */
  readonly positions: number[];
}

/** A logical request that is not simply one operation, with those of its operations that the window has. */
export interface LogicalSpan extends LogicalRecord {
  readonly operations: RequestSpan[];
  doneNs: number | undefined;
  failed: boolean;
}

export type Miss = RequestSpan & MissKey;

/** A missed deadline with no late request. */
export interface Drop {
  readonly position: number;
  readonly timeNs: number;
  readonly channel: number | undefined;
  readonly disk: number | undefined;
}

export interface DiskActors {
  readonly channel: number;
  readonly id: number;
  /** A counterexample, or a trace of the first release, has only the header's figures, which hold for every disk. */
  readonly drive: Partial<DriveRecord> & Pick<DriveRecord, 'maxOutstanding' | 'segments'>;
  readonly mechanism: Actor;
  readonly controller: Actor | undefined;
  readonly operations: IntervalIndex<RequestSpan>;
}

export interface ChannelActors {
  readonly channel: number;
  bus?: Actor;
  adapter?: Actor;
  /** A user's own. */
  protocol?: Actor;
  readonly tokens: Actor[];
  readonly disks: DiskActors[];
  /** After each event on the channel, or about one of its requests. */
  readonly positions: number[];
}

/** One window of a run in memory, indexed so that looking at any moment costs the same however long the window is. */
export class Trace {
  header!: Header;
  end!: EndRecord;
  readonly charts = new Map<string, ChartRecord>();
  readonly actors = new Map<string, Actor>();
  readonly operations = new Map<number, RequestSpan>();
  readonly logical = new Map<number, LogicalSpan>();
  readonly events: EventRecord[] = [];
  readonly positionsByType = new Map<string, number[]>();
  readonly channels = new Map<number, ChannelActors>();
  readonly streams: Actor[] = [];
  /** Failed, finished late, or unfinished and past their deadline; in order of deadline. */
  misses: Miss[] = [];
  readonly drops: Drop[] = [];
  /** Whether the disks are of more than one model, so that a view should say which is which. */
  hasMixedDrives = false;
  /** The name of the user's own protocol, if the channels have one. */
  protocol: string | undefined = undefined;
  /** The actors that report a slack or a plan. */
  readonly planners = new Set<Actor>();
  private readonly folders = new Map<string, SpanFolder>();
  private readonly states = new Map<string, string[]>();

  /** Takes the records in order. The trace can be asked questions once it has had its end. */
  readonly add = (record: TraceRecord): void => {
    if (record.kind === 'event') this.addEvent(record);
    else if (record.kind === 'request') this.addRequest(record);
    else if (record.kind === 'logical')
      this.logical.set(record.id, { ...record, operations: [], doneNs: undefined, failed: false });
    else if (record.kind === 'actor') this.addActor(record);
    else if (record.kind === 'chart') this.charts.set(record.name, record);
    else if (record.kind === 'header') this.header = record;
    else this.finish(record);
  };

  /** The event that led to a position. */
  eventAt(position: number): EventRecord | undefined {
    return this.events[position - 1];
  }

  timeAt(position: number): number {
    return this.eventAt(position)?.timeNs ?? this.header.fromNs;
  }

  /** After every event that is due by a time. */
  positionAt(timeNs: number): number {
    return countWhile(this.events, (event) => event.timeNs <= timeNs);
  }

  /** After the event with this sequence number; undefined if it is outside the window. */
  positionOf(sequence: number): number | undefined {
    const position = sequence - (this.events[0]?.sequence ?? Infinity) + 1;
    return position >= 1 && position <= this.events.length ? position : undefined;
  }

  snapshot(actor: Actor, position: number): Snapshot {
    const received = countUpTo(actor.positions, position);
    return this.replay(actor, Math.floor(received / KEYFRAME_INTERVAL), received);
  }

  /** Undefined before the request is issued. */
  stageOf({ moves }: RequestSpan, position: number): Stage | undefined {
    return moves.findLast((move) => move.position <= position)?.stage;
  }

  diskOf({ channel, disk }: RequestRecord): DiskActors | undefined {
    return this.channels.get(channel)?.disks.find(({ id }) => id === disk);
  }

  channelOf({ to, request }: EventRecord): number | undefined {
    return this.actors.get(to)!.channel ?? this.operations.get(request ?? -1)?.channel;
  }

  isMiss(operation: RequestSpan): operation is Miss {
    return (
      operation.deadlineNs !== null &&
      (operation.failed === true || (operation.doneNs ?? this.end.toNs) > operation.deadlineNs)
    );
  }

  private replay(actor: Actor, keyframe: number, received: number): Snapshot {
    const snapshot = copyOf(actor.keyframes[keyframe]!);
    for (let index = keyframe * KEYFRAME_INTERVAL; index < received; index++)
      applyEvent(snapshot, this.eventAt(actor.positions[index]!)!);
    return snapshot;
  }

  private addActor(record: ActorRecord): void {
    const actor: Actor = { ...record, positions: [], positionsBySender: new Map(), keyframes: [record], spans: [] };
    this.actors.set(actor.name, actor);
    if (actor.role === 'protocol') this.protocol = this.header.server.access;
    if (showsPlanning(actor.facts)) this.planners.add(actor);
    if (!hasSpans(actor)) return;
    this.folders.set(actor.name, new SpanFolder(actor, this.header.fromNs, (span) => actor.spans.push(span)));
  }

  private addRequest(record: RequestRecord): void {
    const moves = record.stage ? [{ stage: record.stage, timeNs: this.header.fromNs, position: 0 }] : [];
    const start = record.stage ? 0 : Infinity;
    const operation = { ...record, start, end: Infinity, doneNs: undefined, moves, positions: [] };
    this.operations.set(record.id, operation);
    if (record.parent !== undefined) this.logical.get(record.parent)!.operations.push(operation);
  }

  private addEvent(event: EventRecord): void {
    const position = this.events.push(event);
    const actor = this.actors.get(event.to)!;
    // Sharing equal names and states halves the memory of a long window.
    event.to = actor.name;
    event.from = this.actors.get(event.from)!.name;
    if (event.state) event.state = entryOf(this.states, event.state.join('\n'), () => event.state!);

    const received = actor.positions.push(position);
    if (received % KEYFRAME_INTERVAL === 0)
      actor.keyframes.push(this.replay(actor, actor.keyframes.length - 1, received));
    entryOf(actor.positionsBySender, event.from, () => []).push(position);
    entryOf(this.positionsByType, event.type, () => []).push(position);
    this.folders.get(event.to)?.add(event);
    if (showsPlanning(event.facts)) this.planners.add(actor);
    for (const { channel, disk } of event.notes?.filter(isDrop) ?? [])
      this.drops.push({ position, timeNs: event.timeNs, channel, disk });
    if (event.request !== undefined) this.operations.get(event.request)!.positions.push(position);
    for (const [id, failed] of event.ends ?? []) Object.assign(this.logical.get(id)!, { doneNs: event.timeNs, failed });
    for (const [id, stage] of event.stages ?? []) {
      const operation = this.operations.get(id)!;
      operation.moves.push({ stage, timeNs: event.timeNs, position });
      if (operation.positions.at(-1) !== position) operation.positions.push(position);
      operation.start = Math.min(operation.start, position);
      if (stage === 'done')
        Object.assign(operation, { end: position, doneNs: event.timeNs, failed: event.failed?.includes(id) });
    }
  }

  private finish(end: EndRecord): void {
    this.end = end;
    this.hasMixedDrives = new Set([...this.actors.values()].flatMap(({ drive }) => drive?.name ?? [])).size > 1;
    for (const folder of this.folders.values()) folder.close(end.toNs);
    const operations = [...this.operations.values()].filter(({ moves }) => moves.length > 0);
    this.misses = operations
      .filter((operation) => this.isMiss(operation))
      .sort((a, b) => a.deadlineNs - b.deadlineNs || a.id - b.id);

    const operationsByDisk = new Map<string, RequestSpan[]>();
    for (const operation of operations)
      entryOf(operationsByDisk, `${operation.channel}.${operation.disk}`, () => []).push(operation);
    const controllers = new Map<string, Actor>();
    for (const actor of this.actors.values()) {
      if (actor.role === 'controller') controllers.set(`${actor.channel}.${actor.id}`, actor);
    }
    for (const actor of this.actors.values()) {
      const { role, channel, id = 0 } = actor;
      if (role === 'stream') this.streams.push(actor);
      if (channel === undefined) continue;
      const parts = entryOf(this.channels, channel, () => ({ channel, tokens: [], disks: [], positions: [] }));
      if (role === 'bus' || role === 'adapter' || role === 'protocol') parts[role] = actor;
      if (role === 'token') parts.tokens.push(actor);
      if (role !== 'mechanism') continue;
      const key = `${channel}.${id}`;
      const index = new IntervalIndex(operationsByDisk.get(key) ?? []);
      parts.disks.push({
        channel,
        id,
        drive: actor.drive ?? this.header.server,
        mechanism: actor,
        controller: controllers.get(key),
        operations: index,
      });
    }
    this.events.forEach((event, index) => this.channels.get(this.channelOf(event) ?? -1)?.positions.push(index + 1));
  }
}

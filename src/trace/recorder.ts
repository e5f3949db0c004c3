import { MECHANISM } from '../../machines/drive/mechanism.ts';
import { usesTokens } from '../../machines/host/adapter-context.ts';
import { PROTOCOL } from '../../machines/host/protocol.ts';
import type { Notice, Request } from '../../machines/index.ts';
import { InputError } from '../common/errors.ts';
import { quoted } from '../common/printable.ts';

import type { Kernel, LiveActor, Step } from '../kernel/kernel.ts';
import { siteOf, type Site } from '../model/actors/actors.ts';
import type { Stage } from '../model/actors/stages.ts';
import { mainState, type ActorView, type Facts } from '../model/actors/view.ts';
import type { Refusal } from '../model/admission/verdict.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { Operation } from '../model/io/operation.ts';
import { LogicalRequest } from '../model/io/request.ts';
import type { ChartDescription } from './chart-description.ts';
import { ChartRecords } from './chart-records.ts';
import {
  MAX_NAME_LENGTH,
  type ActorRecord,
  type DriveRecord,
  type EventRecord,
  type Header,
  type Note,
  type Sink,
  type Values,
} from './format.ts';
import { opaqueValues } from './opaque-values.ts';
import { RequestRecords } from './request-records.ts';
import { isRequest, isSame, shownValues, update } from './shown-values.ts';
import { INHERITS_SUBJECT, NOTICE_STAGES, unusedBy } from './views/channel.ts';
import { viewOf } from './views/choice.ts';
import { CHILD, isOpaque, TRACE_FORMAT, TRACE_VERSION } from './vocabulary.ts';

export type About = Omit<Header, 'format' | 'version' | 'kind'>;

interface Watched {
  readonly live: LiveActor['state'];
  readonly view: ActorView<object>;
  readonly chart: ChartDescription;
  /** Keys of the context that the trace leaves out. */
  readonly unused: readonly string[];
  /** What the trace has said so far. */
  readonly said: ActorRecord;
  /** The active state of the chart's first region. */
  main: string;
  /** A copy of the context after the last event. */
  context: object;
}

interface Carrier {
  readonly request?: Request;
  readonly failed?: true;
  readonly command?: { readonly request: Request };
}

/** What is in flight as a recording begins, and the server's disks. A counterexample has none of these. */
export interface Beginning {
  readonly operations?: readonly Operation[];
  readonly requests?: readonly LogicalRequest[];
  readonly disks?: readonly Disk[];
}

const driveRecordOf = ({ name, maxOutstanding, segments, queue, drive }: Disk): DriveRecord => ({
  name,
  maxOutstanding,
  segments: Number.isFinite(segments) ? segments : null,
  queueDepth: queue?.depth,
  cylinders: drive.cylinders,
  armless: drive.isArmless,
});

/** Turns a kernel's steps into a trace. It must begin between two instants, or before the first event. */
export class Recorder {
  events = 0;
  private readonly sink: Sink;
  private readonly kernel: Kernel;
  private readonly hasTokens: boolean;
  private readonly hasProtocol: boolean;
  private readonly hasQueues: boolean;
  private readonly prefetched = new WeakSet<Request>();
  private readonly charts: ChartRecords;
  private readonly actors = new Map<string, Watched>();
  private readonly requests: RequestRecords;
  /** By sequence, for the events of this instant. */
  private readonly subjects = new Map<number, Request>();
  /** By a disk's index in the whole server. */
  private readonly places: { channel: number; disk: number }[] = [];
  private instantNs = -1;
  private childCount = 0;

  constructor(
    sink: Sink,
    about: About,
    kernel: Kernel,
    { operations = [], requests = [], disks = [] }: Beginning = {},
  ) {
    const actors = kernel.liveActors().filter(({ parent }) => parent === undefined);
    this.sink = sink;
    this.kernel = kernel;
    this.charts = new ChartRecords(sink);
    this.requests = new RequestRecords(sink, this.places);
    this.hasTokens = usesTokens(about.server.access);
    this.hasQueues = disks.some(({ queue }) => queue !== undefined);
    this.hasProtocol = actors.some((actor) => siteOf(actor).role === PROTOCOL);
    sink({ format: TRACE_FORMAT, version: TRACE_VERSION, kind: 'header', ...about });

    for (const actor of actors) this.watch(actor, disks);
    const held = new Map([...this.actors.values()].flatMap((actor) => this.holdingsOf(actor)));
    const byId = (a: { id: number }, b: { id: number }): number => a.id - b.id;
    for (const request of requests.filter(({ isManaged }) => isManaged).sort(byId)) this.requests.logicalIdOf(request);
    for (const operation of operations.toSorted(byId))
      this.requests.describe(operation, held.get(operation) ?? 'ioQueue');
    for (const { said } of this.actors.values()) sink(structuredClone(said));
    this.addChildren();
  }

  record(step: Step): void {
    this.addChildren();
    const actor = this.actors.get(step.to)!;
    const { said, chart } = actor;
    const type = (step.delay ?? step.type).slice(0, MAX_NAME_LENGTH);
    const hasOpaqueEnd = isOpaque(said) || isOpaque(this.actors.get(step.from)!.said);
    const notices = isOpaque(said) ? [] : (step.notices as readonly Notice[]);
    if (step.timeNs !== this.instantNs) this.subjects.clear();
    this.instantNs = step.timeNs;

    const { request: carried } = step.event as Carrier;
    const logical = !hasOpaqueEnd && carried instanceof LogicalRequest ? this.requests.logicalIdOf(carried) : undefined;
    // An opaque actor's `request` may hold anything, so it counts only if it is one that the trace is following.
    const named = hasOpaqueEnd
      ? carried && this.requests.stageOf(carried) && carried
      : logical === undefined && this.subjectOf(step, type);
    const known = isRequest(named) && !this.requests.isForgotten(named, step.timeNs) ? named : undefined;
    const leaves = chart.leavesOf(step.after);
    const state = isSame(leaves, said.state) ? undefined : (said.state = leaves);
    if (state) actor.main = mainState(chart.inOrder(state));
    const { context, unset, facts } = this.refresh(actor);
    const moves = this.movesOf(notices, actor);
    const subject = known ?? moves[0]?.[0];
    if (subject) this.subjects.set(step.sequence, subject);

    const { type: _type, ...payload } = (hasOpaqueEnd ? opaqueValues : shownValues)(step.event);
    if (known || !hasOpaqueEnd) delete payload['request'];
    const failed = notices.flatMap((notice) =>
      notice.type === 'completed' && notice.failed ? this.requests.idOf(notice.request) : [],
    );
    const notes = notices.flatMap((notice) => this.noteOf(notice) ?? []);
    const event: EventRecord = {
      kind: 'event',
      sequence: step.sequence,
      timeNs: step.timeNs,
      from: step.from,
      to: step.to,
      type,
      timer: step.delay === undefined ? undefined : true,
      delayed: step.isDelayed,
      cause: step.cause,
      request: subject && this.requests.idOf(subject),
      logical,
      payload: Object.keys(payload).length > 0 ? payload : undefined,
      transitions: chart.positionsOf(step.transitions),
      state,
      context,
      unset,
      facts,
      stages: moves.length > 0 ? moves.map(([request, stage]) => [this.requests.idOf(request), stage]) : undefined,
      failed: failed.length > 0 ? failed : undefined,
      ends: this.requests.endedBy(notices),
      notes: notes.length > 0 ? notes : undefined,
    };
    for (const [request, stage] of moves) this.requests.setStage(request, stage, step.timeNs);
    this.events++;
    this.sink(event);
  }

  end(toNs: number): void {
    this.sink({ kind: 'end', toNs, events: this.events });
  }

  /** Describes the children that are new. They go by name, because the engines may create those of one step in different orders. */
  private addChildren(): void {
    const added = this.kernel.childCount - this.childCount;
    if (added === 0) return;
    this.childCount += added;
    const children = this.kernel
      .liveActors()
      .slice(-added)
      .map((child) => this.watch(child, []));
    for (const said of children.sort((a, b) => (a.name < b.name ? -1 : 1))) this.sink(structuredClone(said));
  }

  private watch({ name, tag, parent, machine, state }: LiveActor, disks: readonly Disk[]): ActorRecord {
    if (name.length > MAX_NAME_LENGTH)
      throw new InputError(
        `the actor ${quoted(name)} cannot be traced: its name has over ${MAX_NAME_LENGTH} characters. Give it a shorter id.`,
      );
    const { role, channel, id }: Partial<Site> =
      parent === undefined ? siteOf({ tag }) : { channel: this.actors.get(parent)!.said.channel };
    const unused = unusedBy(machine, state, this.hasQueues);
    const chart = this.charts.describe(machine, unused?.states);
    // The mechanisms were spawned in the order of their disks.
    const disk = role === MECHANISM ? disks[this.places.push({ channel: channel!, disk: id! }) - 1] : undefined;
    const said: ActorRecord = {
      kind: 'actor',
      name,
      role: role?.name ?? CHILD,
      parent,
      channel,
      id,
      drive: disk && driveRecordOf(disk),
      chart: chart.record.name,
      state: chart.leavesOf(state.value),
      context: {},
      facts: {},
    };
    const actor: Watched = {
      live: state,
      view: role ? viewOf(role, machine) : {},
      chart,
      unused: unused?.keys ?? [],
      said,
      main: mainState(chart.inOrder(said.state)),
      context: {},
    };
    this.refresh(actor);
    this.actors.set(name, actor);
    return said;
  }

  /** Brings what the trace has said of an actor's context and facts up to date, and returns the changes. */
  private refresh(actor: Watched): Pick<EventRecord, 'context' | 'unset' | 'facts'> {
    const { live, view, said } = actor;
    const context = live.context as object;
    if (isOpaque(said)) {
      // A user's Set or Map may change in place, so every key is shown afresh.
      const [before, now] = [said.context, (said.context = opaqueValues(context))];
      const unset = Object.keys(before).filter((key) => !Object.hasOwn(now, key));
      return {
        context: update({ ...before }, now) as Values | undefined,
        unset: unset.length > 0 ? unset : undefined,
        facts: update<Facts>(said.facts, { running: live.isRunning }),
      };
    }
    const shown = shownValues(context, actor.context);
    for (const key of actor.unused) delete shown[key];
    actor.context = { ...context };
    if (this.hasProtocol) for (const request of view.prefetched?.(context) ?? []) this.prefetched.add(request);
    return {
      context: update(said.context, shown) as Values | undefined,
      facts: update(said.facts, view.facts?.(actor.context, actor.main, said.facts) ?? {}),
    };
  }

  private noteOf(notice: Notice): Note | undefined {
    const kind = notice.type;
    if (kind === 'refused') return { kind, text: (notice.refusal as Refusal).message };
    if (kind === 'missed') return { kind, ...this.places[notice.diskIndex] };
    return kind === 'admitted' ? { kind } : undefined;
  }

  private holdingsOf({ view, context, main }: Watched): (readonly [Request, Stage])[] {
    return view.holdings?.(context, main, (request) => this.hasTokens || this.prefetched.has(request)) ?? [];
  }

  private movesOf(notices: readonly Notice[], actor: Watched): (readonly [Request, Stage])[] {
    const moves = this.holdingsOf(actor).filter(([request, stage]) => this.requests.stageOf(request) !== stage);
    for (const notice of notices) {
      const stage = NOTICE_STAGES.get(notice.type);
      if (stage) moves.push([(notice as Carrier).request!, stage]);
    }
    return moves;
  }

  private subjectOf({ event, cause, from, to }: Step, type: string): Request | undefined {
    const { request, command } = event as Carrier;
    // A read can end at the host before its last sector has passed the head, and the trace then forgets it.
    if (request && type.startsWith('ACCESS_') && this.requests.stageOf(request) === 'done') return undefined;
    if (request ?? command) return request ?? command?.request;
    if (INHERITS_SUBJECT.has(type)) return this.subjects.get(cause);
    // A bid is about what the bidder has to send, not about what the bus is carrying.
    const { view, context } = this.actors.get(type === 'ARBITRATE' ? from : to)!;
    return view.subject?.(context, type) ?? undefined;
  }
}

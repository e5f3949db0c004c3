import type { AnyStateMachine } from 'xstate';
import { MECHANISM } from '../../machines/drive/mechanism.ts';
import type { Notice, Request } from '../../machines/index.ts';
import type { ActorState } from '../kernel/actor.ts';
import type { LiveActor, Step } from '../kernel/kernel.ts';
import { siteOf } from '../model/actors/actors.ts';
import type { Stage } from '../model/actors/stages.ts';
import { mainState, type ActorView } from '../model/actors/view.ts';
import type { Refusal } from '../model/admission/verdict.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { Operation } from '../model/io/operation.ts';
import { LogicalRequest } from '../model/io/request.ts';
import { SYSTEM_VIEWS } from '../systems/index.ts';
import { describeChart, leavesOf, type ChartDescription } from './chart-description.ts';
import type { ActorRecord, DriveRecord, EventRecord, Header, Note, Sink, Values } from './format.ts';
import { RequestRecords } from './request-records.ts';
import { isSame, shownValues, update } from './shown-values.ts';
import { INHERITS_SUBJECT, NOTICE_STAGES, VIEWS } from './views/channel.ts';
import { TRACE_FORMAT, TRACE_VERSION } from './vocabulary.ts';

export type About = Omit<Header, 'format' | 'version' | 'kind'>;

interface Watched {
  readonly live: ActorState<object>;
  readonly view: ActorView<object>;
  readonly chart: ChartDescription;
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

const driveRecordOf = ({ name, maxOutstanding, segments, drive }: Disk): DriveRecord => ({
  name,
  maxOutstanding,
  segments: Number.isFinite(segments) ? segments : null,
  cylinders: drive.cylinders,
  armless: drive.isArmless,
});

/** Turns a kernel's steps into a trace. It must begin between two instants, or before the first event. */
export class Recorder {
  events = 0;
  private readonly sink: Sink;
  private readonly hasTokens: boolean;
  private readonly actors = new Map<string, Watched>();
  private readonly requests: RequestRecords;
  /** By sequence, for the events of this instant. */
  private readonly subjects = new Map<number, Request>();
  /** By a disk's index in the whole server. */
  private readonly places: { channel: number; disk: number }[] = [];
  private instantNs = -1;

  constructor(
    sink: Sink,
    about: About,
    actors: readonly LiveActor[],
    { operations = [], requests = [], disks = [] }: Beginning = {},
  ) {
    this.sink = sink;
    this.requests = new RequestRecords(sink, this.places);
    this.hasTokens = about.server.access !== 'direct';
    sink({ format: TRACE_FORMAT, version: TRACE_VERSION, kind: 'header', ...about });

    const charts = new Map<AnyStateMachine, ChartDescription>();
    for (const { machine } of actors) if (!charts.has(machine)) charts.set(machine, describeChart(machine));
    for (const { record } of charts.values()) sink(record);

    for (const actor of actors) this.watch(actor, charts.get(actor.machine)!, disks);
    const held = new Map([...this.actors.values()].flatMap((actor) => this.holdingsOf(actor)));
    const byId = (a: { id: number }, b: { id: number }): number => a.id - b.id;
    for (const request of requests.filter(({ isManaged }) => isManaged).sort(byId)) this.requests.logicalIdOf(request);
    for (const operation of operations.toSorted(byId))
      this.requests.describe(operation, held.get(operation) ?? 'ioQueue');
    for (const { said } of this.actors.values()) sink(structuredClone(said));
  }

  record(step: Step): void {
    const actor = this.actors.get(step.to)!;
    const { said, live, view, chart } = actor;
    const type = step.delay ?? step.type;
    if (step.timeNs !== this.instantNs) this.subjects.clear();
    this.instantNs = step.timeNs;

    const { request: carried } = step.event as Carrier;
    const logical = carried instanceof LogicalRequest ? this.requests.logicalIdOf(carried) : undefined;
    const known = logical === undefined ? this.subjectOf(step, type) : undefined;
    const leaves = leavesOf(step.after);
    const state = isSame(leaves, said.state) ? undefined : (said.state = leaves);
    if (state) actor.main = mainState(chart.inOrder(state));
    const context = update(said.context, shownValues(live.context, actor.context)) as Values | undefined;
    actor.context = { ...live.context };
    const facts = update(said.facts, view.facts?.(actor.context, actor.main, said.facts) ?? {});
    const moves = this.movesOf(step, actor);
    const subject = known ?? moves[0]?.[0];
    if (subject) this.subjects.set(step.sequence, subject);

    const { type: _type, request: _request, ...payload } = shownValues(step.event);
    const notices = step.notices as readonly Notice[];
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
      cause: step.cause,
      request: subject && this.requests.idOf(subject),
      logical,
      payload: Object.keys(payload).length > 0 ? payload : undefined,
      transitions: step.transitions.map((taken) => chart.positionOf(taken)),
      state,
      context,
      facts,
      stages: moves.length > 0 ? moves.map(([request, stage]) => [this.requests.idOf(request), stage]) : undefined,
      failed: failed.length > 0 ? failed : undefined,
      ends: this.requests.endedBy(notices),
      notes: notes.length > 0 ? notes : undefined,
    };
    for (const [request, stage] of moves) this.requests.setStage(request, stage);
    this.events++;
    this.sink(event);
  }

  end(toNs: number): void {
    this.sink({ kind: 'end', toNs, events: this.events });
  }

  private watch({ name, tag, state }: LiveActor, chart: ChartDescription, disks: readonly Disk[]): void {
    const live = state as ActorState<object>;
    const { role, channel, id } = siteOf({ tag });
    const view = (SYSTEM_VIEWS[chart.record.name] ?? VIEWS.get(role) ?? {}) as ActorView<object>;
    // The mechanisms were spawned in the order of their disks.
    const disk = role === MECHANISM ? disks[this.places.push({ channel: channel!, disk: id! }) - 1] : undefined;
    const context = { ...live.context };
    const leaves = leavesOf(live.value);
    const main = mainState(chart.inOrder(leaves));
    const said: ActorRecord = {
      kind: 'actor',
      name,
      role: role.name,
      channel,
      id,
      drive: disk && driveRecordOf(disk),
      chart: chart.record.name,
      state: leaves,
      context: shownValues(context),
      facts: view.facts?.(context, main, {}) ?? {},
    };
    this.actors.set(name, { live, view, chart, said, main, context });
  }

  private noteOf(notice: Notice): Note | undefined {
    const kind = notice.type;
    if (kind === 'refused') return { kind, text: (notice.refusal as Refusal).message };
    if (kind === 'missed') return { kind, ...this.places[notice.diskIndex] };
    return kind === 'admitted' ? { kind } : undefined;
  }

  private holdingsOf({ view, context, main }: Watched): (readonly [Request, Stage])[] {
    return view.holdings?.(context, main, this.hasTokens) ?? [];
  }

  private movesOf({ notices }: Step, actor: Watched): (readonly [Request, Stage])[] {
    const moves = this.holdingsOf(actor).filter(([request, stage]) => this.requests.stageOf(request) !== stage);
    for (const notice of notices) {
      const stage = NOTICE_STAGES[notice.type];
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

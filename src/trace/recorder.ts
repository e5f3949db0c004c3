import type { AnyStateMachine } from 'xstate';
import type { Notice, Request } from '../../machines/index.ts';
import type { ActorState, Address } from '../kernel/actor.ts';
import type { LiveActor, Step } from '../kernel/kernel.ts';
import { mainState, type Role } from '../model/actors/view.ts';
import type { Refusal } from '../model/admission/verdict.ts';
import type { DiskRequest } from '../model/io/request.ts';
import { describeChart, leavesOf, type ChartDescription } from './chart-description.ts';
import type { ActorRecord, EventRecord, Header, Note, Sink, Values } from './format.ts';
import { isSame, shownValues, update } from './shown-values.ts';
import { INHERITS_SUBJECT, NOTICE_STAGES, ROLES } from './views/channel.ts';
import { TRACE_FORMAT, TRACE_VERSION, type Stage } from './vocabulary.ts';

export type About = Omit<Header, 'format' | 'version' | 'kind'>;

interface Watched {
  readonly live: ActorState<object>;
  readonly role: Role<object>;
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

const nameOf = (peer: unknown): string => (peer as Address).id;

/** `controller:2.5` is disk 5 of channel 2. A client's numbers are not a place. */
function placeOf(name: string): Pick<ActorRecord, 'role' | 'channel' | 'id'> {
  const [role = name, channel, id] = name.split(/[:.]/);
  if (role === 'stream' || role === 'background' || channel === undefined) return { role };
  return { role, channel: Number(channel), id: id === undefined ? undefined : Number(id) };
}

/** Turns a kernel's steps into a trace. It must begin between two instants, or before the first event. */
export class Recorder {
  events = 0;
  private readonly sink: Sink;
  private readonly hasTokens: boolean;
  private readonly actors = new Map<string, Watched>();
  private readonly stages = new WeakMap<Request, Stage | undefined>();
  /** By sequence, for the events of this instant. */
  private readonly subjects = new Map<number, Request>();
  /** By a disk's index in the whole server. */
  private readonly disks: Pick<Note, 'channel' | 'disk'>[] = [];
  private instantNs = -1;

  constructor(sink: Sink, about: About, actors: readonly LiveActor[], inFlight: readonly DiskRequest[]) {
    this.sink = sink;
    this.hasTokens = about.server.access !== 'direct';
    sink({ format: TRACE_FORMAT, version: TRACE_VERSION, kind: 'header', ...about });

    const charts = new Map<AnyStateMachine, ChartDescription>();
    for (const { machine } of actors) if (!charts.has(machine)) charts.set(machine, describeChart(machine));
    for (const { record } of charts.values()) sink(record);

    for (const actor of actors) this.watch(actor, charts.get(actor.machine)!);
    const held = new Map([...this.actors.values()].flatMap((actor) => this.holdingsOf(actor)));
    for (const request of inFlight.toSorted((a, b) => a.id - b.id)) {
      this.introduce(request, held.get(request) ?? 'ioQueue');
    }
    for (const { said } of this.actors.values()) sink(structuredClone(said));
  }

  record(step: Step): void {
    const actor = this.actors.get(step.to)!;
    const { said, live, role, chart } = actor;
    const type = step.delay ?? step.type;
    if (step.timeNs !== this.instantNs) this.subjects.clear();
    this.instantNs = step.timeNs;

    const known = this.subjectOf(step, type);
    const leaves = leavesOf(step.after);
    const state = isSame(leaves, said.state) ? undefined : (said.state = leaves);
    if (state) actor.main = mainState(chart.inOrder(state));
    const context = update(said.context, shownValues(live.context, actor.context)) as Values | undefined;
    actor.context = { ...live.context };
    const facts = update(said.facts, role.facts?.(actor.context, actor.main, said.facts) ?? {});
    const moves = this.movesOf(step, actor);
    const subject = known ?? moves[0]?.[0];
    if (subject) this.subjects.set(step.sequence, subject);

    const { type: _type, request: _request, ...payload } = shownValues(step.event);
    const failed = (step.notices as readonly Carrier[]).flatMap((notice) =>
      notice.failed ? [this.idOf(notice.request!)] : [],
    );
    const notes = (step.notices as readonly Notice[]).flatMap((notice) => this.noteOf(notice) ?? []);
    const event: EventRecord = {
      kind: 'event',
      sequence: step.sequence,
      timeNs: step.timeNs,
      from: step.from,
      to: step.to,
      type,
      timer: step.delay === undefined ? undefined : true,
      cause: step.cause,
      request: subject && this.idOf(subject),
      payload: Object.keys(payload).length > 0 ? payload : undefined,
      transitions: step.transitions.map((taken) => chart.positionOf(taken)),
      state,
      context,
      facts,
      stages: moves.length > 0 ? moves.map(([request, stage]) => [this.idOf(request), stage]) : undefined,
      failed: failed.length > 0 ? failed : undefined,
      notes: notes.length > 0 ? notes : undefined,
    };
    for (const [request, stage] of moves) this.stages.set(request, stage);
    this.events++;
    this.sink(event);
  }

  end(toNs: number): void {
    this.sink({ kind: 'end', toNs, events: this.events });
  }

  private watch({ name, state }: LiveActor, chart: ChartDescription): void {
    const live = state as ActorState<object>;
    const place = placeOf(name);
    const role = (ROLES[chart.record.name] ?? ROLES[place.role] ?? {}) as Role<object>;
    const context = { ...live.context };
    const leaves = leavesOf(live.value);
    const main = mainState(chart.inOrder(leaves));
    const said: ActorRecord = {
      kind: 'actor',
      name,
      ...place,
      chart: chart.record.name,
      state: leaves,
      context: shownValues(context),
      facts: role.facts?.(context, main, {}) ?? {},
    };
    this.actors.set(name, { live, role, chart, said, main, context });
    if (place.role === 'mechanism') this.disks.push({ channel: place.channel, disk: place.id });
  }

  private noteOf(notice: Notice): Note | undefined {
    const kind = notice.type;
    if (kind === 'refused') return { kind, text: (notice.refusal as Refusal).message };
    if (kind === 'missed') return { kind, ...this.disks[notice.diskIndex] };
    return kind === 'admitted' ? { kind } : undefined;
  }

  private holdingsOf({ role, context, main }: Watched): (readonly [Request, Stage])[] {
    return role.holdings?.(context, main, this.hasTokens) ?? [];
  }

  private movesOf({ notices }: Step, actor: Watched): (readonly [Request, Stage])[] {
    const moves = this.holdingsOf(actor).filter(([request, stage]) => this.stages.get(request) !== stage);
    for (const notice of notices) {
      const stage = NOTICE_STAGES[notice.type];
      if (stage) moves.push([(notice as Carrier).request!, stage]);
    }
    return moves;
  }

  private subjectOf({ event, cause, from, to }: Step, type: string): Request | undefined {
    const { request, command } = event as Carrier;
    if (request ?? command) return request ?? command?.request;
    if (INHERITS_SUBJECT.has(type)) return this.subjects.get(cause);
    // A bid is about what the bidder has to send, not about what the bus is carrying.
    const { role, context } = this.actors.get(type === 'ARBITRATE' ? from : to)!;
    return role.subject?.(context, type) ?? undefined;
  }

  private idOf(request: Request): number {
    if (!this.stages.has(request)) this.introduce(request as DiskRequest, undefined);
    return (request as DiskRequest).id;
  }

  private introduce(request: DiskRequest, stage: Stage | undefined): void {
    const { id, sector, cylinder, bytes, issuedNs, deadlineNs } = request;
    const place = placeOf(nameOf(request.scheduler));
    this.stages.set(request, stage);
    this.sink({
      kind: 'request',
      id,
      client: nameOf(request.client),
      name: request.name,
      channel: place.channel!,
      disk: place.id!,
      write: request.isWrite,
      sector,
      cylinder,
      bytes,
      issuedNs,
      deadlineNs: deadlineNs === Infinity ? null : deadlineNs,
      stage,
    });
  }
}

import { spaced } from '../common/printable.ts';
import type { Write } from '../node/output-file.ts';
import type { ActorRecord, EventRecord, Header, RequestRecord, Sink } from './format.ts';
import { hasSpans, longestOf, SpanFolder, type Span } from './spans.ts';
import { commandName, eventText, isDrop, isOpaque, OUTAGES, READING_AHEAD } from './vocabulary.ts';

// Chrome's Trace Event Format, which Perfetto opens. A channel is a process, and its bus, disks, protocol and children are threads.

interface Lane {
  readonly pid: number;
  readonly tid: number;
}

interface FlowPoint extends Lane {
  readonly ts: number;
}

interface Followed extends RequestRecord {
  /** In the order in which their slices ended. An access may end after transfers that began later. */
  readonly points: FlowPoint[];
  isEnding: boolean;
  hasLastPoint?: boolean;
}

/** The lane of a protocol or a child, and the states that it has been in since `sinceNs`. */
interface StateLane extends Lane {
  state: readonly string[];
  isRunning: boolean | undefined;
  sinceNs: number;
}

/** Above the id of any bus or disk. This one is the process of the children that are on no channel. */
const FIRST_STATE_LANE = 1_000_000;

/** A reader may multiply by 1,000 and truncate, which takes 1.001 for 1,000 ns. Such a time gets the next number up. */
function us(timeNs: number): number {
  const timeUs = timeNs / 1000;
  return timeUs * 1000 < timeNs ? timeUs * (1 + Number.EPSILON) : timeUs;
}

/** Viewers take 0 for "none", and a thread whose id is its process's for the main one. No two lanes share an id. */
const laneOf = (channel: number, disk = -1): Lane => ({
  pid: 100 * (channel + 1),
  tid: 100 * (channel + 1) + disk + 2,
});

/** With no request in flight, a disk is in an outage, reads ahead, or does other work for its cache. */
function mediaAction(request: Followed | undefined, phase: string): string {
  if (request) return request.write ? 'write' : 'read';
  return OUTAGES.has(phase) || phase === READING_AHEAD ? spaced(phase) : 'cache';
}

class PerfettoWriter {
  private readonly write: Write;
  private readonly folders = new Map<string, SpanFolder>();
  private readonly inFlight = new Map<number, Followed>();
  private readonly stateLanes = new Map<string, StateLane>();
  private fromNs = 0;
  private separator = '\n';
  private closing = '';

  constructor(write: Write) {
    this.write = write;
  }

  readonly add: Sink = (record) => {
    if (record.kind === 'header') this.begin(record);
    else if (record.kind === 'actor' && hasSpans(record)) this.addLane(record);
    else if (record.kind === 'actor' && isOpaque(record)) this.addStateLane(record);
    else if (record.kind === 'request')
      this.inFlight.set(record.id, { ...record, points: [], isEnding: record.stage === 'completion' });
    else if (record.kind === 'event') this.addEvent(record);
    else if (record.kind === 'end') this.end(record.toNs);
  };

  private emit(event: object): void {
    this.write(this.separator + JSON.stringify(event));
    this.separator = ',\n';
  }

  private begin({ name, scenario, fromNs }: Header): void {
    this.fromNs = fromNs;
    const otherData = JSON.stringify({ name, scenario: scenario && JSON.stringify(scenario) });
    this.write('{"traceEvents":[');
    this.closing = `\n],"displayTimeUnit":"ms","otherData":${otherData}}\n`;
  }

  private addLane(actor: ActorRecord): void {
    const { channel = 0, id } = actor;
    const lane = laneOf(channel, id);
    const describe = (name: string, args: object): void => this.emit({ ph: 'M', name, ...lane, args });
    if (id === undefined) describe('process_name', { name: `channel ${channel}` });
    describe('thread_name', { name: id === undefined ? 'bus' : `disk ${id}` });
    describe('thread_sort_index', { sort_index: lane.tid });
    this.folders.set(actor.name, new SpanFolder(actor, this.fromNs, (span) => this.addSpan(actor.role, lane, span)));
  }

  private addStateLane({ name, channel, state, facts }: ActorRecord): void {
    const pid = channel === undefined ? FIRST_STATE_LANE : laneOf(channel).pid;
    const lane = { pid, tid: FIRST_STATE_LANE + 1 + this.stateLanes.size };
    if (channel === undefined) this.emit({ ph: 'M', name: 'process_name', ...lane, args: { name: 'children' } });
    this.emit({ ph: 'M', name: 'thread_name', ...lane, args: { name } });
    this.stateLanes.set(name, { ...lane, state, isRunning: facts.running, sinceNs: this.fromNs });
  }

  private closeState({ pid, tid, state, isRunning, sinceNs }: StateLane, toNs: number): void {
    if (!isRunning || toNs === sinceNs) return;
    this.emit({
      ph: 'X',
      name: state.join(', ') || 'running',
      cat: 'state',
      ts: us(sinceNs),
      dur: us(toNs - sinceNs),
      pid,
      tid,
    });
  }

  private addToStateLane(lane: StateLane, event: EventRecord): void {
    const { timeNs, from, request, state, facts } = event;
    if (state ?? facts) {
      this.closeState(lane, timeNs);
      Object.assign(lane, { state: state ?? lane.state, isRunning: facts?.running ?? lane.isRunning, sinceNs: timeNs });
    }
    const { pid, tid } = lane;
    this.emit({
      ph: 'i',
      s: 't',
      name: eventText(event),
      cat: 'event',
      ts: us(timeNs),
      pid,
      tid,
      args: { from, request },
    });
  }

  private addSpan(
    role: string,
    lane: Lane,
    { startNs, endNs, phases, request: id, command, disk, losers }: Span,
  ): void {
    const request = this.inFlight.get(id ?? -1);
    const slice = (name: string, fromNs: number, toNs: number, args?: object): void =>
      this.emit({ ph: 'X', name, cat: role, ts: us(fromNs), dur: us(toNs - fromNs), ...lane, args });
    if (endNs === startNs) return;
    const action = role === 'bus' ? commandName(command) || 'contest' : mediaAction(request, phases[0]!.phase);
    const args = { request: id, disk, losers, client: request?.client, cylinder: request?.cylinder };
    slice(disk === undefined ? action : `${action}, disk ${disk}`, startNs, endNs, args);
    for (const phase of phases) if (phase.endNs > phase.startNs) slice(spaced(phase.phase), phase.startNs, phase.endNs);

    if (request === undefined) return;
    // A flow's point binds to the slice that encloses it. The middle of the longest phase is on no slice's edge.
    const longest = longestOf(phases);
    request.points.push({ ts: us(Math.floor((longest.startNs + longest.endNs) / 2)), ...lane });
    request.hasLastPoint ||= role === 'bus' && request.isEnding;
  }

  private addFlow({ id, points, hasLastPoint }: Followed): void {
    if (hasLastPoint && points.length === 1) return;
    for (const [index, point] of points.toSorted((a, b) => a.ts - b.ts).entries()) {
      const isLast = hasLastPoint && index === points.length - 1;
      const kind = isLast ? { ph: 'f', bp: 'e' } : { ph: index === 0 ? 's' : 't' };
      this.emit({ ...kind, name: 'request', cat: 'request', id, ...point });
    }
  }

  private addEvent(event: EventRecord): void {
    this.folders.get(event.to)?.add(event);
    const stateLane = this.stateLanes.get(event.to);
    if (stateLane) this.addToStateLane(stateLane, event);
    for (const { channel = 0, disk } of event.notes?.filter(isDrop) ?? [])
      this.markMiss(event.timeNs, laneOf(channel, disk), { actor: event.to });
    for (const [id, stage] of event.stages ?? []) {
      const request = this.inFlight.get(id);
      if (request === undefined) continue;
      request.isEnding = stage === 'completion';
      if (stage !== 'done') continue;
      this.inFlight.delete(id);
      this.addFlow(request);
      this.markIfMissed(request, event.timeNs, event.failed?.includes(id));
    }
  }

  /** The mark is at the deadline, or at a failure that came before it. */
  private markIfMissed(
    { id, channel, disk, client, deadlineNs }: RequestRecord,
    nowNs: number,
    hasFailed = false,
  ): void {
    if (deadlineNs === null || (deadlineNs >= nowNs && !hasFailed)) return;
    this.markMiss(Math.max(Math.min(deadlineNs, nowNs), this.fromNs), laneOf(channel, disk), { request: id, client });
  }

  private markMiss(timeNs: number, lane: Lane, args: object): void {
    this.emit({ ph: 'i', s: 't', name: 'missed deadline', cat: 'miss', ts: us(timeNs), ...lane, args });
  }

  private end(toNs: number): void {
    for (const folder of this.folders.values()) folder.close(toNs);
    for (const lane of this.stateLanes.values()) this.closeState(lane, toNs);
    for (const request of this.inFlight.values()) {
      this.addFlow(request);
      this.markIfMissed(request, toNs);
    }
    this.write(this.closing);
  }
}

export const perfetto = (write: Write): Sink => new PerfettoWriter(write).add;

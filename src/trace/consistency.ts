import { parentOf } from '../model/actors/state-paths.ts';
import { MAX_CHARTS, type ActorRecord, type ChartRecord, type EventRecord, type TraceRecord } from './format.ts';

export function chartProblem({ states, transitions }: ChartRecord): string | undefined {
  const paths = new Set<string>();
  for (const { path } of states) {
    const isInPlace = paths.size === 0 ? path === '' : paths.has(parentOf(path)) && !paths.has(path);
    if (!isInPlace) return `the state "${path}" is listed twice, or before its parent`;
    paths.add(path);
  }
  const unknown = transitions.flatMap(({ source, targets }) => [source, ...targets]).find((path) => !paths.has(path));
  return unknown === undefined ? undefined : `a transition names the unknown state "${unknown}"`;
}

/** Checks that each record fits the ones before it, so that no view has to. */
export class Consistency {
  nowNs = 0;
  events = 0;
  hasEnded = false;
  private sequence = 0;
  private readonly charts = new Map<string, ChartRecord>();
  private readonly actors = new Map<string, ChartRecord>();
  private readonly requests = new Set<number>();
  private readonly logical = new Set<number>();
  /** A request is still spoken of in the instant in which it is done. */
  private readonly finished: number[] = [];
  private readonly finishedLogical: number[] = [];

  problemWith(record: TraceRecord): string | undefined {
    if (this.hasEnded) return 'a record follows the end of the trace';
    switch (record.kind) {
      case 'header':
        this.nowNs = record.fromNs;
        return undefined;
      case 'chart':
        if (this.charts.has(record.name)) return `the chart "${record.name}" is described twice`;
        this.charts.set(record.name, record);
        return this.charts.size > MAX_CHARTS ? `a trace holds at most ${MAX_CHARTS} charts` : chartProblem(record);
      case 'actor':
        return this.actorProblem(record);
      case 'logical':
        if (this.logical.has(record.id)) return `logical request ${record.id} is described twice`;
        this.logical.add(record.id);
        return undefined;
      case 'request':
        if (record.parent !== undefined && !this.logical.has(record.parent))
          return `logical request ${record.parent} is not described`;
        if (this.requests.has(record.id)) return `request ${record.id} is described twice`;
        this.requests.add(record.id);
        return undefined;
      case 'event':
        return this.eventProblem(record);
      case 'end':
        this.hasEnded = true;
        if (this.actors.size === 0) return 'the trace has no actors';
        if (record.events !== this.events)
          return `the trace should have ${record.events} events, and has ${this.events}`;
        return record.toNs < this.nowNs ? 'the trace ends before its last event' : undefined;
    }
  }

  private actorProblem({ name, chart, parent }: ActorRecord): string | undefined {
    const described = this.charts.get(chart);
    if (described === undefined) return `the chart "${chart}" is not described`;
    if (this.actors.has(name) || (this.events > 0 && parent === undefined))
      return `the actor "${name}" is described twice, or after an event`;
    if (parent !== undefined && !this.actors.has(parent)) return `the actor "${parent}" is not described`;
    this.actors.set(name, described);
    return undefined;
  }

  private eventProblem({
    sequence,
    timeNs,
    from,
    to,
    cause,
    request,
    logical,
    transitions,
    stages = [],
    ends = [],
  }: EventRecord): string | undefined {
    if (this.events > 0 && sequence !== this.sequence + 1) return `event ${sequence} follows event ${this.sequence}`;
    if (timeNs < this.nowNs) return `event ${sequence} goes back in time`;
    if (cause >= sequence) return `event ${sequence} comes before its cause`;
    if (timeNs > this.nowNs) {
      for (const id of this.finished.splice(0)) this.requests.delete(id);
      for (const id of this.finishedLogical.splice(0)) this.logical.delete(id);
    }
    const chart = this.actors.get(to);
    if (chart === undefined || !this.actors.has(from)) return `the actor "${chart ? from : to}" is not described`;
    if (transitions.some((position) => position >= chart.transitions.length)) {
      return `event ${sequence} takes a transition that its chart does not have`;
    }
    if (request !== undefined && !this.requests.has(request)) return `request ${request} is not described`;
    for (const [id, stage] of stages) {
      if (!this.requests.has(id)) return `request ${id} is not described`;
      if (stage === 'done') this.finished.push(id);
    }
    const unknown = [logical, ...ends.map(([id]) => id)].find((id) => id !== undefined && !this.logical.has(id));
    if (unknown !== undefined) return `logical request ${unknown} is not described`;
    for (const [id] of ends) this.finishedLogical.push(id);
    this.sequence = sequence;
    this.nowNs = timeNs;
    this.events++;
    return undefined;
  }
}

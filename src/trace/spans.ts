import type { Facts } from '../model/actors/view.ts';
import type { ActorRecord, EventRecord } from './format.ts';
import { OUTAGES, READING_AHEAD } from './vocabulary.ts';

interface Phase {
  readonly phase: string;
  readonly startNs: number;
  endNs: number;
}

/** One use of a bus, from arbitration to its release, one access of a disk's media, or one outage. */
export interface Span {
  readonly startNs: number;
  endNs: number;
  request?: number;
  command?: string;
  /** On a bus: the disk that is spoken to, the id that won, and the ids that lost. */
  disk?: number;
  owner?: number;
  losers?: readonly number[];
  readonly phases: Phase[];
}

export const hasSpans = ({ role }: ActorRecord): boolean => role === 'bus' || role === 'mechanism';

export const longestOf = (phases: readonly Phase[]): Phase =>
  phases.reduce((a, b) => (b.endNs - b.startNs > a.endNs - a.startNs ? b : a));

/** Folds the facts of one bus or mechanism into spans. */
export class SpanFolder {
  private readonly facts: Facts;
  private readonly emit: (span: Span) => void;
  private readonly isBus: boolean;
  private open: Span | undefined = undefined;

  constructor(actor: ActorRecord, fromNs: number, emit: (span: Span) => void) {
    this.facts = { ...actor.facts };
    this.emit = emit;
    this.isBus = actor.role === 'bus';
    this.follow(fromNs);
  }

  add({ facts, timeNs }: EventRecord): void {
    if (facts === undefined) return;
    Object.assign(this.facts, facts);
    // A bus that is wanted goes from one request straight into the next arbitration.
    const isOutageEdge =
      facts.phase !== undefined && (OUTAGES.has(facts.phase) || OUTAGES.has(this.open?.phases[0]?.phase));
    // A disk can go straight from work of its own, such as reading ahead, to a request or to other such work.
    const isNewAccess =
      !this.isBus && (facts.request !== undefined || facts.phase === 'seek' || facts.phase === READING_AHEAD);
    if (facts.request === null || isOutageEdge || isNewAccess) this.close(timeNs);
    this.follow(timeNs);
  }

  close(timeNs: number): void {
    const { open } = this;
    if (open === undefined) return;
    open.endNs = open.phases.at(-1)!.endNs = timeNs;
    this.open = undefined;
    this.emit(open);
  }

  private follow(timeNs: number): void {
    const { phase = 'idle', request, command, disk, owner, losers } = this.facts;
    if (phase === 'idle' || phase === 'free') return this.close(timeNs);
    const span = (this.open ??= { startNs: timeNs, endNs: timeNs, phases: [] });
    span.request = request ?? undefined;
    span.command = command ?? undefined;
    span.disk = disk ?? undefined;
    span.owner = owner ?? undefined;
    span.losers = losers;
    const last = span.phases.at(-1);
    if (last?.phase === phase) return;
    if (last) last.endNs = timeNs;
    span.phases.push({ phase, startNs: timeNs, endNs: timeNs });
  }
}

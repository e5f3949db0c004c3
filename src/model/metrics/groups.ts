import { NS_PER_MS } from '../../common/units.ts';
import type { Address } from '../../kernel/actor.ts';
import { addressOfPeer } from '../actors/actors.ts';
import type { RequestInfo } from '../io/request.ts';
import { jainIndex } from './fairness.ts';
import { Histogram } from './histogram.ts';
import type { GroupResult, StreamResult } from './measurements.ts';

export interface MeasuredGroup {
  readonly name: string;
  readonly streams: readonly Pick<Address, 'id' | 'index'>[];
}

class GroupCounts {
  readonly response = new Histogram();
  readonly startup = new Histogram();
}

/** The words that are kept for each stream. */
const [REQUESTS, MISSED, GLITCHES, SUM_NS, MAX_NS, BEGAN_NS, WORDS] = [0, 1, 2, 3, 4, 5, 6];

/** The one with more misses, or else more glitches, or else the longer wait. */
const isWorse = (a: StreamResult, b: StreamResult): boolean =>
  (a.missed - b.missed || a.glitches - b.glitches || a.maxMs - b.maxMs) > 0;

/** The figures of each group of streams, and of each stream. */
export class GroupStatistics {
  readonly groups: readonly MeasuredGroup[];
  private readonly counts: readonly GroupCounts[];
  /** By actor. */
  private readonly groupNumbers: Int16Array;
  private readonly words: Float64Array;
  private readonly measuresStartup: boolean;

  /** A start-up can be measured only of the plain viewer, which asks for its first block as it chooses its movie. */
  constructor(groups: readonly MeasuredGroup[], actorCount: number, measuresStartup: boolean) {
    this.groups = groups;
    this.measuresStartup = measuresStartup;
    this.counts = groups.map(() => new GroupCounts());
    this.groupNumbers = new Int16Array(actorCount).fill(-1);
    this.words = new Float64Array(WORDS * actorCount);
    for (const [number, { streams }] of groups.entries())
      for (const { index } of streams) {
        this.groupNumbers[index] = number;
        this.words[WORDS * index + BEGAN_NS] = -1;
      }
  }

  /** −1 for an actor that is no stream. */
  groupOf(actor: number): number {
    return this.groupNumbers[actor] ?? -1;
  }

  responsesOf(group: number): Histogram {
    return this.counts[group]!.response;
  }

  viewingBegan(actor: number, nowNs: number): void {
    this.words[WORDS * actor + BEGAN_NS] = nowNs;
  }

  /** For a stream's request. */
  requestEnded(request: RequestInfo, nowNs: number, isMissed: boolean): void {
    const { index } = addressOfPeer(request.client);
    const counts = this.counts[this.groupNumbers[index]!];
    if (counts === undefined) return;
    const { words } = this;
    const [at, responseNs] = [WORDS * index, nowNs - request.issuedNs];
    if (isMissed) words[at + MISSED]!++;
    if (request.hasFailed) return this.glitch(index);
    counts.response.record(responseNs);
    words[at + REQUESTS]!++;
    words[at + SUM_NS]! += responseNs;
    if (responseNs > words[at + MAX_NS]!) words[at + MAX_NS] = responseNs;
    if (request.block === 0 && this.measuresStartup && !request.isWrite && request.issuedNs === words[at + BEGAN_NS])
      counts.startup.record(Math.max(nowNs, request.deadlineNs) - request.issuedNs);
  }

  /** A deadline that was missed with no request to show for it. */
  missed(actor: number): void {
    this.words[WORDS * actor + MISSED]!++;
  }

  glitch(actor: number): void {
    this.words[WORDS * actor + GLITCHES]!++;
  }

  /** `isOverdue` and `isStalled` say which of the requests in flight, and which streams, count already. */
  results(
    inFlight: readonly RequestInfo[],
    nowNs: number,
    isOverdue: (request: RequestInfo) => boolean,
    isStalled: (actor: number) => boolean,
  ): { groups: GroupResult[]; worstStream: StreamResult | null; fairness: number | null } {
    const overdue = new Map<number, number>();
    const oldestNs = this.groups.map(() => nowNs);
    for (const request of inFlight) {
      const { index } = addressOfPeer(request.client);
      const group = this.groupOf(index);
      if (group < 0) continue;
      if (isOverdue(request)) overdue.set(index, (overdue.get(index) ?? 0) + 1);
      oldestNs[group] = Math.min(oldestNs[group]!, request.issuedNs);
    }
    let worstStream: StreamResult | null = null;
    const means: number[] = [];
    const groups = this.groups.map(({ name, streams }, number): GroupResult => {
      const total = { missed: 0, glitches: 0 };
      for (const { id, index } of streams) {
        const stream = this.streamResult(id, name, index, overdue.get(index) ?? 0, isStalled(index));
        total.missed += stream.missed;
        total.glitches += stream.glitches;
        if (stream.requests > 0) means.push(stream.meanMs);
        if (stream.requests + stream.missed > 0 && (worstStream === null || isWorse(stream, worstStream)))
          worstStream = stream;
      }
      const { response, startup } = this.counts[number]!;
      return {
        name,
        requests: response.count,
        ...total,
        responseMs: response.spread(),
        startupMs: startup.count === 0 ? null : startup.spread(),
        oldestWaitMs: (nowNs - oldestNs[number]!) / NS_PER_MS,
      };
    });
    return { groups, worstStream, fairness: jainIndex(means) };
  }

  private streamResult(
    stream: string,
    group: string,
    actor: number,
    overdue: number,
    isStalled: boolean,
  ): StreamResult {
    const { words } = this;
    const at = WORDS * actor;
    const requests = words[at + REQUESTS]!;
    return {
      stream,
      group,
      requests,
      missed: words[at + MISSED]! + overdue,
      glitches: words[at + GLITCHES]! + Number(isStalled),
      meanMs: requests === 0 ? 0 : Math.round(words[at + SUM_NS]! / requests) / NS_PER_MS,
      maxMs: words[at + MAX_NS]! / NS_PER_MS,
    };
  }
}

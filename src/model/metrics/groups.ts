import { NS_PER_MS } from '../../common/units.ts';
import { addressOfPeer } from '../actors/actors.ts';
import type { RequestInfo } from '../io/request.ts';
import { Histogram } from './histogram.ts';
import type { GroupResult } from './measurements.ts';

/** A group of streams, with the index of each one's address. */
export interface MeasuredGroup {
  readonly name: string;
  readonly actors: readonly number[];
}

class GroupCounts {
  missed = 0;
  glitches = 0;
  readonly response = new Histogram();
}

/** The figures of each group of streams. */
export class GroupStatistics {
  private readonly groups: readonly MeasuredGroup[];
  private readonly counts: readonly GroupCounts[];
  /** By actor. */
  private readonly groupNumbers: Int16Array;

  constructor(groups: readonly MeasuredGroup[], actorCount: number) {
    this.groups = groups;
    this.counts = groups.map(() => new GroupCounts());
    this.groupNumbers = new Int16Array(actorCount).fill(-1);
    for (const [number, { actors }] of groups.entries()) for (const actor of actors) this.groupNumbers[actor] = number;
  }

  /** For a stream's request. */
  requestEnded({ client, hasFailed }: RequestInfo, responseNs: number, isMissed: boolean): void {
    const counts = this.counts[this.groupNumbers[addressOfPeer(client).index]!]!;
    if (isMissed) counts.missed++;
    if (hasFailed) counts.glitches++;
    else counts.response.record(responseNs);
  }

  glitch(actor: number): void {
    this.counts[this.groupNumbers[actor]!]!.glitches++;
  }

  /** `isOverdue` and `isStalled` say which of the requests in flight, and which streams, count already. */
  results(
    inFlight: readonly RequestInfo[],
    nowNs: number,
    isOverdue: (request: RequestInfo) => boolean,
    isStalled: (actor: number) => boolean,
  ): GroupResult[] {
    const open = this.groups.map(() => ({ overdue: 0, sinceNs: nowNs }));
    for (const request of inFlight) {
      const own = open[this.groupNumbers[addressOfPeer(request.client).index] ?? -1];
      if (own === undefined) continue;
      own.overdue += Number(isOverdue(request));
      own.sinceNs = Math.min(own.sinceNs, request.issuedNs);
    }
    return this.groups.map(({ name, actors }, number) => {
      const { missed, glitches, response } = this.counts[number]!;
      return {
        name,
        requests: response.count,
        missed: missed + open[number]!.overdue,
        glitches: glitches + actors.filter(isStalled).length,
        responseMs: response.spread(),
        oldestWaitMs: (nowNs - open[number]!.sinceNs) / NS_PER_MS,
      };
    });
  }
}

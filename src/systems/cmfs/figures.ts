import type { ServiceClass } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import { Histogram } from '../../model/metrics/histogram.ts';
import type { Session } from './session.ts';

export const SLACK_MARKS_MS = [250, 500, 1000, 1500, 2000, 2500, 3000, 4000, 5000, 7500, 10_000] as const;
const MAX_LISTED_SESSIONS = 200;

class ClassCounts {
  bytes = 0;
  gateClosings = 0;
  readonly wait = new Histogram();
}

/** The counts of the whole server. Start-up times count from time 0, and the rest from the end of the warm-up. */
export class Figures {
  readonly classes = { interactive: new ClassCounts(), background: new ClassCounts() };
  readonly startup = new Histogram();
  /** The first to start. */
  readonly sessions: Session[] = [];
  readonly counts = { starvations: 0, retries: 0, undefinedBlocks: 0, sessionBytes: 0, discardedBytes: 0 };
  readonly time: Clock;
  readonly warmupNs: number;

  constructor(time: Clock, warmupNs: number) {
    this.time = time;
    this.warmupNs = warmupNs;
  }

  get isWarm(): boolean {
    return this.time.nowNs >= this.warmupNs;
  }

  count(name: keyof Figures['counts'], by = 1): void {
    if (this.isWarm) this.counts[name] += by;
  }

  gateShut(serviceClass: ServiceClass): void {
    if (this.isWarm) this.classes[serviceClass].gateClosings++;
  }

  operationBegan(serviceClass: ServiceClass, { issuedNs, bytes }: DiskRequest): void {
    if (!this.isWarm) return;
    this.classes[serviceClass].wait.record(this.time.nowNs - issuedNs);
    this.classes[serviceClass].bytes += bytes;
  }
}

/** One disk's slack, as it is measured between operations. While there is no session it is infinite, and left out. */
export class DiskFigures {
  leastSlackNs = Infinity;
  /** When each of SLACK_MARKS_MS was first reached. */
  readonly reachedNs: number[] = [];
  /** Time and slack: the first measurement of each interval. */
  readonly series: (readonly [number, number])[] = [];
  /** The integral of slack over time, and that time. */
  slackArea = 0;
  spanNs = 0;
  private lastNs = 0;
  private lastSlackNs = Infinity;
  private nextSampleNs: number;
  private readonly server: Figures;
  private readonly intervalNs: number;

  /** An infinite interval keeps no series. */
  constructor(server: Figures, intervalNs: number) {
    this.server = server;
    this.intervalNs = intervalNs;
    this.nextSampleNs = intervalNs === Infinity ? Infinity : 0;
  }

  slackMeasured(slackNs: number): void {
    const { nowNs } = this.server.time;
    if (slackNs < Infinity) {
      while (slackNs >= (SLACK_MARKS_MS[this.reachedNs.length] ?? Infinity) * NS_PER_MS) this.reachedNs.push(nowNs);
      if (nowNs >= this.nextSampleNs) {
        this.series.push([nowNs, slackNs]);
        this.nextSampleNs = (Math.floor(nowNs / this.intervalNs) + 1) * this.intervalNs;
      }
      if (this.server.isWarm) this.account(slackNs, nowNs - Math.max(this.lastNs, this.server.warmupNs));
    }
    this.lastNs = nowNs;
    this.lastSlackNs = slackNs;
  }

  sessionStarted(session: Session): void {
    const { startup, sessions, time } = this.server;
    startup.record(time.nowNs - session.askedNs);
    if (sessions.length < MAX_LISTED_SESSIONS) sessions.push(session);
  }

  moved({ demand }: Session, blocks: number, unfitting: number, areUndefined: boolean): void {
    if (areUndefined) return this.server.count('undefinedBlocks', blocks);
    this.server.count('sessionBytes', blocks * demand.blockBytes);
    if (unfitting > 0) this.discarded(unfitting * demand.blockBytes);
  }

  discarded(bytes: number): void {
    this.server.count('discardedBytes', bytes);
  }

  private account(slackNs: number, elapsedNs: number): void {
    this.leastSlackNs = Math.min(this.leastSlackNs, slackNs);
    if (this.lastSlackNs === Infinity) return;
    this.slackArea += (elapsedNs * (slackNs + this.lastSlackNs)) / 2;
    this.spanNs += elapsedNs;
  }
}

import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { isMiss, type TrackedRequest } from '../io/request.ts';
import type { Queued } from '../policies/policy.ts';
import { Histogram, type Spread } from './histogram.ts';

export interface TrafficResult {
  /** Those that were served. */
  readonly requests: number;
  readonly failed: number;

  readonly bytes: number;
  readonly responseMs: Spread;
}

export interface DiskResult {
  readonly channel: number;
  /** The SCSI id. */
  readonly id: number;
  readonly requests: number;
  readonly missed: number;
  /** In cylinders, from each access to the next. */
  readonly armTravel: number;
  readonly utilization: number;
  readonly busWaitMs: Spread;
}

/** A request that the scenario named. Its `endedMs` is null while it is unfinished. */
export interface NamedResult {
  readonly name: string;
  readonly id: number;
  readonly cylinder: number;
  readonly issuedMs: number;
  readonly deadlineMs: number | null;
  readonly endedMs: number | null;
  readonly outcome: 'served' | 'late' | 'failed' | 'unfinished';
}

export interface Measurements {
  readonly realtime: TrafficResult & { readonly missed: number };
  readonly bestEffort: TrafficResult;
  readonly backlog: number;
  readonly viewers: {
    readonly viewings: number;
    readonly turnedAway: number;
    readonly glitches: number;
    readonly stalledMs: number;
  };
  readonly disks: readonly DiskResult[];
  readonly channels: readonly { readonly utilization: number }[];
  /** In the order they ended, warm-up or not. */
  readonly named: readonly NamedResult[];
}

/** Where an actor sits: `index` is that of its address. */
export interface Site {
  readonly buses: readonly number[];
  readonly disks: readonly { readonly channel: number; readonly id: number; readonly mechanism: number }[];
  readonly actors: number;
  readonly startCylinder: number;
}

function namedResult(request: TrackedRequest, endedNs: number | null, outcome: NamedResult['outcome']): NamedResult {
  const { name = '', id, cylinder, issuedNs, deadlineNs } = request;
  const deadlineMs = deadlineNs === Infinity ? null : deadlineNs / NS_PER_MS;
  return {
    name,
    id,
    cylinder,
    issuedMs: issuedNs / NS_PER_MS,
    deadlineMs,
    endedMs: endedNs && endedNs / NS_PER_MS,
    outcome,
  };
}

class Traffic {
  failed = 0;

  bytes = 0;
  readonly response = new Histogram();

  result(): TrafficResult {
    return {
      requests: this.response.count,
      failed: this.failed,
      bytes: this.bytes,
      responseMs: this.response.spread(),
    };
  }
}

class DiskCounts {
  requests = 0;
  late = 0;
  armTravel = 0;
  cylinder: number | undefined = undefined;

  readonly busWait = new Histogram();
}

/** The figures of a run, in memory that does not grow with its length. Whatever ends in the warm-up is left out. */
export class Statistics {
  private readonly clock: Clock;
  private readonly warmupNs: number;
  private readonly site: Site;
  private readonly realtime = new Traffic();
  private readonly bestEffort = new Traffic();
  private readonly disks: readonly DiskCounts[];
  /** By actor: when its present spell of work or of stalling began, or NaN; and the length of its past spells of work. */
  private readonly busySinceNs: Float64Array;
  private readonly stalledSinceNs: Float64Array;
  private readonly busyNs: Float64Array;
  private readonly named: NamedResult[] = [];
  private viewings = 0;
  private refusals = 0;
  private glitches = 0;
  private stalledNs = 0;

  constructor(clock: Clock, warmupNs: number, site: Site) {
    this.clock = clock;
    this.warmupNs = warmupNs;
    this.site = site;
    this.disks = site.disks.map(() => new DiskCounts());
    this.busySinceNs = new Float64Array(site.actors).fill(NaN);
    this.stalledSinceNs = new Float64Array(site.actors).fill(NaN);
    this.busyNs = new Float64Array(site.actors);
  }

  busy(actor: number): void {
    if (Number.isNaN(this.busySinceNs[actor])) this.busySinceNs[actor] = this.clock.nowNs;
  }

  idle(actor: number): void {
    this.busyNs[actor]! += this.measuredSince(this.busySinceNs[actor]!);
    this.busySinceNs[actor] = NaN;
  }

  transferReady(request: TrackedRequest): void {
    request.readyNs = this.clock.nowNs;
  }

  transferWon(request: TrackedRequest): void {
    if (this.isWarm) this.disks[request.diskIndex]!.busWait.record(this.clock.nowNs - request.readyNs);
  }

  ended(request: TrackedRequest, hasFailed: boolean): void {
    const { nowNs } = this.clock;
    const isMissed = isMiss(request, nowNs, hasFailed);
    if (request.name !== undefined)
      this.named.push(namedResult(request, nowNs, hasFailed ? 'failed' : isMissed ? 'late' : 'served'));
    const { traced } = request;
    traced?.endPiece(hasFailed);
    if (!this.isWarm) return;
    const traffic = request.deadlineNs === Infinity ? this.bestEffort : this.realtime;
    const disk = this.disks[request.diskIndex]!;
    if (isMissed) disk.late++;
    if (!hasFailed) disk.requests++;
    if (traced?.hasEnded === false) return;
    if (traced?.hasFailed ?? hasFailed) {
      traffic.failed++;
      if (request.block >= 0) this.glitches++;
      return;
    }
    traffic.bytes += (traced ?? request).bytes;
    traffic.response.record(nowNs - request.issuedNs);
  }

  accessBegan({ diskIndex, cylinder, via }: TrackedRequest & Pick<Queued, 'via'>): void {
    const disk = this.disks[diskIndex]!;
    if (via !== undefined) for (const stop of via) this.moveArm(disk, stop);
    this.moveArm(disk, cylinder);
  }

  private moveArm(disk: DiskCounts, cylinder: number): void {
    if (this.isWarm) disk.armTravel += Math.abs(cylinder - (disk.cylinder ?? this.site.startCylinder));
    disk.cylinder = cylinder;
  }

  turnedAway(): void {
    if (this.isWarm) this.refusals++;
  }

  viewingBegan(): void {
    if (this.isWarm) this.viewings++;
  }

  stalled(actor: number): void {
    this.stalledSinceNs[actor] = this.clock.nowNs;
  }

  resumed(actor: number): void {
    const stallNs = this.measuredSince(this.stalledSinceNs[actor]!);
    this.stalledSinceNs[actor] = NaN;
    this.stalledNs += stallNs;
    if (stallNs > 0) this.glitches++;
  }

  missed(diskIndex: number): void {
    if (this.isWarm) this.disks[diskIndex]!.late++;
  }

  skipped(): void {
    if (this.isWarm) this.glitches++;
  }

  /** The figures so far. Reading them changes nothing. */
  measurements(inFlight: readonly TrackedRequest[]): Measurements {
    const missed = this.disks.map(({ late }) => late);
    for (const { deadlineNs, diskIndex } of inFlight)
      if (this.isWarm && deadlineNs < this.clock.nowNs) missed[diskIndex]!++;
    const openStalls = this.stalledSinceNs.map((since) => this.measuredSince(since)).filter((stallNs) => stallNs > 0);
    const { requests, failed, bytes, responseMs } = this.realtime.result();
    return {
      realtime: { requests, missed: missed.reduce((sum, count) => sum + count, 0), failed, bytes, responseMs },
      bestEffort: this.bestEffort.result(),
      backlog: inFlight.length,
      viewers: {
        viewings: this.viewings,
        turnedAway: this.refusals,

        glitches: this.glitches + openStalls.length,
        stalledMs: openStalls.reduce((sum, stallNs) => sum + stallNs, this.stalledNs) / NS_PER_MS,
      },
      disks: this.site.disks.map(({ channel, id, mechanism }, index) => ({
        channel,
        id,
        requests: this.disks[index]!.requests,
        missed: missed[index]!,
        armTravel: this.disks[index]!.armTravel,

        utilization: this.utilization(mechanism),
        busWaitMs: this.disks[index]!.busWait.spread(),
      })),
      channels: this.site.buses.map((bus) => ({ utilization: this.utilization(bus) })),
      named: [
        ...this.named,
        ...inFlight
          .filter(({ name }) => name !== undefined)
          .sort((a, b) => a.id - b.id)
          .map((request) => namedResult(request, null, 'unfinished')),
      ],
    };
  }

  private get isWarm(): boolean {
    return this.clock.nowNs >= this.warmupNs;
  }

  /** The time from `sinceNs` to now that lies past the warm-up; 0 for NaN. */
  private measuredSince(sinceNs: number): number {
    const spanNs = this.clock.nowNs - Math.max(sinceNs, this.warmupNs);
    return spanNs > 0 ? spanNs : 0;
  }

  private utilization(actor: number): number {
    const busyNs = this.busyNs[actor]! + this.measuredSince(this.busySinceNs[actor]!);
    return busyNs === 0 ? 0 : busyNs / this.measuredSince(0);
  }
}

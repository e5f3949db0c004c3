import { sumOf } from '../../common/sums.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { Disk } from '../drives/disk.ts';
import { PURPOSES, type Operation, type Purpose } from '../io/operation.ts';
import { isMiss, type LogicalRequest } from '../io/request.ts';
import type { Queued } from '../policies/policy.ts';
import type { Counts } from './distribution.ts';
import { jainIndex } from './fairness.ts';
import { GroupStatistics, type MeasuredGroup } from './groups.ts';
import { Histogram } from './histogram.ts';
import type { Ledger } from './ledger.ts';
import type { Measurements, NamedResult, TrafficResult } from './measurements.ts';

/** The actors that are measured, each by the index of its address. */
export interface MeasuredActors {
  readonly count: number;
  readonly buses: readonly number[];
  /** By the index of the disk. */
  readonly mechanisms: readonly number[];
}

function namedResult(request: Operation, endedNs: number | null, outcome: NamedResult['outcome']): NamedResult {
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

  result(unfinished: number): TrafficResult {
    return {
      requests: this.response.count,
      failed: this.failed,
      unfinished,
      bytes: this.bytes,
      responseMs: this.response.spread(),
    };
  }
}

class DiskCounts {
  requests = 0;
  late = 0;
  /** Of them all together. */
  responseNs = 0;
  bytesRead = 0;
  bytesWritten = 0;
  armTravel = 0;
  cylinder: number;
  /** Those of `requests` that were not for a client. */
  otherWork: Map<Purpose, number> | undefined = undefined;
  readonly busWait = new Histogram();

  constructor(startCylinder: number) {
    this.cylinder = startCylinder;
  }

  byPurpose(): Record<Purpose, number> {
    const counts = Object.fromEntries(PURPOSES.map((purpose) => [purpose, this.otherWork?.get(purpose) ?? 0]));
    return { ...counts, client: this.requests - sumOf(Object.values(counts)) } as Record<Purpose, number>;
  }
}

/** The figures of a run, in memory that does not grow with its length. Whatever ends in the warm-up is left out. */
export class Statistics {
  groups = new GroupStatistics([], 0, false);
  private readonly clock: Clock;
  private readonly warmupNs: number;
  private readonly serverDisks: readonly Disk[];
  private readonly actors: MeasuredActors;
  private readonly realtime = new Traffic();
  private readonly bestEffort = new Traffic();
  private readonly disks: readonly DiskCounts[];
  /** By actor: when its present spell of work or of stalling began, or NaN; and the length of its past spells of work. */
  private readonly busySinceNs: Float64Array;
  private readonly stalledSinceNs: Float64Array;
  private readonly busyNs: Float64Array;
  private readonly named: NamedResult[] = [];

  /** Logical requests that were late or failed, and blocks that were given up. */
  private misses = 0;
  private viewings = 0;
  private refusals = 0;
  private glitches = 0;
  private stalledNs = 0;

  constructor(clock: Clock, warmupNs: number, disks: readonly Disk[], actors: MeasuredActors) {
    this.clock = clock;
    this.warmupNs = warmupNs;
    this.serverDisks = disks;
    this.actors = actors;
    this.disks = disks.map(({ startCylinder }) => new DiskCounts(startCylinder));
    this.busySinceNs = new Float64Array(actors.count).fill(NaN);
    this.stalledSinceNs = new Float64Array(actors.count).fill(NaN);
    this.busyNs = new Float64Array(actors.count);
  }

  measureGroups(groups: readonly MeasuredGroup[], measuresStartup: boolean): void {
    this.groups = new GroupStatistics(groups, this.actors.count, measuresStartup);
  }

  responses(): { realtime: Counts; bestEffort: Counts } {
    return { realtime: this.realtime.response.counts(), bestEffort: this.bestEffort.response.counts() };
  }

  busy(actor: number): void {
    if (Number.isNaN(this.busySinceNs[actor])) this.busySinceNs[actor] = this.clock.nowNs;
  }

  idle(actor: number): void {
    this.busyNs[actor]! += this.measuredSince(this.busySinceNs[actor]!);
    this.busySinceNs[actor] = NaN;
  }

  transferReady(request: Operation): void {
    request.readyNs = this.clock.nowNs;
  }

  transferWon(request: Operation): void {
    if (this.isWarm) this.disks[request.diskIndex]!.busWait.record(this.clock.nowNs - request.readyNs);
  }

  operationEnded(operation: Operation, hasFailed: boolean): void {
    const { nowNs } = this.clock;
    const { purpose } = operation;
    const isMissed = isMiss(operation, nowNs, hasFailed);
    // A named request names its disk too, so it is one operation.
    if (operation.name !== undefined)
      this.named.push(namedResult(operation, nowNs, hasFailed ? 'failed' : isMissed ? 'late' : 'served'));
    if (!this.isWarm) return;
    const disk = this.disks[operation.diskIndex]!;
    if (isMissed) disk.late++;
    if (hasFailed) return;
    disk.requests++;
    disk.responseNs += nowNs - operation.issuedNs;
    if (operation.isWrite) disk.bytesWritten += operation.bytes;
    else disk.bytesRead += operation.bytes;
    if (purpose !== 'client') (disk.otherWork ??= new Map()).set(purpose, (disk.otherWork.get(purpose) ?? 0) + 1);
  }

  requestEnded(request: LogicalRequest): void {
    if (!this.isWarm) return;
    const { nowNs } = this.clock;
    const traffic = request.deadlineNs === Infinity ? this.bestEffort : this.realtime;
    const isMissed = isMiss(request, nowNs, request.hasFailed);
    if (isMissed) this.misses++;
    if (request.block >= 0) this.groups.requestEnded(request, nowNs, isMissed);
    if (request.hasFailed) {
      traffic.failed++;
      if (request.block >= 0) this.glitches++;
      return;
    }
    traffic.bytes += request.bytes;
    traffic.response.record(nowNs - request.issuedNs);
  }

  accessBegan({ diskIndex, cylinder, via }: Operation & Pick<Queued, 'via'>): void {
    const disk = this.disks[diskIndex]!;
    if (via !== undefined) for (const stop of via) this.moveArm(disk, stop);
    this.moveArm(disk, cylinder);
  }

  private moveArm(disk: DiskCounts, cylinder: number): void {
    if (this.isWarm) disk.armTravel += Math.abs(cylinder - disk.cylinder);
    disk.cylinder = cylinder;
  }

  turnedAway(): void {
    if (this.isWarm) this.refusals++;
  }

  viewingBegan(actor: number): void {
    this.groups.viewingBegan(actor, this.clock.nowNs);
    if (this.isWarm) this.viewings++;
  }

  stalled(actor: number): void {
    this.stalledSinceNs[actor] = this.clock.nowNs;
  }

  resumed(actor: number): void {
    const stallNs = this.measuredSince(this.stalledSinceNs[actor]!);
    this.stalledSinceNs[actor] = NaN;
    this.stalledNs += stallNs;
    if (stallNs > 0) this.glitch(actor);
  }

  missed(diskIndex: number, actor: number): void {
    if (!this.isWarm) return;
    this.groups.missed(actor);
    this.disks[diskIndex]!.late++;
    this.misses++;
  }

  skipped(actor: number): void {
    if (this.isWarm) this.glitch(actor);
  }

  private glitch(actor: number): void {
    this.glitches++;
    this.groups.glitch(actor);
  }

  /** The figures so far. Reading them changes nothing. */
  measurements(ledger: Ledger): Measurements {
    const { operations, requests: inFlight } = ledger;
    const missedOn = this.disks.map(({ late }) => late);
    for (const { diskIndex } of this.overdue(operations)) missedOn[diskIndex]!++;
    const missed = this.misses + this.overdue(inFlight).length;
    const hasOtherWork = this.disks.some(({ otherWork }) => otherWork !== undefined);
    const openStalls = this.stalledSinceNs.map((since) => this.measuredSince(since)).filter((stallNs) => stallNs > 0);
    const withDeadlines = inFlight.filter(({ deadlineNs }) => deadlineNs < Infinity).length;
    const { requests, ...realtime } = this.realtime.result(withDeadlines);
    const { groups, worstStream, fairness } = this.groups.results(
      inFlight,
      this.clock.nowNs,
      (request) => this.isOverdue(request),
      (actor) => this.measuredSince(this.stalledSinceNs[actor]!) > 0,
    );
    return {
      realtime: { requests, missed, ...realtime },
      bestEffort: this.bestEffort.result(inFlight.length - withDeadlines),
      backlog: operations.length,
      viewers: {
        viewings: this.viewings,
        turnedAway: this.refusals,
        glitches: this.glitches + openStalls.length,
        stalledMs: openStalls.reduce((sum, stallNs) => sum + stallNs, this.stalledNs) / NS_PER_MS,
      },
      groups,
      worstStream,
      fairness: {
        disks: jainIndex(
          this.disks.flatMap(({ requests: count, responseNs }) => (count === 0 ? [] : responseNs / count)),
        ),
        streams: fairness,
      },
      disks: this.serverDisks.map(({ channel, id, name, index }) => ({
        channel,
        id,
        drive: name,
        requests: this.disks[index]!.requests,
        ...(hasOtherWork && { byPurpose: this.disks[index]!.byPurpose() }),
        missed: missedOn[index]!,
        bytesRead: this.disks[index]!.bytesRead,
        bytesWritten: this.disks[index]!.bytesWritten,
        armTravel: this.disks[index]!.armTravel,
        utilization: this.utilization(this.actors.mechanisms[index]!),
        busWaitMs: this.disks[index]!.busWait.spread(),
      })),
      channels: this.actors.buses.map((bus) => ({ utilization: this.utilization(bus) })),
      named: [
        ...this.named,
        ...operations
          .filter(({ name }) => name !== undefined)
          .sort((a, b) => a.id - b.id)
          .map((request) => namedResult(request, null, 'unfinished')),
      ],
    };
  }

  private overdue<Item extends { readonly deadlineNs: number }>(inFlight: readonly Item[]): Item[] {
    return inFlight.filter((item) => this.isOverdue(item));
  }

  private isOverdue({ deadlineNs }: { readonly deadlineNs: number }): boolean {
    return this.isWarm && deadlineNs < this.clock.nowNs;
  }

  private get isWarm(): boolean {
    return this.clock.nowNs >= this.warmupNs;
  }

  /** The time from `sinceNs` to now that lies past the warm-up; 0 for NaN. */
  private measuredSince(sinceNs: number): number {
    const spanNs = this.clock.nowNs - Math.max(sinceNs, this.warmupNs);
    return spanNs > 0 ? spanNs : 0;
  }

  utilization(actor: number): number {
    const busyNs = this.busyNs[actor]! + this.measuredSince(this.busySinceNs[actor]!);
    return busyNs === 0 ? 0 : busyNs / this.measuredSince(0);
  }
}

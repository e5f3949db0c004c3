import type { PrefetchQueue } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import { SortedRequests } from '../../model/policies/sorted-requests.ts';
import { NONE } from './admission/blocks.ts';
import type { BlockSchedule } from './block-schedule.ts';
import type { Config } from './config.ts';
import type { IoTimes } from './io-times.ts';

export const SHOWN_BLOCKS = 4;

/** An operation carries its planned time from the prefetcher to the scheduler, and on to an inline drive's mechanism. */
export interface PlannedOperation extends DiskRequest {
  readonly plannedNs: number;
}

export const withPlannedTime = (operation: DiskRequest, plannedNs: number): PlannedOperation =>
  Object.assign(operation, { plannedNs });

export class DiskQueue implements PrefetchQueue {
  private readonly disk: number;
  private readonly blocks: BlockSchedule;
  private readonly clock: Clock;
  private readonly ioTimes: IoTimes;
  private readonly plannedNs: ReturnType<IoTimes['planner']>;
  /** The prefetcher's reads, oldest first. One waits only if the one before overruns. */
  private readonly waitingReads: DiskRequest[] = [];
  private readonly bestEffort = SortedRequests.byDeadline();
  /** For the best-effort request that is next. */
  private quote: { readonly request: DiskRequest; readonly ioNs: number } | undefined;

  constructor(disk: number, blocks: BlockSchedule, { ioTimes, server }: Config, clock: Clock) {
    this.disk = disk;
    this.blocks = blocks;
    this.clock = clock;
    this.ioTimes = ioTimes[disk]!;
    this.plannedNs = this.ioTimes.planner(randomStream(server.settings.seed, `io:${disk}`));
  }

  get size(): number {
    return this.waitingReads.length + this.bestEffort.size;
  }

  get reads(): number {
    return this.waitingReads.length;
  }

  add(request: DiskRequest): void {
    if (request.block >= 0) return void this.waitingReads.push(request);
    this.ioTimes.check(request.bytes, request.isWrite);
    this.bestEffort.add(request);
  }

  nextRead(): DiskRequest {
    return this.waitingReads.shift()!;
  }

  measureGap(): void {
    this.blocks.pushBack();
    const request = this.bestEffort.first() as DiskRequest;
    if (this.quote?.request !== request) this.quote = { request, ioNs: this.plannedNs(request.bytes, request.isWrite) };
  }

  /** For a chart that does not call `measureGap` itself. */
  prepareFor(member: PropertyKey): void {
    if (member === 'slackNs') this.blocks.pushBack();
    if (member === 'bestEffortNs' || member === 'nextBestEffort' || member === 'untilSlackChangesNs') this.measureGap();
  }

  bestEffortNs(): number {
    return this.quote!.ioNs;
  }

  nextBestEffort(): DiskRequest {
    const { request, ioNs } = this.quote!;
    this.bestEffort.remove(request);
    this.blocks.busyUntilNs[this.disk] = this.clock.nowNs + ioNs;
    return withPlannedTime(request, ioNs);
  }

  /** As of the last push-back. */
  slackNs(): number {
    const { blocks } = this;
    const id = blocks.waiting.first[this.disk]!;
    return id === NONE ? Infinity : blocks.startNs(id) - this.clock.nowNs;
  }

  untilSlackChangesNs(): number {
    const slackNs = this.slackNs();
    // GREED-EDF lets a start pass while it waits for a buffer, and nothing says for how long.
    return slackNs >= 0 ? slackNs + 1 : Math.max(NS_PER_MS, this.quote!.ioNs);
  }

  end(): void {
    if (this.waitingReads.length === 0) this.blocks.busyUntilNs[this.disk] = this.clock.nowNs;
  }

  describe(): string[] {
    const { blocks } = this;
    blocks.pushBack();
    return blocks.waiting.members(this.disk, SHOWN_BLOCKS).map((id) => blocks.describe(id));
  }
}

import type { PrefetchQueue } from '../../../machines/index.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { randomStream } from '../../kernel/random.ts';
import type { DiskRequest } from '../../model/io/request.ts';
import { SortedRequests } from '../../model/policies/sorted-requests.ts';
import { NONE } from './admission/blocks.ts';
import type { BlockSchedule } from './block-schedule.ts';
import type { IoTimes } from './io-times.ts';
import type { Config } from './setting.ts';

export const SHOWN_BLOCKS = 4;

export class DiskQueue implements PrefetchQueue {
  /** On an inline drive, the service time of the request at the disk. */
  drawnNs = 0;
  private readonly disk: number;
  private readonly blocks: BlockSchedule;
  private readonly clock: Clock;
  private readonly ioTimes: IoTimes;
  private readonly plannedNs: ReturnType<IoTimes['planner']>;
  /** The prefetcher's reads and their planned times, oldest first. One waits only if the one before overruns. */
  private readonly waitingReads: DiskRequest[] = [];
  private readonly readTimesNs: number[] = [];
  private readonly bestEffort = SortedRequests.byDeadline();
  /** For the best-effort request that is next. */
  private quote: { readonly request: DiskRequest; readonly ioNs: number } | undefined;

  constructor(disk: number, blocks: BlockSchedule, { ioTimes, plan }: Config, clock: Clock) {
    this.disk = disk;
    this.blocks = blocks;
    this.clock = clock;
    this.ioTimes = ioTimes;
    this.plannedNs = ioTimes.planner(randomStream(plan.settings.seed, `io:${disk}`));
  }

  get size(): number {
    return this.waitingReads.length + this.bestEffort.size;
  }

  get reads(): number {
    return this.waitingReads.length;
  }

  /** The prefetcher is about to send a read that takes this long. */
  expect(ioNs: number): void {
    this.readTimesNs.push(ioNs);
    this.blocks.busyUntilNs[this.disk] = this.clock.nowNs + ioNs;
  }

  add(request: DiskRequest): void {
    if (request.block >= 0) return void this.waitingReads.push(request);
    this.ioTimes.check(request.bytes, request.isWrite);
    this.bestEffort.add(request);
  }

  nextRead(): DiskRequest {
    return this.begin(this.waitingReads.shift()!, this.readTimesNs.shift()!);
  }

  bestEffortNs(): number {
    const request = this.bestEffort.first() as DiskRequest;
    if (this.quote?.request !== request) this.quote = { request, ioNs: this.plannedNs(request.bytes, request.isWrite) };
    return this.quote.ioNs;
  }

  nextBestEffort(): DiskRequest {
    const { request, ioNs } = this.quote!;
    this.bestEffort.remove(request);
    this.blocks.busyUntilNs[this.disk] = this.clock.nowNs + ioNs;
    return this.begin(request, ioNs);
  }

  slackNs(): number {
    const { blocks } = this;
    blocks.pushBack();
    const id = blocks.waiting.first[this.disk]!;
    return id === NONE ? Infinity : blocks.startNs(id) - this.clock.nowNs;
  }

  untilSlackChangesNs(): number {
    const slackNs = this.slackNs();
    // GREED-EDF lets a start pass while it waits for a buffer, and nothing says for how long.
    return slackNs >= 0 ? slackNs + 1 : Math.max(NS_PER_MS, this.quote!.ioNs);
  }

  end(): void {
    if (this.readTimesNs.length === 0) this.blocks.busyUntilNs[this.disk] = this.clock.nowNs;
  }

  describe(): string[] {
    const { blocks } = this;
    blocks.pushBack();
    return blocks.waiting.members(this.disk, SHOWN_BLOCKS).map((id) => blocks.describe(id));
  }

  private begin(request: DiskRequest, ioNs: number): DiskRequest {
    if (this.ioTimes.areDrawn) this.drawnNs = this.ioTimes.drawnNs(ioNs, request.bytes, request.isWrite);
    return request;
  }
}

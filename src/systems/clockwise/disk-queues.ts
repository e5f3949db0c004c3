import type { DeadlineQueues, Peer, Request } from '../../../machines/index.ts';
import { SortedQueue } from '../../common/sorted-queue.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { DiskRequest } from '../../model/io/request.ts';
import type { Costs } from './costs.ts';
import type { DiskFigures } from './figures.ts';
import type { TaskSet } from './task-set.ts';

/** A task on one disk: a stream's, or the periodic server's. */
export interface DiskTask {
  readonly costNs: number;
  readonly periodNs: number;
  /** The earliest time of its next release, which is also the deadline of its last. */
  nextReleaseNs: number;
  /** Its client while it is open, and its unfinished requests. The task leaves the set when the last is gone. */
  holders: number;
}

export interface QueuedRequest {
  /** Null for a turn of the periodic server. */
  readonly request: DiskRequest | null;
  readonly task: DiskTask | undefined;
  readonly costNs: number;
  readonly releaseNs: number;
  readonly deadlineNs: number;
  /** An early request stands in two lines. This says which may still hand it out. */
  isBestEffort: boolean;
  isEarly: boolean;
}

interface DiskParts {
  readonly clock: Clock;
  readonly costs: Costs;
  readonly tasks: TaskSet;
  readonly figures: DiskFigures;
  readonly server: { readonly costNs: number; readonly periodNs: number } | undefined;
  readonly lendsSlack: boolean;
}

/** The arithmetic behind one disk's scheduler. */
export class DiskQueues implements DeadlineQueues {
  size = 0;
  readonly parts: DiskParts;
  readonly released = new SortedQueue<QueuedRequest>((queued) => queued.deadlineNs);
  readonly bestEffort = new SortedQueue<QueuedRequest>();
  private readonly early = new SortedQueue<QueuedRequest>((queued) => queued.releaseNs);
  private readonly diskTasks = new Map<Peer, DiskTask>();
  private readonly newcomers = new Set<Peer>();
  private readonly server: DiskTask | undefined;
  private isServerReleased = false;
  private current: QueuedRequest | undefined;
  private takenNs = 0;
  private freedNs = -1;

  constructor(parts: DiskParts) {
    this.parts = parts;
    this.server = parts.server && { ...parts.server, nextReleaseNs: 0, holders: 1 };
    if (this.server) parts.tasks.change(this.server, 1);
  }

  open(client: Peer, costNs: number, periodNs: number): DiskTask {
    const task = { costNs, periodNs, nextReleaseNs: 0, holders: 1 };
    this.parts.tasks.change(task, 1);
    this.diskTasks.set(client, task);
    this.newcomers.add(client);
    return task;
  }

  close(client: Peer): void {
    this.letGo(this.diskTasks.get(client)!);
    this.diskTasks.delete(client);
    this.newcomers.delete(client);
  }

  add(request: DiskRequest): void {
    const { nowNs } = this.parts.clock;
    const task = this.diskTasks.get(request.client);
    const costNs = task?.costNs ?? this.parts.costs.anywhereNs(request.bytes, request.isWrite);
    const releaseNs = task ? Math.max(nowNs, task.nextReleaseNs) : Infinity;
    const deadlineNs = task ? (task.nextReleaseNs = releaseNs + task.periodNs) : Infinity;
    const isBestEffort = releaseNs > nowNs;
    const queued = { request, task, costNs, releaseNs, deadlineNs, isBestEffort, isEarly: isBestEffort && !!task };
    if (task) task.holders++;
    (isBestEffort ? this.bestEffort : this.released).add(queued);
    if (queued.isEarly) this.early.add(queued);
    this.size++;
  }

  releaseDue(): void {
    const { nowNs } = this.parts.clock;
    for (let queued = this.firstEarly; queued !== undefined && queued.releaseNs <= nowNs; queued = this.firstEarly) {
      queued.isEarly = queued.isBestEffort = false;
      this.released.add(queued);
    }
    if (this.serverReleaseNs > nowNs) return;
    // A release that fell while the disk was busy counts from when it fell: no choice was made in between.
    const task = this.server!;
    const sinceNs = this.freedNs === nowNs ? this.takenNs : nowNs;
    const releaseNs = Math.max(task.nextReleaseNs, sinceNs, this.firstBestEffort!.request!.issuedNs);
    const deadlineNs = (task.nextReleaseNs = releaseNs + task.periodNs);
    const { costNs } = task;
    this.released.add({ request: null, task, costNs, releaseNs, deadlineNs, isBestEffort: false, isEarly: false });
    this.isServerReleased = true;
  }

  get hasReleased(): boolean {
    return this.released.length > 0;
  }

  get timeToReleaseNs(): number {
    return Math.min(this.firstEarly?.releaseNs ?? Infinity, this.serverReleaseNs) - this.parts.clock.nowNs;
  }

  get bestEffortCostNs(): number {
    return this.firstBestEffort?.costNs ?? NaN;
  }

  get endsByLatestStart(): boolean {
    const costNs = this.bestEffortCostNs;
    return costNs >= 0 && costNs <= this.timeToLatestStartNs(costNs);
  }

  /**
   * Going backwards, start_k = min(deadline_k, start_k+1) − C_k, so the first start is the least of each deadline less
   * the costs up to it. The search stops at a value below `enoughNs`.
   */
  timeToLatestStartNs(enoughNs = -Infinity): number {
    let leastNs = Infinity;
    let endNs = this.parts.clock.nowNs;
    for (let position = 0; position < this.released.length && leastNs >= enoughNs; position++) {
      const queued = this.released.at(position)!;
      endNs += queued.costNs;
      leastNs = Math.min(leastNs, queued.deadlineNs - endNs);
    }
    return leastNs;
  }

  takeEarliestDeadline(): Request {
    return this.begin(this.released.shift());
  }

  takeBestEffort(): Request {
    const queued = this.firstBestEffort!;
    const request = this.begin(queued);
    if (queued.isEarly) this.parts.figures.servedEarly();
    queued.isEarly = queued.isBestEffort = false;
    return request;
  }

  get elapsedNs(): number {
    return this.parts.clock.nowNs - this.takenNs;
  }

  finish(): void {
    const { task, deadlineNs } = this.current!;
    this.current = undefined;
    this.freedNs = this.parts.clock.nowNs;
    if (task === undefined) return;
    this.parts.figures.finished(deadlineNs);
    this.letGo(task);
  }

  get slackNs(): number {
    return this.parts.lendsSlack ? this.parts.tasks.slackNs : 0;
  }

  get isPromised(): boolean {
    return this.parts.costs.noPromise === undefined && this.parts.tasks.isSchedulable;
  }

  get hasNewcomer(): boolean {
    return this.newcomers.size > 0;
  }

  takeNewcomer(): Peer {
    const [client] = this.newcomers;
    this.newcomers.delete(client!);
    return client!;
  }

  get isServersTurn(): boolean {
    return this.released.at(0)?.request === null;
  }

  takeSliceNs(): number {
    this.isServerReleased = false;
    return this.released.shift().costNs;
  }

  /** How many unreserved requests cost more than this, or wait behind one that does. */
  stuckAbove(limitNs: number): number {
    let stuck = 0;
    for (let position = 0; position < this.bestEffort.length; position++) {
      const { task, costNs, isBestEffort } = this.bestEffort.at(position)!;
      if (isBestEffort && task === undefined && (stuck > 0 || costNs > limitNs)) stuck++;
    }
    return stuck;
  }

  /** Since when the disk has been free although a best-effort request waits; infinite if it is not so. */
  get withheldSinceNs(): number {
    const first = this.current ? undefined : this.firstBestEffort;
    return first ? Math.max(this.freedNs, first.request!.issuedNs) : Infinity;
  }

  private get firstBestEffort(): QueuedRequest | undefined {
    while (this.bestEffort.at(0)?.isBestEffort === false) this.bestEffort.shift();
    return this.bestEffort.at(0);
  }

  private get firstEarly(): QueuedRequest | undefined {
    while (this.early.at(0)?.isEarly === false) this.early.shift();
    return this.early.at(0);
  }

  /** The server releases a turn only for a request that its slice can hold. */
  private get serverReleaseNs(): number {
    const { server } = this;
    return server && !this.isServerReleased && this.bestEffortCostNs <= server.costNs ? server.nextReleaseNs : Infinity;
  }

  private begin(queued: QueuedRequest): Request {
    this.parts.figures.withheld(this.withheldSinceNs);
    this.current = queued;
    this.takenNs = this.parts.clock.nowNs;
    this.size--;
    return queued.request!;
  }

  private letGo(task: DiskTask): void {
    if (--task.holders === 0) this.parts.tasks.change(task, -1);
  }
}

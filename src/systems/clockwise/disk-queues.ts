import type { DeadlineQueues, DiskTask, Peer, Request } from '../../../machines/index.ts';
import { SortedQueue } from '../../common/sorted-queue.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { Costs } from './costs.ts';
import type { DiskFigures } from './figures.ts';
import type { TaskSet, Timing } from './task-set.ts';
import { TaskState } from './task-state.ts';

export interface QueuedRequest {
  /** Null for a turn of the periodic server. */
  readonly request: DiskRequest | null;
  readonly task: TaskState | undefined;
  readonly costNs: number;
  readonly releaseNs: number;
  readonly deadlineNs: number;
  /** An early request stands in two queues. This says which may still hand it out. */
  isBestEffort: boolean;
  isEarly: boolean;
}

interface DiskParts {
  readonly clock: Clock;
  readonly costs: Costs;
  readonly tasks: TaskSet;
  readonly figures: DiskFigures;
  readonly server: Timing | undefined;
  readonly lendsSlack: boolean;
  /** The tasks that the test has let in. It is asked before the run, and then only if an event fails to say. */
  admitted(): readonly DiskTask[];
}

/** The arithmetic behind one disk's scheduler. */
export class DiskQueues implements DeadlineQueues {
  size = 0;
  readonly parts: DiskParts;
  readonly released = new SortedQueue<QueuedRequest>((queued) => queued.deadlineNs);
  readonly bestEffort = new SortedQueue<QueuedRequest>();
  private readonly early = new SortedQueue<QueuedRequest>((queued) => queued.releaseNs);
  private readonly diskTasks = new Map<Peer, TaskState & { readonly reserved: DiskTask }>();
  private readonly newcomers = new Set<Peer>();
  /** The list that the last UNRESERVE named. All who leave together name the same one. */
  private lastLeaving: readonly Peer[] | undefined;
  private readonly server: TaskState | undefined;
  private isServerReleased = false;
  private current: QueuedRequest | undefined;
  private takenNs = 0;
  private freedNs = -1;

  constructor(parts: DiskParts) {
    this.parts = parts;
    this.server = parts.server && new TaskState(parts.server, parts.tasks);
  }

  reserve(task: DiskTask | undefined): void {
    if (task === undefined) return this.takeAdmitted();
    if (this.diskTasks.get(task.client)?.reserved === task) return;
    this.diskTasks.set(task.client, Object.assign(new TaskState(task, this.parts.tasks), { reserved: task }));
    this.newcomers.add(task.client);
  }

  unreserve(clients: readonly Peer[] | undefined): void {
    if (clients === undefined) return this.takeAdmitted();
    if (clients === this.lastLeaving) return;
    this.lastLeaving = clients;
    for (const client of clients) {
      this.diskTasks.get(client)?.letGo();
      this.diskTasks.delete(client);
      this.newcomers.delete(client);
    }
  }

  /** For the streams that were there before time 0, and for a changed chart whose events carry no task. */
  takeAdmitted(): void {
    const admitted = new Set(this.parts.admitted());
    this.unreserve([...this.diskTasks].flatMap(([client, { reserved }]) => (admitted.has(reserved) ? [] : client)));
    for (const task of admitted) this.reserve(task);
  }

  add(request: DiskRequest): void {
    const { nowNs } = this.parts.clock;
    const task = this.diskTasks.get(request.client);
    const costNs = task?.costNs ?? this.parts.costs.anywhereNs(request.bytes, request.isWrite);
    const releaseNs = task?.addRequest(nowNs) ?? Infinity;
    const deadlineNs = task?.nextReleaseNs ?? Infinity;
    const isBestEffort = releaseNs > nowNs;
    const queued = { request, task, costNs, releaseNs, deadlineNs, isBestEffort, isEarly: isBestEffort && !!task };

    (isBestEffort ? this.bestEffort : this.released).add(queued);
    if (queued.isEarly) this.early.add(queued);
    this.size++;
  }

  releaseDue(): void {
    const { nowNs } = this.parts.clock;
    for (let queued = this.firstEarly; queued !== undefined && queued.releaseNs <= nowNs; queued = this.firstEarly) {
      this.withdraw(queued);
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
    this.withdraw(queued);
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
    task.letGo();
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
    return this.bestEffort.at(0);
  }

  private get firstEarly(): QueuedRequest | undefined {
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

  /** From the best-effort queue and the early one. Only their fronts are kept clear of such requests. */
  private withdraw(queued: QueuedRequest): void {
    queued.isEarly = queued.isBestEffort = false;
    while (this.bestEffort.at(0)?.isBestEffort === false) this.bestEffort.shift();
    while (this.early.at(0)?.isEarly === false) this.early.shift();
  }
}

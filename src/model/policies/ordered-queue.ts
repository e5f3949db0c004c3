import type { DiskView, PolicyQueue, Queued } from './policy.ts';
import type { SortedRequests } from './sorted-requests.ts';

/** A queue that keeps its requests in one order, and serves the one that `choose` picks. */
export class OrderedQueue implements PolicyQueue {
  private readonly requests: SortedRequests;
  private readonly choose: (requests: SortedRequests, arm: number) => Queued;
  private arm: number;

  constructor(disk: DiskView, requests: SortedRequests, choose: (requests: SortedRequests, arm: number) => Queued) {
    this.arm = disk.startCylinder;
    this.requests = requests;
    this.choose = choose;
  }

  get size(): number {
    return this.requests.size;
  }

  add(request: Queued): void {
    this.requests.add(request);
  }

  next(): Queued {
    const request = this.requests.remove(this.choose(this.requests, this.arm));
    this.arm = request.cylinder;
    return request;
  }
}

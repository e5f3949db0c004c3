import { isAperiodic } from './aperiodic-deadline.ts';
import { shippedPolicy, type DiskView, type PolicyQueue, type Queued } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

/** Reddy and Wyllie 1994, section 4.3. */
export const pcscan = shippedPolicy({
  summary: 'best-effort requests first, then cscan from wherever they leave the arm',
  parameters: {},
  createQueue: (disk) => new PriorityCscan(disk),
});

class PriorityCscan implements PolicyQueue {
  private readonly aperiodic = SortedRequests.byArrival();
  private readonly periodic = SortedRequests.byCylinder();
  private arm: number;

  constructor(disk: DiskView) {
    this.arm = disk.startCylinder;
  }

  get size(): number {
    return this.aperiodic.size + this.periodic.size;
  }

  add(request: Queued): void {
    (isAperiodic(request) ? this.aperiodic : this.periodic).add(request);
  }

  next(): Queued {
    const { aperiodic, periodic } = this;
    const request =
      aperiodic.size > 0
        ? aperiodic.remove(aperiodic.first())
        : periodic.remove(periodic.atOrAbove(this.arm) ?? periodic.first());
    this.arm = request.cylinder;
    return request;
  }
}

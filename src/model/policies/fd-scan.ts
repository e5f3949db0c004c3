import { shippedPolicy, type DiskView, type PolicyQueue, type Queued } from './policy.ts';
import { AFTER_ALL, BEFORE_ALL, SortedRequests } from './sorted-requests.ts';

/** Abbott and Garcia-Molina 1990, as Chen and Thapar 1996 describe it in section 2. */
export const fdScan = shippedPolicy({
  summary: 'scans toward the earliest deadline that can still be met, serving all requests on the way',
  parameters: {},
  createQueue: (disk) => new FeasibleDeadlineScan(disk),
});

class FeasibleDeadlineScan implements PolicyQueue {
  private readonly byDeadline = SortedRequests.byDeadline();
  private readonly byCylinder = SortedRequests.byCylinder();
  private readonly disk: DiskView;
  private arm: number;

  constructor(disk: DiskView) {
    this.disk = disk;
    this.arm = disk.startCylinder;
  }

  get size(): number {
    return this.byDeadline.size;
  }

  add(request: Queued): void {
    this.byDeadline.add(request);
    this.byCylinder.add(request);
  }

  next(): Queued {
    const request = this.firstOnTheWayTo(this.target());
    this.arm = request.cylinder;
    return this.byCylinder.remove(this.byDeadline.remove(request));
  }

  /** If no deadline can be met, the earliest sets the direction all the same, so that late requests are served. */
  private target(): Queued {
    const { clock, drive } = this.disk;
    let request = this.byDeadline.after({ deadlineNs: clock.nowNs, id: BEFORE_ALL });
    for (; request !== undefined && request.deadlineNs < Infinity; request = this.byDeadline.after(request)) {
      if (clock.nowNs + drive.estimateNs(this.arm, request) <= request.deadlineNs) return request;
    }
    return this.byDeadline.first();
  }

  private firstOnTheWayTo(target: Queued): Queued {
    const { arm, byCylinder } = this;
    const cylinder = target.cylinder >= arm ? arm : byCylinder.before({ cylinder: arm, id: AFTER_ALL })!.cylinder;
    const nearest = byCylinder.after({ cylinder, id: BEFORE_ALL })!;
    return nearest.cylinder === target.cylinder ? target : nearest;
  }
}

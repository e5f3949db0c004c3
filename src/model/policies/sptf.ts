import type { Request } from '../../../machines/index.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy, type DiskView, type Queued } from './policy.ts';
import { BEFORE_ALL, SortedRequests } from './sorted-requests.ts';

/** Unlike the others it sees the platters, as a drive's own firmware does. On a drive with no angle only the seek counts. */
export const sptf = shippedPolicy({
  summary: 'shortest positioning time first: seek and rotation together',
  parameters: {},
  // The choice is true only if the request starts at once.
  maxOutstanding: 1,
  createQueue: (disk) =>
    new OrderedQueue(disk, SortedRequests.byCylinder(), (requests, arm) => soonest(disk, requests, arm)),
});

/** Looks outward from the arm on both sides, until the seek alone takes longer than the best so far. */
function soonest(disk: DiskView, requests: SortedRequests, arm: number): Queued {
  const { drive } = disk;
  const mechanics = disk.mechanics();
  const startNs = disk.clock.nowNs + disk.commandNs;
  let best: Queued | undefined;
  let bestNs = Infinity;
  const isInReach = (request: Queued): boolean => {
    const seekNs = drive.estimateNs(arm, request) - drive.estimateNs(request.cylinder, request);
    if (seekNs > bestNs) return false;
    const timeNs = mechanics.positioningNs?.(request as unknown as Request, startNs) ?? seekNs;
    if (timeNs < bestNs || (timeNs === bestNs && request.id < best!.id)) [best, bestNs] = [request, timeNs];
    return true;
  };
  const from = { cylinder: arm, id: BEFORE_ALL };
  let [above, below] = [requests.after(from), requests.before(from)];
  while (above ?? below) {
    above &&= isInReach(above) ? requests.after(above) : undefined;
    below &&= isInReach(below) ? requests.before(below) : undefined;
  }
  return best!;
}

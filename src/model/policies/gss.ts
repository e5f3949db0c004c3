import { whole } from '../../common/fields.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy, type Queued } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

/**
 * The grouped sweeping scheme of Yu, Chen and Kandlur 1993, as Chen and Thapar 1996 describe it. The groups release in
 * turn, a fraction of the period apart, so the requests of one group are those that share a deadline.
 */
export const gss = shippedPolicy({
  summary: 'serves groups of streams in a fixed order, each in one sweep that begins at the end nearer the arm',
  parameters: { groups: whole(1, 1_000_000).default(2).describe('how many groups share a period') },
  phases: ({ groups }) => groups,
  createQueue(disk) {
    let sweep = { deadlineNs: NaN, isUpward: true };
    return new OrderedQueue(disk, SortedRequests.byDeadlineAndCylinder(), (requests, arm): Queued => {
      const lowest = requests.first();
      const { deadlineNs } = lowest;
      const highest = requests.atOrBelow(Infinity, deadlineNs)!;
      if (deadlineNs !== sweep.deadlineNs)
        sweep = { deadlineNs, isUpward: Math.abs(lowest.cylinder - arm) <= Math.abs(highest.cylinder - arm) };
      if (deadlineNs < Infinity) return sweep.isUpward ? lowest : highest;
      // Best-effort work has no round to end its sweep, so it circles, which starves nothing.
      return requests.atOrAbove(arm, deadlineNs) ?? lowest;
    });
  },
});

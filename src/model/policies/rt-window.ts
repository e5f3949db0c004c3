import { whole } from '../../common/fields.ts';
import { time } from '../../common/units.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy, type Queued } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

/** Chen and Thapar 1996, section 3.1. */
export const rtWindow = shippedPolicy({
  summary: 'scans toward the earliest deadline within a window of urgent requests, unless that deadline is close',
  parameters: {
    window: whole(1, 1_000_000).default(5).describe('how many of the earliest deadlines may be served on the way'),
    threshold: time().prefault('350 ms').describe('the earliest deadline goes at once if it has less than this left'),
  },
  createQueue: (disk, { window, threshold }) =>
    new OrderedQueue(disk, SortedRequests.byDeadline(), (requests, arm) => {
      const earliest = requests.first();
      if (earliest.deadlineNs - disk.clock.nowNs < threshold) return earliest;
      const direction = Math.sign(earliest.cylinder - arm);
      let nearest = earliest;
      let candidate: Queued = earliest;
      for (let rank = Math.min(window, requests.size); rank > 1; rank--) {
        candidate = requests.after(candidate)!;
        const distance = (candidate.cylinder - arm) * direction;
        if (distance >= 0 && distance < (nearest.cylinder - arm) * direction) nearest = candidate;
      }
      return nearest;
    }),
});

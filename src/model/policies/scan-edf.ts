import { PAPER_APERIODIC_DEADLINE_NS } from './aperiodic-deadline.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

/** Reddy and Wyllie 1994, section 2.3. The order is that of their perturbed deadlines. */
export const scanEdf = shippedPolicy({
  summary: 'earliest deadline first, and the lowest cylinder first among equal deadlines; streams release together',
  parameters: {},
  phases: () => 1,
  aperiodicDeadlineNs: PAPER_APERIODIC_DEADLINE_NS,
  createQueue: (disk) => new OrderedQueue(disk, SortedRequests.byDeadlineAndCylinder(), (requests) => requests.first()),
});

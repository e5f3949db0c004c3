import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

export const edf = shippedPolicy({
  summary: 'earliest deadline first',
  parameters: {},
  createQueue: (disk) => new OrderedQueue(disk, SortedRequests.byDeadline(), (requests) => requests.first()),
});

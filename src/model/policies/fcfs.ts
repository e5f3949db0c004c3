import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

export const fcfs = shippedPolicy({
  summary: 'first come, first served',
  parameters: {},
  createQueue: (disk) => new OrderedQueue(disk, SortedRequests.byArrival(), (requests) => requests.first()),
});

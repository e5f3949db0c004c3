import { OrderedQueue } from './ordered-queue.ts';
import { definePolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

export const edf = definePolicy({
  summary: 'earliest deadline first',
  parameters: {},
  createQueue: () => new OrderedQueue(SortedRequests.byDeadline(), (requests) => requests.first()),
});

import { OrderedQueue } from './ordered-queue.ts';
import { definePolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

export const fcfs = definePolicy({
  summary: 'first come, first served',
  parameters: {},
  createQueue: () => new OrderedQueue(SortedRequests.byArrival(), (requests) => requests.first()),
});

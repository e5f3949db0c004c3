import { OrderedQueue } from './ordered-queue.ts';
import { definePolicy } from './policy.ts';
import { BEFORE_ALL, SortedRequests } from './sorted-requests.ts';

export const cscan = definePolicy({
  summary: 'sweeps toward higher cylinders, then starts again at the lowest request',
  parameters: {},
  createQueue: () =>
    new OrderedQueue(
      SortedRequests.byCylinder(),
      (requests, arm) => requests.after({ cylinder: arm, id: BEFORE_ALL }) ?? requests.first(),
    ),
});

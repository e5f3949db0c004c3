import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy } from './policy.ts';
import { BEFORE_ALL, SortedRequests } from './sorted-requests.ts';

export const cscan = shippedPolicy({
  summary: 'sweeps toward higher cylinders, then starts again at the lowest request',
  parameters: {},
  createQueue: (disk) =>
    new OrderedQueue(
      disk,
      SortedRequests.byCylinder(),
      (requests, arm) => requests.after({ cylinder: arm, id: BEFORE_ALL }) ?? requests.first(),
    ),
});

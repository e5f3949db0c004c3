import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

export const sstf = shippedPolicy({
  summary: 'shortest seek first; of two that are equally near, the older',
  parameters: {},
  createQueue: (disk) =>
    new OrderedQueue(disk, SortedRequests.byCylinder(), (requests, arm) => {
      const above = requests.atOrAbove(arm);
      const below = requests.atOrBelow(arm);
      if (above === undefined || below === undefined) return (above ?? below)!;
      return (above.cylinder - arm - (arm - below.cylinder) || above.id - below.id) < 0 ? above : below;
    }),
});

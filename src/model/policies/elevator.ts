import { oneOf } from '../../common/fields.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy, type DiskView, type PolicyQueue, type Queued } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

const parameters = { direction: oneOf(['up', 'down']).default('up').describe('of the first sweep') };

function elevator(disk: DiskView, startsUpward: boolean, toEdge: boolean): PolicyQueue {
  let isUpward = startsUpward;
  return new OrderedQueue(disk, SortedRequests.byCylinder(), (requests, arm) => {
    const ahead = (): Queued | undefined => (isUpward ? requests.atOrAbove(arm) : requests.atOrBelow(arm));
    const next = ahead();
    if (next) return next;
    const edge = isUpward ? disk.drive.cylinders - 1 : 0;
    isUpward = !isUpward;
    const first = ahead()!;
    if (toEdge) first.via = [edge];
    return first;
  });
}

export const scan = shippedPolicy({
  summary: 'sweeps to and fro, turning at the edges of the disk',
  parameters,
  detours: () => 1,
  createQueue: (disk, { direction }) => elevator(disk, direction === 'up', true),
});

export const look = shippedPolicy({
  summary: 'sweeps to and fro, turning at the last request',
  parameters,
  createQueue: (disk, { direction }) => elevator(disk, direction === 'up', false),
});

import { flag } from '../../common/fields.ts';
import { OrderedQueue } from './ordered-queue.ts';
import { shippedPolicy, type DiskView, type PolicyQueue } from './policy.ts';
import { SortedRequests } from './sorted-requests.ts';

function circularSweep(disk: DiskView, toEdge: boolean): PolicyQueue {
  return new OrderedQueue(disk, SortedRequests.byCylinder(), (requests, arm) => {
    const ahead = requests.atOrAbove(arm);
    if (ahead) return ahead;
    const lowest = requests.first();
    if (toEdge) lowest.via = [disk.drive.cylinders - 1, 0];
    return lowest;
  });
}

/** What the papers call C-SCAN, textbooks call C-LOOK. */
export const cscan = shippedPolicy({
  summary: 'sweeps toward higher cylinders, then starts again at the lowest request',
  parameters: {
    toEdge: flag.default(false).describe('the arm goes on to the last cylinder and back to the first, as in textbooks'),
  },
  detours: ({ toEdge }) => (toEdge ? 2 : 0),
  createQueue: (disk, { toEdge }) => circularSweep(disk, toEdge),
});

export const cLook = shippedPolicy({
  summary: "the textbooks' name for cscan that turns at the last request",
  parameters: {},
  createQueue: (disk) => circularSweep(disk, false),
});

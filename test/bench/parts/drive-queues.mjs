import { existsSync } from 'node:fs';
import { alternate, atMost, sharedPath, whole } from '../trials.mjs';

const DRIVES = [
  { model: 'exos-x24', measured: 'samsung-f1-1tb', options: { rpm: 7200, capacity: '1 TB' } },
  { model: 'intel-s4500', measured: 'intel-d3-s4610', options: { flash: true } },
];

export default function driveQueues(requests = 1_000_000) {
  return DRIVES.flatMap(({ model, measured, options }) => {
    const folder = sharedPath(`data/fio/${measured}`);
    const reads = (depth) => ['queue-work.mjs:randomReads', model, depth, requests];
    const fits = existsSync(folder) ? [['queue-work.mjs:calibration', folder, options]] : [];
    const [shallow, deep, fit] = alternate(reads(1), reads(32), ...fits);
    return [
      atMost(
        `${model}: time for a request at depth 32, over one at depth 1`,
        shallow.rate / deep.rate,
        2,
        `${whole(deep.rate)} and ${whole(shallow.rate)} requests a CPU-second`,
      ),
      ...fits.map(() =>
        atMost(
          `calibrating ${measured} on all its 12 points, over ${whole(requests)} of those at depth 1`,
          fit.seconds / shallow.seconds,
          1,
          `${fit.seconds.toFixed(1)} and ${shallow.seconds.toFixed(1)} CPU-seconds`,
        ),
      ),
    ];
  });
}

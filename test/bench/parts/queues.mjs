import { POLICY_NAMES } from '../../../dist/src/model/policies/index.js';
import { SYSTEM_POLICIES } from '../../../dist/src/systems/index.js';
import { alternate, atMost, whole } from '../trials.mjs';

/** One disk under more streams than it can carry. They stall, so each keeps about one read in the queue. */
const overloaded = (policy, streams) => ({
  duration: '2000 s',
  disks: { model: 'ibm-dfhs' },
  scheduler: { policy },
  layout: { blockSize: '32 KiB', scatter: true },
  streams: [{ count: streams, rate: '3 Mbit/s', buffer: '64 KiB' }],
});

/** The systems plan ahead, so their depth is the number of streams among which one load is shared. */
const shared = (policy, streams) => ({
  duration: '2000 s',
  disks: { model: 'ibm-dfhs' },
  scheduler: { policy },
  layout: { blockSize: '32 KiB' },
  streams: [{ count: streams, rate: `${6000 / streams} kbit/s`, buffer: '128 KiB' }],
  background: [{ every: '50 ms' }],
});

export default function queues() {
  const cases = [
    ...POLICY_NAMES.map((policy) => ({ policy, server: overloaded, streams: 100 })),
    ...Object.keys(SYSTEM_POLICIES).map((policy) => ({ policy, server: shared, streams: 20 })),
  ];
  return cases.map(({ policy, server, streams }) => {
    const [shallow, deep] = alternate(
      ...[streams, 10 * streams].map((count) => ['speed-work.mjs:spindle', server(policy, count), 600]),
    );
    const detail = `${whole(deep.rate)} and ${whole(shallow.rate)} requests a CPU-second`;
    return atMost(
      `${policy}: cost of a request with ${whole(10 * streams)} streams over ${streams}`,
      shallow.rate / deep.rate,
      2,
      detail,
    );
  });
}

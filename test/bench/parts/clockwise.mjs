import { alternate, atLeast, whole } from '../trials.mjs';

const POLICIES = ['delta-l', 'lst', 'background-edf', 'periodic-server'];

const server = (policy) => ({
  channels: { count: 8, rate: '40 MB/s' },
  disks: { model: 'quantum-atlas-ii' },
  scheduler: { policy, slice: '300 ms' },
  streams: [{ count: 32, rate: '3 Mbit/s', blockSize: '256 KiB', deadlinePeriods: 8 }],
  background: [{ every: '10 ms' }],
});

export default function clockwise(seconds = 2000) {
  const [coprime] = alternate(['clockwise-work.mjs:coprime', 200, 0.99]);
  const [plain, ...own] = alternate(
    ...['rt-window', ...POLICIES].map((policy) => ['events-work.mjs:events', server(policy), seconds]),
  );
  return [
    {
      name: 'ΔL of 200 tasks with coprime periods at 99% load: CPU milliseconds',
      value: 1000 * coprime.seconds,
      goal: 'admitted in at most 100',
      met: coprime.admitted === 1 && coprime.seconds <= 0.1,
      detail: 'in a fresh process',
    },
    ...own.map(({ rate }, index) =>
      atLeast(
        `8 disks with streams and best-effort work: events a second under ${POLICIES[index]}, over rt-window`,
        rate / plain.rate,
        0.5,
        `${whole(rate)} and ${whole(plain.rate)} events a CPU-second`,
      ),
    ),
  ];
}

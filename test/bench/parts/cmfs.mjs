import { alternate, atLeast, whole } from '../trials.mjs';

const POLICIES = ['static', 'greedy', 'cyclical-plan', 'aggressive-greedy', 'aggressive-cyclical-plan'];

/** The best-effort load keeps the slack moving, so that the policies have long operations to plan. */
const server = (policy) => ({
  channels: { count: 4, arbitration: 'round-robin' },
  disks: { perChannel: 2, model: 'ibm-dfhs' },
  admission: policy === 'rt-window' ? 'none' : 'workahead',
  scheduler: { policy },
  layout: { placement: 'pinned', blockSize: '32 KiB' },
  streams: [{ count: 64, rate: '1.5 Mbit/s', buffer: '512 KiB' }],
  background: [{ every: '2.5 ms' }],
});

export default function cmfs(seconds = 1000) {
  const [plain, ...own] = alternate(
    ...['rt-window', ...POLICIES].map((policy) => ['events-work.mjs:events', server(policy), seconds]),
  );
  return own.map(({ rate }, index) =>
    atLeast(
      `64 sessions on 8 disks, with best-effort load: events a second of ${POLICIES[index]} over rt-window`,
      rate / plain.rate,
      0.5,
      `${whole(rate)} and ${whole(plain.rate)} events a CPU-second`,
    ),
  );
}

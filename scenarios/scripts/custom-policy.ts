import { definePolicy, defineScenario, parameter, type DiskRequest } from 'spindle-sim';

const least = (queue: DiskRequest[], cost: (request: DiskRequest) => number) =>
  queue.reduce((best, request) => (cost(request) < cost(best) ? request : best));

// The shortest seek, unless a deadline is close.
const mine = definePolicy({
  parameters: { margin: parameter.time('300 ms') },
  choose({ queue, arm, nowNs }, { margin }) {
    const urgent = least(queue, (request) => request.deadlineNs);
    if (urgent.deadlineNs - nowNs < margin) return urgent;
    return least(queue, (request) => Math.abs(request.cylinder - arm));
  },
});

export default defineScenario({
  description: 'A policy of ten lines that misses fewer deadlines than C-SCAN',
  duration: '1 min',
  parts: { policies: { mine } },
  scheduler: { policy: 'mine' },
  disks: { perChannel: 4, model: 'hp-c2247' },
  streams: [{ count: 16, rate: '3 Mbit/s', buffer: '256 KiB' }],
  background: [{ every: '10 ms', size: '4 KiB' }],
  variants: { cscan: { 'scheduler.policy': 'cscan' }, mine: { 'scheduler.policy': 'mine' } },
  expect: [{ value: 'realtime.missed', equals: 0 }],
});

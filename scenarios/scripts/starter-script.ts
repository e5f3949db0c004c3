// Run it:        spindle run FILE
// Step through:  spindle inspect FILE
// Compare:       spindle compare FILE --plot comparison.svg
// Nothing needs to be installed or built. A script is code, and runs with your rights.
import { definePolicy, defineScenario } from 'spindle-sim';

// A policy returns one request of the queue, which is in order of arrival.
const mine = definePolicy({
  choose: ({ queue }) => queue[0],
});

export default defineScenario({
  description: 'A policy of your own beside C-SCAN; `spindle init --script` writes it',
  duration: '1 min',
  parts: { policies: { mine } },
  scheduler: { policy: 'mine' },
  disks: { perChannel: 4, model: 'hp-c2247' },
  streams: [{ count: 16, rate: '3 Mbit/s', buffer: '256 KiB' }],
  background: [{ every: '10 ms', size: '4 KiB' }],
  variants: { cscan: { 'scheduler.policy': 'cscan' }, mine: { 'scheduler.policy': 'mine' } },
  expect: [{ value: 'realtime.requests', atLeast: 2000 }],

  // Things can happen on the way, at a set time or in answer to events (import `misses` for this one):
  // timeline: [{ at: '20 s', do: 'recalibrate', disk: 1, for: '300 ms' }],
  // script: ({ events$, act }) => events$.pipe(misses()).subscribe(() => act({ do: 'leave', count: 1 })),
});

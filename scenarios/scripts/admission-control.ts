import { interval } from 'rxjs';
import { defineScenario } from 'spindle-sim';

export default defineScenario({
  description: 'The flash crowd again, but a script turns viewers away once the queues grow',
  duration: '40 s',
  disks: { perChannel: 4 },
  scheduler: { policy: 'rt-window' },
  streams: [{ count: 10 }],
  timeline: [{ at: '10 s', do: 'join', count: 30, over: '20 s' }],
  script(server) {
    interval(20, server.scheduler).subscribe(() => {
      if (server.backlog > 9) server.act({ do: 'turn-away', for: '3 s' });
    });
  },
  expect: [
    { value: 'realtime.missed', equals: 0 },
    { value: 'viewers.turnedAway', atLeast: 1 },
  ],
});

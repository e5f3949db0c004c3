import { expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { scratchFile } from '../../scratch-files.ts';

const server = (stream): any => ({
  duration: '2 s',
  scheduler: { policy: 'delta-l' },
  layout: { blockSize: '16 KiB' },
  streams: [{ count: 1, ...stream }],
});

it.each(['skip', 'stall'])(
  'a movie that is nearly all first frame plays at its rate, with whenLate: %s',
  async (whenLate) => {
    // Two frames at 10 a second hold three blocks, so 2 s take 30. Those of the last round may be unfinished.
    const { realtime } = await simulate(server({ trace: scratchFile('40000\n1000\n'), fps: 10, whenLate }));
    expect(realtime.requests).toBeGreaterThanOrEqual(27);
    expect(realtime.requests).toBeLessThanOrEqual(33);
  },
);

it('generated movies of 100 ms do not go round in no time', async () => {
  const { simulatedMs } = await simulate(server({ frames: 'mpeg', whenLate: 'skip', movies: { length: '100 ms' } }));
  expect(simulatedMs).toBe(2000);
});

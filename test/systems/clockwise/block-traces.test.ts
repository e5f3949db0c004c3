import { expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { scratchFile } from '../../scratch-files.ts';

// Bursts of 50 reads and writes of 4 to 32 KiB, on eight devices.
const rows = Array.from({ length: 400 }, (_, index) => ({
  timeMs: 2000 * Math.floor(index / 50) + (index % 50),
  device: index % 8,
  operation: index % 3 === 0 ? 'write' : 'read',
  offset: 4096 * ((index * 7919) % 10_000),
  bytes: 4096 * (1 + (index % 8)),
}));
const csv = ['time_ms,device,op,offset,bytes', ...rows.map((row) => Object.values(row).join(','))].join('\n');

const replay = (policy, more = {}) =>
  simulate('clockwise-server', {
    set: {
      duration: null,
      'scheduler.policy': policy,
      background: [{ trace: scratchFile(csv, 'trace.csv'), devices: 'striped', region: { from: 0.8, to: 1 }, ...more }],
    },
  });

it.each([
  ['delta-l', 'open'],
  ['delta-l', 'closed'],
  ['lst', 'open'],
  ['background-edf', 'open'],
  ['periodic-server', 'open'],
])('%s replays a whole block trace in a loop that is %s, and no stream misses', async (policy, loop) => {
  const { bestEffort, realtime, admission } = await replay(policy, { loop });
  expect(bestEffort).toMatchObject({
    requests: 400,
    failed: 0,
    bytes: rows.reduce((sum, { bytes }) => sum + bytes, 0),
  });
  expect([realtime.missed, admission!.refused]).toEqual([0, 0]);
  expect(realtime.requests).toBeGreaterThan(100);
});

it("ΔL serves a trace's requests sooner than background EDF", async () => {
  const [deltaL, edf] = [await replay('delta-l'), await replay('background-edf')];
  expect(deltaL.bestEffort.responseMs.mean).toBeLessThan(edf.bestEffort.responseMs.mean);
});

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { clockwise } from '../../../src/experiments/reproduce/clockwise/index.ts';
import { admit, readStudy, simulate } from '../../../src/index.ts';
import { shippedStudies } from '../../../src/node/shipped.ts';

// test/systems/clockwise/ has the floors of claims 1 to 3, 5 to 7 and 10.
const { vary } = parse(readFileSync(shippedStudies().get('clockwise-slack')!, 'utf8'));

const admission = (placement, videos, reading = '120 ms on the media') =>
  admit('clockwise-experiment', {
    set: { ...vary.reading[reading], ...vary.placement[placement], ...vary.videos[videos] },
  });

const run = (policy, videos, set) =>
  simulate('clockwise-experiment', { set: { 'scheduler.policy': policy, ...vary.videos[videos], ...set } });

it.each(Object.keys(vary.placement))(
  'clockwise-4: %s admits 14 to 24 MB/s if the drive outruns its bus',
  async (placement) => {
    const [low, high] = [
      await admission(placement, 17, '120 ms on the bus'),
      await admission(placement, 28, '120 ms on the bus'),
    ];
    expect([low.admitted, high.admitted]).toEqual([true, false]);
    expect(low['admittedMBps']).toBeGreaterThan(14);
    expect(high['admittedMBps']).toBeLessThan(24);
  },
);

it('clockwise-8: in long bursts at full load, ΔL beats EDF and EDF beats LST; in short ones LST is best', async () => {
  const latencies = async (requests, duration) => {
    const set = { duration, 'background.0.burst.requests': requests, 'background.0.every': `${22.3 * requests} ms` };
    const results = await Promise.all(['delta-l', 'background-edf', 'lst'].map((policy) => run(policy, 22, set)));
    expect(results[0].realtime.missed).toBe(0);
    return results.map(({ bestEffort }) => bestEffort.responseMs.mean);
  };
  const [deltaL, edf, lst] = await latencies(1000, '6 min');
  expect([deltaL < edf, edf < lst]).toEqual([true, true]);
  const short = await latencies(10, '1 min');
  expect(Math.min(...short)).toBe(short[2]);
}, 120_000);

it.each(['delta-l', 'lst'])('clockwise-9: random placement raises the latency of %s', async (policy) => {
  const latency = async (placement, from) =>
    (await run(policy, 15, { duration: '1 min', 'layout.placement': placement, 'background.0.region.from': from }))
      .bestEffort.responseMs.mean;
  expect(await latency('random', 0)).toBeGreaterThan(await latency('rotation', 0.8));
});

it.each([false, true])(
  'the latencies end at the last load that each placement admits (full: %s)',
  async (full) => {
    const { points } = await readStudy('clockwise-latency', { full });
    for (const placement of Object.keys(vary.placement)) {
      const videos = Number(
        points.findLast(({ at }) => at['placement'] === placement && at['period'] === 'day')!.at['videos'],
      );
      expect([
        (await admission(placement, videos)).admitted,
        (await admission(placement, videos + 1)).admitted,
      ]).toEqual([true, false]);
    }
  },
  120_000,
);

it.each(clockwise.studies)(
  'the study %s is valid in both forms',
  async (name) => {
    const [short, full] = [await readStudy(name), await readStudy(name, { full: true })];
    expect(full.points.map(({ at }) => at)).toEqual(expect.arrayContaining(short.points.map(({ at }) => at)));
  },
  120_000,
);

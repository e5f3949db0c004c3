import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { capacity } from '../../src/experiments/capacity.ts';
import { edgeOf, shares } from '../../src/experiments/search/search.ts';
import { simulate } from '../../src/index.ts';
import { capacityReport } from '../../src/ui/report/capacity.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { TEN_A_SECOND } from './fixtures.ts';
import { measure, tryLoad } from './one-job.ts';

const here = { jobs: 0 };
const RANDOM = { duration: '15 s', streams: [{ count: 4, buffer: '256 KiB' }], disks: { perChannel: 3 } };
const missedWith = async (scenario, count, seed) =>
  (await simulate(scenario, { seed, set: { 'streams.0.count': count } })).realtime.missed;

describe('the search', () => {
  it('finds a clean edge from any start, in a logarithmic number of probes', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(5000), fc.integer({ min: 1, max: 5000 }), async (edge, start) => {
        const asked = new Set();
        expect(await edgeOf(async (count) => (asked.add(count), count <= edge), 1e6, start, 1, 2)).toBe(edge);
        expect(asked.size).toBeLessThanOrEqual(2 * Math.log2(Math.abs(edge - start) + 2) + 4);
      }),
      { seed: 1 },
    ));

  it('ends below every count that it saw fail, with the counts around it checked', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.boolean(), { maxLength: 30 }),
        fc.nat(60),
        fc.nat(4),
        async (ragged, start, around) => {
          const seen = new Map();
          const fits = async (count) => seen.set(count, count <= 10 || !!ragged[count - 11]).get(count);
          const edge = await edgeOf(fits, 1000, start, 1, around);
          expect(Math.min(...[...seen.keys()].filter((count) => !seen.get(count)))).toBe(edge + 1);
          for (let below = 0; below <= around; below++) expect(seen.get(edge - below)).toBe(true);
        },
      ),
      { seed: 1 },
    ));

  it('shares streams among groups in proportion, and takes none away as the total grows', () => {
    expect([shares(8, [1, 1, 1]), shares(9, [20, 10]), shares(3, [0, 0])]).toEqual([
      [3, 3, 2],
      [6, 3],
      [2, 1],
    ]);
    fc.assert(
      fc.property(fc.array(fc.nat(9), { minLength: 1, maxLength: 4 }), fc.nat(99), (weights, total) => {
        const growth = shares(total + 1, weights).map((count, at) => count - shares(total, weights)[at]);
        expect(growth.filter(Boolean)).toEqual([1]);
      }),
      { seed: 1 },
    );
  });
});

describe('capacity', () => {
  it('is ten on a disk that serves ten streams, and rests on a request a second from each', async () => {
    const found = await capacity(TEN_A_SECOND, { ...here, seeds: 2 });
    expect(found).toMatchObject({ streams: 10, perSeed: [10, 10], seeds: [1, 2], limit: 'disks', missed: 0 });
    expect(Math.abs(found.requests - 2 * 10 * 100)).toBeLessThanOrEqual(20);
  });

  it('ends a probe soon after its first miss, also one that is never served', async () => {
    const flood = await tryLoad(TEN_A_SECOND, { ...here, set: { 'streams.0.count': 30, duration: '1 h' } });
    expect([flood.fits, flood.result.simulatedMs < 60_000]).toEqual([false, true]);
    const stuck = await tryLoad(TEN_A_SECOND, { ...here, set: { 'disks.model.service': '1 h' } });
    expect([stuck.fits, stuck.result.realtime.requests, stuck.due]).toEqual([false, 0, stuck.result.realtime.missed]);
  });

  it('agrees with counting upward, and its answer fits on every seed', async () => {
    const { streams, perSeed } = await capacity(RANDOM, { ...here, seeds: 3, around: 4, steady: false });
    for (const [index, own] of perSeed.entries()) {
      let count = 1;
      while ((await missedWith(RANDOM, count, index + 1)) === 0) count++;
      expect(own).toBe(count - 1);
    }
    expect(streams).toBe(Math.min(...perSeed));
  });

  it('allows misses up to a ratio', async () => {
    const { streams, missed, requests } = await capacity(RANDOM, { ...here, maxMiss: 0.05 });
    expect(missed).toBe(await missedWith(RANDOM, streams, 1));
    expect([missed > 0, missed / requests <= 0.05]).toEqual([true, true]);
    const next = await measure(RANDOM, { ...here, set: { 'streams.0.count': streams + 1 } });
    expect(next.result.realtime.missed / next.due).toBeGreaterThan(0.05);
  });

  it('needs only the runs around a right hint, and survives a wrong one', async () => {
    const { searches } = await capacity(TEN_A_SECOND, { ...here, hint: 10, around: 0 });
    expect(searches[0].probes.map(({ streams }) => streams)).toEqual([10, 11]);
    expect((await capacity(TEN_A_SECOND, { ...here, hint: 300 })).streams).toBe(10);
  });

  it('grows several groups together', async () => {
    // One stream of the first group and one of the second ask for five blocks a second.
    const set = { 'streams.1': { count: 3, rate: '400 kB/s', buffer: '2 MB' } };
    expect((await capacity(TEN_A_SECOND, { ...here, set, groups: [0, 1] })).streams).toBe(4);
  });

  it('names the channel when the bus is full, and the buffer when bursts come before anything is', async () => {
    const slowBus = { 'channels.rate': '520 kB/s', 'disks.perChannel': 4, 'disks.model.service': '10 ms' };
    expect(await capacity(TEN_A_SECOND, { ...here, set: slowBus })).toMatchObject({ streams: 5, limit: 'channel' });
    const pause = {
      timeline: [{ at: '20 s', do: 'recalibrate', disk: 0, for: '850 ms' }],
      'streams.0.buffer': '200 kB',
    };
    const found = await capacity(TEN_A_SECOND, {
      ...here,
      set: { ...pause, 'disks.model': { kind: 'exponential', mean: '100 ms' } },
    });
    expect([found.streams < 9, found.limit]).toEqual([true, 'buffer']);
  });

  it('stops at the first stream that an admission test refuses, and gives its reason', async () => {
    const found = await capacity('cmfs-server', { ...here, set: { duration: '5 s' }, around: 0, steady: false });
    const admissionWith = async (count) =>
      (await simulate('cmfs-server', { set: { duration: '5 s', 'streams.0.count': count } })).admission;
    expect((await admissionWith(found.streams)).refused).toBe(0);
    expect([(await admissionWith(found.streams + 1)).refusals[0].condition, found.limit]).toEqual(['buffer', 'buffer']);
    expect(capacityReport(found)).toContain('refused: ');
  });

  it('counts the blocks that a system drops among those due', async () => {
    const set = { duration: '50 s', 'scheduler.policy': 'rt-opt', 'streams.0.count': 20 };
    const { result, due } = await measure(TEN_A_SECOND, { ...here, set });
    // Twenty blocks are due each second, and the disk can serve at most half of them.
    expect(Math.abs(due - 20 * 50)).toBeLessThanOrEqual(40);
    expect(result.realtime.missed / due).toBeGreaterThan(0.48);
  });

  it('runs longer where the duration cannot tell', async () => {
    expect((await capacity(TEN_A_SECOND, { ...here, set: { duration: '10 ms' } })).streams).toBe(10);
  });

  it('is 0 if one stream misses', async () => {
    const found = await capacity(TEN_A_SECOND, { ...here, set: { 'disks.model.service': '2 s' } });
    expect(found).toMatchObject({ streams: 0, requests: 0, limit: 'disks' });
    expect(capacityReport(found)).toContain('Capacity: 0 streams');
  });

  it.each([
    [{ set: { streams: null, background: [{ every: '1 s' }] } }, 'needs a group of streams'],
    [{ groups: [2] }, 'no group 2'],
    [{ maxMiss: 1 }, 'below 1'],
    [{ seeds: 0 }, 'seeds: must be'],
    [{ set: { duration: '10 ms' }, steady: false }, 'too short to tell'],
  ])('refuses %j', async (options, words) => {
    expect(await refusal(capacity(TEN_A_SECOND, { ...here, ...options }))).toContain(words);
  });

  it('prints from threads what the library finds without them', async () => {
    const file = scratchFile(JSON.stringify(RANDOM), 'server.json');
    const { json } = spindle(['capacity', file, '--seeds', '2', '--max-miss', '1%', '--jobs', '1', '--json']);
    expect(json).toEqual(await capacity(file, { ...here, seeds: 2, maxMiss: 0.01 }));
  });
});

import { describe, expect, it } from 'vitest';
import { createPool } from '../../../src/experiments/jobs/create-pool.ts';
import { prune } from '../../../src/experiments/plan/bounds.ts';
import { candidatesOf } from '../../../src/experiments/plan/candidates.ts';
import { planServer } from '../../../src/experiments/plan/planner.ts';
import { readProblem } from '../../../src/experiments/plan/problem.ts';
import { scenarioFor } from '../../../src/experiments/plan/written.ts';
import { simulate } from '../../../src/index.ts';
import { tryLoad } from '../one-job.ts';
import { tenASecond } from './fixtures.ts';

const plan = (scenario, streams, options = {}) => planServer(scenario, { streams, jobs: 0, ...options });

/** A pool in this thread that shows each job to `spy`, which may change the outcome. */
async function spiedPool(spy, width = 1) {
  const pool = await createPool({ jobs: 0 });
  return { width, close: () => pool.close(), run: async (job) => spy(job, await pool.run(job)) };
}

const disksOf = ({ recipe }) => recipe.changes.at(-1)['disks.perChannel'];

describe('the best server', () => {
  it('has the disks that arithmetic asks for, and their headroom', async () => {
    const { best } = await plan(tenASecond({ outlast: 20 }), 25);
    expect(best).toMatchObject({ channels: 1, perChannel: 3, cost: 330, streams: 25, bottleneck: 'disks' });
    expect(best).toMatchObject({ startupMs: 5000, runMs: 100_000, memoryBytes: 25 * 600_000 });
    // Three disks serve 30 streams, and buffers hide at most a twentieth more.
    expect(best!.capacity).toBeGreaterThanOrEqual(28);
    expect(best!.capacity).toBeLessThanOrEqual(31);
    expect(best!.headroom).toBeCloseTo(best!.capacity! / 25 - 1);
  });

  it('is what exhaustive search finds, and so is each runner-up', async () => {
    const server = { duration: '6 s', channels: { rate: '5 MB/s' }, streams: [{ rate: '3 Mbit/s' }] };
    const prices = { disk: 100, channel: 130, memory: 4 };
    const all: Record<string, any>[] = [];
    for (const channels of [1, 2])
      for (const perChannel of [1, 2, 3, 4])
        for (const kib of [64, 128])
          for (const bufferBlocks of [2, 4])
            for (const policy of ['cscan', 'edf']) {
              const set = {
                'channels.count': channels,
                'disks.perChannel': perChannel,
                'layout.blockSize': `${kib} KiB`,
                'scheduler.policy': policy,
                'streams.0.count': 12,
                'streams.0.buffer': `${kib * bufferBlocks} KiB`,
              };
              const fits = async (seed) => (await tryLoad(server, { set, seed, jobs: 0 })).fits;
              const cost = 100 * channels * perChannel + 130 * channels + (4 * 12 * kib * bufferBlocks) / 1024;
              if ((await fits(1)) && (await fits(2))) all.push({ channels, blockSize: kib, policy, cost });
            }
    expect(all.length).toBeGreaterThan(8);
    expect(all.length).toBeLessThan(56);
    const least = (some) => Math.min(...some.map(({ cost }) => cost));

    const space = { channels: '1..2', perChannel: '1..4', blockSize: ['64K', '128K'], bufferBlocks: [2, 4] };
    const choices = { ...space, policy: ['cscan', 'edf'], access: 'direct', prices, outlast: 0, confirm: 1 };
    // Both ask only about single runs.
    const { best, alternatives, search } = await plan({ ...server, plan: { ...choices, steady: false } }, 12);
    expect(best!.cost).toBe(least(all));
    for (const [trait, value] of Object.entries({
      channels: best!.channels,
      blockSize: best!.blockBytes / 1024,
      policy: best!.policy,
    })) {
      const found = alternatives.find(({ differs }) => differs.some((each) => each === trait));
      expect([trait, found?.cost ?? Infinity]).toEqual([trait, least(all.filter((each) => each[trait] !== value))]);
    }
    expect(search.candidates).toBe(64);
    expect(search.runs).toBeLessThan(32);
  });

  it('gives way to the next if it fails on a seed that the search did not use', async () => {
    const seeds = new Set();
    const pool = await spiedPool((job, outcome) => {
      seeds.add(job.seed);
      return job.task.kind === 'trial' && job.seed === 13 && disksOf(job) === 3 ? { ...outcome, fits: false } : outcome;
    });
    const found = await plan(tenASecond({ channels: 1, seeds: 2, confirm: 2 }), 22, { pool, seed: 10 });
    expect(found).toMatchObject({ best: { perChannel: 4 }, search: { overturned: 1 } });
    expect(found.seeds).toEqual({ search: [10, 11], confirm: [12, 13] });
    expect(seeds).toEqual(new Set([10, 11, 12, 13]));
  });

  it('is the same however many runs are started ahead', async () => {
    const scenario = tenASecond({ policy: ['edf', 'fcfs'], bufferBlocks: [2, 3], confirm: 2, alternatives: 5 });
    const withWidth = async (width) => {
      let jobs = 0;
      const found = await plan(scenario, 27, { pool: await spiedPool((_, outcome) => (jobs++, outcome), width) });
      return { found, jobs };
    };
    const [one, many] = [await withWidth(1), await withWidth(6)];
    expect(many.found).toEqual(one.found);
    expect(many.jobs).toBeGreaterThanOrEqual(one.jobs);
  });

  it('does not live on its buffers', async () => {
    // With 20 ms more on the bus for each block, and one request at a time, a disk serves 8.3 streams and not 10.
    const slowBus = { channels: { rate: '5 MB/s', maxOutstanding: 1 } };
    const disksWith = async (outlast, steady) =>
      (await plan(tenASecond({ outlast, steady }, slowBus), 9)).best!.perChannel;
    expect([await disksWith(0, false), await disksWith(50, false), await disksWith(0, true)]).toEqual([1, 2, 2]);
  });

  it('weighs drives by price and storage', async () => {
    const flash = (capacity) => ({ kind: 'flash', capacity, readLatency: '1 ms', readRate: '10 MB/s' });
    const drives = [
      { model: flash('1 TB'), price: 100, name: 'small' },
      { model: flash('4 TB'), price: 250, name: 'large' },
    ];
    const { best, alternatives } = await plan(tenASecond({ drives, storage: '7 TB', alternatives: 1 }), 2, {
      set: { duration: '8 s' },
    });
    expect(best).toMatchObject({ drive: 'large', cost: 2 * 250 + 30, storageBytes: 8e12 });
    expect(alternatives).toMatchObject([{ drive: 'small', cost: 8 * 100 + 2 * 30, differs: ['drive'] }]);
  });

  it('has a disk that the timeline names', async () => {
    const timeline = [{ at: '1 s', do: 'recalibrate', disk: 2, for: '10 ms' }];
    expect((await plan(tenASecond({}, { timeline }), 1)).best).toMatchObject({ channels: 1, perChannel: 3 });
  });

  it('grows to keep best-effort requests within their limit, and its scenario expects that', async () => {
    const more = { background: [{ every: '500 ms' }] };
    const free = (await plan(tenASecond({}, more), 9)).best!;
    const limited = (await plan(tenASecond({ maxResponse: '200 ms', responseFigure: 'mean' }, more), 9)).best!;
    expect(free.responseMs).toBeGreaterThan(200);
    expect(limited.cost).toBeGreaterThan(free.cost);
    const { bestEffort, expectations } = await simulate(limited.scenario);
    expect(bestEffort.responseMs.mean).toBeLessThanOrEqual(200);
    expect(expectations!.map(({ met }) => met)).toEqual([true, true]);
  });

  it('does not take a thread that died for a miss', async () => {
    const pool = await spiedPool(() => ({ failure: { message: 'the thread stopped', isBug: false } }));
    await expect(plan(tenASecond(), 5, { pool })).rejects.toThrow('the thread stopped');
  });
});

describe('the bounds', () => {
  const flash = { kind: 'flash', capacity: '1 TB', readLatency: '20 ms', readRate: '4 MB/s' };
  it.each([
    ['a rotating drive', { disks: { model: 'hp-c2247' } }, 'disk-bandwidth'],
    ['a flash drive', { disks: { model: flash } }, 'disk-bandwidth'],
    ['a slow channel', { disks: { model: 'ibm-dfhs' }, channels: { rate: '2 MB/s' } }, 'channel-bandwidth'],
  ])('rule out only servers that miss, on %s', async (_, more, bound) => {
    const space = { channels: '1..2', perChannel: '1..2', blockSize: '1 MB', bufferBlocks: 2, policy: 'sstf' };
    const scenario = tenASecond(space, { duration: '200 s', streams: [{ rate: '500 kB/s' }], ...more });
    const problem = await readProblem(scenario, { streams: 14 });
    const candidates = candidatesOf(problem);
    const { left, counts } = prune(problem, candidates);
    expect(counts[bound]).toBeGreaterThan(0);
    for (const candidate of candidates.filter((each) => !left.includes(each)))
      expect((await tryLoad(scenarioFor(problem, candidate), { jobs: 0 })).fits).toBe(false);
  });

  it('keep a server that is exactly full', async () => {
    const { best } = await plan(tenASecond({ channels: 1, perChannel: 1 }), 10);
    expect(best).toMatchObject({ cost: 130 });
  });

  it('do not count on viewers who spend most of their time thinking', async () => {
    const streams = [{ rate: '100 kB/s', movies: { length: '3 s' }, viewers: { think: '60 s', start: 'thinking' } }];
    const { best } = await plan(tenASecond({ channels: 1, perChannel: 1 }, { streams }), 30);
    expect(best).toMatchObject({ cost: 130 });
  });
});

describe('when nothing fits', () => {
  it.each([
    ['startup', { maxStartup: '4 s' }, {}, 5, /shortest start-up delay is 5 s, and the limit is 4 s/],
    ['storage', { storage: '13 TB' }, {}, 5, /13 TB of storage is needed, and the most is 12.29 TB/],
    ['channel-bandwidth', {}, { channels: { rate: '1 MB/s' } }, 31, /3.1 MB\/s, which is at least 4 channels/],
    ['disk-bandwidth', {}, {}, 121, /need 13 disks, and the most is 12/],
    ['response', { maxResponse: '99 ms' }, { background: [{ every: '1 s' }] }, 5, /the limit is 99 ms/],
    ['deadlines', {}, { timeline: [{ at: '1 s', do: 'fail-disk', disk: 0 }] }, 5, /requests fail under a fault/],
    ['deadlines', {}, { timeline: [{ at: '1 s', do: 'recalibrate', disk: 0, for: '1 h' }] }, 5, /With 3 × 4 of fixed/],
  ])('names the bound: %s', async (bound, choices, more, streams, message) => {
    const found = await plan(tenASecond(choices, more), streams);
    expect(found).toMatchObject({ best: null, alternatives: [], obstacle: { bound } });
    expect(found.obstacle!.message).toMatch(message);
  });
});

it.each([
  [tenASecond(), 0, /streams: must be a whole number from 1 to 1,000,000/],
  [tenASecond(), 1e12, /streams: must be/],
  [tenASecond({ channels: '1..4096', bufferBlocks: '2..1000' }), 5, /16,367,616 servers .* the limit is 500,000/],
  [tenASecond({ blockSize: '1KiB..3000KiB' }), 5, /3,000 combinations/],
  [tenASecond({ channels: '1..1000000000' }), 5, /plan.channels: the range/],
  [tenASecond({ perChannel: '1..16' }), 5, /plan.perChannel: must be a whole number from 1 to 15/],
  [tenASecond({ blockSize: 64 }), 5, /plan.blockSize: 64 needs a unit/],
  [tenASecond({ policy: 'cscn' }), 5, /plan.policy: .*Did you mean "cscan"/],
  [tenASecond({ policy: 'rt-opt' }), 5, /plan.policy: "rt-opt" has its own rules/],
  [tenASecond({ prices: { disk: -1 } }), 5, /plan.prices.disk: must be a number from 0/],
  [tenASecond({ maxResponse: '1 s' }), 5, /plan.maxResponse: there is no best-effort load/],
  [tenASecond({}, { duration: '100 d' }), 100, /one run would take 864,000,000 requests/],
  [tenASecond({}, { duration: '1 ms' }), 1, /duration: the run is too short to tell/],
  [tenASecond({}, { streams: [], background: [{ every: '1 s' }] }), 5, /needs a group of streams/],
  [tenASecond({}, { script() {} }), 5, /cannot hold this scenario's functions/],
])('refuses bad question %#', async (scenario, streams, message) => {
  await expect(plan(scenario, streams)).rejects.toThrow(message);
});

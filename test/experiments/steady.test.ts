import { describe, expect, it } from 'vitest';
import { mostAtOnce } from '../../src/experiments/steady/peak-load.ts';
import { capacity, planServer, runStudy, simulate } from '../../src/index.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';

const HERE = { jobs: 0 };
/** The default disk's top rate feeds this many streams of 3 Mbit/s. */
const DRIVE_BOUND = 14;

const thinking = (think: string) => ({ streams: [{ viewers: { start: 'thinking', think } }] });

async function missRatioOf(scenario, set): Promise<number> {
  const { realtime } = await simulate(scenario, { seed: 77, set: { expect: null, ...set } });
  expect(realtime.requests).toBeGreaterThan(1000);
  return realtime.missed / realtime.requests;
}

describe('a run that is too short does not flatter', () => {
  it('a plan for viewers who have yet to arrive', async () => {
    const plan = {
      channels: '1..2',
      blockSize: '256 KiB',
      bufferBlocks: 4,
      policy: 'cscan',
      access: 'direct',
      alternatives: 0,
    };
    const { best } = await planServer({ ...thinking('5 min'), plan }, { streams: 50, ...HERE });
    expect(await missRatioOf(best.scenario, { duration: '20 min' })).toBeLessThan(0.001);
  });

  it('a capacity for them, whatever the hint', async () => {
    const { streams } = await capacity(thinking('1 h'), { hint: 200, ...HERE });
    expect(streams).toBeGreaterThan(5);
    expect(await missRatioOf(thinking('1 h'), { 'streams.0.count': streams, duration: '3 h' })).toBeLessThan(0.001);
  });

  it.each([
    ['large buffers', { streams: [{ buffer: '16 MiB', blockSize: '4 MiB' }] }],
    [
      'the same under greed-edf',
      { scheduler: { policy: 'greed-edf' }, layout: { blockSize: '4 MiB' }, streams: [{ buffer: '16 MiB' }] },
    ],
    [
      'viewers who leave in the warm-up',
      { warmup: '30 s', streams: [{ movies: { length: '5 s' }, viewers: { viewings: 1 } }] },
    ],
  ])('%s', async (_, scenario) => {
    const { streams } = await capacity(scenario, HERE);
    expect(streams).toBeGreaterThan(5);
    expect(streams).toBeLessThanOrEqual(DRIVE_BOUND);
  });

  it('a queue of best-effort work that only grows', async () => {
    // A stream takes a tenth of the disk, and the other work 55%. EDF would carry ten streams by starving it.
    const scenario = {
      duration: '5 s',
      channels: { rate: 'unlimited' },
      disks: { model: { kind: 'fixed', service: '10 ms' } },
      scheduler: { policy: 'edf' },
      streams: [{ rate: '1280 KiB/s' }],
      background: [{ every: '18.2 ms' }],
    };
    expect((await capacity(scenario, { ...HERE, steady: false })).streams).toBeGreaterThan(8);
    expect((await capacity(scenario, HERE)).streams).toBe(4);
  });

  it('recordings that are cut short', async () => {
    // One recording of 2 h is 2.7 GB, and the disk holds 1.4 GB.
    const scenario = {
      duration: '2 h',
      scheduler: { policy: 'delta-l' },
      layout: { placement: 'rotation', blockSize: '1 MiB' },
      streams: [{ records: true, movies: { length: '3 h' } }],
    };
    const { streams, limit, searches } = await capacity(scenario, HERE);
    expect([streams, limit, searches[0].probes[0].problem]).toEqual([
      0,
      'space',
      expect.stringContaining('ran out of room'),
    ]);
  });
});

it('a server with no chance in it is still filled to its last stream', async () => {
  const scenario = {
    duration: '10 s',
    channels: { rate: 'unlimited' },
    disks: { model: { kind: 'fixed', service: '10 ms' } },
    scheduler: { policy: 'edf' },
    streams: [{ rate: '512 KiB/s' }],
  };
  expect((await capacity(scenario, HERE)).streams).toBe(25);
});

it.each([
  [2, [expect.stringMatching(/background\.0 ends after about 2 s/)]],
  [60, []],
])('an answer beside a block trace of %i s is warned of only if the runs outlast it', async (seconds, expected) => {
  const trace = scratchFile(`time_s,op,offset,size\n0,R,0,4096\n${seconds},R,4096,4096\n`);
  const { warnings } = await capacity({ duration: '10 s', streams: [{}], background: [{ trace }] }, HERE);
  expect(warnings).toEqual(expected);
});

it.each([
  [2, [expect.stringMatching(/fit in the drives' caches.*movies\.count/)]],
  [100, []],
])('an answer on a library of %i short movies is warned of only if a cache holds it', async (count, expected) => {
  // A movie has 75 MB, and the cache 512 MB.
  const streams = [{ rate: '100 Mbit/s', buffer: '8 MiB', movies: { count, length: '6 s' } }];
  const server = { channels: { link: 'sata-600' }, disks: { model: 'exos-x24' }, layout: { blockSize: '2 MiB' } };
  const { warnings } = await capacity({ ...server, duration: '4 s', streams }, HERE);
  expect(warnings).toEqual(expected);
});

it('so is one on a drive whose sheet gives a cache but not its size', async () => {
  const seeks = { trackToTrackSeek: '1 ms', averageSeek: '8 ms', fullSeek: '16 ms' };
  const rates = { outerRate: '200 MB/s', innerRate: '100 MB/s' };
  const model = { kind: 'datasheet', capacity: '4 TB', rpm: 7200, heads: 8, writeCache: true, ...seeks, ...rates };
  // The movie has 25 MB, and a cache is assumed to have 64 MiB.
  const streams = [{ rate: '100 Mbit/s', buffer: '8 MiB', movies: { count: 1, length: '2 s' } }];
  const server = { channels: { link: 'sata-600' }, disks: { model }, layout: { blockSize: '2 MiB' } };
  const { warnings } = await capacity({ ...server, duration: '4 s', streams }, HERE);
  expect(warnings).toContainEqual(expect.stringContaining("fit in the drives' caches"));
});

it('a timeline that sends all the viewers away is refused', async () => {
  const scenario = { warmup: '30 s', streams: [{}], timeline: [{ at: '5 s', do: 'leave' }] };
  expect(await refusal(capacity(scenario, HERE))).toContain('no request of a stream is due after the warm-up');
});

it('a disk that has failed is blamed, and not its channel', async () => {
  const scenario = { streams: [{}], timeline: [{ at: '0 s', do: 'fail-disk' }] };
  expect(await capacity(scenario, HERE)).toMatchObject({ streams: 0, limit: 'fault' });
});

it.each([
  // By tables of the binomial distribution: P(X > 68) is 9.2e-5 and P(X > 67) 2.0e-4; P(X > 5) is 1.5e-4 and P(X > 6) 9e-6.
  [100, 0.5, 68],
  [10, 0.1, 6],
  [7, 1, 7],
])('of %d viewers who watch with probability %d, more than %d are rare', (viewers, probability, most) => {
  expect(mostAtOnce(viewers, probability)).toBe(most);
});

it("a sweep's folder does not answer one kind of search with the other", async () => {
  const out = scratchFolder();
  const scenario = { streams: [{ buffer: '16 MiB', blockSize: '4 MiB' }] };
  const streamsWith = async (steady: boolean) =>
    (await runStudy({ scenario, capacity: { steady } }, { out, ...HERE })).points[0].runs[0].answer['capacity'].streams;
  expect(await streamsWith(false)).toBeGreaterThan(DRIVE_BOUND);
  expect(await streamsWith(true)).toBeLessThanOrEqual(DRIVE_BOUND);
});

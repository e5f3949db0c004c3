import { describe, expect, it } from 'vitest';
import { capacity, planServer, simulate } from '../../src/index.ts';
import { refusal } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { arrayOf, smallDrive } from './servers.ts';

/** Each camera needs 43.2 GB, and each drive holds 100 GB. */
const recorder = (count: number, disks: number) =>
  arrayOf({ level: 'raid6' }, disks, smallDrive('100 GB'), {
    duration: '20 s',
    streams: [{ count, rate: '4 Mbit/s', records: true, retention: '1 d' }],
  });

const viewers = (array: object) =>
  arrayOf({ level: 'raid5', ...array }, 4, smallDrive('100 GB'), {
    duration: '10 s',
    streams: [{ count: 20, rate: '8 Mbit/s', blockSize: '512 KiB', buffer: '1536 KiB' }],
  });

describe('space', () => {
  it('is a warning in a run, which says how much is missing', async () => {
    const { space, warnings } = await simulate(recorder(10, 5));
    expect(space.neededBytes).toBe(432e9);
    expect(space.usableBytes / 300e9).toBeCloseTo(1, 2);
    expect(warnings).toContainEqual(expect.stringContaining('the array is 132 GB short'));
  });

  it('limits capacity', async () => {
    expect(await capacity(recorder(1, 5))).toMatchObject({ streams: 6, limit: 'space' });
  });

  it('sets the disks of a plan', async () => {
    const { best } = await planServer(recorder(1, 4), { streams: 10 });
    expect(best.perChannel * best.channels).toBe(7);
  });

  it("does not limit the papers' servers, whose movies may overlap", async () => {
    const { space, warnings } = await simulate({ duration: '1 s', streams: [{ movies: { count: 100 } }] });
    expect(space.neededBytes).toBeGreaterThan(space.usableBytes);
    expect(warnings).toEqual([]);
  });
});

describe('an answer that must hold during a rebuild', () => {
  it('is smaller, and does hold there', async () => {
    const healthy = await capacity(viewers({}));
    const { streams } = await capacity(viewers({}), { duringRebuild: true });
    const missedWith = async (count: number) =>
      (await simulate(viewers({ replaced: [0] }), { set: { 'streams.0.count': count } })).realtime.missed;
    expect(streams).toBeLessThan(0.8 * healthy.streams);
    expect(await missedWith(streams)).toBe(0);
    expect(await missedWith(healthy.streams)).toBeGreaterThan(0);
  });

  it('needs an array that can be rebuilt', async () => {
    const options = { duringRebuild: true };
    expect(await refusal(capacity({ streams: [{}] }, options))).toContain('there is no array to rebuild');
    expect(await refusal(capacity(viewers({ level: 'raid0' }), options))).toContain('raid0 cannot be rebuilt');
  });
});

it('the shipped recorder says in words that it is 4 TB short, and how long its rebuild is', () => {
  const { status, stdout } = spindle(['run', 'recorder']);
  expect(status).toBe(0);
  // 96 × 0.5 MB/s × 30 days, against six drives of 20 TB.
  expect(stdout).toMatch(/does not fit: 124\.4 TB is needed of 120 TB, so it is 4\.4\d* TB short/);
  expect(stdout).toMatch(/Rebuild +takes about [\d.]+ (days|hours)/);
});

it('an answer for a rebuild leaves out the failure of the timeline, which would be a second one', async () => {
  const failing = {
    ...recorder(1, 4),
    array: { level: 'raid5' },
    timeline: [{ at: '5 s', do: 'fail-disk', channel: 2 }],
  };
  expect(await capacity(failing, { duringRebuild: true })).toMatchObject({
    streams: 6,
    limit: 'space',
    warnings: expect.arrayContaining([expect.stringContaining("leaves out the timeline's failures")]),
  });
});

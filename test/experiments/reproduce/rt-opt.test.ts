import { expect, it } from 'vitest';
import { Evidence } from '../../../src/experiments/reproduce/evidence.ts';
import { assess } from '../../../src/experiments/reproduce/findings.ts';
import { rtOpt } from '../../../src/experiments/reproduce/rt-opt/index.ts';
import { readStudy } from '../../../src/experiments/sweep/study.ts';
import { simulate } from '../../../src/index.ts';

// The figures are the floors of the claims, on runs of 20,000 blocks.
async function dropRatio(policy, disks, count, bufferBlocks = 256) {
  const scheduler = { policy, bufferBlocks, runBlocks: 20_000 };
  const set = { scheduler, 'channels.count': disks, 'streams.0.count': Math.ceil(count), expect: [] };
  return (await simulate('shared-buffer', { set })).rtOpt!.dropRatio;
}

/** A disk reads 64 KiB in 30 ms, and a client plays 600 kbit/s. */
const bound = (disks) => (disks * (65_536 / 0.03)) / 75_000;

it.each(rtOpt.claims.slice(0, 2))('$id holds', async (claim) => {
  const { verdict, figures } = await assess(claim, rtOpt, new Evidence(new Map(), false, []));
  expect([verdict, figures.length > 1]).toEqual(['reproduced', true]);
});

// 78% of the bound of 64 disks is over six times the whole bound of 8.
it.each([8, 16, 32, 64])('rt-opt-4 and -5: RT-OPT reaches 78% of the bandwidth bound on %i disks', async (disks) => {
  expect(await dropRatio('rt-opt', disks, 0.78 * bound(disks))).toBe(0);
});

it('rt-opt-3: on 64 disks GREED-EDF drops with 1.6 times fewer', async () => {
  expect(await dropRatio('greed-edf', 64, (0.78 * bound(64)) / 1.6)).toBeGreaterThan(0);
});

it('rt-opt-6: GREED-EDF cannot serve on 64 disks five times what it does on 8', async () => {
  expect(await dropRatio('greed-edf', 8, 200)).toBe(0);
  expect(await dropRatio('greed-edf', 64, 1000)).toBeGreaterThan(0);
});

it('rt-opt-7: with 32 buffers, 64 disks do not reach the bound of 32', async () => {
  expect(await dropRatio('rt-opt', 64, bound(32), 32)).toBeGreaterThan(0);
});

it('rt-opt-8: RT-OPT stays within 2% of drops at a load where GREED-EDF does not', async () => {
  expect(await dropRatio('rt-opt', 64, 1550)).toBeLessThan(0.02);
  expect(await dropRatio('greed-edf', 64, 1550)).toBeGreaterThan(0.02);
});

it.each(rtOpt.studies)('the study %s is valid in both forms', async (name) => {
  const [short, full] = [await readStudy(name), await readStudy(name, { full: true })];
  expect(full.points.length).toBeGreaterThanOrEqual(short.points.length);
  expect([short.seeds.length, full.seeds.length]).toEqual([3, 10]);
});

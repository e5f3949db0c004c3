import { expect, it } from 'vitest';
import { beyond } from '../../../src/experiments/reproduce/beyond/index.ts';
import { stillHolds } from '../../../src/experiments/reproduce/beyond/present-day.ts';
import { readStudy } from '../../../src/experiments/sweep/study.ts';
import { simulate } from '../../../src/index.ts';

it.each([
  [20, { value: 24 }, 0, 'yes'],
  [20, { value: 24, interval: [21, 27] }, 0, 'yes *'],
  [20, { value: 26 }, 0, 'yes, and more'],
  [20, { value: 14 }, 0, 'in direction only'],
  [20, { value: 0 }, 0, 'no'],
  [3, { value: 0.9 }, 1, 'no'],
  [-1, { value: -1 }, 0, 'did not hold then'],
] as const)('an effect of %d then and %j now, where %d is none, gets "%s"', (then, now, neutral, words) => {
  expect(stillHolds({ value: then }, now, neutral)).toBe(words);
});

it('an answer is marked if the effect of the 1990s may have been none', () => {
  expect(stillHolds({ value: 4, interval: [-4, 12] }, { value: -16 }, 0)).toBe('no *');
});

it('the systems that pool their memory get what the 32 streams have under the others', async () => {
  const run = (set) => simulate('beyond-server', { set: { duration: '2 s', ...set } });
  const { cmfs } = await run({ 'scheduler.policy': 'cyclical-plan', 'streams.0.blockSize': '8 KiB' });
  const { rtOpt } = await run({ 'scheduler.policy': 'rt-opt' });
  expect(cmfs!.disks.map(({ bufferBytes }) => bufferBytes / 1024)).toEqual(Array(4).fill(8 * 768));
  expect(rtOpt!.bufferBlocks * 256).toBe(32 * 768);
});

it("today's link is fair to its first and last disks, and would not be by priority", async () => {
  async function unfairness(arbitration) {
    const set = { duration: '5 s', 'streams.0.count': 180, 'channels.arbitration': arbitration };
    const [first, last] = (await simulate('beyond-today', { set })).disks.slice(6);
    expect([first!.id, last!.id]).toEqual([6, 8]);
    return last!.busWaitMs.mean / first!.busWaitMs.mean;
  }
  expect(await unfairness('round-robin')).toBeLessThan(1.25);
  expect(await unfairness('priority')).toBeGreaterThan(2);
});

it.each(beyond.studies)('the study %s is valid in both forms', async (name) => {
  const [short, full] = [await readStudy(name), await readStudy(name, { full: true })];
  expect(full.points.length).toBe(short.points.length);
  expect(full.seeds.length).toBeGreaterThan(short.seeds.length);
});

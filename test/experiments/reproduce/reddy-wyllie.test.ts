import { expect, it } from 'vitest';
import { reddyWyllie } from '../../../src/experiments/reproduce/reddy-wyllie/index.ts';
import { readStudy } from '../../../src/experiments/sweep/study.ts';
import { simulate } from '../../../src/index.ts';

// The figures are the floors of the claims, on runs of 1,000 requests a stream.
async function carries(count, set, scenario = 'scan-edf') {
  const duration = `${280 * (set['layout.tracks'] ?? (scenario === 'scan-edf' ? 1 : 2))} s`;
  return (await simulate(scenario, { set: { duration, 'streams.0.count': count, ...set } })).realtime.missed === 0;
}
const under = (policy, rest = {}) => ({ 'scheduler.policy': policy, ...rest });

it('reddy-1: EDF carries 11 streams at one track, and 13 only without aperiodic requests', async () => {
  const alone = under('edf', { background: [] });
  expect([
    await carries(11, under('edf')),
    await carries(13, under('edf')),
    await carries(13, alone),
    await carries(14, alone),
  ]).toEqual([true, false, true, false]);
});

it('reddy-4: deferring gains streams under CSCAN, and more under SCAN-EDF', async () => {
  const prompt = { 'streams.0.deadlinePeriods': 1 };
  expect([await carries(16, under('cscan')), await carries(14, under('cscan', prompt))]).toEqual([true, false]);
  expect([await carries(14, under('scan-edf')), await carries(10, under('scan-edf', prompt))]).toEqual([true, false]);
});

it.each(['edf', 'stagedf', 'pcscan'])(
  'reddy-5 and -7: %s cannot carry the 14 streams that SCAN-EDF does',
  async (policy) => {
    expect(await carries(14, under(policy))).toBe(false);
  },
);

it.each([
  [1, 8],
  [5, 15],
])(
  'reddy-6: at %d tracks SCAN-EDF answers aperiodic requests before EDF, and CSCAN far later',
  async (tracks, count) => {
    const response = async (policy) =>
      (
        await simulate('scan-edf', {
          set: under(policy, { 'layout.tracks': tracks, 'streams.0.count': count, duration: `${200 * tracks} s` }),
        })
      ).bestEffort.responseMs.mean;
    const [scanEdf, edf, cscan] = [await response('scan-edf'), await response('edf'), await response('cscan')];
    expect([scanEdf < edf, cscan > 1.5 * scanEdf]).toEqual([true, true]);
  },
);

it('reddy-8: three disks on one bus carry 39 to 49 streams, and fewer than 25 with no arm buffer', async () => {
  const unbuffered = { 'disks.transfer': 'unbuffered' };
  expect([
    await carries(39, {}, 'shared-bus'),
    await carries(50, {}, 'shared-bus'),
    await carries(25, unbuffered, 'shared-bus'),
  ]).toEqual([true, false, false]);
});

it.each(reddyWyllie.studies)('the study %s is valid in both forms', async (name) => {
  const [short, full] = [await readStudy(name), await readStudy(name, { full: true })];
  expect([full.points.length, full.seeds.length]).toEqual([short.points.length, 20]);
});

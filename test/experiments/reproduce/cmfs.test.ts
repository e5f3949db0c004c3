// test/systems/cmfs has the floors of the claims themselves.
import { expect, it } from 'vitest';
import { mostSessions, queueWaitMs } from '../../../src/experiments/reproduce/cmfs/analysis.ts';
import { cmfs } from '../../../src/experiments/reproduce/cmfs/index.ts';
import { Evidence } from '../../../src/experiments/reproduce/evidence.ts';
import { assess } from '../../../src/experiments/reproduce/findings.ts';
import { readStudy } from '../../../src/experiments/sweep/study.ts';
import { simulate } from '../../../src/index.ts';
import { runStudy } from '../../../src/ui/report/run-study.ts';

it.each([
  ['seek-only', '1.4 Mbit/s', '4 MB', 7],
  ['seek-only', '64 kbit/s', '85 MB', 165],
  ['Eq. 16', '1.4 Mbit/s', '4 MB', 6],
  ['Eq. 16', '64 kbit/s', '85 MB', 150],
] as const)("Fig. 7 takes the catalogue's Wren V: by the %s bound at %s, %s hold %d", (bound, rate, buffer, count) => {
  expect(mostSessions({ drive: 'Wren V', bound, rate }, buffer)).toBe(count);
});

it('the M/G/1 curve of Fig. 10 is the wait at a simulated disk that has no sessions', async () => {
  const set = { duration: '20 min', 'background.0.every': '100 ms', streams: [] };
  const { interactive } = (await simulate('cmfs-interactive', { set })).cmfs!;
  expect(interactive.waitMs.mean / queueWaitMs(10)).toBeCloseTo(1, 1);
});

it.each(['cmfs-1', 'cmfs-2', 'cmfs-3', 'cmfs-4', 'cmfs-5'])('%s is reproduced, even on one short seed', async (id) => {
  const claim = cmfs.claims.find((each) => each.id === id)!;
  const results = new Map();
  for (const name of claim.studies)
    results.set(name, await runStudy(name, { jobs: 0, seeds: 1, set: { duration: '25 s' } }));
  const { verdict, variations } = await assess(claim, cmfs, new Evidence(results, false, []));
  expect(verdict).toBe('reproduced');
  // Among these is the control of cmfs-1, which must starve.
  for (const { what, ours } of variations) expect(ours.value, what).toBeGreaterThan(0);
});

it.each(cmfs.studies)('the study %s is valid in both forms', async (name) => {
  const [short, full] = [await readStudy(name), await readStudy(name, { full: true })];
  expect(full.points.length).toBe(short.points.length);
  expect(full.seeds.length).toBeGreaterThan(short.seeds.length);
});

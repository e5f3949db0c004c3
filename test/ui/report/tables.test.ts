import { compare, simulate } from 'spindle-sim';
import { expect, test } from 'vitest';
import { fixed } from '../../../src/common/table.ts';
import { comparisonReport } from '../../../src/ui/report/comparison.ts';
import { comparisonPlot } from '../../../src/ui/report/comparison-plot.ts';
import { runReport } from '../../../src/ui/report/run.ts';

const oneRequest = (service: string) => ({
  duration: '1 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed' as const, service } },
  requests: [{}],
});

const cellsIn = (text: string, label: string): string[][] =>
  text
    .split('\n')
    .filter((line) => line.startsWith(label))
    .map((line) => line.split(/ {2,}/).slice(1));

test('a comparison has a dash and no dot for a class that was never served', async () => {
  const variants = { quick: {}, stuck: { 'disks.model.service': '2 s' }, slow: { 'disks.model.service': '30 ms' } };
  const metrics = ['bestEffort.responseMs.mean'];
  const comparison = await compare(oneRequest('10 ms'), { variants, metrics, seeds: 1 });
  expect(cellsIn(comparisonReport(comparison), metrics[0]!)).toEqual([
    ['10.0', '–', '30.0'],
    ['–', '+20.0'],
  ]);
  // A ring and a dot for each of the other two.
  const plot = comparisonPlot(comparison);
  // The curves of the distributions come after the means.
  const [means] = plot.split(/<g transform="translate\(0,\d+\)">/);
  expect([means.match(/<circle/g)!.length, plot.includes('>stuck<')]).toEqual([4, true]);
});

test('a run has dashes for the response times of a class that was never served', async () => {
  const report = runReport(await simulate(oneRequest('2 s')));
  expect(cellsIn(report, 'best-effort')).toEqual([['0', '-', '0.0', '-', '-', '-', '-']]);
});

test('what rounds to zero has no sign', () => {
  expect([-0.0004, -0.002, -10].map((value) => fixed(value, 3))).toEqual(['0.000', '-0.002', '-10.000']);
});

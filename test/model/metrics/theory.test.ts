import { expect, it } from 'vitest';
import { createSimulation, simulate } from '../../../src/index.ts';
import { Histogram } from '../../../src/model/metrics/histogram.ts';

const near = (value, expected, tolerance = 0.02) => expect(Math.abs(value / expected - 1)).toBeLessThan(tolerance);

// Pollaczek-Khinchine: the mean response is E[S] + λ E[S²] / (2 (1 − ρ)), here with E[S] = 10 ms and ρ = 0.6.
it.each([
  ['M/D/1', { kind: 'fixed', service: '10 ms' }, 100],
  ['M/M/1', { kind: 'exponential', mean: '10 ms' }, 200],
  ['M/U/1', { kind: 'uniform', min: '4 ms', max: '16 ms' }, 100 + 144 / 12],
])('%s has the mean response of the formula', async (_, model, meanSquare) => {
  const result = await simulate('md1', {
    set: { 'disks.model': model, 'background.0.every': '16.666667 ms', duration: '90 min' },
  });
  near(result.bestEffort.responseMs.mean, 10 + (0.06 * meanSquare) / (2 * 0.4));
  near(result.disks[0].utilization, 0.6);
  expect(result.channels[0].utilization).toBe(0);
});

it("Little's law holds on a real server, with the number in the system sampled apart from the response times", async () => {
  const simulation = await createSimulation('viewers', { set: { warmup: '0 s' } });
  let sum = 0;
  for (let sample = 1; sample <= 30_000; sample++) {
    simulation.runUntil(`${10 * sample} ms`);
    for (const { disks } of simulation.channels) {
      for (const { scheduler } of disks) sum += scheduler.context.ioQueue.size + scheduler.context.outstanding.length;
    }
  }
  const { realtime, bestEffort } = simulation.result();
  near(
    sum / 30_000,
    (realtime.requests * realtime.responseMs.mean + bestEffort.requests * bestEffort.responseMs.mean) / 300_000,
  );
});

it('the bus is busy for 7 ms a block, and 0.1 ms more with a PRE-FETCH (Chen and Thapar 1996, section 4.2)', async () => {
  for (const [access, ms] of [
    ['direct', 7],
    ['read-tokens', 7.1],
  ] as const) {
    const { channels } = await simulate('one-read', { set: { 'channels.access': access } });
    expect(channels[0].utilization * 200).toBeCloseTo(ms, 2);
  }
});

it('the warm-up is left out of the statistics', async () => {
  const run = (set) => simulate('plain-scsi', { set });
  const [whole, first, rest] = await Promise.all([run({}), run({ duration: '4 s' }), run({ warmup: '4 s' })]);
  expect(rest.fingerprint).toBe(whole.fingerprint);
  expect(first.realtime.requests + rest.realtime.requests).toBe(whole.realtime.requests);
  expect(4 * first.channels[0].utilization + 6 * rest.channels[0].utilization).toBeCloseTo(
    10 * whole.channels[0].utilization,
    9,
  );
});

it('percentiles are within 0.4% of those of the sorted sample', () => {
  const sample = Array.from({ length: 10_000 }, (_, index) => Math.round(1.003 ** index));
  const histogram = new Histogram();
  for (const value of sample) histogram.record(value);
  const { mean, p50, p99, max } = histogram.spread();
  near(p50, sample[4999] / 1e6, 0.004);
  near(p99, sample[9899] / 1e6, 0.004);
  near(mean, sample.reduce((a, b) => a + b) / 1e10, 1e-9);
  expect(max).toBe(sample[9999] / 1e6);
});

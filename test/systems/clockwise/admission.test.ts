import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { firstProblem, section } from '../../../src/common/fields.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';
import { deltaL, jeffay } from '../../../src/systems/clockwise/admission/delta-l.ts';
import { CLOCKWISE_TESTS } from '../../../src/systems/clockwise/admission/index.ts';
import { printedSlackNs } from '../../../src/systems/clockwise/admission/printed.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';

function decide({ test = 'delta-l', ...input }: any): any {
  const refuse = (path, problem) => new Error(`${path.join('.')}: ${problem}`);
  const { data, error } = section(CLOCKWISE_TESTS[test].keys).safeParse(input);
  if (error) throw firstProblem(error, refuse);
  return CLOCKWISE_TESTS[test].decide(data, refuse);
}

const tasksOf = (...pairs) => pairs.map(([costNs, periodNs, count = 1]) => ({ costNs, periodNs, count }));
const inMs = (...pairs) => ({ tasks: pairs.map(([cost, period]) => ({ cost: `${cost} ms`, period: `${period} ms` })) });

it.skipIf(!hasShared)('passes the shared cases', () => {
  const cases = JSON.parse(readFileSync(sharedPath('vectors/delta-l.json'), 'utf8'));
  expect(cases.length).toBeGreaterThan(15);
  for (const { name, input, expect: wanted } of cases) {
    const result = decide(input);
    expect([name, result.admitted, decide({ ...input, test: 'jeffay' }).admitted]).toEqual([
      name,
      wanted.admitted,
      wanted.admitted,
    ]);
    expect(result.utilization, name).toBeCloseTo(wanted.utilization, 9);
    expect(result.slackMs, name).toEqual(wanted.admitted ? expect.closeTo(wanted.slackMs, 3) : undefined);
  }
});

describe('ΔL', () => {
  it('is the least M(L) over two whole hyperperiods', () => {
    const HYPERPERIOD = 2520;
    const periods = Array.from({ length: 420 }, (_, index) => index + 1).filter((period) => HYPERPERIOD % period === 0);
    const task = fc
      .tuple(fc.constantFrom(...periods.slice(4)), fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 3 }))
      .map(([periodNs, costNs, count]) => ({ costNs, periodNs, count }));
    const outcomes = new Set();
    const property = fc.property(fc.array(task, { minLength: 1, maxLength: 5 }), (tasks) => {
      const demand = (length) =>
        tasks.reduce((sum, t) => sum + Math.floor(length / t.periodNs) * t.count * t.costNs, 0);
      let least = Infinity;
      for (let length = Math.min(...tasks.map((t) => t.periodNs)); length <= 2 * HYPERPERIOD; length++) {
        const blocking = Math.max(0, ...tasks.filter((t) => t.periodNs > length).map((t) => t.costNs));
        least = Math.min(least, length - blocking - demand(length));
      }
      const result: any = deltaL(tasks);
      outcomes.add(result.refusal?.condition);
      expect(jeffay(tasks).admitted).toBe(least >= 0);
      if (demand(HYPERPERIOD) > HYPERPERIOD) expect(result.refusal.condition).toBe('utilization');
      else if (least < 0) expect(result.refusal).toMatchObject({ condition: 'blocking', excess: -least / 1e6 });
      else expect(result.slackNs).toBe(least);
    });
    fc.assert(property, { seed: 7, numRuns: 400 });
    expect(outcomes.size).toBe(3);
  });

  it('is less than the printed formula on both counterexamples', () => {
    const [full, past] = [tasksOf([1, 3], [2, 4], [1, 6]), tasksOf([3, 7], [2, 11, 3])];
    expect([printedSlackNs(full, 1), printedSlackNs(past, 1)]).toEqual([1, 2]);
    expect([deltaL(full), deltaL(past)]).toMatchObject([{ slackNs: 0 }, { slackNs: 1 }]);
  });

  it('is unlimited with no tasks', () => {
    expect(decide({ tasks: [] })).toEqual({ admitted: true, utilization: 0, slackMs: null });
  });

  it('decides 200 coprime periods, and periods a thousand million apart', () => {
    const primes: number[] = [];
    for (let n = 1000; primes.length < 200; n++)
      if (Array.from({ length: 60 }, (_, d) => d + 2).every((d) => n % d !== 0)) primes.push(n);
    // At the first period, 1009 ms, one request is due and one blocks.
    expect(decide(inMs(...primes.map((period) => [2, period]))).slackMs).toBe(1005);
    expect(deltaL(tasksOf([10, 1000], [100, 1e12]))).toMatchObject({ slackNs: 890 });
  });

  it('sees an overload that floating point rounds away', () => {
    const [p, q] = [999_999_937, 999_999_929];
    // a/p + b/q = 1 + 1/(pq)
    const [a, b] = [124_999_992, 874_999_938];
    expect(BigInt(a) * BigInt(q) + BigInt(b) * BigInt(p) - BigInt(p) * BigInt(q)).toBe(1n);
    expect(deltaL(tasksOf([a, p], [b, q]))).toMatchObject({
      refusal: { condition: 'utilization', excess: expect.closeTo(1e-18, 20) },
    });
  });

  it('gives up on a set too close to full load, which jeffay still decides', () => {
    const periods = Array.from({ length: 200 }, (_, index) => 1e9 + 4_999_963 * index + index ** 2);
    const tasks = tasksOf(...periods.map((period) => [Math.floor(period / 200), period]));
    expect(deltaL(tasks)).toMatchObject({
      refusal: { condition: 'undecided', message: expect.stringMatching(/too close to full load.*2,000,000/) },
    });
    expect(jeffay(tasks).admitted).toBe(true);
  });
});

describe('a refusal', () => {
  it('says which condition failed and by how much', () => {
    expect(decide(inMs([1, 3], [3, 9])).refusal).toMatchObject({ condition: 'blocking', excess: 1, unit: 'ms' });
    expect(decide(inMs([120, 100])).refusal).toMatchObject({
      condition: 'utilization',
      excess: expect.closeTo(0.2),
      message: expect.stringContaining('120 ms is above its period of 100 ms'),
    });
  });

  it('is not what bad input gets', () => {
    expect(() => decide(inMs([1, 0]))).toThrow(/tasks.0.period: must be at least 1 ns/);
    expect(() => decide(inMs([-1, 5]))).toThrow(/tasks.0.cost: must be at least 0 s/);
    expect(() => decide({})).toThrow(/either "tasks"/);
  });
});

describe('reservations', () => {
  const video = { bandwidth: '1 MiB/s', blockSize: '1 MiB' };
  const onAtlas = (...reservations) => decide({ drive: 'quantum-atlas-ii', reservations });

  it('cost a full seek, a turn and the transfer in the slowest zone of the range', () => {
    const [outer, inner] = onAtlas({ ...video, reach: 0.1, disks: [0, 1, 2] }, video).tasks;
    expect([outer.periodMs, inner.periodMs]).toEqual([3000, 1000]);
    expect(Math.abs(outer.costMs - (15.36 + 8.33 + 120))).toBeLessThan(2);
    expect(inner.costMs).toBeGreaterThan(15.36 + 8.33 + (120 * 256) / 168);
    const bus = { rate: '10 MiB/s', overhead: '1 ms' };
    expect(decide({ drive: 'quantum-atlas-ii', bus, reservations: [video] }).tasks[0].costMs).toBeCloseTo(
      inner.costMs + 101,
    );
  });

  it('are refused by any one disk, and only where their spans overlap', () => {
    const three = { ...video, count: 3, disks: [1] };
    expect(onAtlas({ ...three, until: '1 min' }, { ...three, from: '1 min' }).admitted).toBe(true);
    expect(onAtlas(video, { ...three, until: '61 s' }, { ...three, from: '1 min' }).refusal.message).toMatch(
      /^on disk 1 from 60,000 ms/,
    );
  });

  it('need whole sectors and a drive', () => {
    expect(() => onAtlas({ ...video, blockSize: '1 kB' })).toThrow(/blockSize: must be a whole number of sectors/);
    expect(() => decide({ reservations: [video] })).toThrow(/need a "drive"/);
  });
});

it('the Atlas II reads 1 MiB of its outer zone in about 120 ms', () => {
  const mechanics = catalogueDrive('quantum-atlas-ii').createMechanics({ nowNs: 0 }, () => 0, 0);
  mechanics.begin({ sector: 0, bytes: 100 * 2 ** 20, isWrite: false } as any);
  expect(Math.abs(mechanics.mediaNs / 1e8 - 120)).toBeLessThan(1.5);
});

import { describe, expect, it } from 'vitest';
import { knee, STUDIES } from '../../../src/experiments/reproduce/chen-thapar/capacities.ts';
import { chenThapar } from '../../../src/experiments/reproduce/chen-thapar/index.ts';
import { missPercents, waitsMs } from '../../../src/experiments/reproduce/chen-thapar/unfairness.ts';
import { mean } from '../../../src/experiments/reproduce/estimate.ts';
import { Evidence } from '../../../src/experiments/reproduce/evidence.ts';
import { findingsOf } from '../../../src/experiments/reproduce/findings.ts';
import { readStudy } from '../../../src/experiments/sweep/study.ts';
import { resolveRecipe } from '../../../src/experiments/trials/recipe.ts';
import { missRatioOf } from '../../../src/experiments/trials/trial.ts';
import { runStudy } from '../../../src/ui/report/run-study.ts';

const average = (samples) => mean(samples).value;

async function answersOf(name, options) {
  const { points, failures } = await runStudy(name, { jobs: 0, ...options });
  expect(failures).toEqual([]);
  return points.map(({ runs }) => runs.map(({ answer }) => answer));
}

describe('Table 1', () => {
  const loaded = async (variant, streams) =>
    (await answersOf(STUDIES.unfairness, { vary: { variant: [variant], 'streams.0.count': [streams] } }))[0];

  it('chen-1: with 0.1 to 2% late, the wait rises at every id, and 2 to 4 times in all', async () => {
    // The drives of Table 3 first miss on a nearly full bus, where the ratio is above 4.
    const answers = await loaded('slower drives', 150);
    expect(average(answers.map(missRatioOf))).toSatisfy((late) => late >= 0.001 && late <= 0.02);
    const waits = [5, 4, 3, 2, 1, 0].map((id) => average(waitsMs(answers, id)));
    expect(waits).toEqual(waits.toSorted((a, b) => a - b));
    expect(waits[5] / waits[0]).toBeGreaterThan(2);
    expect(waits[5] / waits[0]).toBeLessThan(4);
  });

  it('chen-2: with one request at a disk, the lowest id has at least twice the misses of the highest', async () => {
    const answers = await loaded('one request at a disk', 130);
    expect(average(missPercents(answers, 0))).toBeGreaterThan(2 * average(missPercents(answers, 5)));
  });
});

it('a knee is the first point near the best of its own seed', () => {
  const curve = [
    { x: 2, streams: [50, 96] },
    { x: 4, streams: [95, 90] },
    { x: 8, streams: [100, 100] },
  ];
  expect(knee(curve, 95)).toEqual([4, 2]);
  expect(knee(curve, 99)).toEqual([8, 8]);
});

/** A made-up server that behaves as section 6 of the paper says. */
function capacityInPaper(at) {
  const [disks, bufferKiB] = [at['disks.perChannel'], Number.parseInt(at['streams.0.buffer'], 10)];
  const isFast = at['disks.model'] === 'ibm-dfhs';
  const peak = isFast ? (disks < 4 ? 100 : 180) : disks < 7 ? 100 : 180;
  if (bufferKiB < (isFast ? 384 : 512)) return 50;
  if (at.system === 'rt' || bufferKiB >= 896) return peak;
  const plain = peak / (isFast ? (disks <= 4 ? 1.12 : 1.22) : disks <= 4 ? 1.35 : 1.25);
  return at.system === 'fair' && disks > 4 ? 1.067 * plain : plain;
}

describe.each([false, true])('with full = %s', (full) => {
  it("the studies have every point that the report asks for, and the paper's own gains are reproduced", async () => {
    const [[run]] = await answersOf('chen-thapar-server', { set: { duration: '1 s' } });
    const results = new Map();
    for (const name of chenThapar.studies) {
      const study = await readStudy(name, { full });
      const answerAt = (at) => ({ ...run, capacity: { streams: capacityInPaper(at) } });
      const points = study.points.map(({ at }) => ({
        at,
        runs: study.seeds.map((seed) => ({ seed, answer: answerAt(at) })),
      }));
      results.set(name, { study, points, failures: [], resumed: 0 });
    }
    const { claims, exhibits } = await findingsOf('chen-thapar', chenThapar, new Evidence(results, full, []));

    expect(claims.map(({ id }) => id)).toEqual(Array.from({ length: 12 }, (_, index) => `chen-${index + 1}`));
    expect(exhibits.map(({ counterpartOf }) => counterpartOf)).toEqual(
      expect.arrayContaining(['Table 1', 'Fig. 6a', 'Fig. 6b', 'Fig. 7a', 'Fig. 7b', 'Fig. 8']),
    );
    // Table 1 is about waits and misses, which are not made up.
    const others = claims.slice(2).filter(({ verdict }) => verdict !== 'reproduced');
    expect(others.map(({ id }) => id)).toEqual([]);
  });
});

it("the full point asks for the paper's 6 × 10⁷ requests, from its movies, and is left out of the report", async () => {
  const { points, seeds } = await readStudy('chen-thapar-full-point');
  expect(points).toHaveLength(1);
  const { duration, streams } = (await resolveRecipe(points[0].recipe, {})).settings;
  // 3 Mibit/s is three blocks of 128 KiB a second.
  const requests = seeds.length * streams[0].count * 3 * (duration / 1e9);
  expect(requests).toBeGreaterThanOrEqual(6e7);
  expect(requests).toBeLessThan(6.1e7);
  expect(streams[0].movies.length).toEqual({ min: 100 * 60e9, max: 120 * 60e9 });
  expect(chenThapar.studies).not.toContain('chen-thapar-full-point');
});

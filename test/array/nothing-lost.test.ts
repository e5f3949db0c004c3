import { describe, expect, it } from 'vitest';
import { stripeCache, stripeUpdate } from '../../machines/index.ts';
import { Dice } from '../../src/experiments/soak/dice.ts';
import { createSimulation } from '../../src/index.ts';
import { arrayOf, replaying } from './servers.ts';
import { Versions } from './versions.ts';

const MEMBER_ROWS = 256;
const FLASH = { kind: 'flash', capacity: '1 MiB', readLatency: '3 ms', readRate: '8 MB/s', readUnits: 2 };
const SHAPES = [
  ['raid1', 3, 1, 2],
  ['raid10', 4, 2, 1],
  ['raid10', 5, 2.5, 1],
  ['raid5', 3, 2, 1],
  ['raid5', 6, 5, 1],
  ['raid6', 4, 2, 2],
  ['raid6', 7, 5, 2],
] as const;

/** Random reads and writes, with rounds of failures and rebuilds among them, and then a read of every block without some members. */
async function stress(seed: number, [level, width, dataMembers, bears], machines = {}) {
  const dice = new Dice(seed);
  const blocks = MEMBER_ROWS * dataMembers;
  const rows = Array.from({ length: 240 }, (_, at) => {
    const count = dice.of(1, 1, 3, 8, 30);
    // Often near the start, so that requests meet one another.
    const first = dice.from(0, dice.of(24, blocks - count));
    return [
      1000 * Math.floor(at / 6 / 10) * 3 + 40 * (Math.floor(at / 6) % 10),
      4096 * first,
      4096 * count,
      dice.chance(0.6),
    ];
  });
  for (let first = 0; first < blocks; first += 32) rows.push([14_000 + first, 4096 * first, 4096 * 32, false]);
  const fail = (atMs: number, count: number, more: () => object) => {
    const first = dice.from(0, width - 1);
    return Array.from({ length: count }, (_, each) => ({
      at: `${atMs + dice.from(0, 150)} ms`,
      do: 'fail-disk',
      channel: (first + each) % width,
      ...more(),
    }));
  };
  const timeline = [
    ...[0, 3000, 6000, 9000].flatMap((atMs) => [
      ...fail(atMs, dice.from(1, bears), () => ({ for: `${dice.of(1, 30, 200)} ms` })),
      { at: `${atMs + dice.from(0, 400)} ms`, do: 'reset-channel', channel: dice.from(0, width - 1), for: '5 ms' },
    ]),
    // So that the last reads rest on the parity.
    ...fail(13_000, bears, () => ({})),
  ];
  const chunkRows = dice.of(1, 4, 16);
  const array = { level, chunk: `${4 * chunkRows} KiB`, stripeCache: dice.of(16, 256), rebuild: { max: '2 MB/s' } };
  const scenario = arrayOf(array, width, FLASH, { seed, duration: '17 s', background: [replaying(rows)], timeline });
  const simulation = await createSimulation(scenario, { machines });
  const versions = new Versions(level, width, chunkRows, width);
  const covered = new Map();
  const blocksOf = (request) => {
    if (!covered.has(request)) covered.set(request, rows[covered.size]);
    const [, offset, bytes] = covered.get(request);
    return Array.from({ length: bytes / 4096 }, (_, at) => offset / 4096 + at);
  };
  simulation.events$.subscribe((event) => versions.see(event, blocksOf));
  simulation.run();
  return { versions, result: simulation.result(), blocks, requests: rows.length };
}

describe('with versions in place of data', () => {
  it.each(SHAPES)('every block of %s on %d members reads back as it was last written', async (...shape) => {
    for (let seed = 1; seed <= 6; seed++) {
      const { versions, result, blocks, requests } = await stress(seed, shape);
      expect(versions.problems.slice(0, 3), `seed ${seed}`).toEqual([]);
      expect(versions.checkedReads).toBeGreaterThan(blocks);
      expect(result.bestEffort).toMatchObject({ requests, failed: 0 });
      expect(result.array).toMatchObject({ state: 'degraded', lostRequests: 0, rebuild: { progress: 1 } });
    }
  });

  it.each([
    ['no lock', { stripeCache: stripeCache.provide({ guards: { rowsAreLocked: () => false } }) }],
    ['no new plan after a fault', { stripeUpdate: stripeUpdate.provide({ guards: { mustPlanAgain: () => false } }) }],
    ['no second write after a reset', { stripeUpdate: stripeUpdate.provide({ guards: { wasAborted: () => false } }) }],
  ])('an array with %s is caught', async (_, machines) => {
    const problems = [];
    for (let seed = 1; seed <= 12 && problems.length === 0; seed++)
      problems.push(...(await stress(seed, SHAPES[4], machines)).versions.problems);
    expect(problems).not.toEqual([]);
  });
});

import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { section } from '../../../src/common/fields.ts';
import {
  columnsOf,
  someScheduleServesAll,
  type SmallBlock as Block,
} from '../../../src/experiments/reproduce/rt-opt/exhaustive.ts';
import { scheduleGreedEdf } from '../../../src/systems/rt-opt/admission/greed-edf.ts';
import { RT_OPT_TESTS } from '../../../src/systems/rt-opt/admission/index.ts';
import { scheduleRtOpt } from '../../../src/systems/rt-opt/admission/rt-opt.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';

function decide({ test, ...input }) {
  const { keys, decide } = RT_OPT_TESTS[test];
  return decide(section(keys).parse(input), () => new Error());
}

const inMs = (test: string, bufferBlocks: number, blocks: readonly Block[]) =>
  decide({
    test,
    bufferBlocks,
    blocks: blocks.map(([disk, ioTime, deadline]) => ({ disk, ioTime: `${ioTime} ms`, deadline: `${deadline} ms` })),
  });

const inDiskOrder = (blocks: readonly Block[]) => [...blocks.keys()].sort((a, b) => blocks[a][2] - blocks[b][2]);

/** GREED-EDF as it is worded, looking at every block at every tick. */
function greedyByTicks(blocks: readonly Block[], buffers: number) {
  const starts = blocks.map(() => NaN);
  let waiting = inDiskOrder(blocks);
  for (let now = 0; waiting.length > 0; now++) {
    waiting = waiting.filter((at) => now + blocks[at][1] <= blocks[at][2]);
    const isBusy = (disk) => blocks.some(([other, ioTime], at) => other === disk && now < starts[at] + ioTime);
    while (blocks.filter(([, , deadline], at) => starts[at] <= now && now < deadline).length < buffers) {
      const next = waiting.find((at) => !isBusy(blocks[at][0]));
      if (next === undefined) break;
      starts[next] = now;
      waiting = waiting.filter((at) => at !== next);
    }
  }
  return starts;
}

const range = (min, max) => fc.integer({ min, max });
const smallBlocks = fc.array(fc.tuple(range(0, 2), range(1, 3), range(2, 12)), { minLength: 2, maxLength: 7 });

describe.skipIf(!hasShared)('the shared cases', () => {
  const cases = hasShared ? JSON.parse(readFileSync(sharedPath('vectors/rt-opt.json'), 'utf8')) : [];
  it.each<any>(cases)('$name', ({ input, expect: { admitted, startMs = [] } }) => {
    const verdict = decide(input);
    expect(verdict.admitted).toBe(admitted);
    startMs.forEach((ms, at) => expect(verdict.startMs[at]).toBeCloseTo(ms, 3));
  });
});

// prettier-ignore
const PAPER: Block[] = [[0, 1, 1], [1, 1, 3], [2, 4, 4]];

describe('RT-OPT', () => {
  it('admits exactly what exhaustive search can serve, and all that GREED-EDF admits', () => {
    const outcomes = { served: 0, disk: 0, buffer: 0 };
    const property = fc.property(smallBlocks, range(1, 3), (blocks, buffers) => {
      const { refusal } = scheduleRtOpt(columnsOf(blocks), buffers);
      outcomes[refusal?.condition ?? 'served']++;
      expect(refusal === undefined).toBe(someScheduleServesAll(blocks, buffers));
      if (refusal) expect(scheduleGreedEdf(columnsOf(blocks), buffers).dropped).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
    expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(100);
  });

  it('refuses a set that another order on a disk would serve', () => {
    // prettier-ignore
    const blocks: Block[] = [[1, 1, 1], [1, 1, 5], [0, 3, 4], [1, 3, 6]];
    expect(inMs('rt-opt', 2, blocks).admitted).toBe(false);
    expect([someScheduleServesAll(blocks, 2), someScheduleServesAll(blocks, 2, 'any')]).toEqual([false, true]);
  });

  it('says how many buffers are needed', () => {
    const property = fc.property(smallBlocks, (blocks) => {
      fc.pre(someScheduleServesAll(blocks, blocks.length));
      const least = [1, 2, 3, 4, 5, 6, 7].find((buffers) => someScheduleServesAll(blocks, buffers));
      expect(scheduleRtOpt(columnsOf(blocks), 1).buffersNeeded).toBe(least);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });

  it("serves the paper's example, and names the block and the excess with one buffer less", () => {
    expect(inMs('rt-opt', 2, PAPER)).toMatchObject({ admitted: true, startMs: [0, 2, 0], peakBuffers: 2 });
    const { refusal, startMs } = inMs('rt-opt', 1, PAPER);
    expect(startMs).toEqual([0, 2, null]);
    expect(refusal).toMatchObject({ condition: 'buffer', excess: 1, unit: 'blocks' });
    expect(refusal.message).toMatch(/^block 2 .* needs 2 buffers/);
  });

  it('drops the blocks that would start before time 0, and leaves the others their starts', () => {
    // prettier-ignore
    const { refusal, startMs } = inMs('rt-opt', 9, [[0, 1, 1], [0, 1, 2], [0, 3, 3]]);
    expect(startMs).toEqual([null, null, 0]);
    expect(refusal).toMatchObject({ condition: 'disk', excess: 2, unit: 'ms' });
  });

  it('pushes back along a chain of 200,000 blocks, at times beyond 32 bits', () => {
    const count = 200_000;
    const blocks = Array.from({ length: count }, (_, at): Block => [0, 1e10, count * 1e10 + ((at * 7) % count)]);
    const { startNs, dropped } = scheduleRtOpt(columnsOf(blocks), count);
    expect(dropped).toBe(0);
    expect(blocks.every(([, , deadline], at) => startNs[at] === (deadline % count) * 1e10 + count - 1)).toBe(true);
  });
});

describe('GREED-EDF', () => {
  it('starts and drops the same blocks as a simulation tick by tick', () => {
    const manyBlocks = fc.array(fc.tuple(range(0, 3), range(1, 5), range(0, 40)), { maxLength: 30, size: 'max' });
    const property = fc.property(manyBlocks, range(1, 6), (blocks, buffers) => {
      expect([...scheduleGreedEdf(columnsOf(blocks), buffers).startNs]).toEqual(greedyByTicks(blocks, buffers));
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  it("drops the third block of the paper's example for want of a buffer", () => {
    const { refusal, startMs } = inMs('greed-edf', 2, PAPER);
    expect(startMs).toEqual([0, 0, null]);
    expect(refusal).toMatchObject({ condition: 'buffer', excess: 1, unit: 'ms' });
  });

  it('blames the disk for a read that is longer than its deadline', () => {
    expect(inMs('greed-edf', 2, [[0, 5, 3]]).refusal).toMatchObject({ condition: 'disk', excess: 2 });
  });

  it('can refuse a set that it admits with one block more, which is why it makes no promise to a client', () => {
    const admits = (blocks, buffers) => !greedyByTicks(blocks, buffers).includes(NaN);
    const property = fc.property(smallBlocks, range(2, 3), (blocks, buffers) => {
      return !admits(blocks, buffers) || admits(blocks.slice(1), buffers);
    });
    const [blocks, buffers] = fc.check(property, { seed: 4, numRuns: 20_000 }).counterexample!;
    expect([inMs('greed-edf', buffers, blocks).admitted, inMs('greed-edf', buffers, blocks.slice(1)).admitted]).toEqual(
      [true, false],
    );
  });
});

it.each(['rt-opt', 'greed-edf'])('%s admits no blocks at all, and rejects times that make no sense', (test) => {
  expect(inMs(test, 1, []).admitted).toBe(true);
  expect(() => inMs(test, 1, [[0, 0, 1]])).toThrow(/at least 1 ns/);
  expect(() => inMs(test, 1, [[0, 1, -1]])).toThrow(/at least 0 s/);
  expect(() => inMs(test, 0, [])).toThrow(/whole number from 1/);
});

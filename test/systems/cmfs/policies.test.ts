import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { POLICIES } from '../../../src/systems/cmfs/policies.ts';

/** An operation takes 10 ns and 1 ns a block, and a block plays for `lastsNs`. */
function candidate({ workaheadNs, lastsNs = 8, blocks = 5, roomBlocks = 10_000 }): any {
  const boundNs = (count: number) => 10 + count;
  const demand = { blockBytes: lastsNs, rate: 1e9, boundNs };
  const operationNs = boundNs(blocks);
  return { workaheadNs, blocks, roomBlocks, demand, operationNs, aimedOperationNs: operationNs, nextBoundNs: boundNs };
}

const planned = (policy: string, workaheads: number[], served = 0) => {
  const order = workaheads.map((workaheadNs) => candidate({ workaheadNs }));
  return POLICIES[policy](order[served], order);
};

describe('the policies', () => {
  it('static reads M whatever the slack', () => expect(planned('static', [500, 900])).toBe(5));

  it('greedy reads the most whose bound is within H', () => {
    // H = min(100 − 15, 200 − 30).
    expect(planned('greedy', [100, 200])).toBe(85 - 10);
  });

  it('greedy reads M when there is no slack, where the paper reads nothing', () => {
    expect(planned('greedy', [15, 30])).toBe(5);
  });

  it('an aggressive policy is held back by the others, and by the end of its own workahead', () => {
    expect(planned('aggressive-greedy', [100, 120])).toBe(120 - 30 - 10);
    expect(planned('aggressive-greedy', [100, 200])).toBe(100 - 10);
  });

  it('a session that was skipped as full still counts in H', () => {
    expect(planned('aggressive-greedy', [100, 900], 1)).toBe(100 - 30 - 10);
  });

  it.each(['cyclical-plan', 'aggressive-cyclical-plan'])('%s equals the plan made one block at a time', (policy) => {
    const session = fc.record({
      workaheadNs: fc.integer({ min: 80, max: 600 }),
      lastsNs: fc.constantFrom(4, 8, 16, 64),
      blocks: fc.integer({ min: 1, max: 6 }),
      roomBlocks: fc.integer({ min: 7, max: 300 }),
    });
    const agrees = fc.property(fc.array(session, { minLength: 1, maxLength: 5 }), (drawn) => {
      const sessions = drawn.toSorted((a, b) => a.workaheadNs - b.workaheadNs);
      let elapsedNs = 0;
      const plan = sessions.map((each) => ({ ...each, slackNs: each.workaheadNs - (elapsedNs += 10 + each.blocks) }));
      let budgetNs = Math.min(...plan.slice(policy === 'cyclical-plan' ? 0 : 1).map(({ slackNs }) => slackNs));
      const first = plan[0]!;
      for (; budgetNs >= 1 && first.blocks < Math.min(first.roomBlocks, first.workaheadNs - 10); budgetNs--) {
        const least = plan
          .filter((each) => each.blocks < each.roomBlocks)
          .reduce((a, b) => (b.slackNs < a.slackNs ? b : a));
        least.blocks++;
        least.slackNs += least.lastsNs;
      }
      const order = sessions.map(candidate);
      expect(POLICIES[policy](order[0], order)).toBe(first.blocks);
    });
    fc.assert(agrees, { seed: 52, numRuns: 400 });
  });
});

// How long an operation is: the policies of Anderson, Osawa and Govindan 1991, section 5.2.
import { NS_PER_S } from '../../common/units.ts';
import { bestSlackNs, slackNs, type Turn } from './admission/slack.ts';
import type { Demand } from './admission/was.ts';
import type { PolicyName } from './keys.ts';

/** A session, as it was last measured. */
export interface Candidate extends Turn {
  readonly demand: Demand;
  /** M. */
  readonly blocks: number;
  /** The most that an operation could move now. */
  readonly roomBlocks: number;
  /** U(M) in the WAS that start-up aims at, or else in the present one. */
  readonly aimedOperationNs: number;
  /** V(i, n), from the next block of its file. */
  nextBoundNs(blocks: number): number;
}

/** The blocks to move for `served`, which has room for more than its M. `order` is by rising workahead. */
export type Policy = (served: Candidate, order: readonly Candidate[]) => number;

/** The largest count from `least` to `most` that fits. `least` is taken to, and nothing fits above one that does not. */
export function mostThatFits(least: number, most: number, fits: (count: number) => boolean): number {
  if (fits(most)) return most;
  let [low, high] = [least, most];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * H with the served session in place 1. The aggressive forms leave that session out, but its blocks come only as the
 * operation ends, so in every form the operation must fit its workahead.
 */
function budgetNs(served: Candidate, order: readonly Candidate[], isAggressive: boolean): number {
  const othersNs = slackNs(order, served);
  return isAggressive ? othersNs : Math.min(othersNs, served.workaheadNs - served.operationNs);
}

const greedy =
  (isAggressive: boolean): Policy =>
  (served, order) => {
    const limitNs = Math.min(budgetNs(served, order, isAggressive), served.workaheadNs);
    return mostThatFits(
      served.blocks,
      served.roomBlocks,
      (blocks) => served.demand.boundNs(blocks) <= limitNs || served.nextBoundNs(blocks) <= limitNs,
    );
  };

const blockLastsNs = ({ blockBytes, rate }: Demand): number => (blockBytes * NS_PER_S) / rate;

/**
 * The paper hands out one block at a time, always to the least H_i, which thereby rises. So when the served session
 * gets a block, every other has been filled up to that H_i, and a search over its count finds the same plan.
 */
const cyclicalPlan =
  (isAggressive: boolean): Policy =>
  (served, order) => {
    const limitNs = budgetNs(served, order, isAggressive);
    return mostThatFits(served.blocks, served.roomBlocks, (blocks) => {
      const boundNs = served.demand.boundNs(blocks);
      if (boundNs > served.workaheadNs) return false;
      let elapsedNs = served.aimedOperationNs;
      const levelNs = served.workaheadNs - elapsedNs + (blocks - served.blocks - 1) * blockLastsNs(served.demand);
      let costNs = boundNs - served.operationNs;
      for (const other of order) {
        if (other === served) continue;
        elapsedNs += other.aimedOperationNs;
        const wanted = Math.ceil((levelNs - (other.workaheadNs - elapsedNs)) / blockLastsNs(other.demand));
        const planned = Math.min(other.blocks + wanted, other.roomBlocks);
        if (planned > other.blocks) costNs += other.demand.boundNs(planned) - other.operationNs;
      }
      return costNs <= limitNs;
    });
  };

/**
 * The paper decides again after every block, so queued non-real-time work cuts a long operation short as soon as the
 * slack allows. Returns a count, from M to `planned`, after which H is sure to be as wanted; or else `planned`.
 */
export function blocksUntilSlack(
  served: Candidate,
  order: readonly Candidate[],
  planned: number,
  wantedNs: number,
): number {
  const { demand, workaheadNs, operationNs } = served;
  const afterNs = (blocks: number): number => workaheadNs + blocks * blockLastsNs(demand) - demand.boundNs(blocks);
  // Afterwards the served session stands somewhere between the first place and the last.
  for (const elapsedNs of [operationNs, order.reduce((sum, each) => sum + each.operationNs, 0)]) {
    const blocks = 1 + mostThatFits(served.blocks - 1, planned, (count) => afterNs(count) - elapsedNs < wantedNs);
    if (blocks >= planned) break;
    const boundNs = demand.boundNs(blocks);
    const after = order.map((each) => ({
      workaheadNs: each === served ? afterNs(blocks) : each.workaheadNs - boundNs,
      operationNs: each.operationNs,
    }));
    if (bestSlackNs(after) >= wantedNs) return blocks;
  }
  return planned;
}

export const POLICIES: Readonly<Record<PolicyName, Policy>> = {
  static: ({ blocks }) => blocks,
  greedy: greedy(false),
  'cyclical-plan': cyclicalPlan(false),
  'aggressive-greedy': greedy(true),
  'aggressive-cyclical-plan': cyclicalPlan(true),
};

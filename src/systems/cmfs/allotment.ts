import type { Hysteresis, ServiceClass } from '../../../machines/index.ts';
import { NS_PER_S } from '../../common/units.ts';
import { isRefusal } from '../../model/admission/verdict.ts';
import { bestSlackNs, workaheadOf } from './admission/slack.ts';
import { allot, minimalWas, shareBytes, totalRate, type Demand, type Mix } from './admission/was.ts';
import type { Config } from './config.ts';

/** How one set of sessions shares a disk and its buffer. */
export interface Allotment {
  readonly mix: Mix;
  /** False if there is no feasible WAS, which only `admission: none` allows. */
  readonly isFeasible: boolean;
  /** M and B. */
  readonly blocks: ReadonlyMap<Demand, number>;
  readonly fifoBytes: ReadonlyMap<Demand, number>;
  /** L. */
  readonly cycleNs: number;
  /** H_buffer. */
  readonly bufferSlackNs: number;
  readonly limits: Readonly<Record<ServiceClass, Hysteresis>>;
}

type Shares = Pick<Allotment, 'blocks' | 'fifoBytes'>;

/** With no WAS: Eq. 20 as printed, but at least two blocks each, and operations as long as the FIFOs allow. */
function makeshift(mix: Mix, bufferBytes: number): Shares {
  const spareBytes = [...mix].reduce((left, [demand, count]) => left - count * demand.cushionBytes, bufferBytes);
  const rate = totalRate(mix);
  const shares = { blocks: new Map<Demand, number>(), fifoBytes: new Map<Demand, number>() };
  for (const demand of mix.keys()) {
    const bytes = Math.max(2 * demand.blockBytes, shareBytes(demand, spareBytes, rate));
    shares.blocks.set(demand, Math.min(demand.maxBlocks, Math.floor(bytes / demand.blockBytes) - 1));
    shares.fifoBytes.set(demand, demand.cushionBytes + bytes);
  }
  return shares;
}

/**
 * A rule of thumb (sections 6.3 and 6.4) is scaled down if its H2 is more than the sessions are sure to reach. With
 * large blocks that is well below H_buffer, and the gate would never open again. A given limit is taken as it is.
 */
function hysteresis(given: { low?: number; high?: number }, rule: Hysteresis, reachableNs: number): Hysteresis {
  const scale = rule.highNs > reachableNs ? reachableNs / rule.highNs : 1;
  const lowNs = given.low ?? Math.min(scale * rule.lowNs, given.high ?? Infinity);
  return { lowNs, highNs: given.high ?? Math.max(scale * rule.highNs, lowNs) };
}

export function allotmentOf(mix: Mix, bufferBytes: number, given: Config['hysteresis']): Allotment {
  const was = minimalWas(mix, bufferBytes);
  const { blocks, fifoBytes } = isRefusal(was)
    ? makeshift(mix, bufferBytes)
    : { blocks: was.blocks, fifoBytes: allot(mix, was, bufferBytes) };

  // Sessions of one kind stand together, and the last of them has the least slack.
  const kinds = [...mix].map(([demand, count]) => {
    const boundNs = demand.boundNs(blocks.get(demand)!);
    const bytes = fifoBytes.get(demand)!;
    const toppedUpNs = workaheadOf(demand, bytes - demand.blockBytes) - boundNs;
    return { workaheadNs: workaheadOf(demand, bytes), operationNs: count * boundNs, toppedUpNs };
  });
  const cycleNs = kinds.reduce((sum, { operationNs }) => sum + operationNs, 0);
  const bufferSlackNs = bestSlackNs(kinds);
  const reachableNs = Math.max(0, Math.min(...kinds.map(({ toppedUpNs }) => toppedUpNs)) - cycleNs);
  const fullNs = mix.size === 0 ? 0 : Math.max(0, bufferSlackNs);
  const interactive = { lowNs: fullNs / 3, highNs: fullNs / 3 + Math.min(fullNs / 3, NS_PER_S) };
  const limits = {
    interactive: hysteresis(given.interactive, interactive, reachableNs),
    background: hysteresis(given.background, { lowNs: fullNs / 4, highNs: 0.95 * fullNs }, reachableNs),
  };
  return { mix, isFeasible: !isRefusal(was), blocks, fifoBytes, cycleNs, bufferSlackNs, limits };
}

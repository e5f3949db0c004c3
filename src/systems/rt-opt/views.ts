import type { PrefetcherContext, RtOptClientContext, RtOptSchedulerContext } from '../../../machines/index.ts';
import type { Role } from '../../model/actors/view.ts';

const prefetcher: Role<PrefetcherContext> = {
  facts: ({ buffersHeld, bufferBlocks, order }, phase, { plan = [] }) => ({
    phase,
    level: buffersHeld,
    capacity: bufferBlocks,
    // Asking would make the plan afresh for each client of a crowd.
    plan: phase === 'replanning' ? plan : order.describe(),
  }),
};

const scheduler: Role<RtOptSchedulerContext> = {
  facts({ ioQueue }, phase) {
    const slackNs = ioQueue.slackNs();
    return { phase, slackNs: slackNs === Infinity ? null : slackNs, plan: ioQueue.describe() };
  },
};

/** A client holds only the block that it plays. */
const client: Role<RtOptClientContext> = {
  facts(_, state) {
    const phase = state.replace(/^planned\./, '');
    return { phase, level: Number(phase === 'playing'), capacity: 1 };
  },
};

/** By the id of the chart. */
export const RT_OPT_ROLES: Readonly<Record<string, Role>> = {
  rtOptPrefetcher: prefetcher,
  greedEdfPrefetcher: prefetcher,
  rtOptScheduler: scheduler,
  rtOptClient: client,
};

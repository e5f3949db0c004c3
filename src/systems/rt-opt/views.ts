import type { PrefetcherContext, RtOptClientContext, RtOptSchedulerContext } from '../../../machines/index.ts';
import type { ActorView } from '../../model/actors/view.ts';

const prefetcher: ActorView<PrefetcherContext> = {
  facts: ({ buffersHeld, bufferBlocks, order }, phase, { plan = [] }) => ({
    phase,
    level: buffersHeld,
    capacity: bufferBlocks,
    // Asking would make the plan afresh for each of many clients who arrive together.
    plan: phase === 'replanning' ? plan : order.describe(),
  }),
};

const scheduler: ActorView<RtOptSchedulerContext> = {
  facts({ ioQueue }, phase) {
    // Describing pushes the starts back, which the slack needs.
    const plan = ioQueue.describe();
    const slackNs = ioQueue.slackNs();
    return { phase, slackNs: slackNs === Infinity ? null : slackNs, plan };
  },
};

/** A client holds only the block that it plays. */
const client: ActorView<RtOptClientContext> = {
  facts(_, state) {
    const phase = state.replace(/^planned\./, '');
    return { phase, level: Number(phase === 'playing'), capacity: 1 };
  },
};

/** By the id of the chart. */
export const RT_OPT_VIEWS: Readonly<Record<string, ActorView>> = {
  rtOptPrefetcher: prefetcher,
  greedEdfPrefetcher: prefetcher,
  rtOptScheduler: scheduler,
  rtOptClient: client,
};

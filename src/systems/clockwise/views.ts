import type { DispatcherContext } from '../../../machines/index.ts';
import type { SortedQueue } from '../../common/sorted-queue.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { ActorView } from '../../model/actors/view.ts';
import type { DiskQueues, QueuedRequest } from './disk-queues.ts';

const SHOWN_REQUESTS = 6;

const ms = (ns: number): string => `${(ns / NS_PER_MS).toFixed(1)} ms`;

const firstOf = (queue: SortedQueue<QueuedRequest>): QueuedRequest[] =>
  Array.from({ length: Math.min(queue.length, SHOWN_REQUESTS) }, (_, position) => queue.at(position)!);

const andMore = ({ length }: SortedQueue<QueuedRequest>, kind: string): string[] =>
  length > SHOWN_REQUESTS ? [`and ${length - SHOWN_REQUESTS} more ${kind}`] : [];

const realTimeText = ({ request, deadlineNs }: QueuedRequest): string =>
  `${request ? `#${request.id}` : "the server's slice"}, due at ${ms(deadlineNs)}`;

const bestEffortText = ({ request, costNs, isEarly, releaseNs }: QueuedRequest): string =>
  `#${request!.id}, best-effort${isEarly ? ` until ${ms(releaseNs)}` : ''}, at most ${ms(costNs)}`;

/** `slackOf` is how much best-effort work the scheduler would still put before the released requests. */
const scheduler = (
  slackOf: (context: DispatcherContext, queues: DiskQueues) => number,
): ActorView<DispatcherContext> => ({
  facts(context, state) {
    const queues = context.ioQueue as DiskQueues;
    const slackNs = slackOf(context, queues);
    const goesFirst = queues.bestEffortCostNs <= slackNs;
    const realTime = [...firstOf(queues.released).map(realTimeText), ...andMore(queues.released, 'real-time')];
    const waiting = firstOf(queues.bestEffort).filter(({ isBestEffort }) => isBestEffort);
    const bestEffort = [...waiting.map(bestEffortText), ...andMore(queues.bestEffort, 'best-effort')];
    return {
      phase: state.replace('diskFree.', ''),
      slackNs: Number.isFinite(slackNs) ? slackNs : null,
      plan: goesFirst ? [...bestEffort, ...realTime] : [...realTime, ...bestEffort],
    };
  },
});

/** By the id of the chart. The clients have the ordinary stream's role. */
export const CLOCKWISE_VIEWS: Readonly<Record<string, ActorView>> = {
  deltaL: scheduler(({ remainingSlackNs }) => remainingSlackNs),
  periodicServer: scheduler(({ remainingSlackNs }) => remainingSlackNs),
  latestStart: scheduler((_, queues) => queues.timeToLatestStartNs()),
  backgroundEdf: scheduler((_, { hasReleased }) => (hasReleased ? 0 : Infinity)),
};

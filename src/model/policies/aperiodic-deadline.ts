import { NS_PER_MS } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import type { PolicyQueue, Queued } from './policy.ts';

/** Reddy and Wyllie 1994, section 4.3. */
export const PAPER_APERIODIC_DEADLINE_NS = 100 * NS_PER_MS;

type StandIn = Queued & { readonly standsFor?: Queued };

/** The policy sees best-effort requests with a deadline. They stay best-effort work for the results, and never miss. */
export function withAperiodicDeadline(queue: PolicyQueue, clock: Clock, withinNs: number): PolicyQueue {
  return {
    get size(): number {
      return queue.size;
    },
    add(request): void {
      const standIn: StandIn =
        request.deadlineNs < Infinity
          ? request
          : { ...request, deadlineNs: clock.nowNs + withinNs, standsFor: request };
      queue.add(standIn);
    },
    next(): Queued {
      const next: StandIn = queue.next();
      if (next.standsFor !== undefined && next.via !== undefined) next.standsFor.via = next.via;
      return next.standsFor ?? next;
    },
  };
}

export const isAperiodic = (request: StandIn): boolean => (request.standsFor ?? request).deadlineNs === Infinity;

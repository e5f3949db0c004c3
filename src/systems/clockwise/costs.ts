import type { ResolvedScenario } from '../../config/resolve.ts';
import { estimatedBound, requestBound, type RequestBound } from '../../model/admission/request-bound.ts';
import { isKnown, largestAmong, sharesBus, transfersOf, UNKNOWN_SIZES } from '../../model/admission/transfers.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';

/** The C of each request. */
export interface Costs {
  /** Why the costs are only estimates, if they are. */
  readonly noPromise: Refusal | undefined;
  readonly worstNs: RequestBound['worstNs'];
  /** The same for a request that may lie anywhere. */
  anywhereNs(bytes: number, isWrite: boolean): number;
}

const MAX_KEPT_SIZES = 10_000;

function boundOf(plan: ResolvedScenario): RequestBound | Refusal {
  const largest = largestAmong(sharesBus(plan) ? transfersOf(plan) : []);
  return isKnown(largest) ? requestBound(plan, largest) : UNKNOWN_SIZES;
}

export function costsOf(plan: ResolvedScenario): Costs {
  const found = boundOf(plan);
  const bound = isRefusal(found) ? estimatedBound(plan) : found;
  const known = new Map<number, number>();
  return {
    noPromise: isRefusal(found) ? found : undefined,
    worstNs: (bytes, isWrite, endSector) => bound.worstNs(bytes, isWrite, endSector),
    anywhereNs(bytes, isWrite): number {
      const key = isWrite ? -bytes : bytes;
      const costNs = known.get(key);
      if (costNs !== undefined) return costNs;
      if (known.size === MAX_KEPT_SIZES) known.clear();
      return known.set(key, bound.worstNs(bytes, isWrite)).get(key)!;
    },
  };
}

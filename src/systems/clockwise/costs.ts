import {
  estimatedBound,
  forEachDisk,
  requestBound,
  type DiskOnBus,
  type RequestBound,
} from '../../model/admission/request-bound.ts';
import { isKnown, largestAmong, sharesBus, transfersOf, UNKNOWN_SIZES } from '../../model/admission/transfers.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';
import type { Largest } from '../../model/server/description.ts';
import type { Server } from './keys.ts';

/** The C of each request on one disk. */
export interface Costs {
  /** Why the costs are only estimates, if they are. */
  readonly noPromise: Refusal | undefined;
  readonly worstNs: RequestBound['worstNs'];
  /** The same for a request that may lie anywhere. */
  anywhereNs(bytes: number, isWrite: boolean): number;
}

const MAX_KEPT_SIZES = 10_000;

/** By the index of the disk. */
export function costsOf(server: Server): Costs[] {
  const onSharedBus = largestAmong(transfersOf(server));
  return forEachDisk(server, (onBus) => costsOn(onBus, sharesBus(server, onBus.disk) ? onSharedBus : largestAmong([])));
}

function costsOn(onBus: DiskOnBus, largest: Largest): Costs {
  const found = isKnown(largest) ? requestBound(onBus, largest) : UNKNOWN_SIZES;
  const bound = isRefusal(found) ? estimatedBound(onBus) : found;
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

import type { EventObject } from 'xstate';
import { MAX_RUN_NS, NS_PER_S } from '../common/units.ts';
import { FIRST_ALLOWANCE_NS, type ResolvedLength } from '../config/length.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import type { Ledger } from '../model/metrics/ledger.ts';

/** A replay none of whose requests ends for this long is starved, and would keep the run going for ever. */
const PATIENCE_NS = 600 * NS_PER_S;

/** When one run ends, as far as is known. */
export class RunLength {
  endNs: number;
  private left: number;
  private progressNs = 0;

  constructor(kernel: Kernel, ledger: Ledger, { settings, tracedRequests }: ResolvedLength) {
    this.endNs = settings.duration;
    this.left = tracedRequests;
    if (tracedRequests === 0) return;
    kernel.listen('completed', (notice) => {
      if ((notice as EventObject & { request: DiskRequest }).request.traced) this.progressNs = kernel.nowNs;
    });
    ledger.onRequestEnded(({ isTraced }) => {
      if (!isTraced) return;
      this.progressNs = kernel.nowNs;
      if (--this.left === 0) kernel.stopBy((this.endNs = kernel.nowNs));
    });
  }

  /** At the end, puts it off if a trace has requests left, and says whether it did. */
  extend(ledger: Ledger): boolean {
    if (this.left === 0 || this.endNs === MAX_RUN_NS) return false;
    const sinceNs = this.endNs - PATIENCE_NS;
    if (this.progressNs < sinceNs && ledger.requests.some(({ isTraced, issuedNs }) => isTraced && issuedNs < sinceNs))
      return false;
    this.endNs = Math.min(MAX_RUN_NS, this.endNs + Math.max(FIRST_ALLOWANCE_NS, Math.round(this.endNs / 100)));
    return true;
  }
}

import type { Notice } from '../../machines/index.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { TrackedRequest } from '../workloads/request.ts';
import type { Ledger } from './ledger.ts';
import type { Statistics } from './statistics.ts';

/** Feeds the machines' notices to the ledger and the statistics. */
export function observe(kernel: Kernel, ledger: Ledger, statistics: Statistics): void {
  const on = (
    type: Notice['type'],
    listener: (
      notice: { readonly request: TrackedRequest; readonly failed?: true },
      from: { readonly index: number },
    ) => void,
  ): void => kernel.listen(type, listener as unknown as Parameters<Kernel['listen']>[1]);

  on('busy', (_, { index }) => statistics.busy(index));
  on('idle', (_, { index }) => statistics.idle(index));
  on('issued', ({ request }) => ledger.open(request));
  on('transferReady', ({ request }) => statistics.transferReady(request));
  on('transferWon', ({ request }) => statistics.transferWon(request));
  on('transferred', ({ request }) => ledger.transfer(request));
  on('completed', ({ request, failed = false }) => {
    ledger.close(request, failed);
    statistics.ended(request, failed);
  });
  on('accessBegan', ({ request }) => statistics.accessBegan(request));
  on('turnedAway', () => statistics.turnedAway());
  on('viewingBegan', () => statistics.viewingBegan());
  on('stalled', (_, { index }) => statistics.stalled(index));
  on('resumed', (_, { index }) => statistics.resumed(index));
  on('skipped', () => statistics.skipped());
}

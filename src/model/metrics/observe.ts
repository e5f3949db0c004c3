import type { Notice } from '../../../machines/index.ts';
import type { Address } from '../../kernel/actor.ts';
import type { Kernel } from '../../kernel/kernel.ts';
import type { Refusal } from '../admission/verdict.ts';
import type { Operation } from '../io/operation.ts';
import type { LogicalRequest } from '../io/request.ts';
import type { Admissions } from './admissions.ts';
import type { Ledger } from './ledger.ts';
import type { Statistics } from './statistics.ts';

/** What any notice may carry. */
interface AnyNotice {
  /** A volume manager's notices have a logical request, and all others an operation. */
  readonly request: Operation & LogicalRequest;
  readonly failed?: true;
  readonly refusal: Refusal;
  readonly diskIndex: number;
}

/** Feeds the machines' notices to the accounts. */
export function observe(kernel: Kernel, ledger: Ledger, statistics: Statistics, admissions: Admissions): void {
  const on = (type: Notice['type'], listener: (notice: AnyNotice, from: Address) => void): void =>
    kernel.listen(type, listener as unknown as Parameters<Kernel['listen']>[1]);

  on('busy', (_, { index }) => statistics.busy(index));
  on('idle', (_, { index }) => statistics.idle(index));
  on('issued', ({ request }) => ledger.open(request));
  on('transferReady', ({ request }) => statistics.transferReady(request));
  on('transferWon', ({ request }) => statistics.transferWon(request));
  on('transferred', ({ request }) => ledger.transfer(request));
  on('completed', ({ request, failed = false }) => {
    ledger.close(request, failed);
    statistics.operationEnded(request, failed);
  });
  on('requestBegan', ({ request }) => ledger.beginRequest(request));
  on('requestEnded', ({ request, failed = false }) => ledger.endRequest(request, failed));
  ledger.onRequestEnded((request) => statistics.requestEnded(request));
  on('accessBegan', ({ request }) => statistics.accessBegan(request));
  on('turnedAway', () => statistics.turnedAway());
  on('viewingBegan', (_, { index }) => statistics.viewingBegan(index));
  on('stalled', (_, { index }) => statistics.stalled(index));
  on('resumed', (_, { index }) => statistics.resumed(index));
  on('skipped', (_, { index }) => statistics.skipped(index));
  on('missed', ({ diskIndex }, { index }) => statistics.missed(diskIndex, index));
  on('admitted', () => admissions.admitted());
  on('refused', ({ refusal }, { id }) => admissions.refused(id, refusal));
}

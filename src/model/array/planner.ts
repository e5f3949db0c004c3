import type { Update } from '../../../machines/array/vocabulary.ts';
import type { Peer, StripePlanner } from '../../../machines/index.ts';
import type { LogicalRequest } from '../io/request.ts';
import type { Storage } from '../io/storage.ts';
import type { Geometry } from './geometry.ts';
import { planUpdate, type MemberTransfer } from './plans.ts';

/** An update may serve several requests. Its operations belong to the one that is due first. */
function mostUrgent({ pieces }: Update): LogicalRequest | undefined {
  let urgent: LogicalRequest | undefined;
  for (const piece of pieces) {
    const request = piece.request as LogicalRequest;
    if (urgent === undefined || request.deadlineNs < urgent.deadlineNs) urgent = request;
  }
  return urgent;
}

export const stripePlanner = (geometry: Geometry, storage: Storage, stripes: readonly Peer[]): StripePlanner => ({
  plan: (update, members) => planUpdate(geometry, update, members),
  operationFor: ({ diskIndex, sector, bytes, isWrite, purpose }: MemberTransfer, update, stripe) =>
    storage.operation({
      parent: mostUrgent(update),
      purpose,
      client: stripes[stripe]!,
      diskIndex,
      sector,
      bytes,
      isWrite,
    }),
});

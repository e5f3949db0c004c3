import type { Request } from '../../../machines/index.ts';
import type { LogicalRequest, RequestInfo } from './request.ts';

/** What an operation is for: a client's own data, an array's parity, a missing member's data, a rebuild or a scrub. */
export const PURPOSES = ['client', 'parity', 'reconstruction', 'rebuild', 'scrub'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** A disk operation, as observers and policies see it: one transfer to or from consecutive sectors of one disk. */
export interface DiskRequest extends Request {
  /** Counts from 1 in order of issue, over the whole server. */
  readonly id: number;
  /** The disk's index in the result's `disks`. */
  readonly diskIndex: number;
  readonly sector: number;
  readonly cylinder: number;
  readonly bytes: number;
  readonly issuedNs: number;
  readonly purpose: Purpose;
  /** The logical request that it serves, from which it has the next four. A rebuild or a scrub serves none. */
  readonly parent: RequestInfo | undefined;
  /** Infinite for best-effort work. */
  readonly deadlineNs: number;
  /** The block's number in its stream; −1 for best-effort work. */
  readonly block: number;
  /** Only a request that the scenario placed itself may have one. */
  readonly name: string | undefined;
  /** It comes from a load of `class: background`, for which nobody waits. */
  readonly isBackground: boolean;
  /** The parent again, if that is a row of a block trace. */
  readonly traced: (RequestInfo & Pick<LogicalRequest, 'addPiece' | 'endPiece'>) | undefined;
}

/** An operation with room for the accounts, which would otherwise need a table entry for each one in flight. */
export interface Operation extends DiskRequest {
  readonly parent: LogicalRequest | undefined;
  /** Its place in the ledger; −1 while it is not in flight. */
  ledgerSlot: number;
  bytesTransferred: number;
  readyNs: number;
}

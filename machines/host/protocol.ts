import type { ActorRef, Snapshot } from 'xstate';
import { entryFor, hasRequest } from '../lists.ts';
import type { Role } from '../role.ts';
import type { Request } from '../vocabulary.ts';

// The contract between the host adapter and a protocol that a user has written. docs/protocols.md describes it.

export interface AboutRead<Type extends string, Read> {
  readonly type: Type;
  /** The SCSI id. */
  readonly disk: number;
  readonly request: Read;
}

/** What a protocol receives. */
export type ProtocolEvent<Read = Request> =
  | AboutRead<'DISPATCH', Read>
  | AboutRead<'PRE_FETCH_DONE', Read>
  | AboutRead<'READ_DONE', Read>
  | AboutRead<'FAILED', Read>
  | { readonly type: 'RESET' };

export const PROTOCOL_EVENT_TYPES: readonly ProtocolEvent['type'][] = [
  'DISPATCH',
  'PRE_FETCH_DONE',
  'READ_DONE',
  'FAILED',
  'RESET',
];

/** What a protocol sends to its host. */
export type HostEvent<Read = Request> = AboutRead<'ISSUE_PRE_FETCH', Read> | AboutRead<'ISSUE_READ', Read>;

export const HOST_EVENT_TYPES: readonly string[] = ['ISSUE_PRE_FETCH', 'ISSUE_READ'] satisfies HostEvent['type'][];

export type ProtocolPeer = ActorRef<Snapshot<unknown>, ProtocolEvent>;

/** Nothing is read from a protocol's context, and it need not handle every event. */
export const PROTOCOL: Role = { name: 'protocol', accepts: [], emits: [], states: [] };

/** `readWaits`: the protocol has asked for the READ, which the host keeps until the PRE-FETCH has had its status. */
export type ReadStage = 'dispatched' | 'prefetching' | 'readWaits' | 'prefetched' | 'reading';

/** A read that the host has passed to its protocol, and that has not ended. */
export interface DelegatedRead {
  readonly disk: number;
  readonly request: Request;
  readonly stage: ReadStage;
}

/** Nothing happens to such a read until its protocol sends a command. */
export const awaitsProtocol = ({ stage }: DelegatedRead): boolean => stage === 'dispatched' || stage === 'prefetched';

/** A protocol's mistake, in words that follow its name. */
export class ContractBreach extends Error {}

/** Throws if a protocol may not ask for this command now. */
export function requireContract(reads: readonly DelegatedRead[], { type, disk, request }: HostEvent): void {
  if (typeof request !== 'object' || !hasRequest(reads, request)) {
    throw new ContractBreach(
      `sent ${type} for an unknown request. It must be the very object that a DISPATCH brought, and must not have ended with READ_DONE, FAILED or RESET`,
    );
  }
  const { disk: own, stage } = entryFor(reads, request);
  if (disk !== own) throw new ContractBreach(`sent ${type} with disk ${String(disk)} for a request of disk ${own}`);
  const hasRead = stage === 'reading' || stage === 'readWaits';
  if (type === 'ISSUE_READ' ? hasRead : stage !== 'dispatched') {
    const what =
      type === 'ISSUE_READ' ? 'a second READ' : hasRead ? 'a PRE-FETCH after the READ' : 'a second PRE-FETCH';
    throw new ContractBreach(`sent ${what} for one request of disk ${disk}`);
  }
}

export const withStage = (reads: readonly DelegatedRead[], request: Request, stage: ReadStage): DelegatedRead[] =>
  reads.map((read) => (read.request === request ? { ...read, stage } : read));

import { indexOfRequest, none, oldestOfDisk } from '../lists.ts';
import { has, idSet, type IdSet } from '../scsi/ids.ts';
import type { Command, Peer, Request } from '../vocabulary.ts';
import type { DelegatedRead, ProtocolPeer } from './protocol.ts';

export const ACCESS_METHODS = ['direct', 'read-tokens', 'fair-tokens'] as const;
export type Access = (typeof ACCESS_METHODS)[number];

export const usesTokens = (access: string): access is Exclude<Access, 'direct'> =>
  access === 'read-tokens' || access === 'fair-tokens';

export interface AdapterInput {
  readonly access: Access;
  readonly bus: Peer;
  /** By SCSI id. */
  readonly schedulers: readonly (Peer | undefined)[];
  readonly tokens: readonly Peer[];
  readonly hostLatencyNs: number;
  /** A user's own protocol, which then decides on every read in place of `access`. */
  readonly protocol?: ProtocolPeer;
}

/** A token and the disk that holds it. */
export interface Holding {
  readonly disk: number;
  readonly token: number;
  /** Whose READ it was given for. */
  readonly request?: Request;
}

export interface AdapterContext extends AdapterInput {
  /** Commands that wait for the bus, oldest first. */
  readonly commands: readonly Command[];
  /** Statuses that the host has yet to react to. */
  readonly statuses: readonly Command[];
  /** The PF_Q of every disk: its PRE-FETCHes tagged PF_UNDONE, and those tagged PF_DONE. */
  readonly pfUndone: readonly Command[];
  readonly pfDone: readonly Command[];
  readonly allDisks: IdSet;
  readonly accessRights: IdSet;
  /** In rising order. */
  readonly idleTokens: readonly number[];
  readonly heldTokens: readonly Holding[];
  /** Only with a `protocol`. */
  readonly delegated?: readonly DelegatedRead[];
}

/** Fig. 4's Initialization. */
export function initialization({
  schedulers,
  tokens,
  protocol,
}: AdapterInput): Omit<AdapterContext, keyof AdapterInput> {
  const allDisks = idSet(schedulers.flatMap((scheduler, id) => (scheduler ? [id] : [])));
  return {
    commands: none(),
    statuses: none(),
    pfUndone: none(),
    pfDone: none(),
    allDisks,
    accessRights: allDisks,
    idleTokens: tokens.map((_, token) => token),
    heldTokens: none(),
    ...(protocol && { delegated: none() }),
  };
}

/** The first disk past `after`, in rising order and round again, that has its right and a PF_DONE; or −1. */
export function nextReader({ pfDone, accessRights }: AdapterContext, after: number): number {
  let first = -1;
  for (const { disk } of pfDone) {
    if (!has(accessRights, disk)) continue;
    if (disk > after) return disk;
    if (first < 0) first = disk;
  }
  return first;
}

/** The token that a READ holds. A holding that names no request serves for any READ of its disk. */
export function holdingOf({ heldTokens }: AdapterContext, { disk, request }: Command): Holding {
  const index = indexOfRequest(heldTokens, request);
  return index < 0 ? oldestOfDisk(heldTokens, disk) : heldTokens[index]!;
}

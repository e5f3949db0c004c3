import { STREAM } from '../../../machines/clients/stream-client.ts';
import type { ActorState, Address } from '../../kernel/actor.ts';
import { addressOf, nameOf, type ActorHost, type RoleAddress, type Site } from './actors.ts';

const STREAM_SITE: Site<unknown> = { role: STREAM };

export const streamAddress = (host: ActorHost, group: number, stream: number): RoleAddress<unknown> =>
  addressOf(host, STREAM_SITE, [group, stream]);

/** The name of a viewer's actor, and so of its random stream. */
export const streamName = (group: number, stream: number): string => nameOf(STREAM, [group, stream]);

export interface StreamActor {
  readonly address: Address;
  readonly state: ActorState;
}

/** One group of streams, as the timeline reaches it. */
export interface StreamActors {
  /** While `isOpen` is false, the group's viewers are turned away. */
  readonly viewerGroup: { isOpen: boolean };
  readonly viewers: readonly StreamActor[];
}

import type { Actor } from '../../../../trace/model.ts';
import { channelIn, diskIn, requestIn, type State } from '../state.ts';

const MAX_TOKENS = 2;
const MAX_CHILDREN = 2;

/** The actors that a request to the chosen disk meets, from its client to the platters. */
export function actorsServing(state: State): Actor[] {
  const { actors } = state.trace;
  const channel = channelIn(state);
  const disk = diskIn(state);
  const client = (requestIn(state) ?? disk?.operations.touching(0, Infinity, 1)[0])?.client;
  const scheduler = [...actors.values()].find(
    ({ role, ...place }) => role === 'scheduler' && place.channel === disk?.channel && place.id === disk?.id,
  );
  const others = [...state.trace.planners].filter(({ id, name }) => id === undefined && name !== client);
  const server = actors.get(`server:${disk?.channel}.${disk?.id}`);
  const children = [...actors.values()].filter(
    ({ parent }) => parent !== undefined && parent === channel?.protocol?.name,
  );
  return [
    actors.get(client ?? ''),
    ...others.slice(0, 1),
    server,
    scheduler,
    ...(channel?.tokens.slice(0, MAX_TOKENS) ?? []),
    ...children.slice(0, MAX_CHILDREN),
    channel?.protocol,
    channel?.adapter,
    channel?.bus,
    disk?.controller,
    disk?.mechanism,
  ].filter((actor) => actor !== undefined);
}

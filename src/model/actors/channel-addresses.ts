import type { SpindleEvent } from '../../../machines/index.ts';
import type { Address } from '../../kernel/actor.ts';

/** The actors of one channel. */
export interface ChannelAddresses {
  readonly bus: Address;
  readonly adapter: Address;
  readonly tokens: readonly Address[];
  /** A user's own. */
  readonly protocol: Address | undefined;
  /** With `channels.quota`. */
  readonly gate: Address | undefined;
  readonly disks: readonly ({ readonly id: number } & Record<'scheduler' | 'controller' | 'mechanism', Address>)[];
}

/** A bus reset, as events in their order. The schedulers come last, so that what they send next meets a channel that is reset. */
export function resetEvents(
  { bus, adapter, tokens, protocol, gate, disks }: ChannelAddresses,
  durationNs: number,
): [Address, SpindleEvent][] {
  const devices = disks.flatMap(({ controller, mechanism }) => [controller, mechanism]);
  const receivers = [
    bus,
    adapter,
    ...tokens,
    ...[protocol, gate].filter((each) => each !== undefined),
    ...devices,
    ...disks.map(({ scheduler }) => scheduler),
  ];
  return receivers.map((to) => [
    to,
    (to === protocol ? { type: 'RESET' } : { type: 'RESET', durationNs }) as SpindleEvent,
  ]);
}

import { SimulationError } from '../../common/errors.ts';
import { brokenInvariant, type ChannelState } from './invariants.ts';

/** Checks a whole server between two exchanges. `inFlight` is the ledger's count of requests. */
export function audit(channels: readonly ChannelState[], inFlight: number, nowNs: number): void {
  let held = 0;
  for (const [index, channel] of channels.entries()) {
    const broken = brokenInvariant(channel);
    if (broken) throw new SimulationError(`invariant "${broken}" is broken on channel ${index}`, nowNs);
    for (const { scheduler } of channel.disks) {
      // A system's own scheduler has no immediate server.
      const { ioQueue, outstanding } = scheduler.context;
      const heldBack = 'heldBack' in scheduler.context ? scheduler.context.heldBack : 0;
      held += ioQueue.size + outstanding.length + heldBack;
    }
  }
  if (held !== inFlight) {
    const counts = `${inFlight} are in flight, but the schedulers hold ${held}`;
    throw new SimulationError(`invariant "every request ends once" is broken: ${counts}`, nowNs);
  }
}

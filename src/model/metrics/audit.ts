import type { SchedulerContract } from '../../../machines/host/scheduler.ts';
import { SimulationError } from '../../common/errors.ts';
import { brokenInvariant, type ChannelState } from './invariants.ts';

const heldBy = ({ ioQueue, outstanding, heldBack = 0 }: SchedulerContract): number =>
  ioQueue.size + outstanding.length + heldBack;

/** Checks a whole server between two exchanges. `inFlight` is the ledger's count of operations. */
export function audit(channels: readonly ChannelState[], inFlight: number, nowNs: number): void {
  let held = 0;
  for (const [index, channel] of channels.entries()) {
    const broken = brokenInvariant(channel);
    if (broken) throw new SimulationError(`invariant "${broken}" is broken on channel ${index}`, nowNs);
    for (const { scheduler } of channel.disks) {
      held += heldBy(scheduler.context);
    }
  }
  if (held !== inFlight) {
    const counts = `${inFlight} are in flight, but the schedulers hold ${held}`;
    throw new SimulationError(`invariant "every request ends once" is broken: ${counts}`, nowNs);
  }
}

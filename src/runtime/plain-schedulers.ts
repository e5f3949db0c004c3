import { IMMEDIATE_SERVER } from '../../machines/host/immediate-server.ts';
import type { BusTiming, Mechanics, Peer, RequestQueue } from '../../machines/index.ts';
import { plainPolicy } from '../config/plain-policy.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { addressOf, peer, spawnAs } from '../model/actors/actors.ts';
import type { Disk } from '../model/drives/disk.ts';
import { withAperiodicDeadline } from '../model/policies/aperiodic-deadline.ts';
import { fcfs } from '../model/policies/fcfs.ts';
import type { DiskView, PolicyQueue } from '../model/policies/policy.ts';
import { commandTenureNs } from '../model/server/channel-times.ts';
import type { Machines } from '../systems/index.ts';
import type { SpawnScheduler } from '../systems/system.ts';

/** The queues and the immediate servers of a policy that is an order for a queue. `mechanics` is filled in later. */
export function plainSchedulers(
  kernel: Kernel,
  machines: Machines,
  { settings, releases }: ResolvedScenario,
  mechanics: readonly Mechanics[],
  timing: BusTiming,
): SpawnScheduler {
  const policy = plainPolicy(settings)!;
  const { deadline, limit, per } = settings.aperiodic;
  const withinNs = deadline ?? policy.aperiodicDeadlineNs ?? Infinity;
  const gathers = releases.some((release) => release !== undefined);
  // The machines' requests are this server's operations, which have all that a policy asks for.
  const asPort = (queue: PolicyQueue): RequestQueue => queue as unknown as RequestQueue;

  function spawnServer({ channel, id }: Disk, limit: number, view: DiskView): Peer {
    const address = addressOf(kernel, { role: IMMEDIATE_SERVER, channel, id });
    const waiting = asPort(fcfs.createQueue(view, {}));
    spawnAs(kernel, address, machines.immediateServer, {
      limit,
      waiting,
      roundLeftNs: () => per! - (kernel.nowNs % per!),
    });
    return peer(address);
  }

  return (address, wiring, disk) => {
    const view: DiskView = {
      clock: kernel,
      drive: disk.drive,
      startCylinder: disk.startCylinder,
      mechanics: () => mechanics[disk.index]!,
      commandNs: commandTenureNs(timing),
    };
    const immediateServer = limit === undefined ? undefined : spawnServer(disk, limit, view);
    const queue = policy.createQueue(view, settings.scheduler);
    const ioQueue = asPort(withinNs < Infinity ? withAperiodicDeadline(queue, kernel, withinNs) : queue);
    return spawnAs(kernel, address, machines.scheduler, { ...wiring, gathers, immediateServer, ioQueue });
  };
}

import type { BusTiming, ImmediateServerInput, Mechanics, RequestQueue } from '../../machines/index.ts';
import { plainPolicy } from '../config/plain-policy.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Address } from '../kernel/actor.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { withAperiodicDeadline } from '../model/policies/aperiodic-deadline.ts';
import { fcfs } from '../model/policies/fcfs.ts';
import type { DiskView } from '../model/policies/policy.ts';
import { commandTenureNs } from '../model/server/channel-times.ts';
import { peer, type ChannelSpec, type Machines } from './channel.ts';

/** The queues and the immediate servers of a policy that is an order for a queue. `mechanics` is filled in later. */
export function plainSchedulers(
  kernel: Kernel,
  machines: Machines,
  { settings, drive, releases }: ResolvedScenario,
  mechanics: readonly Mechanics[],
  timing: BusTiming,
): Pick<ChannelSpec, 'createQueue' | 'schedulerOptions'> {
  const policy = plainPolicy(settings);
  const { deadline, limit, per } = settings.aperiodic;
  const view = (diskIndex: number): DiskView => ({
    clock: kernel,
    drive,
    startCylinder: settings.disks.arm,
    mechanics: () => mechanics[diskIndex]!,
    commandNs: commandTenureNs(timing),
  });
  const spawnServer = (name: string, limit: number): Address => {
    const address = kernel.address(name);
    // The machines' requests are this server's, which have all that a policy asks for.
    const waiting = fcfs.createQueue(view(0), {}) as unknown as RequestQueue;
    const input: ImmediateServerInput = { limit, waiting, roundLeftNs: () => per! - (kernel.nowNs % per!) };
    kernel.spawn(address, machines.immediateServer, input);
    return address;
  };
  return {
    createQueue(diskIndex): RequestQueue {
      const queue = policy!.createQueue(view(diskIndex), settings.scheduler);
      const withinNs = deadline ?? policy!.aperiodicDeadlineNs ?? Infinity;
      return (withinNs < Infinity ? withAperiodicDeadline(queue, kernel, withinNs) : queue) as unknown as RequestQueue;
    },
    schedulerOptions: (name) => ({
      gathers: releases.some((release) => release !== undefined),
      immediateServer: limit === undefined ? undefined : peer(spawnServer(name.replace('scheduler', 'server'), limit)),
    }),
  };
}

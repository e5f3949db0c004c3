import type { BackgroundInput, BusTiming, RequestQueue, StreamInput } from '../../machines/index.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import { POLICIES } from '../policies/index.ts';
import type { Policy } from '../policies/policy.ts';
import { NS_PER_S } from '../units.ts';
import { poissonArrivals } from '../workloads/poisson.ts';
import { Storage, type DiskRequest } from '../workloads/request.ts';
import { striped } from '../workloads/striping.ts';
import { MovieViewer } from '../workloads/viewer.ts';
import { peer, spawnChannel, type Channel, type ChannelSpec, type Machines } from './channel.ts';
import type { Plan } from './plan.ts';
import type { Settings } from './schema.ts';

type ChannelTimes = Pick<ChannelSpec, 'timing' | 'hostLatencyNs' | 'readGapNs'>;

/** An unlimited channel takes no time at all, whatever its other keys say. */
export function timesOf({ rate, timing, hostLatency, readGap }: Settings['channels']): ChannelTimes {
  const ns = (timeNs: number): number => (rate === Infinity ? 0 : timeNs);
  const overheadNs = ns(timing.dataOverhead);
  const bus: BusTiming = {
    arbitrationNs: ns(timing.arbitration),
    selectionNs: ns(timing.selection),
    reselectionNs: ns(timing.reselection),
    commandNs: ns(timing.command),
    statusNs: ns(timing.status),
    messageNs: ns(timing.message),
    dataNs: ({ bytes }: DiskRequest) => overheadNs + Math.round((bytes * NS_PER_S) / rate),
  };
  return { timing: bus, hostLatencyNs: ns(hostLatency), readGapNs: ns(readGap) };
}

export function spawnChannels(kernel: Kernel, machines: Machines, plan: Plan): Channel[] {
  const { settings, drive, segments, maxOutstanding } = plan;
  const policy: Policy = POLICIES[settings.scheduler.policy];
  const common = {
    disks: settings.disks.perChannel,
    access: settings.channels.access,
    tokens: settings.channels.tokens,
    maxOutstanding,
    segments,
    ...timesOf(settings.channels),
    // The machines' requests are this server's, which have all that a policy asks for.
    createQueue: () => policy.createQueue({ clock: kernel, drive }, settings.scheduler) as unknown as RequestQueue,
    createMechanics: (name: string) => drive.createMechanics(kernel, randomStream(settings.seed, name)),
  };
  return Array.from({ length: settings.channels.count }, (_, channel) =>
    spawnChannel(kernel, machines, { ...common, channel }),
  );
}

export function spawnClients(kernel: Kernel, machines: Machines, plan: Plan, channels: readonly Channel[]): void {
  const { settings, drive } = plan;
  const schedulers = channels.flatMap(({ disks }) => disks.map(({ scheduler }) => peer(scheduler)));
  const storage = new Storage(kernel, drive, schedulers);
  const placement = striped({
    channels: channels.length,
    disksPerChannel: settings.disks.perChannel,
    order: settings.layout.stripeOrder,
    blockBytes: settings.layout.blockSize,
    sectorsPerDisk: drive.sectors,
  });

  for (const [index, { group, segments, library }] of plan.groups.entries()) {
    const audience = { storage, placement, library, habits: group.viewers };
    for (let stream = 0; stream < group.count; stream++) {
      const address = kernel.address(`stream:${index}.${stream}`);
      const viewer = new MovieViewer(audience, peer(address), randomStream(settings.seed, address.id));
      kernel.spawn(address, machines.streamClient, {
        viewer,
        segments,
        whenLate: group.whenLate,
      } satisfies StreamInput);
    }
  }
  for (const [index, load] of settings.background.entries()) {
    const address = kernel.address(`background:${index}`);
    const arrivals = poissonArrivals(load, storage, peer(address), randomStream(settings.seed, address.id));
    kernel.spawn(address, machines.backgroundClient, { arrivals } satisfies BackgroundInput);
  }
}

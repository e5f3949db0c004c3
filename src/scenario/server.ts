import type {
  Arrivals,
  BackgroundInput,
  BusTiming,
  RequestQueue,
  StreamContext,
  StreamInput,
} from '../../machines/index.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import { POLICIES, type PolicyName } from '../policies/index.ts';
import type { Policy } from '../policies/policy.ts';
import type { Cast } from '../script/director.ts';
import { ownPolicy } from '../script/own-policy.ts';
import { ownArrivals, ownPlacement } from '../script/own-workloads.ts';
import { NS_PER_S } from '../units.ts';
import { poissonArrivals } from '../workloads/poisson.ts';
import { Storage, type DiskRequest } from '../workloads/request.ts';
import { striped, type Placement } from '../workloads/striping.ts';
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
  const name = settings.scheduler.policy;
  const own = settings.parts?.policies?.[name];
  const policy: Pick<Policy, 'createQueue'> = own ? ownPolicy(name, own) : POLICIES[name as PolicyName];
  const startCylinder = settings.disks.arm;
  const common = {
    disks: settings.disks.perChannel,
    access: settings.channels.access,
    tokens: settings.channels.tokens,
    maxOutstanding,
    segments,
    ...timesOf(settings.channels),
    // The machines' requests are this server's, which have all that a policy asks for.
    createQueue: () =>
      policy.createQueue({ clock: kernel, drive, startCylinder }, settings.scheduler) as unknown as RequestQueue,
    createMechanics: (actor: string) =>
      drive.createMechanics(kernel, randomStream(settings.seed, actor), startCylinder),
  };
  return Array.from({ length: settings.channels.count }, (_, channel) =>
    spawnChannel(kernel, machines, { ...common, channel }),
  );
}

function placementOf({ settings: { layout, parts }, channels, disksPerChannel, drive, refuse }: Plan): Placement {
  const shape = {
    channels,
    disksPerChannel,
    order: layout.stripeOrder,
    blockBytes: layout.blockSize,
    sectorsPerDisk: drive.sectors,
  };
  const own = parts?.placements?.[layout.placement];
  return own ? ownPlacement(layout.placement, own, shape, refuse) : striped(shape);
}

/** The script's client only takes back the requests that the director makes in its name. */
const NO_ARRIVALS: Arrivals = {
  hasMore: () => false,
  nextGapNs: () => Infinity,
  nextRequest(): never {
    throw new Error('there are no arrivals');
  },
};

/** How many actors `spawnClients` makes. */
export const clientCount = ({ viewers, settings }: Plan): number =>
  viewers.reduce((sum, count) => sum + count, settings.background.length + 1);

export function spawnClients(kernel: Kernel, machines: Machines, plan: Plan, channels: readonly Channel[]): Cast {
  const { seed, background, parts } = plan.settings;
  const schedulers = channels.flatMap(({ disks }) => disks.map(({ scheduler }) => peer(scheduler)));
  const storage = new Storage(kernel, plan.drive, schedulers);
  const placement = placementOf(plan);

  const groups = plan.groups.map(({ group, segments, library }, index) => {
    const audience = { storage, placement, library, habits: group.viewers, isOpen: true };
    const viewers = Array.from({ length: plan.viewers[index]! }, (_, stream) => {
      const address = kernel.address(`stream:${index}.${stream}`);
      const viewer = new MovieViewer(audience, peer(address), randomStream(seed, address.id), stream < group.count);
      const input: StreamInput = { viewer, segments, whenLate: group.whenLate };
      return { address, state: kernel.spawn<StreamContext>(address, machines.streamClient, input) };
    });
    return { audience, viewers };
  });
  for (const [index, load] of background.entries()) {
    const address = kernel.address(`background:${index}`);
    const source = [storage, peer(address), randomStream(seed, address.id)] as const;
    const arrivals =
      'arrivals' in load
        ? ownArrivals(load.arrivals, parts!.arrivals![load.arrivals]!, ...source, plan.refuse)
        : poissonArrivals(load, ...source);
    kernel.spawn(address, machines.backgroundClient, { arrivals } satisfies BackgroundInput);
  }
  const script = kernel.address('script');
  kernel.spawn(script, machines.backgroundClient, { arrivals: NO_ARRIVALS } satisfies BackgroundInput);
  return { script, storage, groups, channels };
}

import type { Arrivals, BackgroundInput, StreamContext, StreamInput } from '../../machines/index.ts';
import { spawnBackground } from '../config/loads.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import { Storage } from '../model/io/request.ts';
import { placementOf, streamName, streamPlacementsOf } from '../model/server/stream-placement.ts';
import { MovieViewer } from '../model/workloads/viewer.ts';
import type { ActorRegistry } from '../script/event-injector.ts';
import type { RunningSystem } from '../systems/system.ts';
import { peer, type Channel, type Machines } from './channel.ts';

/** The script's client only takes back the requests that the director makes in its name. */
const NO_ARRIVALS: Arrivals = {
  hasMore: () => false,
  nextGapNs: () => Infinity,
  nextRequest(): never {
    throw new Error('there are no arrivals');
  },
};

/** How many actors `spawnClients` makes. */
export const clientCount = ({ viewers, settings }: ResolvedScenario): number =>
  viewers.reduce((sum, count) => sum + count, settings.background.length + 1);

function spawnViewers(
  kernel: Kernel,
  machines: Machines,
  plan: ResolvedScenario,
  storage: Storage,
): ActorRegistry['groups'] {
  const streamPlacements = streamPlacementsOf(plan);
  return plan.groups.map((resolvedGroup, index) => {
    const { group, segments, library } = resolvedGroup;
    const viewerGroup = {
      storage,
      placement: placementOf(plan, resolvedGroup),
      library,
      sessionModel: group.viewers,
      records: group.records,
      isOpen: true,
    };
    const viewers = Array.from({ length: plan.viewers[index]! }, (_, stream) => {
      const address = kernel.address(streamName(index, stream));
      const random = randomStream(plan.settings.seed, address.id);
      const viewer = new MovieViewer(
        viewerGroup,
        peer(address),
        random,
        stream < group.count,
        streamPlacements[index]![stream],
      );
      const input: StreamInput = { viewer, segments, whenLate: group.whenLate };
      return { address, state: kernel.spawn<StreamContext>(address, machines.streamClient, input) };
    });
    return { viewerGroup, viewers };
  });
}

export function spawnClients(
  kernel: Kernel,
  machines: Machines,
  plan: ResolvedScenario,
  channels: readonly Channel[],
  system?: RunningSystem,
): ActorRegistry {
  const schedulers = channels.flatMap(({ disks }) => disks.map(({ scheduler }) => peer(scheduler)));
  const storage = new Storage(kernel, plan.drive, schedulers);
  const groups = system ? system.spawnStreams(storage) : spawnViewers(kernel, machines, plan, storage);
  spawnBackground(kernel, machines, plan.loads, storage, plan.settings.seed);
  const script = kernel.address('script');
  kernel.spawn(script, machines.backgroundClient, { arrivals: NO_ARRIVALS } satisfies BackgroundInput);
  return { script, storage, groups, channels };
}

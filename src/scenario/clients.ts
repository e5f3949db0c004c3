import type { Arrivals, BackgroundInput, StreamContext, StreamInput } from '../../machines/index.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import type { Cast } from '../script/director.ts';
import type { RunningSystem } from '../systems/system.ts';
import { Storage } from '../workloads/request.ts';
import { MovieViewer } from '../workloads/viewer.ts';
import { spawnBackground } from './background.ts';
import { peer, type Channel, type Machines } from './channel.ts';
import type { Plan } from './plan.ts';
import { placementOf, seatsOf, streamName } from './seating.ts';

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

function spawnViewers(kernel: Kernel, machines: Machines, plan: Plan, storage: Storage): Cast['groups'] {
  const seats = seatsOf(plan);
  return plan.groups.map((groupPlan, index) => {
    const { group, segments, library } = groupPlan;
    const audience = {
      storage,
      placement: placementOf(plan, groupPlan),
      library,
      habits: group.viewers,
      records: group.records,
      isOpen: true,
    };
    const viewers = Array.from({ length: plan.viewers[index]! }, (_, stream) => {
      const address = kernel.address(streamName(index, stream));
      const random = randomStream(plan.settings.seed, address.id);
      const viewer = new MovieViewer(audience, peer(address), random, stream < group.count, seats[index]![stream]);
      const input: StreamInput = { viewer, segments, whenLate: group.whenLate };
      return { address, state: kernel.spawn<StreamContext>(address, machines.streamClient, input) };
    });
    return { audience, viewers };
  });
}

export function spawnClients(
  kernel: Kernel,
  machines: Machines,
  plan: Plan,
  channels: readonly Channel[],
  system?: RunningSystem,
): Cast {
  const schedulers = channels.flatMap(({ disks }) => disks.map(({ scheduler }) => peer(scheduler)));
  const storage = new Storage(kernel, plan.drive, schedulers);
  const groups = system ? system.spawnStreams(storage) : spawnViewers(kernel, machines, plan, storage);
  spawnBackground(kernel, machines, plan.loads, storage, plan.settings.seed);
  const script = kernel.address('script');
  kernel.spawn(script, machines.backgroundClient, { arrivals: NO_ARRIVALS } satisfies BackgroundInput);
  return { script, storage, groups, channels };
}

import { BACKGROUND_CLIENT, SCRIPT_CLIENT } from '../../machines/clients/background-client.ts';
import type { Arrivals } from '../../machines/index.ts';
import { sumOf } from '../common/sums.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { randomStream } from '../kernel/random.ts';
import { addressOf, peer, spawnAs } from '../model/actors/actors.ts';
import { streamAddress, type StreamActors } from '../model/actors/streams.ts';
import type { Storage } from '../model/io/storage.ts';
import { streamPlacementsOf, viewerGroupOf } from '../model/server/stream-placement.ts';
import { CameraSegments } from '../model/workloads/camera.ts';
import { MovieViewer } from '../model/workloads/viewer.ts';
import type { ActorRegistry } from '../script/event-injector.ts';
import type { Machines } from '../systems/index.ts';
import type { RunningSystem } from '../systems/system.ts';
import type { Channel } from './channel.ts';
import type { Volume } from './volume.ts';

/** The script's client only takes back the requests that the event injector makes in its name. */
const NO_ARRIVALS: Arrivals = {
  hasMore: () => false,
  nextGapNs: () => Infinity,
  nextRequest(): never {
    throw new Error('there are no arrivals');
  },
};

/** How many actors `spawnClients` makes. */
export const clientCount = ({ viewers, loads }: ResolvedScenario): number => sumOf(viewers) + loads.length + 1;

function spawnViewers(
  kernel: Kernel,
  machines: Machines,
  resolved: ResolvedScenario,
  storage: Storage,
): StreamActors[] {
  const streamPlacements = streamPlacementsOf(resolved);
  return resolved.groups.map((resolvedGroup, index) => {
    const { group, segments } = resolvedGroup;
    const { maxWaiting } = group;
    const viewerGroup = viewerGroupOf(resolved, resolvedGroup, storage);
    const viewers = Array.from({ length: resolved.viewers[index]! }, (_, stream) => {
      const address = streamAddress(kernel, index, stream);
      const random = randomStream(resolved.settings.seed, address.id);
      const [isPresent, own] = [stream < group.count, streamPlacements[index]![stream]];
      if (maxWaiting !== undefined) {
        const port = new CameraSegments(viewerGroup, peer(address), random, { isPresent, maxWaiting }, own);
        return { address, state: spawnAs(kernel, address, machines.camera, { segments: port, maxWaiting }) };
      }
      const viewer = new MovieViewer(viewerGroup, peer(address), random, isPresent, own);
      return {
        address,
        state: spawnAs(kernel, address, machines.streamClient, { viewer, segments, whenLate: group.whenLate }),
      };
    });
    return { viewerGroup, viewers };
  });
}

export function spawnClients(
  kernel: Kernel,
  machines: Machines,
  resolved: ResolvedScenario,
  channels: readonly Channel[],
  { storage, array }: Volume,
  system?: RunningSystem,
): ActorRegistry {
  const { admission, scheduler } = resolved.settings;
  if (admission !== 'none' && !system?.spawnStreams) {
    throw resolved.refuse(
      ['admission'],
      `under ${scheduler.policy} no stream asks to be admitted, so a run cannot apply "${admission}". ` +
        'Set this to none, or use "spindle admit"',
    );
  }

  const groups = system?.spawnStreams?.(storage) ?? spawnViewers(kernel, machines, resolved, storage);
  for (const [index, load] of resolved.loads.entries()) {
    const address = addressOf(kernel, { role: BACKGROUND_CLIENT }, [index]);
    const arrivals = load.start(storage, peer(address), randomStream(resolved.settings.seed, address.id));
    spawnAs(kernel, address, machines.backgroundClient, { arrivals });
  }
  const script = addressOf(kernel, { role: SCRIPT_CLIENT });
  spawnAs(kernel, script, machines.backgroundClient, { arrivals: NO_ARRIVALS });
  return { script, storage, server: resolved, array: array?.address, groups, channels };
}

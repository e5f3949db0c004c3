import { HOST_CACHE } from '../../machines/host/cache.ts';
import { VOLUME_MANAGER } from '../../machines/host/volume-manager.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Address } from '../kernel/actor.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { addressOf, peer, spawnAs } from '../model/actors/actors.ts';
import {
  arrayActorCount,
  arrayAddresses,
  spawnArray,
  type ArrayActors,
  type ArrayAddresses,
} from '../model/array/actors.ts';
import type { ArrayDescription } from '../model/array/description.ts';
import { RequestMapping } from '../model/array/mapping.ts';
import { stripePlanner } from '../model/array/planner.ts';
import { arrayResult, type ArrayResult } from '../model/array/result.ts';
import { Throttle } from '../model/array/throttle.ts';
import { UpdateQueue } from '../model/array/update-queue.ts';
import { BlockCache } from '../model/io/block-cache.ts';
import { Storage } from '../model/io/storage.ts';
import type { Statistics } from '../model/metrics/statistics.ts';
import type { Machines } from '../systems/index.ts';
import type { Channel } from './channel.ts';

export interface RunningArray {
  readonly address: Address;
  readonly description: ArrayDescription;
  readonly actors: ArrayActors;
  result(): ArrayResult;
}

/** All that stands between the clients and the schedulers. */
export interface Volume {
  readonly storage: Storage;
  readonly array: RunningArray | undefined;
  readonly cache: BlockCache | undefined;
}

/** How many actors `spawnVolume` makes. */
export const volumeActorCount = ({ array, settings, volumeManager }: ResolvedScenario): number =>
  (array ? arrayActorCount(array) : 0) + Number(settings.cache !== undefined) + Number(volumeManager !== undefined);

function startArray(
  kernel: Kernel,
  machines: Machines,
  description: ArrayDescription,
  addresses: ArrayAddresses,
  storage: Storage,
  statistics: Statistics,
): RunningArray {
  const mapping = new RequestMapping(description, storage, peer(addresses.array));
  const throttle = new Throttle(description, mapping, kernel);
  const actors = spawnArray(kernel, machines, description, addresses, {
    mapping,
    throttle,
    planner: stripePlanner(description.geometry, storage, addresses.stripes.map(peer)),
    waiting: new UpdateQueue(mapping.bandOf),
  });
  return {
    address: addresses.array,
    description,
    actors,
    result: () =>
      arrayResult(
        description,
        actors,
        throttle,
        { lostRequests: mapping.lostRequests, stripeCacheFull: statistics.utilization(addresses.stripeCache.index) },
        kernel.nowNs,
      ),
  };
}

export function spawnVolume(
  kernel: Kernel,
  machines: Machines,
  { array, disks, settings, volumeManager }: ResolvedScenario,
  channels: readonly Channel[],
  statistics: Statistics,
): Volume {
  const schedulers = channels.flatMap((channel) => channel.disks.map(({ scheduler }) => peer(scheduler)));
  const own = volumeManager && addressOf(kernel, { role: VOLUME_MANAGER });
  const cacheAddress = settings.cache && addressOf(kernel, { role: HOST_CACHE });
  const addresses = array && arrayAddresses(kernel, array);
  const storage = new Storage(kernel, disks, schedulers, {
    all: own && peer(own),
    cache: cacheAddress && peer(cacheAddress),
    array: addresses && { actor: peer(addresses.array), volume: array.volume },
  });
  if (own) volumeManager(kernel, own, storage);
  const blocks = cacheAddress && new BlockCache(settings.cache!.size, storage, peer(cacheAddress), settings.warmup);
  if (blocks) spawnAs(kernel, cacheAddress, machines.hostCache, { blocks });
  return {
    storage,
    array: addresses && startArray(kernel, machines, array, addresses, storage, statistics),
    cache: blocks,
  };
}

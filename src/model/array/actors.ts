import { ARRAY } from '../../../machines/array/array.ts';
import { RESYNC } from '../../../machines/array/resync.ts';
import { STRIPE } from '../../../machines/array/stripe.ts';
import { STRIPE_CACHE } from '../../../machines/array/stripe-cache.ts';
import type { ArrayPeer } from '../../../machines/array/vocabulary.ts';
import type * as charts from '../../../machines/index.ts';
import type { ActorState, Address } from '../../kernel/actor.ts';
import { addressOf, spawnAs, type ActorHost, type RoleAddress } from '../actors/actors.ts';
import type { ArrayDescription } from './description.ts';
import { windowRowsOf } from './throttle.ts';

// The wiring of an array's actors, which the simulator and the model checker share.

export type ArrayCharts = Pick<typeof charts, 'raidArray' | 'resync' | 'stripeCache' | 'stripeUpdate'>;

/** No more updates are at work at once, however large the stripe cache is. */
const MAX_STRIPES = 256;

export interface ArrayAddresses {
  readonly array: RoleAddress<charts.ArrayContext>;
  readonly stripeCache: RoleAddress<charts.StripeCacheContext>;
  readonly resync: RoleAddress<charts.ResyncContext>;
  readonly stripes: readonly RoleAddress<charts.StripeContext>[];
}

export interface ArrayPorts {
  readonly mapping: charts.ArrayMapping;
  readonly planner: charts.StripePlanner;
  readonly throttle: charts.SyncThrottle;
  readonly waiting: charts.WaitingUpdates;
}

export interface ArrayActors {
  readonly array: ActorState<charts.ArrayContext>;
  readonly stripeCache: ActorState<charts.StripeCacheContext>;
  readonly resync: ActorState<charts.ResyncContext>;
  readonly stripes: readonly ActorState<charts.StripeContext>[];
}

type Wired = Omit<ArrayDescription, 'volume' | 'sync' | 'disks'>;

const stripeCount = ({ geometry, cacheRows }: Wired): number =>
  geometry.level === 'raid0' ? 0 : Math.min(MAX_STRIPES, cacheRows);

export const arrayActorCount = (array: Wired): number => 3 + stripeCount(array);

export const arrayAddresses = (host: ActorHost, array: Wired): ArrayAddresses => ({
  array: addressOf(host, { role: ARRAY }),
  stripeCache: addressOf(host, { role: STRIPE_CACHE }),
  resync: addressOf(host, { role: RESYNC }),
  stripes: Array.from({ length: stripeCount(array) }, (_, number) => addressOf(host, { role: STRIPE }, [number])),
});

const arrayPeer = (address: Address): ArrayPeer => address as unknown as ArrayPeer;

export function spawnArray(
  host: ActorHost,
  machines: ArrayCharts,
  description: Wired,
  addresses: ArrayAddresses,
  { mapping, planner, throttle, waiting }: ArrayPorts,
): ArrayActors {
  const { geometry, members, spares, scrubFrom, cacheRows } = description;
  const { rows } = geometry;
  const array = arrayPeer(addresses.array);
  const stripeCache = arrayPeer(addresses.stripeCache);
  const resync = arrayPeer(addresses.resync);
  return {
    stripes: addresses.stripes.map((address, number) =>
      spawnAs(host, address, machines.stripeUpdate, { number, stripeCache, planner }),
    ),
    stripeCache: spawnAs(host, addresses.stripeCache, machines.stripeCache, {
      array,
      resync,
      stripes: addresses.stripes.map(arrayPeer),
      maxRows: geometry.parities > 0 ? cacheRows : Infinity,
      waiting,
      members,
    }),
    resync: spawnAs(host, addresses.resync, machines.resync, {
      array,
      stripeCache,
      throttle,
      rows,
      windowRows: windowRowsOf(description),
    }),
    array: spawnAs(host, addresses.array, machines.raidArray, {
      stripeCache,
      resync,
      mapping,
      rows,
      members,
      spares,
      scrubFrom,
    }),
  };
}

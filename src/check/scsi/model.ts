import type { BackgroundInput, Peer, Request, RequestQueue } from '../../../machines/index.ts';
import { channels } from '../../config/schema.ts';
import type { Address } from '../../kernel/actor.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { peer, spawnChannel, type ActorHost, type Machines } from '../../runtime/channel.ts';
import { timesOf } from '../../runtime/channels.ts';
import type { Search } from './options.ts';

/** One channel of the simulator's own machines, and one endless client for each disk. */
export interface Model {
  readonly channel: ChannelState;
  /** The indices of the actors' addresses. */
  readonly bus: number;
  readonly adapter: number;
  readonly disks: readonly DiskActors[];
}

interface DiskActors {
  readonly client: number;
  readonly scheduler: number;
  readonly controller: number;
  readonly mechanism: number;
}

/** IO_Q, in order of arrival: which request a policy picks is nothing to the protocol. */
export class ArrivalQueue implements RequestQueue {
  private readonly requests: Request[];

  constructor(requests: Request[] = []) {
    this.requests = requests;
  }

  get size(): number {
    return this.requests.length;
  }

  add(request: Request): void {
    this.requests.push(request);
  }

  next(): Request {
    return this.requests.shift()!;
  }

  clone(): ArrivalQueue {
    return new ArrivalQueue([...this.requests]);
  }

  toJSON(): { queued: number } {
    return { queued: this.size };
  }
}

/** Makes the requests of one disk's client. `schedulers` are those of all the disks. */
type RequestSource = (disk: number, client: Peer, schedulers: readonly Peer[]) => () => Request;

/** The delays are a default channel's. A search ignores them; a counterexample's timeline is drawn from them. */
export function spawnModel(host: ActorHost, machines: Machines, search: Search, requestsOf: RequestSource): Model {
  const { state, bus, adapter, disks } = spawnChannel(host, machines, {
    ...search,
    ...timesOf(channels.parse({ hostLatency: '0 s' })),
    channel: 0,
    createQueue: () => new ArrivalQueue(),
    createMechanics: () => ({ begin: () => undefined, seekNs: 0, rotationNs: 0, mediaNs: 0, retryNs: 0 }),
  });
  const schedulers = disks.map(({ scheduler }) => peer(scheduler));
  const spawnClient = (id: number, disk: number): Address => {
    const client = host.address(`background:${id}`);
    const arrivals = {
      hasMore: () => true,
      nextGapNs: () => 0,
      nextRequest: requestsOf(disk, peer(client), schedulers),
    };
    host.spawn(client, machines.backgroundClient, { arrivals } satisfies BackgroundInput);
    return client;
  };
  return {
    channel: state,
    bus: bus.index,
    adapter: adapter.index,
    disks: disks.map(({ id, scheduler, controller, mechanism }, disk) => ({
      client: spawnClient(id, disk).index,
      scheduler: scheduler.index,
      controller: controller.index,
      mechanism: mechanism.index,
    })),
  };
}

/** A channel's state as text, with every request alike. Two states with one description have the same future. */
export function describeChannel({ bus, adapter, tokens, disks }: ChannelState): string {
  const actors = [
    bus,
    adapter,
    ...tokens,
    ...disks.flatMap(({ scheduler, controller, mechanism }) => [scheduler, controller, mechanism]),
  ];
  return JSON.stringify(
    actors.map(({ value, context }) => [value, context]),
    (_, value: unknown) => (typeof value === 'object' && value !== null && 'isWrite' in value ? 'request' : value),
  );
}

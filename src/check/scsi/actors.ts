import { BACKGROUND_CLIENT } from '../../../machines/clients/background-client.ts';
import type { Peer, Request, RequestQueue } from '../../../machines/index.ts';
import { diskIds } from '../../../machines/scsi/ids.ts';
import { channels } from '../../config/channels-schema.ts';
import type { Address } from '../../kernel/actor.ts';
import { addressOf, peer, spawnAs, type ActorHost } from '../../model/actors/actors.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { timesOf } from '../../model/server/channel-times.ts';
import { spawnChannel, type DiskSpec } from '../../runtime/channel.ts';
import type { Machines } from '../../systems/index.ts';
import { StatefulPort } from '../core/network.ts';
import type { ParsedSearch } from './options.ts';

/** One channel of the simulator's own machines, and one endless client for each disk. */
export interface ChannelActors {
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
export class ArrivalQueue extends StatefulPort implements RequestQueue {
  private readonly requests: Request[];

  constructor(requests: Request[] = []) {
    super();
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
export function spawnChannelActors(
  host: ActorHost,
  machines: Machines,
  search: ParsedSearch,
  requestsOf: RequestSource,
): ChannelActors {
  const { access, tokens, maxOutstanding, segments, holdCommands: waitsForSegments } = search;
  const { timing, hostLatencyNs, readGapNs } = timesOf(channels.parse({ hostLatency: '0 s' }));
  const diskOf = (id: number): DiskSpec => ({
    id,
    maxOutstanding,
    segments,
    waitsForSegments,
    readGapNs,
    spawnScheduler: (address, wiring) =>
      spawnAs(host, address, machines.scheduler, { ...wiring, ioQueue: new ArrivalQueue() }),
    createMechanics: () => ({ begin: () => undefined, seekNs: 0, rotationNs: 0, mediaNs: 0, retryNs: 0 }),
  });
  const spec = { channel: 0, disks: diskIds(search.disks).map(diskOf), access, tokens, timing, hostLatencyNs };
  const { state, bus, adapter, disks } = spawnChannel(host, machines, spec);
  const schedulers = disks.map(({ scheduler }) => peer(scheduler));
  const spawnClient = (id: number, disk: number): Address => {
    const client = addressOf(host, { role: BACKGROUND_CLIENT }, [id]);
    const arrivals = {
      hasMore: () => true,
      nextGapNs: () => 0,
      nextRequest: requestsOf(disk, peer(client), schedulers),
    };
    spawnAs(host, client, machines.backgroundClient, { arrivals });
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

import type { AnyStateMachine, InputFrom } from 'xstate';
import type { Access, BusTiming, Mechanics, Peer, RequestQueue, SchedulerInput, Turns } from '../../machines/index.ts';
import * as shipped from '../../machines/index.ts';
import { diskIds, HOST_ID } from '../../machines/scsi/ids.ts';
import type { ActorState, Address } from '../kernel/actor.ts';
import type { ChannelState } from '../model/metrics/invariants.ts';
import type { RunningSystem } from '../systems/system.ts';

/** The charts that a server is built from. A user may pass changed ones, made with `.provide()`. */
export type Machines = typeof shipped;

export const withMachines = (changed: Partial<Machines> = {}): Machines => ({ ...shipped, ...changed });

/** Whatever runs the actors: the kernel, or the model checker. */
export interface ActorHost {
  address(name: string): Address;
  spawn<Context>(address: Address, machine: AnyStateMachine, input: unknown): ActorState<Context>;
}

export interface ChannelSpec {
  readonly channel: number;
  readonly disks: number;
  readonly access: Access;
  readonly tokens: number;
  readonly maxOutstanding: number;
  readonly segments: number;
  readonly hostLatencyNs: number;
  readonly readGapNs: number;
  readonly timing: BusTiming;
  readonly turns?: Turns;
  readonly isHostLast?: boolean;
  createQueue(diskIndex: number): RequestQueue;
  /** What else the plain scheduler of this name takes. */
  schedulerOptions?(name: string): Pick<SchedulerInput, 'gathers' | 'immediateServer'>;
  /** In place of the plain scheduler with such a queue. `diskIndex` counts over the whole server. */
  readonly scheduler?: RunningSystem['scheduler'];
  createMechanics(name: string, diskIndex: number): Mechanics;
}

export interface Channel {
  readonly state: ChannelState;
  readonly bus: Address;
  readonly adapter: Address;
  readonly tokens: readonly Address[];

  readonly disks: readonly ({ readonly id: number } & Record<'scheduler' | 'controller' | 'mechanism', Address>)[];
}

/** XState types a receiver as a whole actor reference, of which the engines use only what an Address has. */
export const peer = (address: Address): Peer => address as unknown as Peer;

/** Wires and starts the actors of one channel. */
export function spawnChannel(host: ActorHost, machines: Machines, spec: ChannelSpec): Channel {
  const { channel, access, maxOutstanding, segments, hostLatencyNs, readGapNs, timing, turns } = spec;
  const spawn = <Machine extends AnyStateMachine, Context>(
    address: Address,
    machine: Machine,
    input: InputFrom<Machine>,
  ): ActorState<Context> => host.spawn(address, machine, input);

  const bus = host.address(`bus:${channel}`);
  const adapter = host.address(`adapter:${channel}`);
  const tokens = Array.from({ length: access === 'direct' ? 0 : spec.tokens }, (_, token) =>
    host.address(`token:${channel}.${token}`),
  );
  const disks = diskIds(spec.disks).map((id) => ({
    id,
    scheduler: host.address(`scheduler:${channel}.${id}`),
    controller: host.address(`controller:${channel}.${id}`),
    mechanism: host.address(`mechanism:${channel}.${id}`),
  }));
  const byId = <Value>(valueAt: (position: number) => Value): (Value | undefined)[] =>
    Array.from({ length: Math.max(HOST_ID, spec.disks) + 1 }, (_, id) => {
      const position = disks.findIndex((candidate) => candidate.id === id);
      return position < 0 ? undefined : valueAt(position);
    });

  const spawnScheduler = <Context>(address: Address, disk: number, diskIndex: number): ActorState<Context> => {
    const wiring = { disk, adapter: peer(adapter), maxOutstanding };
    const own = spec.scheduler?.(diskIndex, wiring);
    return own
      ? host.spawn(address, own.machine, own.input)
      : spawn(address, machines.scheduler, {
          ...wiring,
          ...spec.schedulerOptions?.(address.id),
          ioQueue: spec.createQueue(diskIndex),
        });
  };

  const mechanics = disks.map(({ mechanism }, position) =>
    spec.createMechanics(mechanism.id, channel * spec.disks + position),
  );
  const targets = mechanics[0]?.electronics && byId((position) => mechanics[position]!.electronics?.target);
  const devices = byId((position) => peer(disks[position]!.controller)).with(HOST_ID, peer(adapter));

  const state: ChannelState = {
    maxOutstanding,
    segments,
    bus: spawn(bus, machines.scsiBus, { devices, timing, turns, targets, isHostLast: spec.isHostLast }),
    adapter: spawn(adapter, machines.hostAdapter, {
      access,
      bus: peer(bus),
      schedulers: byId((position) => peer(disks[position]!.scheduler)),
      tokens: tokens.map(peer),
      hostLatencyNs,
    }),
    tokens: tokens.map((address, token) => spawn(address, machines.readToken, { token, adapter: peer(adapter) })),
    disks: disks.map(({ id, scheduler, controller, mechanism }, position) => ({
      id,
      scheduler: spawnScheduler(scheduler, id, channel * spec.disks + position),
      controller: spawn(controller, machines.diskController, {
        id,
        bus: peer(bus),
        mechanism: peer(mechanism),
        readGapNs,
        firmware: mechanics[position]!.electronics?.firmware,
      }),
      mechanism: spawn(mechanism, machines.diskMechanism, {
        controller: peer(controller),
        mechanics: mechanics[position]!,
      }),
    })),
  };
  return { state, bus, adapter, tokens, disks };
}

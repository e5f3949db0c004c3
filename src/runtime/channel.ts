import { CONTROLLER } from '../../machines/drive/controller.ts';
import { MECHANISM } from '../../machines/drive/mechanism.ts';
import { ADAPTER } from '../../machines/host/adapter.ts';
import { usesTokens } from '../../machines/host/adapter-context.ts';
import { PROTOCOL, type ProtocolPeer } from '../../machines/host/protocol.ts';
import { QUOTA_GATE } from '../../machines/host/quota-gate.ts';
import { TOKEN } from '../../machines/host/read-token.ts';
import { SCHEDULER, type SchedulerContract } from '../../machines/host/scheduler.ts';
import type { BusTiming, Mechanics, QueueRules, SchedulerContext, Turns } from '../../machines/index.ts';
import { BUS } from '../../machines/scsi/bus.ts';
import { HOST_ID } from '../../machines/scsi/ids.ts';
import type { ActorState, Address } from '../kernel/actor.ts';
import { addressOf, peer, spawnAs, type ActorHost, type RoleAddress } from '../model/actors/actors.ts';
import type { ChannelAddresses } from '../model/actors/channel-addresses.ts';
import type { ChannelState, DiskState } from '../model/metrics/invariants.ts';
import { holdToContract, type ChosenProtocol } from '../script/parts/own-protocol.ts';
import type { Machines } from '../systems/index.ts';
import type { SchedulerWiring } from '../systems/system.ts';

export interface DiskSpec {
  /** The SCSI id. */
  readonly id: number;
  readonly maxOutstanding: number;
  readonly segments: number;
  /** Whether a command waits for a free segment. If not, it takes one at once, and the host must not send too many. */
  readonly waitsForSegments: boolean;
  readonly readGapNs: number;
  spawnScheduler(address: RoleAddress<SchedulerContract>, wiring: SchedulerWiring): ActorState<SchedulerContract>;
  /** `name` is that of the mechanism's actor. */
  createMechanics(name: string): Mechanics;
  /** For a drive that reorders its commands. */
  createQueueRules?(mechanics: Mechanics): QueueRules;
  /** It is flash that serves its commands at once. */
  readonly isParallel?: boolean;
}

export interface ChannelSpec {
  readonly channel: number;
  readonly disks: readonly DiskSpec[];
  readonly access: string;
  /** If `access` names one of the user's own. */
  readonly protocol?: ChosenProtocol;
  readonly tokens: number;
  readonly quota?: number | undefined;
  readonly hostLatencyNs: number;
  readonly timing: BusTiming;
  readonly turns?: Turns;
  readonly isHostLast?: boolean;
}

export interface Channel extends ChannelAddresses {
  readonly state: ChannelState;
}

/** Wires and starts the actors of one channel, for a run or for the model checker. */
export function spawnChannel(host: ActorHost, machines: Machines, spec: ChannelSpec): Channel {
  const access = usesTokens(spec.access) ? spec.access : 'direct';
  const { channel, hostLatencyNs, timing, turns, isHostLast } = spec;
  const bus = addressOf(host, { role: BUS, channel });
  const adapter = addressOf(host, { role: ADAPTER, channel });
  const tokens = Array.from({ length: access === 'direct' ? 0 : spec.tokens }, (_, id) =>
    addressOf(host, { role: TOKEN, channel, id }),
  );
  const protocol = spec.protocol && addressOf(host, { role: PROTOCOL, channel });
  const gate = spec.quota === undefined ? undefined : addressOf(host, { role: QUOTA_GATE, channel });
  const disks = spec.disks.map(({ id }) => ({
    id,
    scheduler: addressOf(host, { role: SCHEDULER, channel, id }),
    controller: addressOf(host, { role: CONTROLLER, channel, id }),
    mechanism: addressOf(host, { role: MECHANISM, channel, id }),
  }));
  const byId = <Value>(valueAt: (position: number) => Value): (Value | undefined)[] =>
    Array.from({ length: Math.max(HOST_ID, disks.length) + 1 }, (_, id) => {
      const position = disks.findIndex((candidate) => candidate.id === id);
      return position < 0 ? undefined : valueAt(position);
    });
  const mechanics = disks.map(({ mechanism }, position) => spec.disks[position]!.createMechanics(mechanism.id));
  const targets = mechanics.some(({ electronics }) => electronics)
    ? byId((position) => mechanics[position]!.electronics?.target)
    : undefined;
  const devices = byId((position) => peer(disks[position]!.controller)).with(HOST_ID, peer(adapter));

  function spawnDisk(disk: DiskSpec, position: number): DiskState {
    const { id, maxOutstanding, segments, readGapNs } = disk;
    const { scheduler, controller, mechanism } = disks[position]!;
    const scarce = disk.waitsForSegments && segments < maxOutstanding ? segments : undefined;
    const wiring = { disk: id, adapter: peer(gate ?? adapter), maxOutstanding, segments: scarce };
    return {
      id,
      maxOutstanding,
      segments,
      // The library's type is that of the plain scheduler. A system's has only what the contract asks.
      scheduler: disk.spawnScheduler(scheduler, wiring) as ActorState<SchedulerContext>,
      controller: spawnAs(host, controller, machines.diskController, {
        id,
        bus: peer(bus),
        mechanism: peer(mechanism),
        readGapNs,
        segments: scarce,
        firmware: mechanics[position]!.electronics?.firmware,
        ...(disk.createQueueRules && { queueRules: disk.createQueueRules(mechanics[position]!) }),
        ...(disk.isParallel && { isParallel: true }),
      }),
      mechanism: spawnAs(host, mechanism, disk.isParallel ? machines.flashMemory : machines.diskMechanism, {
        controller: peer(controller),
        mechanics: mechanics[position]!,
      }),
    };
  }

  function spawnProtocol(address: Address, chosen: ChosenProtocol): ActorState {
    holdToContract(chosen, address, adapter);
    const input = { host: peer(adapter), disks: disks.map(({ id }) => id), parameters: chosen.parameters };
    return host.spawn(address, chosen.definition.machine, input);
  }

  const state: ChannelState = {
    maxOutstanding: Math.max(...spec.disks.map((disk) => disk.maxOutstanding)),
    segments: Math.max(...spec.disks.map((disk) => disk.segments)),
    bus: spawnAs(host, bus, machines.scsiBus, { devices, timing, turns, targets, isHostLast }),
    adapter: spawnAs(host, adapter, machines.hostAdapter, {
      access,
      bus: peer(bus),
      schedulers: byId((position) => peer(gate ?? disks[position]!.scheduler)),
      tokens: tokens.map(peer),
      hostLatencyNs,
      ...(protocol && { protocol: protocol as unknown as ProtocolPeer }),
    }),
    tokens: tokens.map((address, token) =>
      spawnAs(host, address, machines.readToken, { token, adapter: peer(adapter) }),
    ),
    disks: spec.disks.map(spawnDisk),
    ...(protocol && { protocol: spawnProtocol(protocol, spec.protocol!) }),
  };
  if (gate) spawnAs(host, gate, machines.quotaGate, { adapter: peer(adapter), quota: spec.quota! });
  return { state, bus, adapter, tokens, protocol, gate, disks };
}

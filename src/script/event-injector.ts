import type { ArrayEvent } from '../../machines/array/vocabulary.ts';
import { indexOfId } from '../../machines/scsi/ids.ts';
import type { Request, ScriptEvent, SpindleEvent } from '../../machines/vocabulary.ts';
import type { Refuse } from '../common/fields.ts';
import type { Address } from '../kernel/actor.ts';
import type { Kernel } from '../kernel/kernel.ts';
import { below, exponential, type Random } from '../kernel/random.ts';
import { addressOfPeer, peer } from '../model/actors/actors.ts';
import { resetEvents, type ChannelAddresses } from '../model/actors/channel-addresses.ts';
import type { StreamActor, StreamActors } from '../model/actors/streams.ts';
import type { Disk } from '../model/drives/disk.ts';
import type { IoSpec } from '../model/io/request.ts';
import { randomSector, type Storage } from '../model/io/storage.ts';
import { RAW_DISKS } from '../model/layout/layout.ts';
import type { ServerDescription } from '../model/server/description.ts';
import { disksAt, sectorOf } from './action-checks.ts';
import type { ParsedAction, PlacedRequest } from './actions.ts';
import type { TaskQueue } from './task-queue.ts';

/** The actors that a script can reach. */
export interface ActorRegistry {
  /** The sender of what a script does, and the client of its requests. */
  readonly script: Address;
  readonly storage: Storage;
  readonly server: Pick<ServerDescription, 'disks' | 'channels' | 'array'>;
  readonly array: Address | undefined;
  readonly groups: readonly StreamActors[];
  readonly channels: readonly ChannelAddresses[];
}

type Doing<Name extends ParsedAction['do']> = Extract<ParsedAction, { do: Name }>;

const isAway = ({ state }: StreamActor): boolean => state.isIn('absent') || state.isIn('finished');

/** Turns actions into events for the charts, where all their effects are. It is called between instants only. */
export class EventInjector {
  private readonly kernel: Kernel;
  private readonly tasks: TaskQueue;
  private readonly actors: ActorRegistry;
  private readonly random: Random;
  /** Cancels the end of a condition with a `for`, by target and kind. A later action of that kind replaces it. */
  private readonly endings = new Map<string, () => void>();
  /**
   * By group, how many of the first viewers are known to be away, so that a `leave` need not pass them again. In the
   * shipped charts only a JOIN brings a viewer back. A user's own may come back unasked, so then nothing is known.
   */
  private readonly knownAway: number[] | undefined;

  constructor(kernel: Kernel, tasks: TaskQueue, actors: ActorRegistry, random: Random, hasOwnCharts: boolean) {
    this.knownAway = hasOwnCharts ? undefined : actors.groups.map(() => 0);
    this.kernel = kernel;
    this.tasks = tasks;
    this.actors = actors;
    this.random = random;
  }

  perform(action: ParsedAction, refuse: Refuse): void {
    switch (action.do) {
      case 'join':
        return this.join(action, refuse);
      case 'leave':
        return this.leave(this.pick(action, (viewer) => !isAway(viewer)));
      case 'pause':
        return this.pick(action, ({ state }) => state.isIn('watching') && !state.isIn('watching.paused')).forEach(
          (to) => this.hold(to, 'pause', { type: 'PAUSE' }, action.for, { type: 'RESUME' }),
        );
      case 'resume':
        return this.pick(action, ({ state }) => state.isIn('watching.paused')).forEach((to) =>
          this.hold(to, 'pause', { type: 'RESUME' }),
        );
      case 'jump':
        return this.pick(action, ({ state }) => state.isIn('watching')).forEach((to) =>
          this.send(to, { type: 'JUMP', toNs: action.to }),
        );
      case 'fast-forward':
      case 'rewind':
        return this.changeSpeed(action);
      case 'turn-away':
        return this.setAccepting(action.group, false, action.for);
      case 'let-in':
        return this.setAccepting(action.group, true);
      case 'burst':
        return this.burst(action);
      case 'request':
        return this.place([action]);
      case 'slow-disk':
        return this.hold(this.mechanism(action), 'speed', { type: 'SLOW', factor: action.factor }, action.for, {
          type: 'SLOW',
          factor: 1,
        });
      case 'recalibrate':
        return this.send(this.mechanism(action), { type: 'RECALIBRATE', durationNs: action.for });
      case 'retry':
        return this.hold(this.mechanism(action), 'retry', { type: 'RETRY', retries: action.retries }, action.for, {
          type: 'RETRY',
          retries: 0,
        });
      case 'fail-disk':
        return this.setFailed(action, true, action.for);
      case 'return-disk':
        return this.setFailed(action, false);
      case 'scrub':
        return this.send(this.actors.array!, { type: 'SCRUB' });
      case 'slow-channel':
        return this.hold(
          this.actors.channels[action.channel]!.bus,
          'speed',
          { type: 'SLOW', factor: action.factor },
          action.for,
          { type: 'SLOW', factor: 1 },
        );
      case 'reset-channel':
        return this.reset(action);
    }
  }

  /** The requests arrive as one: no scheduler picks before it has them all. */
  place(requests: readonly PlacedRequest[]): void {
    this.issue(
      requests.map((request) => {
        const disk = disksAt(request, this.actors.server)[0]!;
        const { size: bytes, write: isWrite, deadline: deadlineNs = Infinity, name } = request;
        return { file: disk, offset: sectorOf(request, disk.drive), bytes, isWrite, deadlineNs, name };
      }),
    );
  }

  /** Has a viewer jump to a random place again and again, with exponential times between. */
  skim(viewer: StreamActor, everyNs: number, random: Random): void {
    this.tasks.add(this.kernel.nowNs + Math.ceil(exponential(random, everyNs)), () => {
      if (viewer.state.isIn('watching')) this.send(viewer.address, { type: 'JUMP', toNs: undefined });
      this.skim(viewer, everyNs, random);
    });
  }

  private changeSpeed(action: Doing<'fast-forward' | 'rewind'>): void {
    const jumpAt = (speed: number | null): ScriptEvent => ({ type: 'JUMP', toNs: undefined, speed });
    const speed = action.do === 'rewind' ? -action.speed : action.speed;
    for (const to of this.pick(action, ({ state }) => state.isIn('watching')))
      this.hold(to, 'speed', jumpAt(speed), action.for, jumpAt(null));
  }

  /** The host's driver tells the array of a disk of its own, before any operation fails. */
  private setFailed(place: { channel: number; disk: number }, isFailed: boolean, forNs?: number): void {
    const { array, server } = this.actors;
    const disk = disksAt(place, server)[0]!.index;
    const mechanism = this.mechanism(place);
    if (server.array?.disks.includes(disk)) this.send(array!, { type: isFailed ? 'DISK_FAILED' : 'DISK_ADDED', disk });
    this.send(mechanism, { type: isFailed ? 'FAIL' : 'RETURN' });
    this.endAfter(`failure ${mechanism.id}`, forNs, () => this.setFailed(place, false));
  }

  private burst({ count, size, writes, within = Infinity, channel, disk: id }: Doing<'burst'>): void {
    const { random } = this;
    const { channels } = this.actors.server;
    const candidates = disksAt({ channel, disk: id }, this.actors.server);
    const volume = channel === undefined && id === undefined ? this.actors.storage.volume : undefined;
    const pick = (disks: readonly Disk[]): Disk => disks[below(random, disks.length)]!;
    this.issue(
      Array.from({ length: count }, () => {
        // The channel is drawn through one of its disks, so that all disks are equally likely on uneven channels too.
        const first = channel === undefined ? pick(candidates) : candidates[0]!;
        const disk = volume ?? (id === undefined ? pick(channels[first.channel]!) : first);
        const offset = randomSector(random, disk, size);
        return { file: disk, offset, bytes: size, isWrite: random() < writes, deadlineNs: this.kernel.nowNs + within };
      }),
    );
  }

  private issue(specs: readonly Omit<IoSpec<Disk>, 'client' | 'layout' | 'block'>[]): void {
    const { script, storage } = this.actors;
    const requests = specs.map((spec) =>
      storage.submit({ ...spec, client: peer(script), layout: RAW_DISKS, block: -1 }),
    );
    const schedulerOf = ({ scheduler }: Request): Address => addressOfPeer(scheduler);
    const batches = requests.length > 1 ? new Set(requests.map(schedulerOf)) : [];
    for (const scheduler of batches) this.send(scheduler, { type: 'BATCH_BEGINS' });
    for (const request of requests) this.send(schedulerOf(request), { type: 'REQUEST', request });
    for (const scheduler of batches) this.send(scheduler, { type: 'BATCH_ENDS' });
  }

  private leave(viewers: readonly Address[]): void {
    const event = { type: 'LEAVE', leaving: viewers.map(peer) } as const;
    for (const to of viewers) this.hold(to, 'pause', event);
  }

  private join({ group, count, over }: Doing<'join'>, refuse: Refuse): void {
    const { viewers } = this.actors.groups[group]!;
    // Going on from the last one found keeps many joins linear in their number.
    let next = 0;
    const joinOne = (): void => {
      for (let tried = 0; tried < viewers.length; tried++) {
        const index = next++ % viewers.length;
        if (!isAway(viewers[index]!)) continue;
        if (this.knownAway) this.knownAway[group] = Math.min(this.knownAway[group]!, index);
        return this.send(viewers[index]!.address, { type: 'JOIN' });
      }
      throw refuse(
        [],
        `all ${viewers.length} viewers of group ${group} are there already. Raise streams.${group}.reserve`,
      );
    };
    for (let joined = 0; joined < count; joined++)
      this.tasks.add(this.kernel.nowNs + below(this.random, over), joinOne);
  }

  /** The first viewers to whom an action applies. None applies to one who is away. */
  private pick(
    { group, count, viewer }: Omit<Doing<'leave'>, 'do'>,
    applies: (viewer: StreamActor) => boolean,
  ): Address[] {
    const { viewers } = this.actors.groups[group]!;
    const [first, end] = viewer === undefined ? [this.skipAway(group), viewers.length] : [viewer, viewer + 1];
    const picked: Address[] = [];
    for (let index = first; index < end && picked.length < count; index++)
      if (applies(viewers[index]!)) picked.push(viewers[index]!.address);
    return picked;
  }

  /** An index before which all the group's viewers are away. */
  private skipAway(group: number): number {
    const { knownAway } = this;
    if (knownAway === undefined) return 0;
    const { viewers } = this.actors.groups[group]!;
    let index = knownAway[group]!;
    while (index < viewers.length && isAway(viewers[index]!)) index++;
    return (knownAway[group] = index);
  }

  private setAccepting(group: number, isOpen: boolean, forNs?: number): void {
    this.actors.groups[group]!.viewerGroup.isOpen = isOpen;
    this.endAfter(`admission ${group}`, forNs, () => this.setAccepting(group, true));
  }

  private reset({ channel, for: durationNs }: Doing<'reset-channel'>): void {
    for (const [to, event] of resetEvents(this.actors.channels[channel]!, durationNs)) this.send(to, event);
  }

  private hold(to: Address, kind: string, event: ScriptEvent, forNs?: number, ending?: ScriptEvent): void {
    this.send(to, event);
    this.endAfter(`${kind} ${to.id}`, forNs, () => this.send(to, ending!));
  }

  private endAfter(key: string, forNs: number | undefined, end: () => void): void {
    this.endings.get(key)?.();
    if (forNs !== undefined) this.endings.set(key, this.tasks.add(this.kernel.nowNs + forNs, end));
  }

  private mechanism({ channel, disk }: { channel: number; disk: number }): Address {
    return this.actors.channels[channel]!.disks[indexOfId(disk)]!.mechanism;
  }

  private send(to: Address, event: SpindleEvent | ArrayEvent): void {
    this.kernel.inject(this.actors.script, to, event);
  }
}

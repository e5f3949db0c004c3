import { has, HOST_ID, indexOfId } from '../../../machines/scsi/ids.ts';
import { brokenInvariant, type ChannelState } from '../../model/metrics/invariants.ts';
import type { Move } from '../core/findings.ts';
import type { Model } from '../core/model.ts';
import type { ParsedSearch } from './options.ts';
import { DELAY, type World } from './world.ts';

// A move is one of these kinds, plus the index of the disk that it concerns.

const DISK = 0x0f;
const ARRIVAL = 0x00;
const FETCH_ENDS = 0x10;
const GAP_ENDS = 0x20;
const HOST_REACTS = 0x30;
/** An arbitration is decided, or a command, a status or a transfer ends. */
const BUS_MOVES = 0x40;
/** A request arrives at a saturated disk at the last moment of its transfer, which then ends. */
const TRANSFER_ENDS_WITH_BACKLOG = 0x50;

/** The disk at which a choice brings a new request, or −1. */
export const arrivalAt = (move: Move): number => (move <= DISK ? move : -1);

/** No other actor can tell when these end, so they end at once: a tenure of the bus, or a fetch, is one wait. */
const UNSEEN_BUS_PHASES = DELAY.selectionTime | DELAY.reselectionTime | DELAY.messageTime;
const POSITIONING = DELAY.seekTime | DELAY.rotationalLatency;

/** The shipped charts need under a hundred for any one step. */
const MAX_TIMERS_IN_STEP = 10_000;

/** What stands in for the clock: which timers may run out next, under the timing assumptions. */
export class Rules implements Model<ChannelState> {
  readonly view: ChannelState;
  readonly parties: number;
  readonly world: World;
  private readonly search: ParsedSearch;
  private readonly isReduced: boolean;
  private readonly promptArbitration: boolean;
  private readonly longGap: boolean;
  private readonly longTransfer: boolean;
  private readonly instantHost: boolean;

  constructor(world: World, search: ParsedSearch, isReduced: boolean) {
    this.view = world.channelActors.channel;
    this.parties = search.disks;
    this.world = world;
    this.search = search;
    this.isReduced = isReduced;
    this.promptArbitration = !search.without.includes('prompt-arbitration');
    this.longGap = !search.without.includes('long-gap');
    this.longTransfer = !search.without.includes('long-transfer');
    this.instantHost = !search.without.includes('instant-host');
  }

  /** A disk is being served while its data is on the bus. */
  served(): number {
    const { channelActors } = this.world;
    if (this.world.armed(channelActors.bus) !== DELAY.dataTime) return -1;
    return indexOfId(channelActors.channel.bus.context.command!.disk);
  }

  /** The name of a safety property that the present state breaks. */
  violation(): string | undefined {
    const { world } = this;
    const { channel, bus, adapter, disks } = world.channelActors;
    const broken = brokenInvariant(channel);
    if (broken !== undefined || world.armed(bus) !== 0 || world.armed(adapter) !== 0) return broken;
    // Work that only a new arrival could move is stuck.
    const isStill = disks.every(({ controller, mechanism }) => world.armed(controller) + world.armed(mechanism) === 0);
    return isStill && channel.disks.some(({ scheduler }) => !scheduler.isIn('idle')) ? 'no deadlock' : undefined;
  }

  moves(): Move[] {
    const { world } = this;
    const { channel, bus, adapter, disks } = world.channelActors;
    const phase = world.armed(bus);
    if (this.isReduced && phase !== 0 && phase !== DELAY.arbitrationTime) return this.reducedMovesInTenure();

    const moves: Move[] = [];
    let hasOpenGap = false;
    for (let disk = 0; disk < disks.length; disk++) {
      const { scheduler, controller } = channel.disks[disk]!;
      // One request in IO_Q stands for any backlog, since the next may arrive as soon as that one has gone.
      if (this.isReduced ? !scheduler.isIn('saturated') : scheduler.context.ioQueue.size === 0)
        moves.push(ARRIVAL + disk);
      if (world.armed(disks[disk]!.mechanism) !== 0 && controller.context.forMedia.length > world.youngFetches[disk]!) {
        moves.push(FETCH_ENDS + disk);
      }
      if (world.armed(disks[disk]!.controller) === 0) continue;
      hasOpenGap = true;
      if (controller.context.inGap.length > world.youngGaps[disk]!) moves.push(GAP_ENDS + disk);
    }
    if (world.armed(adapter) !== 0) moves.push(HOST_REACTS);
    if (phase !== 0 && !(phase === DELAY.dataTime && hasOpenGap && this.longTransfer)) moves.push(BUS_MOVES);
    return moves;
  }

  /**
   * The partial-order reduction. Arrivals and the ends of fetches and gaps act only through arbitration, so they are
   * put off until the bus is free. Three things stay inside a transfer: the gaps that must end in it, in one order; a
   * backlog for Read Done to find; and, under `fair-tokens`, one arrival, because `mustDrain` looks at PF_UNDONE.
   */
  private reducedMovesInTenure(): Move[] {
    const { channel, disks } = this.world.channelActors;
    const transferring = this.served();
    if (transferring < 0) return [BUS_MOVES];
    const inGap = disks.findIndex(({ controller }) => this.world.armed(controller) !== 0);
    if (inGap >= 0) return [GAP_ENDS + inGap];

    const moves = [BUS_MOVES];
    const isSaturated = (disk: number): boolean => channel.disks[disk]!.scheduler.isIn('saturated');
    if (isSaturated(transferring)) moves.push(TRANSFER_ENDS_WITH_BACKLOG + transferring);
    if (this.search.access === 'fair-tokens' && !has(channel.bus.context.contenders, HOST_ID)) {
      for (let disk = 0; disk < disks.length; disk++) if (!isSaturated(disk)) moves.push(ARRIVAL + disk);
    }
    return moves;
  }

  take(move: Move): void {
    const { world } = this;
    const { bus, adapter, disks } = world.channelActors;
    const kind = move & ~DISK;
    const { client, controller, mechanism } = disks[move & DISK]!;
    if (kind === ARRIVAL || kind === TRANSFER_ENDS_WITH_BACKLOG) world.fire(client, DELAY.interarrivalTime);
    if (kind === BUS_MOVES || kind === TRANSFER_ENDS_WITH_BACKLOG) this.endBusPhase();
    if (kind === FETCH_ENDS) world.fire(mechanism, DELAY.mediaTime);
    if (kind === GAP_ENDS) world.fire(controller, DELAY.readGap);
    if (kind === HOST_REACTS) world.fire(adapter, DELAY.hostLatency);

    for (let timers = 0; this.fireImmediateTimer(); timers++) {
      if (timers === MAX_TIMERS_IN_STEP) throw new Error('the machines never come to rest');
    }
    const phase = world.armed(bus);
    if (phase === 0 || phase === DELAY.dataTime || (phase === DELAY.arbitrationTime && !this.promptArbitration)) {
      for (let disk = 0; disk < disks.length; disk++) world.youngGaps[disk] = world.youngFetches[disk] = 0;
    }
  }

  private fireImmediateTimer(): boolean {
    const { world } = this;
    const { channel, bus, adapter, disks } = world.channelActors;
    if (this.instantHost && world.armed(adapter) !== 0) return (world.fire(adapter, DELAY.hostLatency), true);
    const phase = world.armed(bus);
    const isImmediate =
      (phase & UNSEEN_BUS_PHASES) !== 0 ||
      (phase === DELAY.statusTime && channel.bus.context.command!.type === 'READ') ||
      // The host wins whatever else happens first, so the reduction lets it send its commands at once.
      (this.isReduced && phase === DELAY.commandTime) ||
      (this.isReduced && phase === DELAY.arbitrationTime && has(channel.bus.context.contenders, HOST_ID));
    if (isImmediate) return (this.endBusPhase(), true);
    for (const { mechanism } of disks) {
      const positioning = world.armed(mechanism) & POSITIONING;
      if (positioning !== 0) return (world.fire(mechanism, positioning), true);
    }
    return false;
  }

  private endBusPhase(): void {
    const { world, search } = this;
    const { channel, bus } = world.channelActors;
    const phase = world.armed(bus);
    if (phase === DELAY.commandTime) {
      const { type, disk: id } = channel.bus.context.command!;
      const disk = indexOfId(id);
      if (type === 'READ' && this.longGap) world.youngGaps[disk]!++;
      if (!search.cacheHits && (type === 'PRE_FETCH' || search.access === 'direct')) world.youngFetches[disk]!++;
    }
    world.fire(bus, phase);
  }
}

import { excluding, has, HOST_ID, indexOfId } from '../../../machines/scsi/ids.ts';
import { withSuspended } from '../../../machines/scsi/turns.ts';
import type { ScriptEvent } from '../../../machines/vocabulary.ts';
import { InputError, messageOf, SimulationError } from '../../common/errors.ts';
import { resetEvents } from '../../model/actors/channel-addresses.ts';
import { brokenInvariant, type ChannelState } from '../../model/metrics/invariants.ts';
import { ProtocolError } from '../../script/parts/own-protocol.ts';
import type { Move } from '../core/findings.ts';
import type { Model } from '../core/model.ts';
import type { Network } from '../core/network.ts';
import { SLICES_PER_TRANSFER, type Reduction } from './channel-model.ts';
import * as kinds from './moves.ts';
import type { ParsedSearch } from './options.ts';
import { AccountsError } from './requests.ts';
import { TIMER } from './timers.ts';
import { GAP_AGE, SLOT, YOUNG_FETCHES, YOUNG_GAPS, YOUNG_SLOT, type World } from './world.ts';

/** The shipped charts need under a hundred for any one step. */
const MAX_TIMERS_IN_STEP = 500;

/** It only spaces out a timeline. */
const RESET_NS = 1_000_000;

/** What stands in for the clock. Any armed timer may run out next, but for what the assumptions and the reduction prune. */
export class Rules<Of extends World = World> implements Model<ChannelState> {
  readonly view: ChannelState;
  readonly parties: number;
  readonly world: Of;
  /** The last move, without its choices. */
  lastMove: Move = 0;
  private readonly network: Network;
  private readonly search: ParsedSearch;
  private readonly reduction: Reduction;
  /** The indices of the actors. */
  private readonly bus: number;
  private readonly adapter: number;
  private readonly controllers: readonly number[];
  private readonly mechanisms: readonly number[];
  private readonly promptArbitration: boolean;
  private readonly gapTenures: number;
  private readonly quickHost: boolean;
  private readonly longTransfer: boolean;
  private readonly instantHost: boolean;
  private readonly atomicPhases: boolean;
  private readonly longSlot: boolean;

  constructor(world: Of) {
    const { channel, underTest } = world;
    const { search } = underTest;
    this.view = channel.state;
    this.parties = search.disks;
    this.world = world;
    this.network = world.network;
    this.search = search;
    this.reduction = underTest.reduction;
    this.bus = channel.bus.index;
    this.adapter = channel.adapter.index;
    this.controllers = channel.disks.map(({ controller }) => controller.index);
    this.mechanisms = channel.disks.map(({ mechanism }) => mechanism.index);
    this.promptArbitration = !search.without.includes('prompt-arbitration');
    this.gapTenures = search.without.includes('long-gap') ? (underTest.times.gapTenures ?? 0) : Infinity;
    this.longTransfer = !search.without.includes('long-transfer');
    this.instantHost = !search.without.includes('instant-host');
    this.atomicPhases = !search.without.includes('atomic-phases');
    this.quickHost = this.atomicPhases && underTest.times.hasQuickHost === true;
    this.longSlot = !search.without.includes('long-slot');
  }

  /** A disk is being served while its data, or the first slice of it, is on the bus, or a status that says that it failed. */
  served(): number {
    const phase = this.network.rule(this.bus);
    if (phase < TIMER.status || phase > TIMER.slice) return -1;
    const { command, sliceNs, leftNs } = this.view.bus.context;
    if (command === null || (phase === TIMER.status && !command.failed)) return -1;
    if (phase === TIMER.slice && sliceNs + leftNs < SLICES_PER_TRANSFER * this.world.underTest.times.channels.slice)
      return -1;
    return indexOfId(command.disk);
  }

  violation(): string | undefined {
    const { network } = this;
    const broken = brokenInvariant(this.view);
    if (broken !== undefined || network.rule(this.bus) !== 0 || network.rule(this.adapter) !== 0) return broken;
    // Work that only a new arrival could move is stuck.
    const isStill = this.controllers.every(
      (controller, disk) => network.rule(controller) + network.rule(this.mechanisms[disk]!) === 0,
    );
    return isStill && network.freeTimers().length === 0 && this.hasWork() ? 'no deadlock' : undefined;
  }

  hasWork(): boolean {
    return this.view.disks.some(({ scheduler: { context } }) => context.outstanding.length + context.ioQueue.size > 0);
  }

  violationOf(thrown: unknown): string {
    const cause = thrown instanceof SimulationError ? (thrown.cause ?? thrown) : thrown;
    if (cause instanceof ProtocolError) return `in the last step ${cause.problem}`;
    if (cause instanceof InputError) throw cause;
    return cause instanceof AccountsError ? cause.message : `a machine fails in the last step: ${messageOf(cause)}`;
  }

  nextVariant(): Move | undefined {
    return this.world.choices.nextVariant();
  }

  moves(): Move[] {
    const phase = this.network.rule(this.bus);
    const isInTenure = phase !== 0 && phase !== TIMER.arbitration;
    const moves = this.reduction !== 'none' && isInTenure ? this.reducedMovesInTenure(phase) : this.deviceMoves(phase);
    if (!this.world.underTest.tellsRequestsApart) return moves;
    for (const timer of this.network.freeTimers()) moves.push(kinds.FREE_TIMER_ENDS + timer);
    if (this.search.faults.includes('disk-failure'))
      this.view.disks.forEach(({ mechanism }, disk) =>
        moves.push((mechanism.isIn('arm.failed') ? kinds.DISK_RETURNS : kinds.DISK_FAILS) + disk),
      );
    if (this.search.faults.includes('bus-reset')) moves.push(kinds.BUS_IS_RESET);
    return moves;
  }

  take(variant: Move): void {
    const { world, network } = this;
    const move = (this.lastMove = world.choices.begin(variant));
    const disk = move & kinds.DISK;
    if (this.search.arbitration === 'tdm') network.setVariant(this.bus, world.channelWords[SLOT]!);
    switch (move < kinds.FREE_TIMER_ENDS ? move - disk : kinds.FREE_TIMER_ENDS) {
      case kinds.READ_ARRIVES:
      case kinds.WRITE_ARRIVES:
        world.arrive(disk, move >= kinds.WRITE_ARRIVES);
        break;
      case kinds.TRANSFER_ENDS_WITH_BACKLOG:
      case kinds.TRANSFER_ENDS_WITH_ARRIVAL:
      case kinds.TRANSFER_ENDS_WITH_BOTH:
        world.arrive(disk, false);
        if (move >= kinds.TRANSFER_ENDS_WITH_BOTH) world.arrive(this.served(), false);
        this.endBusPhase();
        break;
      case kinds.BUS_MOVES:
        this.endBusPhase();
        break;
      case kinds.FETCH_ENDS:
        network.fire(this.mechanisms[disk]!);
        break;
      case kinds.GAP_ENDS:
        network.fire(this.controllers[disk]!);
        break;
      case kinds.HOST_REACTS:
        network.fire(this.adapter);
        break;
      case kinds.SLOT_ENDS:
        this.endSlot();
        break;
      case kinds.FREE_TIMER_ENDS:
        network.fireFree(move - kinds.FREE_TIMER_ENDS);
        break;
      default:
        this.injectFault(move - disk, disk);
    }
    for (let timers = 0; this.fireImmediateTimer(); timers++) {
      if (timers === MAX_TIMERS_IN_STEP) throw new Error('the machines never come to rest');
    }
    this.letTimePass();
    world.closeAccounts();
  }

  private deviceMoves(phase: number): Move[] {
    const { network, view, world } = this;
    const moves: Move[] = [];
    let hasOpenGap = false;
    for (let disk = 0; disk < this.parties; disk++) {
      const { controller } = view.disks[disk]!;
      const young = world.diskWords[disk]!;
      this.addArrivals(moves, disk);
      if (network.rule(this.mechanisms[disk]!) !== 0 && this.mayEnd(controller.context.forMedia, young[YOUNG_FETCHES]!))
        moves.push(kinds.FETCH_ENDS + disk);
      if (network.rule(this.controllers[disk]!) === 0) continue;
      hasOpenGap = true;
      if (this.mayEnd(controller.context.inGap, young[YOUNG_GAPS]!)) moves.push(kinds.GAP_ENDS + disk);
    }
    if (network.rule(this.adapter) !== 0) moves.push(kinds.HOST_REACTS);
    const isTransfer = phase === TIMER.data || phase === TIMER.slice;
    if (phase !== 0 && !(isTransfer && hasOpenGap && this.longTransfer) && !this.awaitsHost(phase))
      moves.push(kinds.BUS_MOVES);
    if (
      this.search.arbitration === 'tdm' &&
      phase !== TIMER.slice &&
      phase !== TIMER.slotWait &&
      world.channelWords[YOUNG_SLOT] === 0
    )
      moves.push(kinds.SLOT_ENDS);
    return moves;
  }

  /** The young commands are the last of their queue. */
  private mayEnd(queue: readonly unknown[], young: number): boolean {
    return young === 0 || queue.length > young;
  }

  /**
   * One request in IO_Q stands for any backlog, since the next may arrive as soon as that one has gone. The reductions have
   * it arrive only when its disk is about to have room.
   */
  private addArrivals(moves: Move[], disk: number): void {
    const { id, scheduler } = this.view.disks[disk]!;
    if (scheduler.context.ioQueue.size > 0) return;
    if (this.reduction !== 'none' && scheduler.context.outstanding.length >= this.search.maxOutstanding) {
      const { bus, adapter } = this.view;
      if (this.reduction !== 'devices') return;
      if (
        ![bus.context.command, ...adapter.context.statuses].some(
          (command) => command?.disk === id && command.type !== 'PRE_FETCH',
        )
      )
        return;
    }
    moves.push(kinds.READ_ARRIVES + disk);
    if (this.search.writes) moves.push(kinds.WRITE_ARRIVES + disk);
  }

  /**
   * The partial-order reductions. The ends of fetches and gaps act only through arbitration, so they are put off until the
   * bus is free, but for the gaps that must end within a transfer, which do so in one order. The shipped protocols see no
   * arrival either, with two exceptions: Read Done may find a backlog, and `mustDrain` looks at PF_UNDONE.
   */
  private reducedMovesInTenure(phase: number): Move[] {
    const { network, view } = this;
    if (phase === TIMER.data && this.longTransfer) {
      const inGap = this.controllers.findIndex((controller) => network.rule(controller) !== 0);
      if (inGap >= 0) return [kinds.GAP_ENDS + inGap];
    }
    const moves = this.awaitsHost(phase) ? [] : [kinds.BUS_MOVES];
    if (this.reduction !== 'devices') {
      if (phase !== TIMER.data) return moves;
      const transferring = this.served();
      if (view.disks[transferring]!.scheduler.isIn('saturated'))
        moves.push(kinds.TRANSFER_ENDS_WITH_BACKLOG + transferring);
      if (this.search.access !== 'fair-tokens' || has(view.bus.context.contenders, HOST_ID)) return moves;
      if (this.reduction === 'tight') return this.withArrivalsThatDrain(moves);
    }
    for (let disk = 0; disk < this.parties; disk++) this.addArrivals(moves, disk);
    if (network.rule(this.adapter) !== 0) moves.push(kinds.HOST_REACTS);
    return moves;
  }

  /** An arrival within a transfer matters only if it alone would make `mustDrain` true. */
  private withArrivalsThatDrain(moves: Move[]): Move[] {
    const { disks, adapter } = this.view;
    const { heldTokens, pfUndone, pfDone, accessRights } = adapter.context;
    const hasRight = ({ disk }: { disk: number }): boolean => has(accessRights, disk);
    if (heldTokens.length < 2 || pfUndone.some(hasRight) || pfDone.some(hasRight)) return moves;
    const transferring = this.served();
    for (const [disk, { id, scheduler }] of disks.entries()) {
      if (!has(accessRights, id) || scheduler.isIn('saturated')) continue;
      moves.push(kinds.TRANSFER_ENDS_WITH_ARRIVAL + disk);
      if (disks[transferring]!.scheduler.isIn('saturated')) moves.push(kinds.TRANSFER_ENDS_WITH_BOTH + disk);
    }
    return moves;
  }

  private injectFault(kind: number, disk: number): void {
    const { channel } = this.world;
    const event: ScriptEvent = { type: kind === kinds.DISK_FAILS ? 'FAIL' : 'RETURN' };
    this.network.send(
      kind === kinds.BUS_IS_RESET ? resetEvents(channel, RESET_NS) : [[channel.disks[disk]!.mechanism, event]],
    );
  }

  private fireImmediateTimer(): boolean {
    const { network, mechanisms } = this;
    if (this.instantHost && network.rule(this.adapter) !== 0) return (network.fire(this.adapter), true);
    if (this.endsAtOnce(network.rule(this.bus))) {
      if (!this.promptArbitration) this.letTimePass();
      return (this.endBusPhase(), true);
    }
    for (let disk = 0; disk < mechanisms.length && this.atomicPhases; disk++)
      if (network.rule(mechanisms[disk]!) === TIMER.positioning) return (network.fire(mechanisms[disk]!), true);
    return false;
  }

  private endsAtOnce(phase: number): boolean {
    switch (phase) {
      case TIMER.handshake:
        return this.atomicPhases;
      case TIMER.status: {
        if (this.reduction === 'tight') return true;
        const { command } = this.view.bus.context;
        return this.atomicPhases && command?.type === 'READ' && !command.failed;
      }
      case TIMER.slice:
        return this.view.bus.context.sliceNs === 0;
      // The host wins whatever else happens first, so the reductions let it send its commands at once. A WRITE is a
      // transfer, though, which a wait that has just begun must count.
      case TIMER.command:
        return this.reduction !== 'none' && !this.awaitsHost(phase);
      case TIMER.arbitration:
        return this.reduction !== 'none' && !this.search.writes && has(this.view.bus.context.contenders, HOST_ID);
      default:
        return false;
    }
  }

  private endBusPhase(): void {
    const { world, network, search } = this;
    const phase = network.rule(this.bus);
    if (this.gapTenures < Infinity && (phase === TIMER.command || phase === TIMER.status)) this.ageGaps();
    if (phase === TIMER.command) this.noteCommand();
    if (search.arbitration === 'tdm' && (phase === TIMER.slice || phase === TIMER.slotWait)) {
      const { sliceNs, leftNs, contenders, suspended } = this.view.bus.context;
      // Only the last slice of a transfer may end before its slot does.
      if (phase === TIMER.slotWait || (sliceNs > 0 && (leftNs > 0 || world.choices.pick(2) === 1))) this.endSlot();
      const owner = this.view.disks[world.channelWords[SLOT]!]!.id;
      const wanting = excluding(withSuspended(contenders, suspended), HOST_ID);
      if (phase === TIMER.slotWait && wanting !== 0 && !has(wanting, owner)) return;
    }
    network.fire(this.bus);
  }

  private ageGaps(): void {
    for (const words of this.world.diskWords)
      if (words[YOUNG_GAPS]! > 0 && ++words[GAP_AGE]! >= this.gapTenures) words[YOUNG_GAPS] = words[GAP_AGE] = 0;
  }

  /** Whether a phase of the bus cannot end before the host has reacted. */
  private awaitsHost(phase: number): boolean {
    return this.quickHost && phase >= TIMER.command && phase <= TIMER.data && this.network.rule(this.adapter) !== 0;
  }

  private noteCommand(): void {
    const { command } = this.view.bus.context;
    if (command === null) return;
    const { prefetched } = this.view.disks[indexOfId(command.disk)]!.controller.context;
    const young = this.world.diskWords[indexOfId(command.disk)]!;
    if (command.type === 'READ' && this.gapTenures > 0) young[YOUNG_GAPS]!++;
    const fetches = command.type !== 'READ' || !prefetched.includes(command.request);
    if (fetches && !this.search.cacheHits)
      young[YOUNG_FETCHES] = Math.min(young[YOUNG_FETCHES]! + 1, this.search.maxOutstanding);
  }

  private endSlot(): void {
    const words = this.world.channelWords;
    words[SLOT] = (words[SLOT]! + 1) % this.parties;
    words[YOUNG_SLOT] = Number(this.longSlot);
    this.network.setVariant(this.bus, words[SLOT]!);
  }

  /** Time passes while the bus is idle or carries data, and nothing is young afterwards. */
  private letTimePass(): void {
    const phase = this.network.rule(this.bus);
    const isShort =
      phase >= TIMER.arbitration && phase <= TIMER.status && (phase !== TIMER.arbitration || this.promptArbitration);
    if (isShort || (phase === TIMER.slice && this.view.bus.context.sliceNs === 0)) return;
    const { diskWords, channelWords } = this.world;
    for (let disk = 0; disk < diskWords.length; disk++)
      diskWords[disk]![YOUNG_GAPS] = diskWords[disk]![GAP_AGE] = diskWords[disk]![YOUNG_FETCHES] = 0;
    channelWords[YOUNG_SLOT] = 0;
  }
}

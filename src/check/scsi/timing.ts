import type { Request } from '../../../machines/index.ts';
import { sumOf } from '../../common/sums.ts';
import { commandTenureNs, statusTenureNs, timesOf } from '../../model/server/channel-times.ts';
import type { Durations, StepNotes, Timing } from '../core/model.ts';
import { ListTable } from '../core/tuple-table.ts';
import { isSliced, type ChannelUnderTest } from './channel-model.ts';
import { FREE_TIMER_ENDS, isInput } from './moves.ts';
import type { Rules } from './rules.ts';
import type { TabledWorld } from './tabled-world.ts';
import { isOfBus, TIMER } from './timers.ts';

/** From the start of one transfer to the start of the next. */
export function shortestServiceNs({ search, times }: ChannelUnderTest): number {
  const { timing } = timesOf(times.channels);
  const dataNs = timing.dataNs({ bytes: times.smallestBytes } as unknown as Request);
  const tenureNs = Math.min(statusTenureNs(timing), commandTenureNs(timing));
  if (search.faults.includes('disk-failure')) return tenureNs;
  return isSliced(search) ? Math.min(dataNs, times.channels.slice) : tenureNs + dataNs;
}

/** The shipped charts have no free timer and no loop, and wait for no other disk's fetch, so only a scenario makes time matter. */
export const needsTiming = ({ tellsRequestsApart, times }: ChannelUnderTest): boolean =>
  tellsRequestsApart || times.areReal;

/** Whether a wait may count on a timer to run out. Without a scenario, A1 to A4 say all that is known of the bus and the host. */
export function mustExpire(underTest: ChannelUnderTest, rule: number): boolean {
  if (!needsTiming(underTest) || underTest.search.without.includes('timers-expire') || rule === TIMER.arrival)
    return false;
  // No assumption keeps a gap from outlasting the answers of a failed disk, as A3 does for transfers.
  if (rule === TIMER.gap && underTest.search.faults.includes('disk-failure')) return true;
  return underTest.times.areReal || rule === TIMER.free || rule === TIMER.media || rule === TIMER.positioning;
}

/** The channel's own work, which is counted in full wherever it ends. */
const isCounted = (rule: number): boolean => isOfBus(rule) || rule === TIMER.gap || rule === TIMER.hostLatency;

const INPUT = -1;
const RULED = -2;

/** Notes the timers of each state and step of a search, and says what they allow in transfers and in time. */
export class ChannelTiming implements Timing {
  readonly durations: Durations | undefined;
  private readonly rules: Rules<TabledWorld>;
  private readonly lists = new ListTable();
  private ended = 0;

  constructor(rules: Rules<TabledWorld>) {
    const { network, underTest } = rules.world;
    this.rules = rules;
    this.durations = underTest.times.areComplete ? this.durationsOf(underTest) : undefined;
    network.onClockEnd = (clock): void => {
      if (network.clocks.all[clock]!.rule !== TIMER.arrival) this.ended = this.lists.append(this.ended, clock);
    };
  }

  beginStep(): void {
    this.ended = 0;
  }

  /** A list of the clocks that ended, then by disk the places that were given up, and last the free clock that ran out or what else began the step. */
  step(): number {
    const { lists, rules } = this;
    const vacated = rules.world.accounts?.vacated;
    let list = this.ended;
    for (let disk = 0; vacated && disk < vacated.length; disk++) list = lists.append(list, vacated[disk]!);
    const { lastMove, world } = rules;
    return lists.append(
      list,
      lastMove >= FREE_TIMER_ENDS ? world.network.lastFreeClock : isInput(lastMove) ? INPUT : RULED,
    );
  }

  notesOf(step: number): StepNotes {
    const items = this.lists.itemsOf(step);
    const cause = items.pop()!;
    const vacated = this.rules.world.accounts ? items.splice(-this.rules.parties) : [];
    return {
      isInput: cause === INPUT,
      takesNoTime: this.rules.world.network.clocks.all[cause]?.longestNs === 0,
      ended: items,
      vacated,
    };
  }

  running(): number {
    const { network } = this.rules.world;
    let list = 0;
    network.forEachRunningClock((clock) => {
      if (network.clocks.all[clock]!.rule !== TIMER.arrival) list = this.lists.append(list, clock);
    });
    return list;
  }

  clocksOf(running: number): readonly number[] {
    return this.lists.itemsOf(running);
  }

  hasWork(): boolean {
    return this.rules.hasWork();
  }

  get hasInstantSteps(): boolean {
    return this.rules.world.network.clocks.all.some(({ rule, longestNs }) => rule === TIMER.free && longestNs === 0);
  }

  mustEnd(clock: number): boolean {
    const { network, underTest } = this.rules.world;
    return mustExpire(underTest, network.clocks.all[clock]!.rule);
  }

  servicesWithin(clock: number): number {
    const { network, underTest } = this.rules.world;
    const serviceNs = shortestServiceNs(underTest);
    return serviceNs > 0 ? Math.floor(network.clocks.all[clock]!.longestNs / serviceNs) + 1 : Infinity;
  }

  /**
   * At every instant of a wait either a phase of the bus, a gap or the host's reaction is under way, and is counted when it
   * ends; or the channel stands still, until its shortest timer runs out at the latest.
   */
  private durationsOf(underTest: ChannelUnderTest): Durations {
    const { search, times } = underTest;
    const { all } = this.rules.world.network.clocks;
    const { timing, readGapNs, hostLatencyNs } = timesOf(times.channels);
    const dataNs = timing.dataNs({ bytes: Math.max(times.readBytes, times.writeBytes) } as unknown as Request);
    const tenureNs = Math.max(statusTenureNs(timing), commandTenureNs(timing)) + dataNs;
    /** What may be under way at one end of a stretch, and end outside it. */
    const unfinishedNs = readGapNs + hostLatencyNs;
    return {
      stepNs: ({ ended }) => sumOf(ended.map((clock) => (isCounted(all[clock]!.rule) ? all[clock]!.longestNs : 0))),
      stayNs: (running) =>
        running.some((clock) => isCounted(all[clock]!.rule))
          ? 0
          : Math.min(...running.map((clock) => all[clock]!.longestNs)),
      whileNs: (clock) => all[clock]!.longestNs + tenureNs + unfinishedNs,
      // A reduction puts the start of a wait off, past one tenure and the host's commands after it.
      edgesNs:
        unfinishedNs +
        (underTest.reduction === 'none'
          ? 0
          : tenureNs + 2 * search.disks * search.maxOutstanding * commandTenureNs(timing)),
    };
  }
}

import type { Mechanics, Request } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { sectorsIn, type Extent } from './drive.ts';
import type { Motion } from './figures.ts';
import { SCRATCH, type Location, type SectorMap } from './geometry.ts';
import type { MediaTransfer } from './media-transfer.ts';

export interface Access extends Request, Extent {
  /** Cylinders that the arm goes to on its way. */
  readonly via?: readonly number[];
}

/** What a policy or a buffer adds to an access. */
export interface Conditions {
  readonly via?: readonly number[];
  /** Takes note of when each sector passes. */
  readonly mediaTransfer?: MediaTransfer;
  /** No zero latency. */
  readonly isInOrder?: boolean;
  readonly leastSeekNs?: number;
  /** A write's data, which starts to arrive at one time and at one pace. No sector is written before it is there. */
  readonly feed?: { readonly startNs: number; readonly sectorNs: number };
}

/** A sector that passed less than this many turns ago was missed only by the rounding of time to nanoseconds. */
const ROUNDING_TURNS = 1e-6;

const UNCONDITIONAL: Conditions = {};

export function turnsUntil(angle: number, now: number): number {
  const early = angle - now;
  return Math.max(0, early - Math.floor(early + ROUNDING_TURNS));
}

/** Roundings add up along a run of accesses. They are taken back before the next could pass for a sector that was missed. */
function driftOf(angle: number, now: number, turnNs: number): number {
  const late = now - angle - Math.round(now - angle);
  return late > ROUNDING_TURNS - 1.5 / turnNs ? late : 0;
}

/** The platters never stop, so their angle follows from the time. Spindles are not synchronised. */
export class ArmAndPlatters implements Mechanics {
  seekNs = 0;
  rotationNs = 0;
  mediaNs = 0;
  readonly retryNs: number;
  private cylinder: number;
  private head = 0;
  private readonly motion: Motion;
  private readonly layout: SectorMap;
  private readonly clock: Clock;
  private readonly startAngle: number;

  constructor(motion: Motion, layout: SectorMap, clock: Clock, startAngle: number, cylinder: number) {
    this.retryNs = motion.turnNs;
    this.cylinder = cylinder;
    this.motion = motion;
    this.layout = layout;
    this.clock = clock;
    this.startAngle = startAngle;
  }

  begin({ sector, bytes, isWrite, via }: Access): void {
    this.pass(sector, sector + sectorsIn(bytes), isWrite, this.clock.nowNs, via ? { via } : UNCONDITIONAL);
  }

  /** Moves over the sectors from `first` up to `end`, a track at a time, and sets the three times. The arm is still busy for `delayNs`. */
  pass(first: number, end: number, isWrite: boolean, startNs: number, conditions: Conditions, delayNs = 0): void {
    const { via, mediaTransfer, isInOrder = false, leastSeekNs = 0, feed } = conditions;
    const detourNs = via === undefined ? delayNs : delayNs + this.visit(via);
    const { turnNs, cylinderSwitchNs } = this.motion;
    const start = this.turnsAt(startNs);
    let now = start;
    for (let next = first; next < end;) {
      const location = this.layout.locate(next, SCRATCH);
      const { sectorsPerTrack } = location;
      const moveNs =
        next === first
          ? detourNs + Math.max(leastSeekNs, this.moveNs(location, isWrite, undefined))
          : this.moveNs(location, isWrite, cylinderSwitchNs);
      this.place(location);
      now += moveNs / turnNs;
      let sectors = Math.min(end - next, location.sectorsLeft);
      let wait = turnsUntil(location.angle, now);
      if (wait === 0) now -= driftOf(location.angle, now, turnNs);
      let startsMidway = !isInOrder && this.startsMidway(wait, sectors / sectorsPerTrack, isWrite);
      if (feed !== undefined) {
        const pace = feed.sectorNs / turnNs;
        const untilData = start + (feed.startNs - startNs) / turnNs + (next - first + 1) * pace - now;
        startsMidway &&= untilData + (sectors - 1) * pace <= 0;
        if (untilData > wait) wait += Math.ceil(untilData - wait);
        // A head that catches up with the bus must wait a turn for the rest.
        const gain = pace - 1 / sectorsPerTrack;
        if (gain > 0 && !startsMidway)
          sectors = Math.min(sectors, 1 + Math.max(0, Math.floor((wait - untilData) / gain)));
      }
      if (next === first) {
        this.seekNs = Math.round(moveNs);
        this.rotationNs = startsMidway ? 0 : Math.round(wait * turnNs);
      }
      if (mediaTransfer !== undefined) {
        const run = mediaTransfer.add(location, next, sectors);
        run.arrivedNs = startNs + (now - start) * turnNs;
        run.startNs = run.arrivedNs + wait * turnNs;
        run.sectorNs = turnNs / sectorsPerTrack;
        run.endsByNs = startsMidway ? run.arrivedNs + turnNs : Infinity;
      }
      now += startsMidway ? 1 : wait + sectors / sectorsPerTrack;
      next += sectors;
    }
    this.mediaNs = Math.round((now - start) * turnNs) - this.seekNs - this.rotationNs;
  }

  /** Puts the arm on a track, in no time. */
  place({ cylinder, head }: Pick<Location, 'cylinder' | 'head'>): void {
    this.cylinder = cylinder;
    this.head = head;
  }

  positioningNs({ sector, bytes, isWrite }: Request & Extent, atNs: number): number {
    const { turnNs } = this.motion;
    const location = this.layout.locate(sector, SCRATCH);
    const moveNs = this.moveNs(location, isWrite, undefined);
    const wait = turnsUntil(location.angle, this.turnsAt(atNs) + moveNs / turnNs);
    const length = Math.min(sectorsIn(bytes), location.sectorsLeft) / location.sectorsPerTrack;
    return Math.round(moveNs) + (this.startsMidway(wait, length, isWrite) ? 0 : Math.round(wait * turnNs));
  }

  private visit(cylinders: readonly number[]): number {
    let totalNs = 0;
    for (const cylinder of cylinders) {
      totalNs += this.motion.seekNs[Math.abs(cylinder - this.cylinder)]!;
      this.cylinder = cylinder;
    }
    return totalNs;
  }

  /** Time is counted in turns, from the last moment at which the index mark passed. */
  private turnsAt(timeNs: number): number {
    const { turnNs } = this.motion;
    // The remainder, without the cost that % has on large numbers.
    return this.startAngle + (timeNs - Math.floor(timeNs / turnNs) * turnNs) / turnNs;
  }

  /** A head that lands among the wanted sectors has them all after one turn. */
  private startsMidway(wait: number, length: number, isWrite: boolean): boolean {
    const { zeroLatency } = this.motion;
    return zeroLatency !== undefined && (isWrite ? zeroLatency.writes : zeroLatency.reads) && wait + length > 1;
  }

  private moveNs({ cylinder, head }: Location, isWrite: boolean, stepNs: number | undefined): number {
    const { seekNs, headSwitchNs, writeSettleNs } = this.motion;
    const distance = Math.abs(cylinder - this.cylinder);
    const armNs = distance === 1 && stepNs !== undefined ? stepNs : seekNs[distance]!;
    const moveNs = Math.max(armNs, head === this.head ? 0 : headSwitchNs);
    return moveNs > 0 && isWrite ? Math.max(0, moveNs + writeSettleNs) : moveNs;
  }
}

import type { Command, Mechanics, QueuedCommand, QueueRules, Request } from '../../../machines/index.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { turnsUntil, type Access } from './arm.ts';
import { endOf, type DiskCache } from './cache.ts';
import type { Drive } from './drive.ts';
import type { QueueFigures } from './figures.ts';
import { SCRATCH } from './geometry.ts';

/** docs/queues.md says where these come from. */
export const USUAL_QUEUE = { committed: 1, seekMargin: 0.5 * NS_PER_MS, maxAge: NS_PER_S } as const;

/** The most commands that NCQ holds. Among so few, serving the overdue in order of arrival costs little. */
const SHORT_QUEUE = 32;

/** A command, with where it begins. */
interface Placed extends QueuedCommand {
  readonly request: Access;
  readonly arrivedNs: number;
  readonly cylinder: number;
  readonly head: number;
  /** In turns: where its first sector starts, and how much of that track it takes. */
  readonly angle: number;
  readonly length: number;
}

/**
 * Shortest positioning time first. A drive chooses only while it has work, so it reckons from the end of the command
 * that it chose last, whose place also fixes the platter's angle.
 */
export class ShortestPositioning implements QueueRules {
  readonly committed: number;
  private readonly marginNs: number;
  private readonly maxAgeNs: number;
  private readonly drive: Drive;
  private readonly electronics: Mechanics['electronics'];
  private readonly clock: Clock;

  constructor(drive: Drive, figures: QueueFigures, { electronics }: Mechanics, clock: Clock) {
    this.committed = figures.committed ?? USUAL_QUEUE.committed;
    this.marginNs = figures.seekMargin ?? USUAL_QUEUE.seekMargin;
    this.maxAgeNs = figures.maxAge ?? USUAL_QUEUE.maxAge;
    this.drive = drive;
    this.electronics = electronics;
    this.clock = electronics?.pace ?? clock;
  }

  enter(command: Command): Placed {
    const request = command.request as Access;
    const place = this.drive.moving?.layout.locate(request.sector, SCRATCH);
    return {
      type: command.type,
      request,
      command,
      arrivedNs: this.clock.nowNs,
      cylinder: request.cylinder,
      head: place?.head ?? 0,
      angle: place?.angle ?? 0,
      length: place ? Math.min(endOf(request) - request.sector, place.sectorsLeft) / place.sectorsPerTrack : 0,
      isHit: this.electronics?.firmware?.holds(request) === true,
    };
  }

  isOverdue({ arrivedNs }: Placed): boolean {
    return this.clock.nowNs - arrivedNs >= this.maxAgeNs;
  }

  /**
   * In a long queue, order of arrival is so slow that every command would become overdue. There the oldest may still be
   * passed, but only by those that came before it was overdue.
   */
  afterOverdue(awaited: readonly Placed[], after: Placed | null): Placed {
    const oldest = awaited[0]!;
    if (awaited.length <= SHORT_QUEUE) return oldest;
    const overdueNs = oldest.arrivedNs + this.maxAgeNs;
    return this.nearest(
      awaited.filter(({ arrivedNs }) => arrivedNs <= overdueNs),
      after,
    );
  }

  nearest(queue: readonly Placed[], after: Placed | null, isWrite?: boolean): Placed {
    const isWanted = ({ request }: Placed): boolean => isWrite === undefined || request.isWrite === isWrite;
    if (after === null || queue.length === 1) return queue.find(isWanted)!;
    const positioningNs = this.drive.moving ? this.positioningAfter(after.request) : this.seekAfter(after);
    const next = endOf(after.request);
    let best: Placed | undefined;
    let bestNs = Infinity;
    for (const candidate of queue) {
      if (!isWanted(candidate)) continue;
      // The skew of the tracks is made for the request that continues the last one, so it needs no margin.
      if (candidate.isHit || candidate.request.sector === next) return candidate;
      const timeNs = positioningNs(candidate);
      if (timeNs >= bestNs) continue;
      best = candidate;
      bestNs = timeNs;
    }
    return best!;
  }

  cachesWrite({ bytes }: Access): boolean {
    const room = this.drive.sheetCache?.writeRoom;
    return room !== undefined && bytes <= room.bytes && !(this.electronics!.cache as DiskCache).isFailed;
  }

  hasRoom(cached: readonly Request[], { bytes }: Access): boolean {
    const room = this.drive.sheetCache!.writeRoom!;
    if (cached.length >= room.writes) return false;
    let left = room.bytes - bytes;
    for (const write of cached) left -= (write as Access).bytes;
    return left >= 0;
  }

  private positioningAfter(last: Access): (to: Placed) => number {
    const { motion, layout } = this.drive.moving!;
    const { turnNs, seekNs, headSwitchNs, writeSettleNs, zeroLatency } = motion;
    const { cylinder, head, angle, sectorsPerTrack } = layout.locate(endOf(last) - 1, SCRATCH);
    const [endAngle, turnsPerNs, marginNs] = [angle + 1 / sectorsPerTrack, 1 / turnNs, this.marginNs];
    return (to) => {
      const { isWrite } = to.request;
      const moveNs = Math.max(seekNs[Math.abs(to.cylinder - cylinder)]!, to.head === head ? 0 : headSwitchNs);
      const reckonedNs = moveNs > 0 ? moveNs + marginNs + (isWrite ? writeSettleNs : 0) : 0;
      const wait = turnsUntil(to.angle, endAngle + reckonedNs * turnsPerNs);
      const startsMidway = (isWrite ? zeroLatency?.writes : zeroLatency?.reads) === true && wait + to.length > 1;
      return startsMidway ? reckonedNs : reckonedNs + wait * turnNs;
    };
  }

  /** On a drive with no angle only the seek counts. */
  private seekAfter({ cylinder }: Placed): (to: Placed) => number {
    return ({ request }) => this.drive.estimateNs(cylinder, request) - this.drive.estimateNs(request.cylinder, request);
  }
}

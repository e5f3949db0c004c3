import type { BufferDeadlines, GreedyChoice, LazyScan } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { TimerQueue } from '../../kernel/timer-queue.ts';
import type { DiskRequest } from '../../model/io/operation.ts';
import type { Storage } from '../../model/io/storage.ts';
import { NONE } from './admission/blocks.ts';
import { FETCHED, GONE } from './block-records.ts';
import type { BlockSchedule } from './block-schedule.ts';
import { SHOWN_BLOCKS, withPlannedTime, type DiskQueue } from './disk-queue.ts';

export function bufferDeadlines(clock: Clock): BufferDeadlines {
  const held = new TimerQueue();
  return {
    hold: ({ deadlineNs }: DiskRequest) => held.push(deadlineNs, 0, 0),
    timeLeftNs: () => (held.peek() ? held.timeNs - clock.nowNs : Infinity),
    dropEarliest: () => held.dropFront(),
  };
}

/** What the two algorithms share: they choose among the first waiting blocks of the disks. */
abstract class Heads {
  protected readonly blocks: BlockSchedule;
  protected readonly queues: readonly Pick<DiskQueue, 'reads'>[];
  protected readonly storage: Storage;
  /** By `keyNs`, then by number. */
  protected heads = new TimerQueue();

  constructor(blocks: BlockSchedule, queues: readonly Pick<DiskQueue, 'reads'>[], storage: Storage) {
    this.blocks = blocks;
    this.queues = queues;
    this.storage = storage;
  }

  protected abstract keyNs(id: number): number;

  protected get nowNs(): number {
    return this.storage.clock.nowNs;
  }

  describe(): string[] {
    this.blocks.pushBack();
    return [...this.blocks.waiting.first]
      .filter((id) => id !== NONE)
      .sort((a, b) => this.keyNs(a) - this.keyNs(b) || a - b)
      .slice(0, SHOWN_BLOCKS)
      .map((id) => this.blocks.describe(id));
  }

  protected offer(disk: number): void {
    const id = this.blocks.waiting.first[disk]!;
    if (id !== NONE) this.heads.push(this.keyNs(id), id, id);
  }

  protected dropFrom(first: number, isHopeless: (id: number) => boolean): void {
    const { blocks } = this;
    const disk = blocks.disk(first);
    let id = first;
    do blocks.take(id, GONE);
    while ((id = blocks.waiting.first[disk]!) !== NONE && isHopeless(id));
    this.offer(disk);
  }

  protected read(id: number): DiskRequest {
    const { blocks } = this;
    const disk = blocks.disk(id);
    const viewing = blocks.viewingOf(id);
    blocks.take(id, FETCHED);
    blocks.busyUntilNs[disk] = this.nowNs + blocks.ioNs(id);
    const read = this.storage.submitDirectly(viewing.specFor(id - viewing.firstId, blocks.deadlineNs(id)));
    return withPlannedTime(read, blocks.ioNs(id));
  }
}

/** RT-OPT's scan: by start, then by deadline, then by number. */
export class LazyOrder extends Heads implements LazyScan {
  /** The blocks whose turn it is, the first at the end. */
  private readonly due: number[] = [];

  replan(): void {
    this.blocks.pushBack();
    this.heads = new TimerQueue();
    for (let disk = 0; disk < this.queues.length; disk++) this.offer(disk);
  }

  advance(): void {
    const { due, heads, nowNs } = this;
    if (due.length > 0) return;
    while (heads.peek() && heads.timeNs <= nowNs) {
      due.push(heads.timer);
      heads.dropFront();
      // A start that has passed goes by itself, because the block behind it may start now.
      if (heads.timeNs < nowNs) break;
    }
    const { blocks } = this;
    if (due.length > 1) due.sort((a, b) => blocks.deadlineNs(b) - blocks.deadlineNs(a) || b - a);
  }

  hasCandidate(): boolean {
    return this.due.length > 0;
  }

  isTooLate(): boolean {
    const { blocks, nowNs } = this;
    const id = this.due.at(-1)!;
    const disk = blocks.disk(id);
    const { reads } = this.queues[disk]!;
    // Reads wait only at a disk that is slower than was planned.
    const isBehind = reads > 0 && nowNs + (reads + 1) * blocks.ioNs(id) > blocks.deadlineNs(id);
    return isBehind || blocks.startNs(id) < Math.max(nowNs, blocks.busyUntilNs[disk]!);
  }

  drop(): void {
    this.dropFrom(this.due.pop()!, (id) => this.keyNs(id) < this.nowNs);
  }

  fetch(): DiskRequest {
    const read = this.read(this.due.pop()!);
    this.offer(read.diskIndex);
    return read;
  }

  untilNextTurnNs(): number {
    return this.heads.peek() ? this.heads.timeNs - this.nowNs : Infinity;
  }

  protected keyNs(id: number): number {
    return this.blocks.startNs(id);
  }
}

/** GREED-EDF's choice: among the idle disks, by deadline, then by number. */
export class GreedyOrder extends Heads implements GreedyChoice {
  /** By disk: the id of its read; 0 if it is idle. */
  private readonly reading = new Float64Array(this.queues.length);
  /** The planned ends of the reads, each with the read's id and its disk. */
  private readonly ends = new TimerQueue();

  replan(): void {
    this.heads = new TimerQueue();
    this.reading.forEach((read, disk) => read === 0 && this.offer(disk));
  }

  hasCandidate(): boolean {
    return this.heads.peek();
  }

  isTooLate(): boolean {
    return this.wouldBeLate(this.heads.timer);
  }

  drop(): void {
    this.heads.dropFront();
    this.dropFrom(this.heads.timer, (id) => this.wouldBeLate(id));
  }

  fetch(): DiskRequest {
    const id = this.heads.timer;
    this.heads.dropFront();
    const read = this.read(id);
    this.reading[read.diskIndex] = read.id;
    this.ends.push(this.nowNs + this.blocks.ioNs(id), read.id, read.diskIndex);
    return read;
  }

  /** The paper's disks that end together are all in one choice, though their statuses come one by one. */
  freeDisks(ended?: DiskRequest): void {
    const { ends, nowNs } = this;
    if (ended) this.free(ended.diskIndex, ended.id);
    for (; ends.peek() && ends.timeNs <= nowNs; ends.dropFront())
      if (ends.timeNs === nowNs) this.free(ends.timer, ends.order);
  }

  protected keyNs(id: number): number {
    return this.blocks.deadlineNs(id);
  }

  private wouldBeLate(id: number): boolean {
    return this.nowNs + this.blocks.ioNs(id) > this.blocks.deadlineNs(id);
  }

  private free(disk: number, read: number): void {
    if (this.reading[disk] !== read) return;
    this.reading[disk] = 0;
    this.offer(disk);
  }
}

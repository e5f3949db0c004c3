import { msText } from '../../model/admission/verdict.ts';
import { NONE } from './admission/blocks.ts';
import { BlockLists } from './block-lists.ts';
import { BlockRecords, GONE, WAITING, type BlockStatus } from './block-records.ts';
import { tooManyBlocks, type Config } from './config.ts';
import { MAX_PLANNED_BLOCKS } from './keys.ts';
import type { Viewing } from './viewing.ts';

const BLOCKS_PER_SLOT = 2;
const MAX_SLOTS = 2 ** 22;

/**
 * Every block of a run, numbered in order of arrival. Those that wait are in one list a disk, by deadline and then by
 * number, with their lazy starts. A change costs as much as the push-back that it causes, whatever the schedule's size.
 */
export class BlockSchedule extends BlockRecords {
  count = 0;
  readonly waiting: BlockLists;
  /** By disk: the planned end of what it is doing. */
  readonly busyUntilNs: Float64Array;
  /** The blocks whose start or status has changed, for an admission test to take away. */
  readonly moved: number[] | undefined;

  private readonly config: Config;
  private readonly viewings: Viewing[] = [];
  /** Where a push-back must begin. */
  private readonly unsettled: number[] = [];
  /** For each disk and slot of time, a block that was due there, from which to look for a place in the list. */
  private readonly landmarks: Int32Array;
  private readonly slots: number;
  private readonly slotNs: number;
  /** By disk. */
  private readonly lastAdded: Int32Array;

  constructor(config: Config) {
    super();
    const { disks, horizonNs, expectedBlocks, hasTest } = config;
    this.config = config;
    this.waiting = new BlockLists(disks);
    this.busyUntilNs = new Float64Array(disks);
    this.moved = hasTest ? [] : undefined;
    this.slots = Math.ceil(Math.min(MAX_SLOTS, expectedBlocks / BLOCKS_PER_SLOT + 1) / disks);
    this.slotNs = Math.ceil((horizonNs + 1) / this.slots);
    this.landmarks = new Int32Array(disks * this.slots).fill(NONE);
    this.lastAdded = new Int32Array(disks).fill(NONE);
  }

  add(viewing: Viewing): void {
    viewing.firstId = this.count;
    this.reserve(this.count + viewing.planned);
    const index = this.viewings.push(viewing) - 1;
    for (let block = 0; block < viewing.planned; block++) {
      const id = this.count;
      const disk = viewing.diskIndexOf(block);
      this.write(id, index, disk, viewing.nextIoNs(block, disk), viewing.deadlineNs(block));
      this.insert(id);
      this.unsettled.push(this.count++);
    }
  }

  withdraw({ firstId, planned }: Viewing): void {
    for (let id = firstId; id < firstId + planned; id++) {
      if (this.status(id) !== WAITING) continue;
      const before = this.waiting.previous(id);
      if (before !== NONE) this.unsettled.push(before);
      this.take(id, GONE);
      this.moved?.push(id);
    }
  }

  /** Gives up the numbers of the last viewing, which has been withdrawn. */
  forgetLast(): void {
    this.count = this.viewings.pop()!.firstId;
  }

  take(id: number, status: BlockStatus): void {
    this.setStatus(id, status);
    this.waiting.remove(this.disk(id), id);
  }

  /** Fig. 1's push-back, from each change toward the front of its list until a start stays as it was. */
  pushBack(): void {
    const { unsettled, moved, waiting } = this;
    if (unsettled.length === 0) return;

    for (let from = unsettled.pop(); from !== undefined; from = unsettled.pop()) {
      if (this.status(from) !== WAITING) continue;
      // Begin behind any new blocks that follow, so that many changes at once make one pass.
      const { marginNs } = this.config.ioTimes[this.disk(from)]!;
      let id = from;
      while (waiting.next(id) !== NONE && this.startNs(waiting.next(id)) === Infinity) id = waiting.next(id);
      const behind = waiting.next(id);
      for (let limitNs = behind === NONE ? Infinity : this.startNs(behind); id !== NONE; id = waiting.previous(id)) {
        limitNs = Math.min(this.deadlineNs(id) - marginNs, limitNs) - this.ioNs(id);
        if (limitNs === this.startNs(id)) break;
        this.setStart(id, limitNs);
        moved?.push(id);
      }
    }
  }

  viewingOf(id: number): Viewing {
    return this.viewings[this.viewingIndex(id)]!;
  }

  nameOf(id: number): string {
    const viewing = this.viewingOf(id);
    return viewing.nameOf(id - viewing.firstId);
  }

  /** A line for the inspector. */
  describe(id: number): string {
    const start = this.config.isGreedy ? '' : ` starts at ${msText(this.startNs(id))},`;
    return `${this.nameOf(id)} on disk ${this.disk(id)}:${start} due at ${msText(this.deadlineNs(id))}`;
  }

  private reserve(blocks: number): void {
    if (blocks <= this.room) return;
    if (blocks > MAX_PLANNED_BLOCKS) throw tooManyBlocks(this.config.server, blocks);
    const room = Math.min(MAX_PLANNED_BLOCKS, Math.ceil(Math.max(1.5 * blocks, 1.1 * this.config.expectedBlocks)));
    this.grow(room);
    this.waiting.reserve(room);
  }

  /** A number may have been given up and used again since it was noted. */
  private waitsAt(id: number, disk: number): boolean {
    return id !== NONE && id < this.count && this.status(id) === WAITING && this.disk(id) === disk;
  }

  private slotOf(id: number): number {
    return this.disk(id) * this.slots + Math.floor(this.deadlineNs(id) / this.slotNs);
  }

  private hasLandmark(slot: number, disk: number): boolean {
    const landmark = this.landmarks[slot]!;
    return this.waitsAt(landmark, disk) && this.slotOf(landmark) === slot;
  }

  /** A block of the same disk that is due at about the same time; none only if the list is empty. */
  private near(id: number, ownSlot: number): number {
    const disk = this.disk(id);
    if (this.hasLandmark(ownSlot, disk)) return this.landmarks[ownSlot]!;
    const own = this.lastAdded[disk]!;
    const fallback =
      this.waitsAt(own, disk) && this.deadlineNs(own) <= this.deadlineNs(id) ? own : this.waiting.first[disk]!;
    if (fallback === NONE) return NONE;
    for (let slot = ownSlot - 1, lowest = this.slotOf(fallback); slot > lowest; slot--) {
      if (this.hasLandmark(slot, disk)) return this.landmarks[slot]!;
    }
    return fallback;
  }

  private insert(id: number): void {
    const { waiting } = this;
    const disk = this.disk(id);
    const dueNs = this.deadlineNs(id);
    const slot = this.slotOf(id);
    let after = this.near(id, slot);
    while (after !== NONE && this.deadlineNs(after) > dueNs) after = waiting.previous(after);
    while (after !== NONE && waiting.next(after) !== NONE && this.deadlineNs(waiting.next(after)) <= dueNs)
      after = waiting.next(after);
    waiting.insert(disk, id, after);
    this.lastAdded[disk] = id;
    // An older landmark stays, because this block may yet be refused.
    if (!this.hasLandmark(slot, disk)) this.landmarks[slot] = id;
  }
}

import { NONE } from './admission/blocks.ts';
import { BlockLists, withRoom } from './block-lists.ts';
import { GONE } from './block-records.ts';
import type { BlockSchedule } from './block-schedule.ts';
import type { Config } from './config.ts';

const STARTS_PER_BIN = 8;
const MAX_BINS_PER_READ = 16;
const MAX_BINS = 2 ** 21;

/** The first block that finds all M buffers held, and the most that are wanted at once. */
interface Shortage {
  readonly id: number;
  readonly needed: number;
}

/**
 * How many buffers the schedule holds over time. Each bin of time counts the blocks that hold one at any moment of it, which
 * is cheap to keep and never too low. Only a bin whose count rises above M is looked at exactly.
 */
export class BufferDemand {
  private readonly blocks: BlockSchedule;
  private readonly bufferBlocks: number;
  private readonly binNs: number;
  private readonly touching: Int32Array;
  private readonly starting: BlockLists;
  private readonly ending: BlockLists;
  /** By block: one more than the bin in which it is counted as starting; 0 if it is not counted. */
  private firstBin = new Int32Array(0);

  constructor(blocks: BlockSchedule, { bufferBlocks, horizonNs, meanIoNs, disks }: Config) {
    this.blocks = blocks;
    this.bufferBlocks = bufferBlocks;
    const readsPerBin = Math.min(1, Math.max(STARTS_PER_BIN / disks, 1 / MAX_BINS_PER_READ));
    this.binNs = Math.ceil(Math.max(meanIoNs * readsPerBin, horizonNs / MAX_BINS));
    const bins = Math.floor(horizonNs / this.binNs) + 1;
    this.touching = new Int32Array(bins);
    this.starting = new BlockLists(bins);
    this.ending = new BlockLists(bins);
  }

  /** Follows the schedule's changes, and returns the bins in which they may have passed M. No start may be negative. */
  follow(): Set<number> {
    const { room, moved } = this.blocks;
    this.firstBin = withRoom(this.firstBin, room);
    this.starting.reserve(room);
    this.ending.reserve(room);
    const crowded = new Set<number>();
    for (const id of moved!) this.recount(id, crowded);
    moved!.length = 0;
    return crowded;
  }

  shortageIn(bins: Set<number>): Shortage | undefined {
    let [id, needed] = [NONE, 0];
    for (const bin of Int32Array.from(bins).sort()) {
      const shortage = this.touching[bin]! > this.bufferBlocks ? this.scan(bin) : undefined;
      if (shortage === undefined) continue;
      if (id === NONE) id = shortage.id;
      needed = Math.max(needed, shortage.needed);
    }
    return id === NONE ? undefined : { id, needed };
  }

  private recount(id: number, crowded: Set<number>): void {
    const { touching, binNs, blocks, bufferBlocks } = this;
    const lastBin = Math.floor((blocks.deadlineNs(id) - 1) / binNs);
    const [wasCounted, counts] = [this.firstBin[id]! > 0, blocks.status(id) !== GONE];
    const from = wasCounted ? this.firstBin[id]! - 1 : lastBin + 1;
    const to = counts ? Math.floor(blocks.startNs(id) / binNs) : lastBin + 1;
    for (let bin = from; bin < to; bin++) touching[bin]!--;
    for (let bin = to; bin < from; bin++) if (++touching[bin]! > bufferBlocks) crowded.add(bin);
    // Within the bin of its former start it now begins sooner, and the count does not show that.
    if (wasCounted && to <= from && touching[from]! > bufferBlocks) crowded.add(from);
    if (from === to) return;

    if (wasCounted) this.starting.remove(from, id);
    else this.ending.insert(lastBin, id);
    if (counts) this.starting.insert(to, id);
    else this.ending.remove(lastBin, id);
    this.firstBin[id] = counts ? to + 1 : 0;
  }

  private scan(bin: number): Shortage | undefined {
    const { blocks } = this;
    const starts = this.starting
      .members(bin)
      .sort((a, b) => blocks.startNs(a) - blocks.startNs(b) || blocks.deadlineNs(a) - blocks.deadlineNs(b) || a - b);
    const ends = this.ending.members(bin).sort((a, b) => blocks.deadlineNs(a) - blocks.deadlineNs(b));
    let [held, ended, first, needed] = [this.touching[bin]! - starts.length, 0, NONE, 0];
    for (const id of starts) {
      for (; ended < ends.length && blocks.deadlineNs(ends[ended]!) <= blocks.startNs(id); ended++) held--;
      needed = Math.max(needed, ++held);
      if (first === NONE && held > this.bufferBlocks) first = id;
    }
    return first === NONE ? undefined : { id: first, needed };
  }
}

import { below, type Random } from '../../kernel/random.ts';
import { SECTOR_BYTES, sectorsIn } from '../../model/drives/drive.ts';

/** The size of a partition's blocks (Bosch and Mullender 2000, section 2.1). */
export const BLOCK_BYTES = 2 ** 20;
const BLOCK_SECTORS = BLOCK_BYTES / SECTOR_BYTES;

/** Which blocks of one disk are taken. It costs memory for those only. */
class DiskSpace {
  private readonly taken = new Set<number>();
  /** All blocks before it are taken. */
  private firstFree = 0;
  readonly blocks: number;

  constructor(sectors: number) {
    this.blocks = Math.floor(sectors / BLOCK_SECTORS);
  }

  get used(): number {
    return this.taken.size;
  }

  /** Takes the first run of `length` free blocks in [from, end), and returns its start. */
  take(length: number, from: number, end: number): number | undefined {
    let start = Math.max(from, this.firstFree);
    for (let block = start; block < start + length; block++) {
      if (block >= end) return undefined;
      if (this.taken.has(block)) start = block + 1;
    }
    for (let block = start; block < start + length; block++) this.taken.add(block);
    while (this.taken.has(this.firstFree)) this.firstFree++;
    return start;
  }

  free(start: number, length: number): void {
    for (let block = start; block < start + length; block++) this.taken.delete(block);
    this.firstFree = Math.min(this.firstFree, start);
  }
}

interface PartitionLayout {
  /** Successive units rotate over these disks. */
  readonly disks: readonly number[];
  /** What is read or written at once. It is the stripe unit too, so that each disk's requests are evenly spaced. */
  readonly unitBytes: number;
  /** Scatters the blocks over the disks' whole surfaces. Without it they fill the fast outer zones first. */
  readonly random?: Random;
}

/** The space of a server's disks. */
export class Volume {
  /** Of the smallest disk. */
  readonly blocksPerDisk: number;
  readonly spaces: readonly DiskSpace[];

  /** `sectorsPerDisk` is one size for all the disks, or a list with each one's own. */
  constructor(disks: number, sectorsPerDisk: number | readonly number[]) {
    const sectorsOf = (disk: number): number =>
      typeof sectorsPerDisk === 'number' ? sectorsPerDisk : sectorsPerDisk[disk]!;
    this.spaces = Array.from({ length: disks }, (_, disk) => new DiskSpace(sectorsOf(disk)));
    this.blocksPerDisk = this.spaces.reduce(
      (least, { blocks }) => Math.min(least, blocks),
      Math.floor(sectorsOf(0) / BLOCK_SECTORS),
    );
  }

  get usedBytes(): number {
    return this.spaces.reduce((sum, { used }) => sum + used * BLOCK_BYTES, 0);
  }

  /** A partition with room for this many units, if there is space. */
  create(layout: PartitionLayout, units: number): Partition | undefined {
    const partition = new Partition(this, layout);
    return partition.resize(units) ? partition : undefined;
  }
}

/**
 * A dynamic partition: an ordered list of blocks on any disks. So that a unit is one request, the blocks come in runs
 * just long enough to hold one, and a run holds as many whole units as fit.
 */
export class Partition {
  private readonly volume: Volume;
  private layout: PartitionLayout;
  /** The first block of each run. Run n is on disk n mod k of the layout. */
  private runs: number[] = [];
  private readonly unitSectors: number;
  private readonly runBlocks: number;
  private readonly unitsPerRun: number;

  constructor(volume: Volume, layout: PartitionLayout) {
    this.volume = volume;
    this.layout = layout;
    this.unitSectors = sectorsIn(layout.unitBytes);
    this.runBlocks = Math.ceil(this.unitSectors / BLOCK_SECTORS);
    this.unitsPerRun = Math.floor((this.runBlocks * BLOCK_SECTORS) / this.unitSectors);
  }

  /** How many units there is room for. */
  get units(): number {
    return this.runs.length * this.unitsPerRun;
  }

  diskIndexOf(unit: number): number {
    const { disks } = this.layout;
    return disks[unit % disks.length]!;
  }

  sectorOf(unit: number): number {
    const width = this.layout.disks.length;
    const row = Math.floor(unit / width);
    const run = this.runs[Math.floor(row / this.unitsPerRun) * width + (unit % width)]!;
    return run * BLOCK_SECTORS + (row % this.unitsPerRun) * this.unitSectors;
  }

  /** For each disk of the layout, the sector after the innermost one that the partition has there. */
  endSectors(): number[] {
    const ends = this.layout.disks.map(() => 0);
    for (const [index, start] of this.runs.entries()) {
      const column = index % ends.length;
      ends[column] = Math.max(ends[column]!, (start + this.runBlocks) * BLOCK_SECTORS);
    }
    return ends;
  }

  /**
   * Grows or shrinks to the fewest whole stripes that hold `units`, with no new block past `endSectors`. If there is no
   * room it changes nothing and returns false.
   */
  resize(units: number, endSectors: readonly number[] = []): boolean {
    const { disks, random } = this.layout;
    const { runs, runBlocks, volume } = this;
    const before = runs.length;
    const wanted = disks.length * Math.ceil(units / (disks.length * this.unitsPerRun));
    while (runs.length < wanted) {
      const column = runs.length % disks.length;
      const space = volume.spaces[disks[column]!]!;
      const end = Math.min(space.blocks, Math.floor((endSectors[column] ?? Infinity) / BLOCK_SECTORS));
      const from = random ? runBlocks * below(random, Math.floor(end / runBlocks)) : 0;
      const start = space.take(runBlocks, from, end) ?? space.take(runBlocks, 0, end);
      if (start === undefined) break;
      runs.push(start);
    }
    const fits = runs.length >= wanted;
    this.truncate(fits ? wanted : before);
    return fits;
  }

  /**
   * Moves the units to other disks or places. Like a copy, it needs room for the new blocks beside the old ones; if
   * there is none it changes nothing and returns false.
   */
  rearrange(layout: Omit<PartitionLayout, 'unitBytes'>): boolean {
    const moved = this.volume.create({ ...layout, unitBytes: this.layout.unitBytes }, this.units);
    if (moved === undefined) return false;
    this.truncate(0);
    this.layout = moved.layout;
    this.runs = moved.runs;
    return true;
  }

  private truncate(length: number): void {
    while (this.runs.length > length)
      this.volume.spaces[this.diskIndexOf(this.runs.length - 1)]!.free(this.runs.pop()!, this.runBlocks);
  }
}

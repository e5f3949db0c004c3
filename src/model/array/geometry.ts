import { SECTOR_BYTES } from '../drives/drive.ts';

export const LEVELS = ['raid0', 'raid1', 'raid10', 'raid5', 'raid6'] as const;
export type Level = (typeof LEVELS)[number];

/** md decides a write for each page of 4 KiB across the members. */
export const ROW_BYTES = 4096;
export const ROW_SECTORS = ROW_BYTES / SECTOR_BYTES;

/** A mirror has no chunks, but md splits a request at every 64 MiB. */
const MIRROR_UNIT_SECTORS = 2 ** 26 / SECTOR_BYTES;

export const LEAST_MEMBERS: Readonly<Record<Level, number>> = { raid0: 2, raid1: 2, raid10: 2, raid5: 3, raid6: 4 };

/** A sector of the member in a slot. */
export interface Place {
  readonly slot: number;
  readonly sector: number;
}

/** Where an array's data lies, in md's default layouts: left-symmetric parity, and two near copies under RAID 10. */
export class Geometry {
  readonly level: Level;
  /** How many members it has. */
  readonly width: number;
  readonly chunkSectors: number;
  readonly parities: number;
  readonly isMirrored: boolean;
  /** What it uses of each member. */
  readonly rows: number;
  /** What it offers. */
  readonly sectors: number;

  constructor(level: Level, width: number, chunkBytes: number, memberSectors: number) {
    this.level = level;
    this.width = width;
    this.chunkSectors = level === 'raid1' ? MIRROR_UNIT_SECTORS : chunkBytes / SECTOR_BYTES;
    this.parities = level === 'raid6' ? 2 : Number(level === 'raid5');
    this.isMirrored = level === 'raid1' || level === 'raid10';
    const unit = level === 'raid1' ? ROW_SECTORS : this.chunkSectors;
    const units = Math.floor(memberSectors / unit);
    this.rows = (units * unit) / ROW_SECTORS;
    const dataUnits = level === 'raid10' ? Math.floor((units * width) / 2) : units * this.dataChunks;
    this.sectors = unit * dataUnits;
  }

  /** In one stripe. */
  get dataChunks(): number {
    return this.level === 'raid1' ? 1 : this.width - this.parities;
  }

  /** The slot of a stripe's chunk. Its parities come first, from 0, and then its data. */
  slotOf(stripe: number, position: number): number {
    const { width } = this;
    return this.parities === 0 ? position : (width - 1 - (stripe % width) + position) % width;
  }

  /** Each place that holds a sector of the array. */
  copiesOf(sector: number): Place[] {
    const { level, width, chunkSectors, dataChunks } = this;
    if (level === 'raid1') return Array.from({ length: width }, (_, slot) => ({ slot, sector }));
    const chunk = Math.floor(sector / chunkSectors);
    const inChunk = sector - chunk * chunkSectors;
    if (level === 'raid10') return [this.nearCopy(2 * chunk, inChunk), this.nearCopy(2 * chunk + 1, inChunk)];
    const stripe = Math.floor(chunk / dataChunks);
    const slot = this.slotOf(stripe, this.parities + chunk - stripe * dataChunks);
    return [{ slot, sector: stripe * chunkSectors + inChunk }];
  }

  /** Under a mirror, the sector of the array that lies in a place. It may be past the array's end. */
  sectorAt({ slot, sector }: Place): number {
    if (this.level === 'raid1') return sector;
    const row = Math.floor(sector / this.chunkSectors);
    return Math.floor((row * this.width + slot) / 2) * this.chunkSectors + (sector - row * this.chunkSectors);
  }

  /** Whether data is lost if these slots are. */
  losesData(isMissing: readonly boolean[]): boolean {
    const { level, width } = this;
    if (level === 'raid1') return isMissing.every(Boolean);
    if (level !== 'raid10') return isMissing.filter(Boolean).length > this.parities;
    return isMissing.some((_, chunk) => isMissing[(2 * chunk) % width] && isMissing[(2 * chunk + 1) % width]);
  }

  private nearCopy(position: number, inChunk: number): Place {
    return { slot: position % this.width, sector: Math.floor(position / this.width) * this.chunkSectors + inChunk };
  }
}

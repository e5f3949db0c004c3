import { scramble } from '../../kernel/hash.ts';
import { sectorsIn } from '../drives/drive.ts';
import type { Movie } from '../workloads/library.ts';

/** Where the blocks of movies lie. */
export interface Placement {
  diskIndexOf(movie: Movie, block: number): number;
  sectorOf(movie: Movie, block: number): number;
}

export interface StripeLayout {
  readonly channels: number;
  readonly disksPerChannel: number;
  readonly order: 'across' | 'along';
  readonly blockBytes: number;
  readonly sectorsPerDisk: number;
}

const fractionOf = (layoutKey: number, index: number): number =>
  (scramble(layoutKey ^ scramble(index)) >>> 0) / 2 ** 32;

/**
 * Consecutive blocks go to consecutive disks of one stripe over the whole server. A movie starts on a random disk, and
 * its share of each disk is contiguous, from a random offset that differs by disk. Space is not accounted for: movies
 * may overlap, and one that reaches a disk's end goes on at its start.
 */
export function striped({ channels, disksPerChannel, order, blockBytes, sectorsPerDisk }: StripeLayout): Placement {
  const disks = channels * disksPerChannel;
  const sectorsPerBlock = sectorsIn(blockBytes);
  const blocksPerDisk = Math.floor(sectorsPerDisk / sectorsPerBlock);
  return {
    diskIndexOf({ layoutKey }, block): number {
      const column = (layoutKey + block) % disks;
      return order === 'along' ? column : (column % channels) * disksPerChannel + Math.floor(column / channels);
    },
    sectorOf({ layoutKey }, block): number {
      const fraction = fractionOf(layoutKey, block % disks);
      return ((Math.floor(fraction * blocksPerDisk) + Math.floor(block / disks)) % blocksPerDisk) * sectorsPerBlock;
    },
  };
}

/** Every movie lies whole on one disk: this one, or else a random one. */
export function pinned(layout: StripeLayout, diskIndex?: number): Placement {
  const disks = layout.channels * layout.disksPerChannel;
  return {
    ...striped({ ...layout, channels: 1, disksPerChannel: 1 }),
    diskIndexOf: ({ layoutKey }) => diskIndex ?? layoutKey % disks,
  };
}

/** The same disks, with each block at a random place of its own. */
export function scattered(placement: Placement, { blockBytes, sectorsPerDisk }: StripeLayout): Placement {
  const sectorsPerBlock = sectorsIn(blockBytes);
  const blocksPerDisk = Math.floor(sectorsPerDisk / sectorsPerBlock);
  return {
    ...placement,
    sectorOf: ({ layoutKey }, block) => Math.floor(fractionOf(layoutKey, block) * blocksPerDisk) * sectorsPerBlock,
  };
}

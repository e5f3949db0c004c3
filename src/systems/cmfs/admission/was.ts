// The acceptance test and the buffer allotment of Anderson, Osawa and Govindan 1991, section 4.
import { grouped } from '../../../common/printable.ts';
import { NS_PER_S } from '../../../common/units.ts';
import type { Refusal } from '../../../model/admission/verdict.ts';

/** What one kind of session asks of a disk. */
export interface Demand {
  /** R, in bytes a second. */
  readonly rate: number;
  /** A. */
  readonly blockBytes: number;
  /** Y. */
  readonly cushionBytes: number;
  /** A write keeps its blocks in the FIFO until it has ended, while the client goes on adding more. */
  readonly isWrite: boolean;
  /** What a block adds to a long operation. */
  readonly blockNs: number;
  /** The most that one operation may move. */
  readonly maxBlocks: number;
  /** U(n). It never falls. */
  boundNs(blocks: number): number;
}

/** How many sessions there are of each kind. */
export type Mix = ReadonlyMap<Demand, number>;

/** A feasible workahead-augmenting set. */
interface Was {
  /** M. */
  readonly blocks: ReadonlyMap<Demand, number>;
  /** L. */
  readonly cycleNs: number;
  /** The least buffer that it fits. */
  readonly neededBytes: number;
}

/** How often the search may evaluate U. */
const MAX_STEPS = 10_000_000;

/** A product that is whole on paper may come out a hair below, and must still count as a tie. */
const TIE = 1 + 1e-13;

/** The fewest blocks that last strictly longer than a time (Eq. 18). */
export const blocksOutlasting = ({ rate, blockBytes }: Demand, timeNs: number): number =>
  Math.floor((rate * timeNs * TIE) / (blockBytes * NS_PER_S)) + 1;

/** Eq. 19, with the block that a full FIFO can lack. */
function leastFifoBytes(demand: Demand, blocks: number): number {
  const heldBytes = demand.isWrite ? Math.ceil((demand.rate * demand.boundNs(blocks)) / NS_PER_S) : 0;
  return (blocks + 1) * demand.blockBytes + demand.cushionBytes + heldBytes;
}

/** Eq. 20, after each session has had its least. `spareBytes` is what the least of all leave. */
export const shareBytes = ({ rate }: Demand, spareBytes: number, totalRate: number): number =>
  Math.floor(spareBytes * (rate / totalRate));

const bandwidthRefusal = (load: number): Refusal => ({
  condition: 'bandwidth',
  excess: Math.max(0, load - 1),
  unit: 'of the disk',
  message: `moving the sessions' data takes ${(100 * load).toFixed(1)}% of the disk's time, which leaves none for seeks`,
});

const bufferRefusal = (neededBytes: number, bufferBytes: number, isExact: boolean): Refusal => ({
  condition: 'buffer',
  excess: neededBytes - bufferBytes,
  unit: 'B',
  message:
    `the minimal workahead-augmenting set needs ${isExact ? '' : 'at least '}${grouped(neededBytes)} bytes of buffer, ` +
    `${grouped(neededBytes - bufferBytes)} more than the ${grouped(bufferBytes)} that there are`,
});

const transferRefusal = ({ blockBytes, maxBlocks }: Demand, blocks: number): Refusal => ({
  condition: 'transfer',
  excess: (blocks - maxBlocks) * blockBytes,
  unit: 'B',
  message:
    `a workahead-augmenting set needs an operation of at least ${grouped(blocks * blockBytes)} bytes, ` +
    `and one may move at most ${grouped(maxBlocks * blockBytes)}`,
});

const limitRefusal = (load: number): Refusal => ({
  condition: 'limit',
  excess: null,
  unit: 'steps',
  message: `at ${(100 * load).toFixed(6)}% of the disk's time the sessions are too close to full load to decide in ${grouped(MAX_STEPS)} steps`,
});

/**
 * The least fixed point of M = ⌊R L / A⌋ + 1, which is least in every M. The search goes on past the buffer's size, so
 * that a refusal can say how much would do.
 */
export function minimalWas(mix: Mix, bufferBytes: number): Was | Refusal {
  const kinds = [...mix].map(([demand, count]) => ({ demand, count, blocks: 1 }));
  const sum = (term: (demand: Demand, blocks: number) => number): number => {
    let total = 0;
    for (const { demand, count, blocks } of kinds) total += count * term(demand, blocks);
    return total;
  };
  const load = sum(({ rate, blockNs, blockBytes }) => (rate * blockNs) / (blockBytes * NS_PER_S));
  if (load * TIE >= 1) return bandwidthRefusal(load);

  const boundNs = (demand: Demand, blocks: number): number => demand.boundNs(blocks);
  let cycleNs = 0;
  let isStable = false;
  let tooLong: (typeof kinds)[number] | undefined;
  for (let steps = 0; !isStable && !tooLong && steps < MAX_STEPS; steps += kinds.length) {
    cycleNs = sum(boundNs);
    isStable = true;
    for (const kind of kinds) {
      const blocks = blocksOutlasting(kind.demand, cycleNs);
      if (blocks <= kind.blocks) continue;
      kind.blocks = blocks;
      isStable = false;
      if (blocks > kind.demand.maxBlocks) tooLong = kind;
    }
  }

  const neededBytes = sum(leastFifoBytes);
  if (neededBytes > bufferBytes) return bufferRefusal(neededBytes, bufferBytes, isStable);
  if (tooLong) return transferRefusal(tooLong.demand, tooLong.blocks);
  if (!isStable) return limitRefusal(load);
  return { blocks: new Map(kinds.map(({ demand, blocks }) => [demand, blocks])), cycleNs, neededBytes };
}

export const totalRate = (mix: Mix): number => [...mix].reduce((sum, [{ rate }, count]) => sum + count * rate, 0);

/** B for each kind of session: its least, and of the rest a share in proportion to its rate. */
export function allot(mix: Mix, was: Was, bufferBytes: number): Map<Demand, number> {
  const [spareBytes, rate] = [bufferBytes - was.neededBytes, totalRate(mix)];
  return new Map(
    [...was.blocks].map(([demand, blocks]) => [
      demand,
      leastFifoBytes(demand, blocks) + shareBytes(demand, spareBytes, rate),
    ]),
  );
}

import { TimerQueue } from '../../../kernel/timer-queue.ts';
import { NONE, ranked, type Blocks, type RankedBlocks } from './blocks.ts';
import { byPlace, findsNoBuffer, startsTooEarly, type Naming, type Schedule } from './schedule.ts';

interface LazySchedule extends Schedule {
  /** The smallest buffer with which no block is dropped for want of one. */
  readonly buffersNeeded: number;
}

/** Fig. 1's push-back, as one pass from the last block to the first. The starts take the place of the I/O times. */
function lazyStarts({ ioNs, deadlineNs, next }: RankedBlocks): Float64Array {
  const startNs = ioNs;
  for (let rank = next.length - 1; rank >= 0; rank--) {
    const nextStartNs = next[rank] === NONE ? Infinity : startNs[next[rank]!]!;
    startNs[rank] = Math.min(deadlineNs[rank]!, nextStartNs) - ioNs[rank]!;
  }
  return startNs;
}

/** Ertuğ, Kallahalla and Varman, section 3, in its lazy reading: every read starts as late as it can. */
export function scheduleRtOpt(blocks: Blocks, bufferBlocks: number, nameOf: Naming = byPlace): LazySchedule {
  const order = ranked(blocks);
  const { deadlineNs, input, next, first } = order;
  const lazyNs = lazyStarts(order);
  const startNs = new Float64Array(input.length).fill(NaN);
  const isRead = new Uint8Array(input.length);

  // Each disk's starts rise, so merging the disks gives the scan by start.
  const heads = new TimerQueue();
  for (const rank of first) if (rank !== NONE) heads.push(lazyNs[rank]!, rank, rank);
  let [held, peakBuffers, buffersNeeded, expired, dropped, firstDrop] = [0, 0, 0, 0, 0, NONE];
  for (let scanned = 1; heads.peek(); scanned++) {
    const { timer: rank, timeNs: nowNs } = heads;
    heads.dropFront();
    if (next[rank] !== NONE) heads.push(lazyNs[next[rank]!]!, next[rank]!, next[rank]!);
    for (; deadlineNs[expired]! <= nowNs; expired++) held -= isRead[expired]!;
    buffersNeeded = Math.max(buffersNeeded, scanned - expired);
    if (nowNs >= 0 && held < bufferBlocks) {
      isRead[rank] = 1;
      startNs[input[rank]!] = nowNs;
      peakBuffers = Math.max(peakBuffers, ++held);
    } else if (dropped++ === 0) firstDrop = rank;
  }

  const schedule = { startNs, dropped, peakBuffers, buffersNeeded };
  if (firstDrop === NONE) return { ...schedule, refusal: undefined };
  const [block, atNs] = [nameOf(input[firstDrop]!), lazyNs[firstDrop]!];
  const refusal =
    atNs < 0
      ? startsTooEarly(block, blocks.disk[input[firstDrop]!]!, -atNs, 0)
      : findsNoBuffer(block, atNs, buffersNeeded, bufferBlocks);
  return { ...schedule, refusal };
}

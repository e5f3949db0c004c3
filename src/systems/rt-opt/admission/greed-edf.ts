import { NS_PER_MS } from '../../../common/units.ts';
import { TimerQueue } from '../../../kernel/timer-queue.ts';
import { msText, type Refusal } from '../../../model/admission/verdict.ts';
import { NONE, ranked, type Blocks } from './blocks.ts';
import { byPlace, type Naming, type Schedule } from './schedule.ts';

/** `freeNs` is when the block's disk could have taken it, and `nowNs` when there was a buffer as well. */
function wouldBeLate(block: string, disk: number, byNs: number, freeNs: number, nowNs: number): Refusal {
  const lacksBuffer = nowNs - freeNs >= byNs;
  const cause = lacksBuffer
    ? `no buffer is free for it until ${msText(nowNs)}`
    : `disk ${disk} cannot begin it before ${msText(freeNs)}`;
  return {
    condition: lacksBuffer ? 'buffer' : 'disk',
    excess: byNs / NS_PER_MS,
    unit: 'ms',
    message: `${block} would end ${msText(byNs)} after its deadline, because ${cause}`,
  };
}

const frontNs = (queue: TimerQueue): number => (queue.peek() ? queue.timeNs : Infinity);

/**
 * Ertuğ, Kallahalla and Varman, section 2. A block that can no longer be in time is dropped when its turn comes, which
 * drops the same blocks as looking at all of them at every step.
 */
export function scheduleGreedEdf(blocks: Blocks, bufferBlocks: number, nameOf: Naming = byPlace): Schedule {
  const { ioNs, deadlineNs, input, next, first } = ranked(blocks);
  const startNs = new Float64Array(input.length).fill(NaN);
  const freeNs = new Float64Array(first.length);
  // The next block of each idle disk, by rank; that of each busy disk, by the end of its read; the held buffers.
  const [ready, behindRead, buffers] = [new TimerQueue(), new TimerQueue(), new TimerQueue()];
  const makeReady = (rank: number): void => {
    if (rank !== NONE) ready.push(rank, 0, rank);
  };
  first.forEach(makeReady);

  let [held, peakBuffers, dropped] = [0, 0, 0];
  let refusal: Refusal | undefined;
  for (let nowNs = 0; nowNs < Infinity; nowNs = Math.min(frontNs(behindRead), frontNs(buffers))) {
    for (; frontNs(buffers) <= nowNs; held--) buffers.dropFront();
    while (frontNs(behindRead) <= nowNs) {
      makeReady(behindRead.timer);
      behindRead.dropFront();
    }
    while (held < bufferBlocks && ready.peek()) {
      const rank = ready.timer;
      ready.dropFront();
      const disk = blocks.disk[input[rank]!]!;
      const endNs = nowNs + ioNs[rank]!;
      if (endNs > deadlineNs[rank]!) {
        dropped++;
        refusal ??= wouldBeLate(nameOf(input[rank]!), disk, endNs - deadlineNs[rank]!, freeNs[disk]!, nowNs);
        makeReady(next[rank]!);
        continue;
      }
      startNs[input[rank]!] = nowNs;
      freeNs[disk] = endNs;
      behindRead.push(endNs, 0, next[rank]!);
      buffers.push(deadlineNs[rank]!, 0, rank);
      peakBuffers = Math.max(peakBuffers, ++held);
    }
  }
  return { startNs, dropped, peakBuffers, refusal };
}

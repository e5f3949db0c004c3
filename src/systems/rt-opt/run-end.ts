import { TimerQueue } from '../../kernel/timer-queue.ts';
import type { ServerDescription } from '../../model/server/description.ts';
import { configOf, openingViewings } from './config.ts';
import type { RtOptParameters } from './keys.ts';
import type { Viewing } from './viewing.ts';

/** The first time by which this many blocks have come due since `fromNs`; infinite if there are fewer. */
function whenDue(viewings: readonly Viewing[], blocks: number, fromNs: number): number {
  const deadlines = new TimerQueue();
  const offer = (index: number, block: number): void => {
    const viewing = viewings[index]!;
    if (block < viewing.planned) deadlines.push(viewing.deadlineNs(block), block, index);
  };
  viewings.forEach((viewing, index) => offer(index, viewing.blocksDueBy(fromNs - 1)));
  for (let due = 1; deadlines.peek(); due++) {
    const { timeNs, order: block, timer: index } = deadlines;
    if (due === blocks) return timeNs;
    deadlines.dropFront();
    offer(index, block + 1);
  }
  return Infinity;
}

/** When `runBlocks` blocks have come due after the warm-up; infinite without that key, or if they never do. */
export function runBlocksEndNs(server: ServerDescription): number {
  const { scheduler, warmup } = server.settings;
  const { runBlocks } = scheduler as unknown as RtOptParameters;
  return runBlocks === undefined ? Infinity : whenDue(openingViewings(configOf(server)), runBlocks, warmup);
}

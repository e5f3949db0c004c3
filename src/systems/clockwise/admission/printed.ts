import { MAX_POINTS } from './delta-l.ts';
import type { Task } from './tasks.ts';

/**
 * Definition 1 of Bosch and Mullender 2000 as it is printed, with `tickNs` for its unit of time. It is unsafe: it stops
 * at the longest period, and lets a request block for a tick less than its cost. Undefined if it is too much work.
 */
export function printedSlackNs(tasks: readonly Task[], tickNs: number): number | undefined {
  const sorted = tasks.toSorted((a, b) => a.periodNs - b.periodNs);
  const longestNs = sorted.at(-1)?.periodNs ?? 0;
  const points = sorted.reduce((sum, { periodNs }) => sum + Math.floor(longestNs / periodNs), 0);
  if (points * sorted.length > MAX_POINTS) return undefined;

  const m = (lengthNs: number): number =>
    sorted.reduce((left, task) => left - Math.floor(lengthNs / task.periodNs) * task.count * task.costNs, lengthNs);
  const leastQ = (lengthNs: number): number => {
    let leastNs = Infinity;
    let leftNs = lengthNs;
    for (const [index, { costNs, periodNs, count }] of sorted.entries()) {
      const demandNs = Math.floor(Math.max(0, lengthNs - tickNs) / periodNs) * costNs;
      // Of like tasks the last has the least Q, because the others come before it. The very first has none.
      if (index > 0 || count > 1) leastNs = Math.min(leastNs, leftNs - (count - 1) * demandNs - costNs);
      leftNs -= count * demandNs;
    }
    return leastNs;
  };

  let slackNs = leastQ(sorted[0]?.periodNs ?? 0);
  for (const { periodNs } of sorted) {
    for (let lengthNs = periodNs; lengthNs <= longestNs; lengthNs += periodNs)
      slackNs = Math.min(slackNs, m(lengthNs), lengthNs + tickNs <= longestNs ? leastQ(lengthNs + tickNs) : Infinity);
  }
  return Math.max(0, slackNs);
}

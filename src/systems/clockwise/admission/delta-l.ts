import { grouped } from '../../../common/printable.ts';
import { NS_PER_MS } from '../../../common/units.ts';
import { TimerQueue } from '../../../kernel/timer-queue.ts';
import { msText, type Refusal } from '../../../model/admission/verdict.ts';
import { overloadOf, percentText, roundingOf, utilizationOf, type Task } from './tasks.ts';

/** How many multiples of periods one test may visit. */
export const MAX_POINTS = 2_000_000;

export type Analysis =
  | { readonly admitted: true; readonly utilization: number; readonly slackNs: number }
  | { readonly admitted: false; readonly utilization: number; readonly refusal: Refusal };

/** The values of L from one period up to the next longer one. */
interface Band {
  readonly periodNs: number;
  /** Of all the tasks with this period. */
  costNs: number;
  longestNs: number;
  /** B(L). */
  blockingNs: number;
  /** No more than what the tasks with this period or a shorter one leave of the disk. */
  idle: number;
}

interface Margin {
  readonly marginNs: number;
  readonly atNs: number;
  readonly blockingNs: number;
  /** False if the search was given up, so that there may be a smaller one. */
  readonly isLeast: boolean;
}

function bandsOf(tasks: readonly Task[]): Band[] {
  const bands: Band[] = [];
  let idle = 1 - roundingOf(tasks.length);
  for (const { costNs, periodNs, count } of tasks.toSorted((a, b) => a.periodNs - b.periodNs)) {
    if (bands.at(-1)?.periodNs !== periodNs) bands.push({ periodNs, costNs: 0, longestNs: 0, blockingNs: 0, idle });
    const band = bands.at(-1)!;
    idle -= (count * costNs) / periodNs;
    band.costNs += count * costNs;
    band.longestNs = Math.max(band.longestNs, costNs);
    band.idle = Math.max(0, idle);
  }
  for (let index = bands.length - 1; index > 0; index--)
    bands[index - 1]!.blockingNs = Math.max(bands[index]!.blockingNs, bands[index]!.longestNs);
  return bands;
}

/**
 * The least M(L) = L − B(L) − Σ ⌊L/T⌋ C, or `ceilingNs` if that is less, for U ≤ 1. M falls only at multiples of
 * periods, and M(L) ≥ L(1 − U) − B(L), where U need count only the periods up to L. Once that line reaches the least
 * so far, the rest of a band can be left out, or all the rest.
 */
function leastMargin(bands: readonly Band[], ceilingNs: number): Margin {
  const multiples = new TimerQueue();
  const overallIdle = bands.at(-1)?.idle ?? 1;
  let least: Margin = { marginNs: ceilingNs, atNs: 0, blockingNs: 0, isLeast: true };
  let demandNs = 0;
  let points = 0;
  const countUpTo = (lengthNs: number): void => {
    while (multiples.peek() && multiples.timeNs <= lengthNs) {
      const { timeNs, timer: index } = multiples;
      const { periodNs, costNs } = bands[index]!;
      const releases = 1 + Math.floor((lengthNs - timeNs) / periodNs);
      multiples.dropFront();
      multiples.push(timeNs + releases * periodNs, ++points, index);
      demandNs += releases * costNs;
    }
  };

  for (const [index, { periodNs, blockingNs, idle }] of bands.entries()) {
    const endNs = bands[index + 1]?.periodNs ?? Infinity;
    multiples.push(periodNs, ++points, index);
    while (multiples.peek() && multiples.timeNs < endNs) {
      const atNs = multiples.timeNs;
      // Margins are whole numbers, so one above the least minus 1 is no less than the least.
      const toBeatNs = least.marginNs - 1 + blockingNs;
      if (atNs * overallIdle > toBeatNs) return least;
      if (points > MAX_POINTS || atNs > Number.MAX_SAFE_INTEGER) return { ...least, isLeast: false };
      if (atNs * idle > toBeatNs) {
        countUpTo(endNs - 1);
        break;
      }
      countUpTo(atNs);
      const marginNs = atNs - blockingNs - demandNs;
      if (marginNs < least.marginNs) least = { marginNs, atNs, blockingNs, isLeast: true };
    }
  }
  return least;
}

function overloaded(tasks: readonly Task[], utilization: number, excess: number): Refusal {
  const tooLong = tasks.find(({ costNs, periodNs }) => costNs > periodNs);
  const cause = tooLong
    ? `: a cost of ${msText(tooLong.costNs)} is above its period of ${msText(tooLong.periodNs)}`
    : '';
  const message = `the utilisation is ${percentText(utilization)}, which is ${percentText(excess)} of a disk too much${cause}`;
  return { condition: 'utilization', excess, unit: 'disks', message };
}

function blocked({ marginNs, atNs, blockingNs }: Margin): Refusal {
  const message =
    `${msText(atNs - blockingNs - marginNs)} of work can fall due within ${msText(atNs)}, behind a request of ` +
    `${msText(blockingNs)} that cannot be preempted, which is ${msText(-marginNs)} too much`;
  return { condition: 'blocking', excess: -marginNs / NS_PER_MS, unit: 'ms', message };
}

function undecided(utilization: number): Refusal {
  const message =
    `at a utilisation of ${percentText(utilization)} the set is too close to full load to decide within the limit of ` +
    `${grouped(MAX_POINTS)} multiples of its periods and 104 days`;
  return { condition: 'undecided', excess: null, unit: 'ms', message };
}

function analyse(tasks: readonly Task[], ceilingNs: number): Analysis {
  const utilization = utilizationOf(tasks);
  const excess = overloadOf(tasks);
  if (excess > 0) return { admitted: false, utilization, refusal: overloaded(tasks, utilization, excess) };
  // At full load M is 0 at the hyperperiod, and never less past the longest period.
  const least = leastMargin(bandsOf(tasks), excess === 0 ? 0 : ceilingNs);
  if (least.marginNs < 0) return { admitted: false, utilization, refusal: blocked(least) };
  if (!least.isLeast) return { admitted: false, utilization, refusal: undecided(utilization) };
  return { admitted: true, utilization, slackNs: least.marginNs };
}

/** The non-preemptive EDF test of Jeffay, Stanat and Martel 1991, in continuous time. It looks for no slack. */
export const jeffay = (tasks: readonly Task[]): Analysis => analyse(tasks, 0);

/** That test, and ΔL: how early every request ends, whatever the phasing. It is infinite if there are no tasks. */
export const deltaL = (tasks: readonly Task[]): Analysis => analyse(tasks, Infinity);

import { NS_PER_MS } from '../../../common/units.ts';
import { msText } from '../../../model/admission/verdict.ts';

/** `count` like tasks. Each releases requests at least a period apart, due a period later. Times are whole. */
export interface Task {
  readonly costNs: number;
  readonly periodNs: number;
  readonly count: number;
}

export const utilizationOf = (tasks: readonly Task[]): number =>
  tasks.reduce((sum, { costNs, periodNs, count }) => sum + (count * costNs) / periodNs, 0);

/** More than the rounding error of a sum of this many ratios that comes to about 1. */
export const roundingOf = (terms: number): number => 2 * (terms + 2) * Number.EPSILON;

/** Adding by halves keeps the numbers of each product the same size. */
function exactSum(tasks: readonly Task[]): readonly [numerator: bigint, denominator: bigint] {
  if (tasks.length === 1) return [BigInt(tasks[0]!.count) * BigInt(tasks[0]!.costNs), BigInt(tasks[0]!.periodNs)];
  const [a, b] = exactSum(tasks.slice(0, tasks.length >> 1));
  const [c, d] = exactSum(tasks.slice(tasks.length >> 1));
  return [a * d + c * b, b * d];
}

/** U − 1, with the right sign however small it is, and 0 only if U is exactly 1. */
export function overloadOf(tasks: readonly Task[]): number {
  const rough = utilizationOf(tasks) - 1;
  if (Math.abs(rough) > roundingOf(tasks.length)) return rough;
  const [numerator, denominator] = exactSum(tasks);
  const excess = numerator - denominator;
  const size = Math.abs(Number((excess << 256n) / denominator)) / 2 ** 256;
  return Math.sign(Number(excess)) * Math.max(size, Number.MIN_VALUE);
}

/** Null stands for no limit, which JSON cannot write as a number. */
export const msOrNull = (ns: number): number | null => (Number.isFinite(ns) ? ns / NS_PER_MS : null);

export const slackText = (slackMs: number | null): string =>
  slackMs === null ? 'unlimited' : msText(slackMs * NS_PER_MS);

export const percentText = (fraction: number): string => `${Number((100 * fraction).toPrecision(6))}%`;

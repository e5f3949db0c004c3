import { meanOf, sumOf } from '../../common/sums.ts';
import { isMostlyUnserved, type TrafficResult } from '../../model/metrics/measurements.ts';
import type { RunResult } from '../../runtime/simulation.ts';
import { figuresAt } from '../../script/result-paths.ts';
import type { Found } from '../search/capacity-search.ts';
import { missRatioOf, type Measured } from '../trials/trial.ts';

const FOLDS: Readonly<Record<string, (values: readonly number[]) => number>> = {
  mean: meanOf,
  sum: sumOf,
  min: (values) => values.reduce((least, value) => Math.min(least, value)),
  max: (values) => values.reduce((most, value) => Math.max(most, value)),
};

/**
 * The number at a path of a result, or why there is none. A path with `*` stands for the mean of its figures, unless it
 * is wrapped as in `max(disks.*.missed)`.
 */
export function figureAt(result: object, name: string): number | string {
  const [, fold = 'mean', path = name] = /^(mean|sum|min|max)\(\s*(.*?)\s*\)$/.exec(name) ?? [];
  const figures = figuresAt(result, path);
  return typeof figures === 'string' ? figures : FOLDS[fold]!(figures.map(({ value }) => value));
}

export type Answer = Measured | Found;

/** What a study's columns can name: a run's result, `missRatio`, and for a search `streams` and `capacity`. */
export const figuresOf = (answer: Answer): object => ({
  ...answer.result,
  missRatio: missRatioOf(answer),
  ...('capacity' in answer && { streams: answer.capacity.streams, capacity: answer.capacity }),
});

/** The class of requests that a figure is a response time of, if it is one. */
function classOf(result: RunResult, name: string): TrafficResult | undefined {
  const kind = /^(?:\w+\(\s*)?(realtime|bestEffort)\.responseMs\./.exec(name)?.[1] as
    | 'realtime'
    | 'bestEffort'
    | undefined;
  return kind && result[kind];
}

/** A result gives 0 ms for a class that was never served, which in a table or a plot would pass for the best. */
export const isUnserved = (result: RunResult, name: string): boolean => classOf(result, name)?.requests === 0;

export function isMostlyUnservedAt(result: RunResult, name: string): boolean {
  const traffic = classOf(result, name);
  return traffic !== undefined && isMostlyUnserved(traffic);
}

/** Undefined where this run has no such figure. */
export function reportedFigureOf(answer: Answer, name: string): number | undefined {
  const figure = figureAt(figuresOf(answer), name);
  return typeof figure === 'number' && !isUnserved(answer.result, name) ? figure : undefined;
}

/** The usual figures, with their words for an axis. */
export const FIGURE_LABELS: Readonly<Record<string, string>> = {
  streams: 'Capacity (streams)',
  'capacity.requests': 'Real-time requests due',
  'realtime.requests': 'Real-time requests served',
  'realtime.missed': 'Missed deadlines',
  missRatio: 'Miss ratio',
  'realtime.responseMs.mean': 'Mean real-time response (ms)',
  'realtime.responseMs.p99': 'Real-time response, p99 (ms)',
  'realtime.responseMs.max': 'Longest real-time response (ms)',
  'bestEffort.requests': 'Best-effort requests served',
  'bestEffort.responseMs.mean': 'Mean best-effort response (ms)',
  'bestEffort.responseMs.p99': 'Best-effort response, p99 (ms)',
  'disks.*.utilization': 'Mean disk utilisation',
  'channels.*.utilization': 'Mean channel utilisation',
};

export const usualColumns = (isCapacity: boolean): string[] =>
  Object.keys(FIGURE_LABELS).filter((name) =>
    isCapacity ? name !== 'realtime.requests' : name !== 'streams' && name !== 'capacity.requests',
  );

import { printable } from '../../common/printable.ts';
import { isMostlyUnservedAt, reportedFigureOf, type Answer } from '../jobs/figures.ts';
import type { Failure } from '../jobs/job.ts';
import { intervalOf, type Interval } from '../trials/interval.ts';
import { pointName, type Coordinates } from './axes.ts';
import type { Study } from './study.ts';

/** One point on one seed. It has either an answer or a failure. */
export interface StudyRun {
  readonly seed: number;
  readonly answer?: Answer;
  readonly failure?: Failure;
}

export interface PointResult {
  readonly at: Coordinates;
  /** One for each seed, in order. */
  readonly runs: readonly StudyRun[];
}

export interface StudyResult {
  readonly study: Study;
  /** In the study's order: the last axis changes fastest. */
  readonly points: readonly PointResult[];
  readonly failures: readonly (Failure & { readonly at: Coordinates; readonly seed: number })[];
  /** How many runs were in the folder already. */
  readonly resumed: number;
}

export interface Summary extends Interval {
  readonly min: number;
  readonly max: number;
  readonly samples: readonly number[];
  /** Only if it rests on fewer seeds than were run, or is a response time of a class that mostly went unserved. */
  readonly doubt?: 'fewer-seeds' | 'mostly-unserved';
}

/** A figure over the seeds that have it; undefined if none has. */
export function summaryOf({ runs }: PointResult, figure: string): Summary | undefined {
  const samples = runs.flatMap(({ answer }) => (answer && reportedFigureOf(answer, figure)) ?? []);
  if (samples.length === 0) return undefined;
  const isStarved = runs.some(({ answer }) => answer && isMostlyUnservedAt(answer.result, figure));
  const doubt = isStarved ? 'mostly-unserved' : samples.length < runs.length && 'fewer-seeds';
  return {
    ...intervalOf(samples),
    min: Math.min(...samples),
    max: Math.max(...samples),
    samples,
    ...(doubt && { doubt }),
  };
}

export const failureText = ({ at, seed, message }: StudyResult['failures'][number]): string =>
  `${[pointName(at), `seed ${seed}`].filter(Boolean).join(', ')}: ${message.split('\n').map(printable).join('\n')}`;

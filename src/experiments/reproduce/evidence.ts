import { reportedFigureOf, type Answer } from '../jobs/figures.ts';
import { isSameValue, pointName, type Coordinates } from '../sweep/axes.ts';
import type { LinePlot } from '../sweep/plot-data.ts';
import type { PointResult, StudyResult } from '../sweep/results.ts';
import { plotsOf } from '../sweep/study-plots.ts';
import type { Samples } from './estimate.ts';

/** The results of a paper's studies, by name. Asking for what is not there is a bug in the paper's claims. */
export class Evidence {
  readonly isFull: boolean;
  /** The real movies that were given, if any. */
  readonly traces: readonly string[];
  private readonly results: ReadonlyMap<string, StudyResult>;

  constructor(results: ReadonlyMap<string, StudyResult>, isFull: boolean, traces: readonly string[]) {
    this.results = results;
    this.isFull = isFull;
    this.traces = traces;
  }

  study(name: string): StudyResult {
    const result = this.results.get(name);
    if (result === undefined) throw new Error(`the study ${name} was not run`);
    return result;
  }

  /** Those of one axis, in the study's order. */
  values(study: string, axis: string): readonly (string | number)[] {
    const found = this.study(study).study.axes.find(({ name }) => name === axis);
    if (found === undefined) throw new Error(`the study ${study} has no axis ${axis}`);
    return found.values;
  }

  /** The points that have these values, in the study's order. */
  points(study: string, where: Coordinates = {}): PointResult[] {
    return this.study(study).points.filter(({ at }) =>
      Object.entries(where).every(([axis, value]) => isSameValue(at[axis], value)),
    );
  }

  /** The whole answers, seed by seed, of the one point that has these values. */
  answers(study: string, where: Coordinates = {}): Answer[] {
    const points = this.points(study, where);
    if (points.length !== 1) throw new Error(`the study ${study} has ${points.length} points at ${pointName(where)}`);
    return points[0]!.runs.map(({ answer }) => answer!);
  }

  /** One figure of that point. By default it is the capacity. A run that has no such figure gives NaN. */
  samples(study: string, where: Coordinates = {}, figure = 'streams'): Samples {
    return this.answers(study, where).map((answer) => reportedFigureOf(answer, figure) ?? NaN);
  }

  /** One of the plots that the study's file describes. */
  plot(study: string, name: string): LinePlot {
    const plot = plotsOf(this.study(study)).get(name);
    if (plot === undefined) throw new Error(`the study ${study} has no plot ${name}`);
    return plot;
  }
}

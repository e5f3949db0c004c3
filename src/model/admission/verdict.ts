import type { z } from 'zod';
import type { Refuse } from '../../common/fields.ts';
import { NS_PER_MS } from '../../common/units.ts';

/** Why something was not admitted. */
export interface Refusal {
  /** The condition that failed, as a short name that a program can match: `utilization`, `buffer`. */
  readonly condition: string;
  /** By how much it failed, in `unit`; null if there is no figure, as when a wait has no bound. */
  readonly excess: number | null;
  readonly unit: string;
  /** The same, as a sentence. */
  readonly message: string;
}

/** A test adds its own figures to this. */
export type Verdict = { readonly admitted: true } | { readonly admitted: false; readonly refusal: Refusal };

export const isRefusal = (answer: object): answer is Refusal => 'condition' in answer;

export const verdictOf = (refusal: Refusal | null | undefined): Verdict =>
  refusal ? { admitted: false, refusal } : { admitted: true };

/** An analytic test, as `spindle admit` runs it on a file of its own. */
export interface AdmissionTest<Shape extends z.ZodRawShape = z.ZodRawShape, Result extends Verdict = Verdict> {
  readonly summary: string;
  /** The keys of the file, besides `test` and `version`. */
  readonly keys: Shape;
  /** `refuse` makes the error for keys that do not agree with one another. */
  decide(input: z.output<z.ZodObject<Shape>>, refuse: Refuse): Result;
  /** The test's own figures, as labelled rows for the terminal. */
  rows(result: Result): string[][];
}

export const admissionTest = <Shape extends z.ZodRawShape, Result extends Verdict>(
  test: AdmissionTest<Shape, Result>,
): AdmissionTest<Shape, Result> => test;

export const msText = (ns: number): string =>
  `${(ns / NS_PER_MS).toLocaleString('en-US', { maximumFractionDigits: Math.abs(ns) < NS_PER_MS ? 6 : 3 })} ms`;

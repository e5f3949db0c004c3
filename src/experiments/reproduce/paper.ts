import type { LinePlot } from '../sweep/plot-data.ts';
import type { Estimate } from './estimate.ts';
import type { Evidence } from './evidence.ts';
import type { Comparison } from './verdict.ts';

/** How one figure comes out under another reading of what the paper leaves open. */
export interface Variation {
  readonly choice: string;
  readonly what: string;
  readonly unit?: string;
  readonly ours: Estimate;
}

export interface Claim {
  readonly id: string;
  /** Where the paper says it, such as "§6.1, Fig. 6a". */
  readonly source: string;
  /** What it says, in our words. */
  readonly text: string;
  /** The studies that it rests on. Running them is the command that repeats it. */
  readonly studies: readonly string[];
  /** In their place or beside them: the arguments of other `spindle` commands. */
  readonly commands?: readonly string[];
  /** None, if it cannot be measured. */
  compare(evidence: Evidence): Comparison[] | Promise<Comparison[]>;
  /** The likeliest cause of a difference. It is shown whenever the claim is not reproduced in full. */
  readonly cause: string;
  variations?(evidence: Evidence): Variation[];
}

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

/** Our counterpart of a figure or a table. */
export interface Exhibit {
  /** Names its file. */
  readonly name: string;
  /** Such as "Fig. 6a". */
  readonly counterpartOf?: string;
  /** What it shows. A figure in it must come from the evidence. */
  readonly caption: string | ((evidence: Evidence) => string);
  draw(evidence: Evidence): LinePlot | Table | Promise<LinePlot | Table>;
}

export interface Paper {
  readonly title: string;
  /** Paragraphs on how the experiments were set up. */
  readonly method: (evidence: Evidence) => readonly string[];
  /** The names of shipped studies. */
  readonly studies: readonly string[];
  /** Those of them that play the movies of `--traces`. */
  readonly takeTraces?: readonly string[];
  readonly exhibits: readonly Exhibit[];
  readonly claims: readonly Claim[];
}

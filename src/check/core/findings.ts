/** One step that a model may take. The model gives the numbers their meaning. */
export type Move = number;

/** A run of the model from its initial state. */
export interface Path {
  readonly moves: readonly Move[];
  /** For a lasso, the index of the first move of the loop. The last move leads back to the state before it. */
  readonly loopStart?: number;
}

export interface WaitFinding {
  /** The most services in one wait, by party index; infinite where a request starves, or waits on a timer of unknown length. */
  readonly worst: readonly number[];
  /** The same in time, if the model has durations. */
  readonly worstNs?: number;
  /** A starvation lasso, or a run in which the wait passes its `atMost`. */
  readonly witness?: Path & { readonly party: number };
}

export interface Violation {
  readonly path: Path;
  /** The safety property that is broken at the end of the path; or what went wrong in its last step. */
  readonly broken?: string;
  readonly thrown?: string;
  /** Or it ends in a loop that needs no input, in which work never ends, or in which no time passes. */
  readonly loop?: 'work' | 'instant';
}

/** What a search found, whether exhaustive or by random walks. */
export interface Findings {
  readonly states: number;
  /** Every reachable state was expanded. */
  readonly isComplete: boolean;
  readonly reachedLimit: boolean;
  /** If the limit was not that on states, what it was. */
  readonly growthProblem?: string;
  readonly violation?: Violation;
  /** For `always` properties a run that breaks them, and for `sometimes` one that meets them. */
  readonly examples: ReadonlyMap<string, Path>;
  readonly waits: ReadonlyMap<string, WaitFinding>;
}

export interface Progress {
  readonly phase: 'exploring' | 'bounding waits' | 'walking';
  readonly states: number;
}

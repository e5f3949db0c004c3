import type { Access, Arbitration } from '../../../machines/index.ts';
import type { Assumption, FurtherAssumption } from './assumptions.ts';
import type { Fault } from './options.ts';
import type { FURTHER_WAITS, WAITS } from './properties.ts';

/** A run of the model, replayed on the `xstate` engine. */
export interface Story {
  readonly summary: string;
  /** The SCSI id of the disk that waits. */
  readonly disk?: number;
  readonly steps: readonly string[];
  /** For a lasso, the index in `steps` at which the loop begins. */
  readonly loopStart?: number;
}

export interface Verdict {
  /** Null if the search could not tell. */
  readonly holds: boolean | null;
  readonly verdict: 'holds' | 'fails' | 'inconclusive';
  /** For a wait, in transfers: the bound, each disk's own (null if it has none), or else the longest that was seen. */
  readonly bound?: number;
  readonly boundByDisk?: readonly (number | null)[];
  readonly longestSeen?: number;
  /** With a scenario: a time that no run of it exceeds, and with `measure` the longest in one run. */
  readonly boundMs?: number;
  readonly measuredMs?: number;
  readonly counterexample?: Story;
  /** For a `sometimes` property that holds. */
  readonly example?: Story;
}

export interface CheckedModel<Protocol extends string = Access> {
  readonly disks: number;
  readonly access: Protocol;
  readonly tokens: number;
  readonly maxOutstanding: number;
  readonly segments: number;
  /** A command waits in its disk for a free segment. */
  readonly holdCommands: boolean;
  readonly cacheHits: boolean;
  readonly arbitration: Arbitration;
  readonly hostPriority: 'highest' | 'lowest';
  readonly quota?: number;
  readonly writes: boolean;
  readonly faults: readonly Fault[];
  /** Those of a protocol of the user's own. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** If a chart reads deadlines, those that a request may have. */
  readonly deadlines?: readonly string[];
  /** Those in force. */
  readonly assumptions: readonly Assumption[];
  /** Of the further ones, those that bear on this model, each with whether it is in force. */
  readonly furtherAssumptions: Readonly<Partial<Record<FurtherAssumption, boolean>>>;
  readonly hasScenarioTimes: boolean;
  /** The assumptions that a scenario's times do not meet, each with the reason. */
  readonly unmet: Readonly<Partial<Record<Assumption, string>>>;
  /** What `timers-expire` takes for the least time from the start of one transfer to that of the next. */
  readonly shortestTransferMs: number;
}

export interface CheckResult<Name extends string = never, Protocol extends string = Access> {
  readonly version: 1;
  readonly model: CheckedModel<Protocol>;
  readonly method: 'exhaustive' | 'random-walks';
  readonly reduced: boolean;
  /** Every reachable state was visited. Only then can an `always` or a wait be said to hold. */
  readonly complete: boolean;
  readonly reachedLimit: boolean;
  /** If so, which limit it was. */
  readonly limit?: string;
  /** Distinct states; for random walks, states visited, with repeats. */
  readonly states: number;
  readonly properties: Readonly<
    Record<'safety' | keyof typeof WAITS | Name, Verdict> & Partial<Record<keyof typeof FURTHER_WAITS, Verdict>>
  >;
  /** Which kinds of contention the search met. */
  readonly reached: Readonly<Record<string, boolean>>;
  /** What the model leaves out of the scenario or of the user's charts. */
  readonly warnings: readonly string[];
}

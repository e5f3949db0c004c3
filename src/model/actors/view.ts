import type { Request } from '../../../machines/index.ts';
import type { DiskRequest } from '../io/operation.ts';
import type { Stage } from './stages.ts';

/** What an actor shows of itself in a trace, in the format's fixed words. docs/event-traces.md says what each means. */
export interface Facts {
  phase?: string;
  request?: number | null;
  disk?: number | null;
  command?: string | null;
  owner?: number | null;
  waiting?: number[];
  losers?: number[];
  rights?: number[];
  /** The reads whose PRE-FETCH a user's protocol has asked for, until the host has had its status. */
  prefetching?: number[];
  /** Of a drive with a queue: the requests that it has committed to, in order, and how many writes its cache holds. */
  committed?: number[];
  cached?: number;
  /** Of an array, by slot: each member's index in the server, and the rows of it that hold data. */
  members?: (number | null)[];
  fronts?: number[];
  spares?: number[];
  /** Those of an update, or those under way in a rebuild or a scrub: the first, and the one after the last. */
  rows?: number[];
  /** The updates that wait in a stripe cache. */
  queued?: number;
  running?: boolean;
  level?: number;
  capacity?: number;
  faults?: string[];
  /** How long a scheduler can put off its real-time work; null if there is no limit. */
  slackNs?: number | null;
  /** What a scheduler means to do, the next thing first, in words. */
  plan?: string[];
}

/** Whether a PRE-FETCH went before this request's READ. */
export type WasPrefetched = (request: Request) => boolean;

/** Puts a chart's states and context into those words, for traces and the inspector. */
export interface ActorView<Context = never> {
  /** `state` is from `mainState`. */
  facts?(context: Context, state: string, earlier: Facts): Facts;
  /** The requests that are in this actor's hands. An actor lets go of one before the next takes it. */
  holdings?(context: Context, state: string, wasPrefetched: WasPrefetched): (readonly [Request, Stage])[];
  /** The reads that have been fetched into this actor's buffer, and whose READ it has yet to get. */
  prefetched?(context: Context): readonly Request[];
  /** The request that an event with none of its own is about, given the context before the event. */
  subject?(context: Context, type: string): Request | null | undefined;
}

/** The first of the innermost active states, without the region or the parent that holds the chart's main life. */
export const mainState = ([first = '']: readonly string[]): string => first.replace(/^(phase|arm|watching)\./, '');

export const slowness = (slowdown = 1): string[] => (slowdown === 1 ? [] : [`${slowdown}× slower`]);

export const idOf = (request: Request | null | undefined): number | null =>
  request ? (request as DiskRequest).id : null;

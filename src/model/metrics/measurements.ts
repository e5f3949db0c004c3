import type { Purpose } from '../io/operation.ts';
import type { Spread } from './histogram.ts';

/** It counts logical requests. */
export interface TrafficResult {
  /** Those that were served. */
  readonly requests: number;
  readonly failed: number;
  /** At the end. They have no part in the response times. */
  readonly unfinished: number;
  readonly bytes: number;
  readonly responseMs: Spread;
}

/** Whether a class's response times are those of a lucky few.  It is false for a stored result that has no `unfinished`. */
export const isMostlyUnserved = ({ requests, failed, unfinished }: TrafficResult): boolean =>
  requests > 0 && failed + unfinished >= requests;

/** It counts disk operations. */
export interface DiskResult {
  readonly channel: number;
  /** The SCSI id. */
  readonly id: number;
  /** The name of its model. */
  readonly drive: string;
  readonly requests: number;
  /** The same by what they were for. It is there only if some disk of the server did work other than its clients'. */
  readonly byPurpose?: Readonly<Record<Purpose, number>>;
  readonly missed: number;
  readonly bytesRead: number;
  readonly bytesWritten: number;
  /** In cylinders, from each access to the next. */
  readonly armTravel: number;
  readonly utilization: number;
  readonly busWaitMs: Spread;
}

/** It counts the logical requests of one group of streams. */
export interface GroupResult {
  readonly name: string;
  /** Those that were served. */
  readonly requests: number;
  readonly missed: number;
  /** Stalls, skipped or failed blocks, and lost segments. */
  readonly glitches: number;
  readonly responseMs: Spread;
  /** From the choice of a movie until its first block is due and there. Null if no plain viewer chose one. */
  readonly startupMs: Spread | null;
  /** The age of its oldest unfinished request. */
  readonly oldestWaitMs: number;
}

export interface StreamResult extends Pick<GroupResult, 'requests' | 'missed' | 'glitches'> {
  /** The name of its actor, and of its group. */
  readonly stream: string;
  readonly group: string;
  /** Of its response times. */
  readonly meanMs: number;
  readonly maxMs: number;
}

/** A request that the scenario named. Its `endedMs` is null while it is unfinished. */
export interface NamedResult {
  readonly name: string;
  readonly id: number;
  readonly cylinder: number;
  readonly issuedMs: number;
  readonly deadlineMs: number | null;
  readonly endedMs: number | null;
  readonly outcome: 'served' | 'late' | 'failed' | 'unfinished';
}

export interface Measurements {
  readonly realtime: TrafficResult & { readonly missed: number };
  readonly bestEffort: TrafficResult;
  /** Disk operations that are unfinished. */
  readonly backlog: number;
  readonly viewers: {
    readonly viewings: number;
    readonly turnedAway: number;
    readonly glitches: number;
    readonly stalledMs: number;
  };
  readonly groups: readonly GroupResult[];
  /** The one with the most misses, or else glitches, or else the longest response. Null if none made a request. */
  readonly worstStream: StreamResult | null;
  /** Jain's index of the mean response times, over those that served or made a request. */
  readonly fairness: { readonly disks: number | null; readonly streams: number | null };
  readonly disks: readonly DiskResult[];
  readonly channels: readonly { readonly utilization: number }[];
  /** In the order they ended, warm-up or not. */
  readonly named: readonly NamedResult[];
}

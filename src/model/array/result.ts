import type { SyncKind } from '../../../machines/array/vocabulary.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import type { ArrayActors } from './actors.ts';
import { usableBytesOf, type ArrayDescription } from './description.ts';
import { ROW_BYTES, type Level } from './geometry.ts';
import type { SyncProgress, Throttle } from './throttle.ts';

/** A short run with the front at one place. */
export interface SyncSample {
  /** The share of a member that lay behind the front. */
  readonly at: number;
  readonly simulatedMs: number;
  readonly bytesPerSecond: number;
  /** Of the real-time requests. */
  readonly requests: number;
  readonly missed: number;
  readonly glitches: number;
  /** Cameras' segments were piling up. */
  readonly isFallingBehind: boolean;
}

/** Of the latest rebuild or scrub. */
export interface SyncResult {
  readonly progress: number;
  /** Of one member, so far. */
  readonly bytesPerSecond: number;
  /** From its start to its end: measured if it has ended, and else estimated. Null if it was stopped or has not moved. */
  readonly estimatedMs: number | null;
  /** The same, for tables and plots. */
  readonly estimatedHours: number | null;
  readonly elapsedMs: number;
  /** What the estimate rests on, at the end of a run. */
  readonly samples?: readonly SyncSample[];
  /** The real-time requests that would miss in the rest of it, at the samples' rates. */
  readonly estimatedMisses?: number;
}

const STATES = ['clean', 'degraded', 'rebuilding', 'failed'] as const;

export interface ArrayResult extends Partial<Readonly<Record<SyncKind, SyncResult>>> {
  readonly level: Level;
  readonly state: (typeof STATES)[number];
  /** The disk in each slot. */
  readonly members: readonly (number | null)[];
  readonly spares: readonly number[];
  readonly usableBytes: number;
  /** The warm-up included. */
  readonly lostRequests: number;
  /** The share of the time for which an update waited for room in the stripe cache. */
  readonly stripeCacheFull: number;
}

export const syncUnderWay = ({ array }: ArrayActors): SyncKind | undefined =>
  array.isIn('health.rebuilding') ? 'rebuild' : array.isIn('health.clean.scrubbing') ? 'scrub' : undefined;

export const estimated = (estimatedMs: number | null): Pick<SyncResult, 'estimatedMs' | 'estimatedHours'> => ({
  estimatedMs,
  estimatedHours: estimatedMs && estimatedMs / 3_600_000,
});

function syncResult({ start, latest }: SyncProgress, rows: number, nowNs: number | undefined): SyncResult {
  const elapsedNs = (nowNs ?? latest.timeNs) - start.timeNs;
  const doneRows = latest.row - start.row;
  const hasEnd = doneRows > 0 && (nowNs !== undefined || latest.row === rows);
  return {
    progress: latest.row / rows,
    bytesPerSecond: elapsedNs === 0 ? 0 : (doneRows * ROW_BYTES * NS_PER_S) / elapsedNs,
    ...estimated(hasEnd ? (elapsedNs * ((rows - start.row) / doneRows)) / NS_PER_MS : null),
    elapsedMs: elapsedNs / NS_PER_MS,
  };
}

export function arrayResult(
  description: ArrayDescription,
  actors: ArrayActors,
  { progress }: Throttle,
  counts: Pick<ArrayResult, 'lostRequests' | 'stripeCacheFull'>,
  nowNs: number,
): ArrayResult {
  const { level, rows } = description.geometry;
  const { members, spares } = actors.array.context;
  const resultOf = (kind: SyncKind): Pick<ArrayResult, SyncKind> | undefined =>
    progress[kind] && { [kind]: syncResult(progress[kind], rows, syncUnderWay(actors) === kind ? nowNs : undefined) };
  return {
    level,
    state: STATES.find((state) => actors.array.isIn(`health.${state}`))!,
    members: members.map((member) => member?.disk ?? null),
    spares,
    usableBytes: usableBytesOf(description),
    ...counts,
    ...resultOf('rebuild'),
    ...resultOf('scrub'),
  };
}

/** A result with every figure that an array may come to have, against which the paths of expectations are checked. */
export function withEverySync<Result extends { readonly array?: ArrayResult }>(result: Result): Result {
  const blank: SyncResult = { progress: 0, bytesPerSecond: 0, ...estimated(0), elapsedMs: 0, estimatedMisses: 0 };
  return result.array ? { ...result, array: { ...result.array, rebuild: blank, scrub: blank } } : result;
}

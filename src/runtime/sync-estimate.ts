import type { SyncKind } from '../../machines/array/vocabulary.ts';
import { sumOf } from '../common/sums.ts';
import { NS_PER_MS, NS_PER_S } from '../common/units.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { ArrayDescription } from '../model/array/description.ts';
import { ROW_BYTES } from '../model/array/geometry.ts';
import { estimated, type ArrayResult, type SyncResult, type SyncSample } from '../model/array/result.ts';
import type { Measurements } from '../model/metrics/measurements.ts';
import type { RunningArray } from './volume.ts';
import { groupsFallingBehind } from './warnings.ts';

/** Gauss and Legendre's five points on the way from 0 to 1, each with its weight. The last lies in the slowest zone. */
const PLACES = [
  [0.046_91, 0.118_463],
  [0.230_765, 0.239_314],
  [0.5, 0.284_446],
  [0.769_235, 0.239_314],
  [0.953_09, 0.118_463],
] as const;

/** A sample ends when it has lasted this long, or has done this much of a member. */
const SAMPLE = { seconds: 20, bytes: 2 ** 31 };

type Observed = Measurements & { readonly simulatedMs: number; readonly array?: ArrayResult };

/** Starts a run, and gives the means to take it to a time and see its result. */
export type StartRun = (resolved: ResolvedScenario) => (untilNs: number) => Observed;

/** The array as it is now, with its front at this row. */
function movedTo({ description, actors }: RunningArray, kind: SyncKind, front: number): ArrayDescription {
  const members = actors.array.context.members.map((member) =>
    member && member.front < front ? { ...member, front } : member,
  );
  return { ...description, members, spares: [], scrubFrom: kind === 'scrub' ? front : null };
}

function sampleAt(
  resolved: ResolvedScenario,
  array: RunningArray,
  kind: SyncKind,
  at: number,
  start: StartRun,
): SyncSample {
  const { geometry, sync } = array.description;
  const settings = {
    ...resolved.settings,
    duration: SAMPLE.seconds * NS_PER_S,
    warmup: 0,
    timeline: [],
    requests: [],
    expect: [],
    script: undefined,
  };
  const sampled = {
    ...resolved,
    settings,
    tracedRequests: 0,
    array: movedTo(array, kind, Math.floor(at * geometry.rows)),
  };
  const runTo = start(sampled);
  for (let second = 1; ; second++) {
    const result = runTo(second * NS_PER_S);
    const { progress, bytesPerSecond } = result.array![kind]!;
    if (second < SAMPLE.seconds && progress < 1 && bytesPerSecond * second < SAMPLE.bytes) continue;
    const { realtime, viewers, simulatedMs } = result;
    return {
      at,
      simulatedMs,
      bytesPerSecond: Math.min(bytesPerSecond, sync.max),
      requests: realtime.requests,
      missed: realtime.missed,
      glitches: viewers.glitches,
      isFallingBehind: groupsFallingBehind(sampled, result).length > 0,
    };
  }
}

/** Completes the result of a rebuild or a scrub that is under way, from short runs across the rest of the members. */
export function estimateSync(
  resolved: ResolvedScenario,
  array: RunningArray,
  kind: SyncKind,
  start: StartRun,
): SyncResult {
  const soFar = array.result()[kind]!;
  const left = 1 - soFar.progress;
  const leftBytes = left * array.description.geometry.rows * ROW_BYTES;
  const samples = PLACES.map(([place]) => sampleAt(resolved, array, kind, soFar.progress + place * left, start));
  const timesMs = samples.map(
    ({ bytesPerSecond }, index) => (PLACES[index]![1] * leftBytes * NS_PER_S) / NS_PER_MS / bytesPerSecond,
  );
  if (!Number.isFinite(sumOf(timesMs))) return { ...soFar, ...estimated(null), samples };
  return {
    ...soFar,
    ...estimated(soFar.elapsedMs + sumOf(timesMs)),
    samples,
    estimatedMisses: Math.round(
      sumOf(samples.map(({ missed, simulatedMs }, index) => (missed * timesMs[index]!) / simulatedMs)),
    ),
  };
}

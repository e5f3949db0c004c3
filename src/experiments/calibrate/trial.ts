import { exactSize } from '../../common/quantities.ts';
import { NS_PER_S } from '../../common/units.ts';
import type { LinkName } from '../../config/links.ts';
import { resolveScenario } from '../../config/resolve.ts';
import { objectSource } from '../../config/source.ts';
import type { FioPoint } from '../../formats/fio/points.ts';
import type { Spread } from '../../model/metrics/histogram.ts';
import { nodeFiles } from '../../node/files.ts';
import { Simulation } from '../../runtime/simulation.ts';

/** The keys of `disks.model`, as a file has them. */
export type ModelKeys = Readonly<Record<string, unknown>>;

/** What the model is measured through: the keys of `channels`, and the drive's queue. */
export interface Attachment {
  readonly channels: { readonly link: LinkName; readonly rate?: 'unlimited' };
  readonly queueDepth: number;
}

/** A point, and the share of the drive that it used. */
export interface Point extends FioPoint {
  readonly share: number;
}

export interface Modelled {
  readonly iops: number;
  readonly latencyMs: Spread;
}

/** About as many events as one request takes. */
const EVENTS_PER_REQUEST = 30;

/** Runs a point's load through the actors for about so many requests, once the queue and the write cache have filled. */
export async function runPoint(
  model: ModelKeys,
  { channels, queueDepth }: Attachment,
  point: Point,
  requests: number,
): Promise<Modelled> {
  const { rw, depth, bytes, writes, share } = point;
  const load = { size: exactSize(bytes), outstanding: depth, writes, region: { to: share } };
  const scenario = {
    duration: '100 d',
    channels,
    disks: { model, queueDepth },
    scheduler: { policy: 'mq-deadline' },
    background: [{ [rw.startsWith('rand') ? 'random' : 'sequential']: true, ...load }],
  };
  const simulation = new Simulation(await resolveScenario(objectSource(nodeFiles, scenario, 'the fitted drive')), {});
  const cached = writes > 0 ? Number(model['cachedWrites'] ?? 0) : 0;
  simulation.run(EVENTS_PER_REQUEST * (100 + 2 * (depth + cached)));
  const [fromNs, before] = [simulation.nowNs, simulation.result().bestEffort.requests];
  simulation.run(EVENTS_PER_REQUEST * Math.max(requests, 5 * depth));
  const { requests: after, responseMs } = simulation.result().bestEffort;
  return { iops: ((after - before) * NS_PER_S) / (simulation.nowNs - fromNs), latencyMs: responseMs };
}

/** The logarithm of modelled over measured requests a second, from a run that is `length` times the usual. */
export type ErrorOf = (model: ModelKeys, point: Point, length?: number) => Promise<number>;

/** Closer than this is within the noise of a short run. */
const CLOSE = 0.004;
const MAX_STEPS = 6;

/**
 * The value between two limits at which an error that rises or falls with it is nearest to 0, and that error. It goes by
 * secants from two first guesses.
 */
export async function solve(
  errorAt: (value: number) => Promise<number>,
  guesses: readonly [number, number],
  [least, most]: readonly [number, number],
): Promise<{ value: number; error: number }> {
  const tried: { value: number; error: number }[] = [];
  const isNearer = (a: { error: number }, b: { error: number }): number => Math.abs(a.error) - Math.abs(b.error);
  for (let step = 0; step < MAX_STEPS; step++) {
    const [a, b] = tried.toSorted(isNearer);
    const next = guesses[step] ?? a!.value - (a!.error * (a!.value - b!.value)) / (a!.error - b!.error);
    const value = Math.min(most, Math.max(least, next));
    if (Math.abs(a?.error ?? 1) < CLOSE || Number.isNaN(value)) break;
    if (tried.some((each) => each.value === value)) {
      if (step > 1) break;
      tried.push({ value: (least + most) / 2, error: await errorAt((least + most) / 2) });
    } else tried.push({ value, error: await errorAt(value) });
  }
  return tried.sort(isNearer)[0]!;
}

/** The sum of the squared errors. */
export async function misfitOf(errorOf: ErrorOf, model: ModelKeys, points: readonly Point[]): Promise<number> {
  let sum = 0;
  for (const point of points) sum += (await errorOf(model, point)) ** 2;
  return sum;
}

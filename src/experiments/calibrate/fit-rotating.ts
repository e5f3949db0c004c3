import { InputError } from '../../common/errors.ts';
import { exactSize } from '../../common/quantities.ts';
import { fixed } from '../../common/table.ts';
import { NS_PER_MS, NS_PER_S } from '../../common/units.ts';
import { USUAL_QUEUE } from '../../model/drives/queue-rules.ts';
import { USUAL_CACHE_BYTES, USUAL_CACHED_WRITES } from '../../model/drives/sheet-cache.ts';
import { depthSeries, fastestOf, Figures, pointText, rateKey, throughputOf, timeKey } from './figures.ts';
import { misfitOf, solve, type ErrorOf, type Point } from './trial.ts';

/** The shortest and the longest seek over the average, about as on the catalogue's present-day drives. */
const SEEK_SHAPE = { trackToTrack: 0.05, full: 2.1 };
const SEEK_LIMITS_NS = [0.5 * NS_PER_MS, 200 * NS_PER_MS] as const;
const COMMITMENTS = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32];
/** How much a commitment that the latencies speak against by a factor of e counts: as much as a point that is 3% off. */
const LATENCY_WEIGHT = 0.03;
const MAX_CACHED_WRITES = 256;

const seeksFor = (averageNs: number): Record<string, string> => ({
  trackToTrackSeek: timeKey(SEEK_SHAPE.trackToTrack * averageNs),
  averageSeek: timeKey(averageNs),
  fullSeek: timeKey(SEEK_SHAPE.full * averageNs),
});

/** A curve through 110 MB/s at 1 TB and 285 MB/s at 24 TB, at 7,200 rpm. */
const usualRate = (capacity: number, rpm: number): number => 110e6 * (capacity / 1e12) ** 0.3 * (rpm / 7200);
/** How many times that curve a rate may be before it is doubted. A drive with few, dense platters has about twice. */
const PLAUSIBLE_RATE = { least: 1 / 3, most: 2.5 };

function rateWarning(sequential: Point, usual: number): string | undefined {
  const rate = throughputOf(sequential);
  if (rate >= PLAUSIBLE_RATE.least * usual && rate <= PLAUSIBLE_RATE.most * usual) return undefined;
  const causes =
    rate > usual
      ? 'The data may have come from a cache or from unwritten blocks'
      : 'The link or other work may have held it back';
  return `${sequential.place} gives ${rateKey(rate)}, and about ${fixed(usual / 1e6, 0)} MB/s is usual for this rpm and capacity. ${causes}, or the rpm or the capacity is wrong. Check outerRate, because streams depend on it.`;
}

class RotatingFit {
  readonly figures = new Figures();
  private readonly errorOf: ErrorOf;
  private readonly turnNs: number;

  constructor(errorOf: ErrorOf, rpm: number) {
    this.errorOf = errorOf;
    this.turnNs = (60 * NS_PER_S) / rpm;
  }

  /** With one request in flight the drive has no choice, so the time that is not the platter's is the seek. */
  async fitSeeks(shallowest: Point): Promise<void> {
    const { figures, errorOf, turnNs } = this;
    const serviceNs = NS_PER_S / shallowest.iops;
    if (shallowest.depth === 1 && serviceNs < turnNs / 2)
      throw new InputError(
        `${shallowest.place}: a random read took ${fixed(serviceNs / NS_PER_MS, 2)} ms, and half a turn alone takes ${fixed(turnNs / 2 / NS_PER_MS, 2)} ms. ` +
          'Either the data came from a cache, or the rpm is wrong, or this is flash, which takes --flash.',
      );
    const guessNs = Math.max(NS_PER_MS, serviceNs - turnNs / 2);
    // An error here would carry over to every point.
    const errorAt = (averageNs: number): Promise<number> => errorOf(figures.model(seeksFor(averageNs)), shallowest, 6);
    const seeks = seeksFor((await solve(errorAt, [guessNs, 1.2 * guessNs], SEEK_LIMITS_NS)).value);
    figures.set('trackToTrackSeek', seeks['trackToTrackSeek']!, 'assumed', 'a twentieth of the average');
    figures.set(
      'averageSeek',
      seeks['averageSeek']!,
      'fitted',
      `to ${pointText(shallowest)}; it includes the drive's overhead`,
    );
    figures.set('fullSeek', seeks['fullSeek']!, 'assumed', `${SEEK_SHAPE.full} times the average`);
  }

  /** For each commitment, the margin is fitted to the deepest point. The others, and the least latency, then choose among them. */
  async fitQueue([shallowest, ...deeper]: readonly Point[]): Promise<void> {
    const { figures, errorOf, turnNs } = this;
    const deepest = deeper.at(-1)!;
    // A request waits at least for the commands that the drive has committed to.
    const hinted = Math.max(1, ((deepest.latencyMs.min ?? 0) * shallowest!.iops) / 1000);
    let best = { committed: 1, marginNs: turnNs / 8, misfit: Infinity };
    let worse = 0;
    for (const committed of COMMITMENTS.filter((count) => count <= deepest.depth)) {
      const modelWith = (marginNs: number): ReturnType<Figures['model']> =>
        figures.model({ 'queue.committed': committed, 'queue.seekMargin': timeKey(marginNs) });
      const guesses = [
        best.marginNs,
        best.marginNs > turnNs / 4 ? 0.6 * best.marginNs : best.marginNs + turnNs / 8,
      ] as const;
      const { value, error } = await solve((marginNs) => errorOf(modelWith(marginNs), deepest), guesses, [
        0,
        0.7 * turnNs,
      ]);
      const misfit =
        error ** 2 +
        (LATENCY_WEIGHT * Math.log(committed / hinted)) ** 2 +
        (await misfitOf(errorOf, modelWith(value), deeper.slice(0, -1)));
      if (misfit < best.misfit) [best, worse] = [{ committed, marginNs: value, misfit }, 0];
      else if (++worse === 2 && best.misfit < 0.01) break;
    }
    figures.set(
      'queue.committed',
      best.committed,
      'fitted',
      'to the gain from depth to depth, and to the least latency',
    );
    figures.set('queue.seekMargin', timeKey(best.marginNs), 'fitted', `to ${pointText(deepest)}`);
  }

  async fitWrites(write: Point, read: Point): Promise<void> {
    const { figures, errorOf, turnNs } = this;
    // No write reaches the platter much sooner than a read would, and few do within a tenth of a turn.
    const isCached =
      (write.latencyMs.min ?? Infinity) * NS_PER_MS < turnNs / 20 ||
      (write.depth <= read.depth && write.iops > 1.2 * read.iops);
    figures.set(
      'writeCache',
      isCached,
      'fitted',
      `${pointText(write)} is ${isCached ? 'too quick for the platter' : 'no quicker than the platter'}`,
    );
    if (isCached) {
      const countAt = (power: number): number => Math.round(2 ** power);
      const errorAt = (power: number): Promise<number> =>
        errorOf(figures.model({ cachedWrites: countAt(power) }), write);
      const { value } = await solve(errorAt, [5, 6], [0, Math.log2(MAX_CACHED_WRITES)]);
      return figures.set('cachedWrites', countAt(value), 'fitted', `to ${pointText(write)}`);
    }
    const errorAt = (settleNs: number): Promise<number> =>
      errorOf(figures.model({ writeSettle: timeKey(settleNs) }), write);
    const { value } = await solve(errorAt, [0, turnNs / 10], [0, 0.49 * turnNs]);
    figures.set('writeSettle', timeKey(value), 'fitted', `to ${pointText(write)}`);
  }
}

/** `reads` are the random reads to fit to, the shallowest first. */
export async function fitRotating(
  points: readonly Point[],
  reads: readonly Point[],
  { rpm, capacity }: { readonly rpm: number; readonly capacity: number },
  errorOf: ErrorOf,
  warn: (text: string) => void,
): Promise<Figures> {
  const fit = new RotatingFit(errorOf, rpm);
  const { figures } = fit;
  figures.set('kind', 'datasheet', 'given', '');
  figures.set('capacity', exactSize(capacity), 'given', '');
  figures.set('rpm', rpm, 'given', '');
  const sequential = fastestOf(points.filter(({ rw, bytes }) => (rw === 'read' || rw === 'write') && bytes >= 2 ** 16));
  const outerRate = sequential ? throughputOf(sequential) : usualRate(capacity, rpm);
  const doubt = sequential && rateWarning(sequential, usualRate(capacity, rpm));
  if (doubt) warn(doubt);
  if (sequential) figures.set('outerRate', rateKey(outerRate), 'fitted', `to sequential ${pointText(sequential)}`);
  else
    figures.set(
      'outerRate',
      rateKey(outerRate),
      'assumed',
      'usual for this capacity, as no large sequential run was given. Streams depend on it',
    );
  figures.set('innerRate', rateKey(outerRate / 2), 'assumed', 'half the outer rate');
  figures.set('cacheSize', exactSize(USUAL_CACHE_BYTES), 'assumed', "take the real size from the drive's data sheet");
  figures.set('writeCache', true, 'assumed', 'no random writes were measured');
  await fit.fitSeeks(reads[0]!);
  if (reads.length > 1) await fit.fitQueue(reads);
  else {
    figures.set('queue.committed', USUAL_QUEUE.committed, 'assumed', 'only one depth was measured');
    figures.set('queue.seekMargin', timeKey(USUAL_QUEUE.seekMargin), 'assumed', 'only one depth was measured');
  }
  figures.set('queue.maxAge', timeKey(USUAL_QUEUE.maxAge), 'assumed', "compare the model's longest latency with fio's");
  const [write] = depthSeries(points, 'randwrite');
  if (write) await fit.fitWrites(write, reads[0]!);
  else figures.set('cachedWrites', USUAL_CACHED_WRITES, 'assumed', 'no random writes were measured');
  return figures;
}

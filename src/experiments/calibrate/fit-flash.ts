import { exactSize } from '../../common/quantities.ts';
import { NS_PER_S } from '../../common/units.ts';
import {
  depthSeries,
  fastestOf,
  Figures,
  pointText,
  rateKey,
  rounded,
  sizedPointText,
  throughputOf,
  timeKey,
} from './figures.ts';
import { misfitOf, solve, type ErrorOf, type Point } from './trial.ts';

const UNITS = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 96, 128, 256, 512, 1024];
/** A limit that the runs did not reach is put this far above the most that they measured, and no further. */
const UNSEEN = 1.25;
const LARGE_BYTES = 2 ** 16;
/** Usual for flash on SATA. */
const USUAL_RATE = 500e6;

type Kind = 'read' | 'write';

/** The latency comes from the shallowest point and the limit from the deepest. The units decide how soon the curve bends between them. */
async function fitDepths(figures: Figures, kind: Kind, series: readonly Point[], errorOf: ErrorOf): Promise<void> {
  const [shallowest, deepest] = [series[0]!, series.at(-1)!];
  const [latencyKey, iopsKey, unitsKey] = [`${kind}Latency`, `${kind}Iops`, `${kind}Units`];
  const most = Math.max(...series.map(({ iops }) => iops));
  const periodNs = (shallowest.depth * NS_PER_S) / shallowest.iops;
  figures.set(latencyKey, timeKey(periodNs), 'assumed', '');
  figures.set(
    iopsKey,
    rounded(UNSEEN * most),
    'assumed',
    'only one depth was measured, so a deeper queue gains next to nothing',
  );
  const errorAt = (timeNs: number): Promise<number> =>
    errorOf(figures.model({ [latencyKey]: timeKey(timeNs) }), shallowest);
  const latency = await solve(errorAt, [0.9 * periodNs, 0.7 * periodNs], [Math.min(100, periodNs / 2), periodNs]);
  figures.set(latencyKey, timeKey(latency.value), 'fitted', `to ${pointText(shallowest)}, less the time on the link`);
  if (series.length === 1) return;

  const between = series.slice(1, -1);
  const tried = new Map<number, { iops: number; misfit: number }>();
  const misfitAt = async (index: number): Promise<number> => {
    const units = UNITS[index]!;
    if (tried.has(units)) return tried.get(units)!.misfit;
    const modelWith = (iops: number): ReturnType<Figures['model']> =>
      figures.model({ [iopsKey]: rounded(iops), [unitsKey]: units });
    const { value, error } = await solve(
      (iops) => errorOf(modelWith(iops), deepest),
      [deepest.iops, UNSEEN * most],
      [most / 2, UNSEEN * most],
    );
    // Of two counts that fit alike, the one nearer to a usual drive's is taken.
    const misfit =
      error ** 2 + (await misfitOf(errorOf, modelWith(value), between)) + (0.003 * Math.log(units / 32)) ** 2;
    return tried.set(units, { iops: value, misfit }).get(units)!.misfit;
  };
  let [low, high] = [0, UNITS.length - 1];
  while (high - low > 1) {
    const third = Math.floor((high - low) / 3);
    if ((await misfitAt(low + third)) < (await misfitAt(high - third))) high -= Math.max(1, third);
    else low += Math.max(1, third);
  }
  const [units, { iops }] = [...tried].sort(([, a], [, b]) => a.misfit - b.misfit)[0]!;
  if (iops < UNSEEN * most) figures.set(iopsKey, rounded(iops), 'fitted', `to ${pointText(deepest)}`);
  else
    figures.set(
      iopsKey,
      rounded(iops),
      'assumed',
      `a quarter above ${pointText(deepest)}, which did not reach the limit`,
    );
  figures.set(
    unitsKey,
    units,
    between.length > 0 ? 'fitted' : 'assumed',
    between.length > 0 ? 'to the depths in between' : 'no depth in between was measured',
  );
}

/** `reads` are the random reads to fit to, the shallowest first. */
export async function fitFlash(
  points: readonly Point[],
  reads: readonly Point[],
  capacity: number | undefined,
  errorOf: ErrorOf,
): Promise<Figures> {
  const figures = new Figures();
  figures.set('kind', 'flash', 'given', '');
  figures.set(
    'capacity',
    exactSize(capacity ?? 1e12),
    capacity ? 'given' : 'assumed',
    capacity ? '' : 'give the real one, because space and plans depend on it',
  );
  const writes = depthSeries(points, 'randwrite');
  const large = (kind: Kind): Point | undefined =>
    fastestOf(points.filter(({ rw, bytes }) => rw.endsWith(kind) && bytes >= LARGE_BYTES));
  const kinds = (['read', 'write'] as const).filter((kind) => kind === 'read' || writes.length > 0 || large(kind));
  const leastRate = Math.max(USUAL_RATE, UNSEEN * throughputOf(fastestOf(points)!));
  // The read rate will be fitted at no less than what the large reads gave, and writes are not taken to be faster.
  const largeRead = large('read');
  const rates = { read: leastRate, write: largeRead && !large('write') ? throughputOf(largeRead) : leastRate };
  for (const kind of kinds)
    figures.set(
      `${kind}Rate`,
      rateKey(rates[kind]),
      'assumed',
      `no large ${kind}s were measured. Streams depend on it`,
    );
  figures.set(
    'writeCache',
    true,
    'assumed',
    writes.length > 0 ? 'as on nearly all flash' : 'no random writes were measured, so they take as long as reads',
  );
  await fitDepths(figures, 'read', reads, errorOf);
  if (writes.length > 0) await fitDepths(figures, 'write', writes, errorOf);
  for (const kind of kinds) {
    const point = large(kind);
    if (point === undefined) continue;
    const [key, rate] = [`${kind}Rate`, throughputOf(point)];
    const { value } = await solve(
      (each) => errorOf(figures.model({ [key]: rateKey(each) }), point),
      [rate, 1.2 * rate],
      [rate, 4 * rate],
    );
    figures.set(key, rateKey(value), 'fitted', `to ${sizedPointText(point)}`);
  }
  return figures;
}

import type { z } from 'zod';
import { InputError } from '../../common/errors.ts';
import { filePath, firstProblem, flag, list, number, section } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { integer, percent } from '../../common/table.ts';
import { size } from '../../common/units.ts';
import { link, type LinkName } from '../../config/links.ts';
import { PATTERNS, type Latencies, type Pattern } from '../../formats/fio/jobs.ts';
import { readFioPoints, type FioPoint } from '../../formats/fio/points.ts';
import type { Spread } from '../../model/metrics/histogram.ts';
import { nodeFiles } from '../../node/files.ts';
import { depthSeries, pointText, sizedPointText, type Figure } from './figures.ts';
import { fitFlash } from './fit-flash.ts';
import { fitRotating } from './fit-rotating.ts';
import { attachmentOf, carries, requireOneDevice, withoutOffsets, withShares } from './measurements.ts';
import { runPoint, type Attachment, type ErrorOf, type ModelKeys } from './trial.ts';

const MAX_POINTS = 500;
/** Requests in one run of the fit, in one of the final runs, and in all of those together. */
const REQUESTS = { fitting: 2500, final: 10_000, allFinal: 150_000 };
/** By how much the model may miss a point that it was given, and one that it was not. */
const TOLERANCE = { fitted: 0.08, predicted: 0.15 };
/** No flash takes this long over one small read. */
const SLOWEST_FLASH_IOPS = 400;

const schema = section({
  rpm: number(100, 100_000).optional(),
  capacity: size('1000 TB', '100 MB').optional(),
  flash: flag.default(false),
  link: link.optional(),
  /** Files whose points are compared with the model, and not fitted to. */
  predict: list(filePath, MAX_POINTS).default([]),
  /** The device has different names in the files, and is one drive. */
  sameDevice: flag.default(false),
});

export type CalibrateOptions = z.input<typeof schema>;

export interface CalibratedPoint {
  readonly rw: Pattern;
  readonly depth: number;
  readonly bytes: number;
  /** It is from a file of `predict`. */
  readonly predicted: boolean;
  readonly measuredIops: number;
  readonly modelIops: number;
  readonly measuredMs: Latencies;
  readonly modelMs: Spread;
}

export interface Calibration extends Attachment {
  readonly version: 1;
  /** A value for `disks.model`. */
  readonly model: ModelKeys;
  /** Each of its keys, with where it came from. */
  readonly figures: readonly Figure[];
  readonly points: readonly CalibratedPoint[];
  readonly warnings: readonly string[];
}

export const errorIn = ({ modelIops, measuredIops }: CalibratedPoint): number => modelIops / measuredIops - 1;

function linkWarning(tooFast: readonly CalibratedPoint[], name: LinkName | undefined): string[] {
  const worst = tooFast.toSorted((a, b) => errorIn(a) - errorIn(b))[0];
  if (worst === undefined) return [];
  return [
    `Spindle's ${name} link cannot carry ${tooFast.length} of the points. For ${sizedPointText(worst)} fio measured ${integer(worst.measuredIops)} requests a second, and the model gives ${integer(worst.modelIops)}. ` +
      'The link is the limit there, and not the drive. Name no link to fit the drive on one that is fast enough.',
  ];
}

/** `explained` are the points that have a warning of their own. */
function missWarning(points: readonly CalibratedPoint[], explained: readonly CalibratedPoint[]): string[] {
  const missed = points.filter(
    (point) =>
      !explained.includes(point) && Math.abs(errorIn(point)) > TOLERANCE[point.predicted ? 'predicted' : 'fitted'],
  );
  const [worst] = missed.toSorted((a, b) => Math.abs(errorIn(b)) - Math.abs(errorIn(a)));
  if (worst === undefined) return [];
  return [
    `the fit misses ${missed.length} of its ${points.length} points. For ${sizedPointText(worst)} the model is ${percent(Math.abs(errorIn(worst)))} too ${errorIn(worst) > 0 ? 'fast' : 'slow'}. ` +
      'The drive does something that the model leaves out, or the runs are not all of one idle drive. Do not rely on the model for such loads.',
  ];
}

/** Fits a drive to files of fio's JSON. `nameOf` says what the caller calls an option. */
export async function calibrate(
  files: string | readonly string[],
  options: CalibrateOptions,
  nameOf = (key: string): string => key,
): Promise<Calibration> {
  const { data, error } = schema.safeParse(options);
  if (error)
    throw firstProblem(
      error,
      ([key = 'options'], problem) => new InputError(`${printable(nameOf(String(key)))}: ${problem}`),
    );
  const { rpm, capacity, flash, predict } = data;
  if (flash ? rpm !== undefined : rpm === undefined || capacity === undefined)
    throw new InputError(
      `say what the drive is, which fio does not report: either ${nameOf('rpm')} and ${nameOf('capacity')}, or ${nameOf('flash')}.`,
    );
  const warnings = new Set<string>();
  const warn = (text: string): void => void warnings.add(text);
  const measured: FioPoint[] = [];
  const readAll = async (paths: readonly string[]): Promise<number> => {
    for (const path of paths) {
      const inFile = await readFioPoints(nodeFiles, path, warn);
      for (const point of flash ? inFile : withoutOffsets(inFile, warn)) measured.push(point);
      if (measured.length > MAX_POINTS)
        throw new InputError(`${printable(path)}: a calibration takes at most ${MAX_POINTS} jobs. Give fewer.`);
    }
    return measured.length;
  };
  const given = await readAll([files].flat());
  await readAll(predict);
  requireOneDevice(measured, data.sameDevice);
  const all = withShares(measured, flash ? undefined : capacity, warn);
  const fitted = all.slice(0, given);
  const reads = [depthSeries(fitted, 'randread'), depthSeries(fitted, 'randrw')].find(({ length }) => length > 0);
  if (reads === undefined)
    throw new InputError(
      `${printable([files].flat()[0] ?? 'files')}: no job makes random reads, which the fit begins with. "spindle calibrate --job" prints one that does.`,
    );
  if (reads[0]!.depth > 1)
    warn(
      `no random reads were measured at depth 1, so the time of a single request is inferred from ${pointText(reads[0]!)}.`,
    );
  if (
    flash &&
    reads[0]!.iops / reads[0]!.depth < SLOWEST_FLASH_IOPS &&
    reads[0]!.depth === 1 &&
    reads[0]!.bytes <= 2 ** 16
  )
    warn(
      `these reads are as slow as a rotating drive's. If it is one, give ${nameOf('rpm')} and ${nameOf('capacity')}, or the model will have no seeks.`,
    );

  const attachment = attachmentOf(all, data.link, warn);
  const errorOf: ErrorOf = async (model, point, length = 1) =>
    Math.log((await runPoint(model, attachment, point, length * REQUESTS.fitting)).iops / point.iops);
  const figures = await (flash
    ? fitFlash(fitted, reads, capacity, errorOf)
    : fitRotating(fitted, reads, { rpm: rpm!, capacity: capacity! }, errorOf, warn));
  const model = figures.model();
  const points: CalibratedPoint[] = [];
  for (const [index, point] of all.entries()) {
    const { rw, depth, bytes, iops: measuredIops, latencyMs: measuredMs } = point;
    const { iops, latencyMs } = await runPoint(
      model,
      attachment,
      point,
      Math.min(REQUESTS.final, REQUESTS.allFinal / all.length),
    );
    points.push({
      rw,
      depth,
      bytes,
      predicted: index >= given,
      measuredIops,
      modelIops: iops,
      measuredMs,
      modelMs: latencyMs,
    });
  }
  points.sort((a, b) => PATTERNS.indexOf(a.rw) - PATTERNS.indexOf(b.rw) || a.bytes - b.bytes || a.depth - b.depth);
  const tooFast = points.filter(
    ({ measuredIops: iops, bytes }) => data.link !== undefined && !carries(data.link, { iops, bytes }),
  );
  return {
    version: 1,
    model,
    ...attachment,
    figures: figures.all,
    points,
    warnings: [...warnings, ...linkWarning(tooFast, data.link), ...missWarning(points, tooFast)],
  };
}

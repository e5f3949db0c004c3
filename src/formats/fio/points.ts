import type { InputError } from '../../common/errors.ts';
import { printable, quoted } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { fixed } from '../../common/table.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readFioDocuments, type FioDocument } from './documents.ts';
import { combined, jobOf, type FioJob, type Latencies, type Pattern } from './jobs.ts';

/** What a drive did under one closed loop of requests. */
export interface FioPoint {
  /** The file and the job, for a message. */
  readonly place: string;
  readonly rw: Pattern;
  /** The requests in flight, over all the job's processes. */
  readonly depth: number;
  readonly bytes: number;
  /** The share of the requests that are writes. */
  readonly writes: number;
  readonly iops: number;
  readonly latencyMs: Latencies;
  readonly device: string | undefined;
  /** How much of the drive it used, if the job gave a limit: bytes, or a share. */
  readonly span: { readonly bytes: number } | { readonly share: number } | undefined;
  /** The option by which it did not start at the first sector, if there is one. */
  readonly offsetBy: string | undefined;
}

const MAX_DEPTH = 10_000;
const MAX_REQUEST_BYTES = 2 ** 28;

/** They make one request at a time, whatever `iodepth` says. */
const SYNCHRONOUS = /^(p?v?sync2?|mmap|splice)$/;
const LIMITING = ['rate', 'rate_iops', 'thinktime', 'latency_target', 'read_iolog', 'fsync', 'fdatasync'];

/** fio's `k` is 1024 and its `ki` is 1000, unless `kb_base` is 1000. */
function bytesIn(text = '', base = '1024'): number | undefined {
  const [, count, prefix, binary] = /^(\d+(?:\.\d+)?)\s*([kmgtp]?)(i?)b?$/i.exec(text) ?? [];
  const unit = (base === '1000') === (binary === '') ? 1000 : 1024;
  return count === undefined
    ? undefined
    : Number(count) * unit ** (prefix ? 'kmgtp'.indexOf(prefix.toLowerCase()) + 1 : 0);
}

function spanOf(options: FioJob['options']): FioPoint['span'] {
  const text = options?.get('size') ?? options?.get('filesize');
  const percent = /^(\d+)%$/.exec(text ?? '')?.[1];
  if (percent !== undefined) return { share: Number(percent) / 100 };
  const bytes = bytesIn(text, options?.get('kb_base'));
  return bytes ? { bytes } : undefined;
}

function offsetOf({ options }: FioJob, processes: number): string | undefined {
  const keys = processes > 1 ? ['offset', 'offset_increment'] : ['offset'];
  return keys.find((key) => /[1-9]|^0x0*[a-f]/i.test(options?.get(key) ?? ''));
}

function bytesOf({ options, bytesPerSecond, iops }: FioJob): number {
  const isVaried = options === undefined || options.has('bsrange') || options.has('bssplit');
  const stated = isVaried ? undefined : bytesIn(options.get('bs') ?? '4096', options.get('kb_base'));
  return Math.round(stated ?? 512 * Math.max(1, Math.round(bytesPerSecond / iops / 512)));
}

function depthOf({ options, reportedDepth = 1, iops, latencyMs }: FioJob): number {
  if (options === undefined)
    return latencyMs.mean ? Math.max(1, Math.round((iops * latencyMs.mean) / 1000)) : reportedDepth;
  return SYNCHRONOUS.test(options.get('ioengine') ?? 'psync') ? 1 : Number(options.get('iodepth') ?? 1);
}

const writesOf = ({ writes, options }: FioJob, rw: string): number => {
  if (writes !== undefined || !rw.endsWith('rw')) return writes ?? Number(rw.endsWith('write'));
  return Number(options?.get('rwmixwrite') ?? 100 - Number(options?.get('rwmixread') ?? 50)) / 100;
};

/** The jobs of a report, in sets that ran at the same time. A `stonewall` begins a new group, but so does `new_group`. */
function concurrentSets(jobs: readonly FioJob[]): FioJob[][] {
  const sets: FioJob[][] = [];
  for (const job of jobs) {
    const last = sets.at(-1);
    const isBeside =
      job.group === last?.at(-1)!.group || (job.options?.has('new_group') && !job.options.has('stonewall'));
    if (last && isBeside) last.push(job);
    else sets.push([job]);
  }
  return sets;
}

function deviceOf({ devices }: FioDocument, { options }: FioJob): string | undefined {
  const named = /^(?:\/dev\/|\\\\\.\\)(.+)/.exec(options?.get('filename') ?? '')?.[1];
  return devices.length === 1 ? devices[0] : (named ?? devices[0]);
}

function pointOf(path: string, document: FioDocument, jobs: readonly FioJob[], warn: (text: string) => void): FioPoint {
  const job = jobs[0]!;
  const { options } = job;
  const place = `${printable(path)}, job ${quoted(job.name)}`;
  const refuse = (problem: string): InputError =>
    fileError(path, `the job ${quoted(job.name)} ${problem}`, document.line);
  const failed = jobs.find(({ error }) => error !== 0);
  if (failed) throw refuse(`ended with error ${failed.error}, so its figures are not the drive's. Run it again.`);
  const kindOf = (each: FioJob): string =>
    JSON.stringify([each.options?.get('rw'), each.options?.get('filename'), each.options && bytesOf(each)]);
  const other = jobs.find((each) => kindOf(each) !== kindOf(job));
  if (other)
    throw refuse(`ran at the same time as ${quoted(other.name)}, which differs from it. Put stonewall between them.`);
  if (options === undefined)
    warn(
      `${place}: this fio does not report a job's options. The run is taken to be direct, and random unless the job's name has "seq" in it.`,
    );
  else if (['0', undefined].includes(options.get('direct')) || options.get('ioengine') === 'mmap')
    throw refuse("was buffered, so it measured the host's page cache and not the drive. Run it again with direct=1.");
  const limit = LIMITING.find((key) => (options?.get(key) ?? '0') !== '0');
  if (limit)
    throw refuse(`has the option ${limit}, so it did not run as fast as the drive allows. Run it again without.`);
  if (/(?<!\\|^[A-Za-z]):/.test(options?.get('filename') ?? ''))
    throw refuse('used several files or devices at once. Measure one drive at a time.');

  const written = options
    ? (options.get('rw') ?? 'read').replace('readwrite', 'rw')
    : /seq/i.test(job.name)
      ? 'rw'
      : 'randrw';
  const iops = sumOf(jobs.map((each) => each.iops));
  const writes = sumOf(jobs.map((each) => each.iops * writesOf(each, written))) / iops;
  const rw =
    `${written.startsWith('rand') ? 'rand' : ''}${writes === 0 ? 'read' : writes === 1 ? 'write' : 'rw'}` as Pattern;
  // With group_reporting one entry stands for all of a job's processes.
  const processes = jobs.length === 1 ? Number(options?.get('numjobs') ?? 1) : 1;
  const depth = processes * sumOf(jobs.map(depthOf));
  const bytes = bytesOf(job);
  if (!(
    Number.isInteger(depth) &&
    depth >= 1 &&
    depth <= MAX_DEPTH &&
    bytes >= 1 &&
    bytes <= MAX_REQUEST_BYTES &&
    writes >= 0 &&
    writes <= 1
  ))
    throw refuse(
      `must have 1 to ${MAX_DEPTH} requests in flight, each of at most 256 MiB, and a mix that is a percentage.`,
    );
  const latencyMs = combined(jobs, true);
  const inFlight = (iops * (latencyMs.mean ?? NaN)) / 1000;
  if (inFlight < 0.7 * depth || inFlight > 1.3 * depth)
    warn(
      `${place} kept ${fixed(inFlight)} requests in flight on average, and its options ask for ${depth}. ` +
        (inFlight < depth
          ? 'The host may have been the limit, and not the drive.'
          : 'It may stand for several jobs that ran together.'),
    );
  const odd = ['bsrange', 'bssplit', 'random_distribution', 'percentage_random'].find((key) => options?.has(key));
  if (odd ?? /[:,]/.test(`${written}${options?.get('bs')}`))
    warn(`${place}: the model leaves out its ${odd ?? 'modifier of rw or bs'}, and makes even requests of one size.`);
  return {
    place,
    rw,
    depth,
    bytes,
    writes,
    iops,
    latencyMs,
    device: deviceOf(document, job),
    span: spanOf(options),
    offsetBy: jobs.map((each) => offsetOf(each, processes * jobs.length)).find(Boolean),
  };
}

/** The points in one file of fio's JSON. What would make a point meaningless is refused, and what may is a warning. */
export async function readFioPoints(
  files: FileReader,
  path: string,
  warn: (text: string) => void,
): Promise<FioPoint[]> {
  const points: FioPoint[] = [];
  for (const document of await readFioDocuments(files, path)) {
    const array = document.devices.length > 2 && /^(md|dm-)/.test(document.devices[0]!) ? document.devices : undefined;
    if (array)
      warn(
        `${printable(array[0]!)} is an array or a volume over ${array.length - 1} devices, and no model of one drive describes it.`,
      );
    for (const jobs of concurrentSets(document.jobs.map((job) => jobOf(document, job)))) {
      const working = jobs.filter(({ iops, error }) => iops > 0 || error !== 0);
      const isLeftOut = working.length === 0 || jobs.some(({ hasTrims }) => hasTrims);
      if (isLeftOut)
        warn(
          `${printable(path)}: the job ${quoted(jobs[0]!.name)} trims, or neither reads nor writes, and is left out.`,
        );
      else points.push(pointOf(path, document, working, warn));
    }
  }
  if (points.length === 0)
    throw fileError(path, 'no job in it has read or written anything. Check what fio printed as it ran.');
  return points;
}

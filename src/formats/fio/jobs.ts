import { NS_PER_MS } from '../../common/units.ts';
import { sectionOf, type FioDocument, type Section } from './documents.ts';

export const PATTERNS = ['randread', 'randwrite', 'randrw', 'read', 'write', 'rw'] as const;
export type Pattern = (typeof PATTERNS)[number];

/** In milliseconds. fio may have been told not to measure any of them. */
export interface Latencies {
  readonly min?: number | undefined;
  readonly mean?: number | undefined;
  readonly p50?: number | undefined;
  readonly p99?: number | undefined;
  readonly max?: number | undefined;
}

/** One entry of a report's `jobs`. */
export interface FioJob {
  readonly name: string;
  readonly group: unknown;
  readonly error: number;
  /** With the global ones, and each under its usual name. Undefined before fio 2.3, which did not report them. */
  readonly options: ReadonlyMap<string, string> | undefined;
  readonly reportedDepth: number | undefined;
  readonly iops: number;
  readonly bytesPerSecond: number;
  /** The share of the requests that were writes, unless fio has summed both kinds. */
  readonly writes: number | undefined;
  readonly hasTrims: boolean;
  readonly latencyMs: Latencies;
}

const ALIASES: Readonly<Record<string, string>> = {
  readwrite: 'rw',
  blocksize: 'bs',
  blocksize_range: 'bsrange',
  wait_for_previous: 'stonewall',
  fileoffset: 'offset',
};

/** Their values are words, and not names of files. */
const WORDS = ['rw', 'ioengine'];

const numberIn = (value: unknown): number | undefined =>
  typeof value === 'number' && Number.isFinite(value) && value > 0 ? value : undefined;

function optionsOf({ globalOptions }: FioDocument, job: Section): Map<string, string> | undefined {
  if (job['job options'] === undefined) return undefined;
  const written = [...Object.entries(globalOptions), ...Object.entries(sectionOf(job['job options']))];
  return new Map(
    written.map(([key, value]): [string, string] => {
      // A switch with no value is on.
      const text = typeof value === 'string' || typeof value === 'number' ? String(value).trim() || '1' : '1';
      if (key === 'buffered') return ['direct', text === '0' ? '1' : '0'];
      const name = Object.hasOwn(ALIASES, key) ? ALIASES[key]! : key;
      return [name, WORDS.includes(name) ? text.toLowerCase() : text];
    }),
  );
}

function latenciesOf(direction: Section): Latencies {
  // Until version 2.99 they were in microseconds, under keys with no unit.
  const [suffix, perMs] = 'clat_ns' in direction || 'lat_ns' in direction ? ['_ns', NS_PER_MS] : ['', 1000];
  const [total, completion] = [sectionOf(direction[`lat${suffix}`]), sectionOf(direction[`clat${suffix}`])];
  const inMs = (value: unknown): number | undefined => numberIn(value) && numberIn(value)! / perMs;
  const figure = (key: string): number | undefined => inMs(total[key]) ?? inMs(completion[key]);
  const percentiles = [total, completion].flatMap(({ percentile }) => Object.entries(sectionOf(percentile)));
  const percentile = (percent: number): number | undefined =>
    inMs(percentiles.find(([key, value]) => Number(key) === percent && numberIn(value))?.[1]);
  return { min: figure('min'), mean: figure('mean'), p50: percentile(50), p99: percentile(99), max: figure('max') };
}

/** Of several sets of requests taken together. Their percentiles combine only if the sets are alike. */
export function combined(parts: readonly Pick<FioJob, 'iops' | 'latencyMs'>[], areAlike: boolean): Latencies {
  if (parts.length === 1) return parts[0]!.latencyMs;
  const iops = parts.reduce((sum, part) => sum + part.iops, 0);
  const over = (
    key: keyof Latencies,
    fold: (all: number, each: number, share: number) => number,
    first: number,
  ): number | undefined =>
    numberIn(parts.reduce((all, part) => fold(all, part.latencyMs[key] ?? NaN, part.iops / iops), first));
  const mean = (key: keyof Latencies): number | undefined => over(key, (sum, each, share) => sum + each * share, 0);
  return {
    min: over('min', (least, each) => Math.min(least, each), Infinity),
    mean: mean('mean'),
    ...(areAlike && { p50: mean('p50'), p99: mean('p99') }),
    max: over('max', (most, each) => Math.max(most, each), 0),
  };
}

export function jobOf(document: FioDocument, job: Section): FioJob {
  const directionOf = (key: string): Pick<FioJob, 'iops' | 'bytesPerSecond' | 'latencyMs'> => {
    const direction = sectionOf(job[key]);
    // `bw` is in KiB/s in every version.
    const bytesPerSecond = numberIn(direction['bw_bytes']) ?? 1024 * (numberIn(direction['bw']) ?? 0);
    return { iops: numberIn(direction['iops']) ?? 0, bytesPerSecond, latencyMs: latenciesOf(direction) };
  };
  const [read, write, mixed] = [directionOf('read'), directionOf('write'), directionOf('mixed')];
  const used = mixed.iops > 0 ? [mixed] : [read, write].filter(({ iops }) => iops > 0);
  return {
    name: typeof job['jobname'] === 'string' ? job['jobname'] : '',
    group: job['groupid'],
    error: numberIn(job['error']) ?? 0,
    options: optionsOf(document, job),
    reportedDepth: numberIn(job['latency_depth']),
    iops: used.reduce((sum, { iops }) => sum + iops, 0),
    bytesPerSecond: used.reduce((sum, { bytesPerSecond }) => sum + bytesPerSecond, 0),
    writes: read.iops + write.iops > 0 ? write.iops / (read.iops + write.iops) : undefined,
    hasTrims: directionOf('trim').iops > 0,
    latencyMs: combined(used, false),
  };
}

import { catalogueDrive } from '../drives/catalogue.ts';
import { SECTOR_BYTES, type Drive } from '../drives/drive.ts';
import { inlineDrive } from '../drives/inline.ts';
import { InputError } from '../errors.ts';
import { readVideoTrace, type VideoTrace } from '../formats/video.ts';
import { below, between, randomStream } from '../kernel/random.ts';
import { Library, type Movie } from '../workloads/library.ts';
import { constantRate, variableRate, type Timetable } from '../workloads/timetable.ts';
import { parseScenario } from './load.ts';
import { MAX_MOVIES, MAX_STREAMS, type Settings, type StreamGroup } from './schema.ts';
import { resolveFile, scenarioError, type KeyPath, type ScenarioSource } from './source.ts';

const DEFAULT_BYTES_PER_SECOND = 3e6 / 8;
const DEFAULT_MOVIES = 100;
const DEFAULT_STREAM_SEGMENTS = 4;
const MAX_STREAM_SEGMENTS = 10_000;
const MAX_TRACE_BLOCKS = 20_000_000;
const MIN_BLOCK_NS = 1000;

export interface GroupPlan {
  readonly group: StreamGroup;
  readonly segments: number;
  readonly library: Library;
}

/** A scenario whose keys agree with one another and whose files have been read: all that a server is built from. */
export interface Plan {
  readonly name: string;
  readonly settings: Settings;
  readonly drive: Drive;
  readonly segments: number;
  readonly maxOutstanding: number;
  readonly groups: readonly GroupPlan[];
}

const count = (value: number): string => value.toLocaleString('en-US');

export async function planScenario(source: ScenarioSource): Promise<Plan> {
  const settings = parseScenario(source);
  const { channels, disks, layout, streams, background } = settings;
  const require = (holds: boolean, path: KeyPath, problem: string): void => {
    if (!holds) throw scenarioError(source, path, problem);
  };

  require(streams.length + background.length > 0, [], 'there is no load. Add "streams", "background" or both');
  require(settings.warmup < settings.duration, ['warmup'], 'must be shorter than the duration, which includes it');
  require(channels.access === 'direct' || channels.tokens > 0, [
    'channels',
    'tokens',
  ], `must be 1 or more for ${channels.access}`);
  const total = (of: (group: StreamGroup) => number): number => streams.reduce((sum, group) => sum + of(group), 0);
  require(total((group) => group.count) <= MAX_STREAMS, [
    'streams',
  ], `must have at most ${count(MAX_STREAMS)} streams in all`);
  require(total(moviesIn) <= MAX_MOVIES, ['streams'], `must have at most ${count(MAX_MOVIES)} movies in all`);

  const { model } = disks;
  const isBackward = typeof model !== 'string' && model.kind === 'uniform' && model.min > model.max;
  require(!isBackward, ['disks', 'model', 'min'], 'must not be above "max"');
  const drive = typeof model === 'string' ? catalogueDrive(model) : inlineDrive(model);
  const segments = disks.segments ?? drive.segments;
  const maxOutstanding = channels.maxOutstanding ?? Math.min(2, segments);
  require(maxOutstanding <= segments, [
    'channels',
    'maxOutstanding',
  ], `${maxOutstanding} is more than the drive's ${segments} buffer segments, so data would be overwritten before it is sent. ` +
    'Lower it, or raise disks.segments');
  const diskBytes = drive.sectors * SECTOR_BYTES;
  const tooLarge = `must fit on one disk, which holds ${count(diskBytes)} bytes`;
  require(layout.blockSize <= diskBytes, ['layout', 'blockSize'], tooLarge);
  background.forEach((load, index) => require(load.size <= diskBytes, ['background', index, 'size'], tooLarge));

  const groups: GroupPlan[] = [];
  const traces = new Map<string, Timetable>();
  for (const index of streams.keys()) groups.push(await planGroup(source, settings, index, traces));
  return { name: source.name, settings, drive, segments, maxOutstanding, groups };
}

const moviesIn = ({ movies, trace }: StreamGroup): number => movies.count ?? trace?.length ?? DEFAULT_MOVIES;

/** `traces` holds the timetables that earlier groups have read. */
async function planGroup(
  source: ScenarioSource,
  { seed, layout: { blockSize }, streams }: Settings,
  index: number,
  traces: Map<string, Timetable>,
): Promise<GroupPlan> {
  const group = streams[index]!;
  const { trace, format, fps, movies, rate = DEFAULT_BYTES_PER_SECOND } = group;
  const refusal = (key: KeyPath, problem: string): InputError =>
    scenarioError(source, ['streams', index, ...key], problem);

  if (trace && group.rate !== undefined) throw refusal(['rate'], 'a group has either "rate" or "trace". Remove one');
  if (trace && moviesIn(group) < trace.length)
    throw refusal(['movies', 'count'], `must be at least the ${trace.length} traces`);
  if (movies.length.min > movies.length.max) throw refusal(['movies', 'length', 'min'], 'must not be above "max"');
  const segments = group.buffer === undefined ? DEFAULT_STREAM_SEGMENTS : Math.floor(group.buffer / blockSize);
  if (segments < 2 || segments > MAX_STREAM_SEGMENTS) {
    const bound =
      segments < 2
        ? 'at least two blocks, one to play and one to fill'
        : `at most ${count(MAX_STREAM_SEGMENTS)} blocks`;
    throw refusal(
      ['buffer'],
      `${count(group.buffer ?? 0)} bytes must hold ${bound}; layout.blockSize is ${count(blockSize)} bytes`,
    );
  }
  if (!trace && constantRate(rate, blockSize, 1).dueNs(1) < MIN_BLOCK_NS) {
    throw refusal(['rate'], 'a block would play for under 1 µs. Lower the rate, or raise layout.blockSize');
  }

  const timetables: Timetable[] = [];
  for (const [position, file] of (trace ?? []).entries()) {
    const path = resolveFile(source, ['streams', index, 'trace', position], file);
    const key = JSON.stringify([path, format, fps]);
    try {
      if (!traces.has(key)) traces.set(key, cutIntoBlocks(await readVideoTrace(path, { format, fps }), blockSize));
    } catch (error) {
      throw error instanceof InputError
        ? refusal(trace?.length === 1 ? ['trace'] : ['trace', position], error.message)
        : error;
    }
    timetables.push(traces.get(key)!);
  }

  const random = randomStream(seed, `movies:${index}`);
  const library = Array.from({ length: moviesIn(group) }, (_, rank): Movie => {
    const lengthNs = between(random, movies.length.min, movies.length.max);
    const timetable = trace ? timetables[rank % timetables.length]! : constantRate(rate, blockSize, lengthNs);
    return { timetable, layoutKey: below(random, 2 ** 30) };
  });
  return { group, segments, library: new Library(library, movies.choice === 'zipf' ? movies.exponent : 0) };
}

function cutIntoBlocks({ frameBytes, fps, bytes }: VideoTrace, blockBytes: number): Timetable {
  if (bytes / blockBytes > MAX_TRACE_BLOCKS) {
    throw new InputError(`the trace makes more than ${count(MAX_TRACE_BLOCKS)} blocks. Raise layout.blockSize`);
  }
  return variableRate(frameBytes, fps, blockBytes);
}

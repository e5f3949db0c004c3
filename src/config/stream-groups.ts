import { InputError } from '../common/errors.ts';
import type { Refuse } from '../common/fields.ts';
import { grouped } from '../common/printable.ts';
import { NS_PER_S } from '../common/units.ts';
import { readVideoTrace, type VideoTrace } from '../formats/video.ts';
import { below, between, randomStream } from '../kernel/random.ts';
import type { ResolvedGroup } from '../model/server/description.ts';
import { Library, type Movie } from '../model/workloads/library.ts';
import { mpegFrames } from '../model/workloads/mpeg.ts';
import { atSpeed, constantRate, variableRate, type Timetable } from '../model/workloads/timetable.ts';
import { DEFAULT_BYTES_PER_SECOND, type Settings, type StreamGroup } from './schema.ts';
import { refuser, resolveFile, type ScenarioSource } from './source.ts';
import { generatedOnce, readOnce } from './timetable-cache.ts';

const DEFAULT_MOVIES = 100;
const DEFAULT_STREAM_SEGMENTS = 4;
const MAX_STREAM_SEGMENTS = 10_000;
const MAX_TRACE_BLOCKS = 20_000_000;
const MIN_BLOCK_NS = 1000;
// Ertuğ, Kallahalla and Varman have five movies at 24 frames a second.
const DEFAULT_MPEG_MOVIES = 5;
const DEFAULT_MPEG_FPS = 24;
const MAX_MPEG_TRACES = 10;
const MAX_MPEG_FRAMES = 2_000_000;

/** By timetable, so that a trace that is kept from an earlier run still warns. */
const warningsOf = new WeakMap<Timetable, readonly string[]>();

export const traceWarnings = (traces: ReadonlyMap<string, Timetable>): string[] => [
  ...new Set([...traces.values()].flatMap((timetable) => warningsOf.get(timetable) ?? [])),
];

export const moviesIn = ({ movies, trace, frames }: StreamGroup): number =>
  movies.count ?? trace?.length ?? (frames === 'mpeg' ? DEFAULT_MPEG_MOVIES : DEFAULT_MOVIES);

/** `traces` holds the timetables that earlier groups have read. */
export async function resolveStreamGroup(
  source: ScenarioSource,
  { seed, layout, streams }: Settings,
  index: number,
  traces: Map<string, Timetable>,
): Promise<ResolvedGroup<StreamGroup>> {
  const group = streams[index]!;
  const { trace, format, fps, movies, speed, rate = DEFAULT_BYTES_PER_SECOND, blockSize = layout.blockSize } = group;
  const refusal = refuser(source, 'streams', index);

  if (trace && group.rate !== undefined) throw refusal(['rate'], 'a group has either "rate" or "trace". Remove one');
  if (trace && moviesIn(group) < trace.length)
    throw refusal(['movies', 'count'], `must be at least the ${trace.length} traces`);
  if (movies.length.min > movies.length.max) throw refusal(['movies', 'length', 'min'], 'must not be above "max"');
  const segments = group.buffer === undefined ? DEFAULT_STREAM_SEGMENTS : Math.floor(group.buffer / blockSize);
  if (segments < 2 || segments > MAX_STREAM_SEGMENTS) {
    const bound =
      segments < 2
        ? 'at least two blocks, one to play and one to fill'
        : `at most ${grouped(MAX_STREAM_SEGMENTS)} blocks`;
    throw refusal(
      ['buffer'],
      `${grouped(group.buffer ?? 0)} bytes must hold ${bound}; ${group.blockSize === undefined ? 'layout.' : ''}blockSize is ${grouped(blockSize)} bytes`,
    );
  }
  if (!trace && constantRate(rate * speed, blockSize, 1).dueNs(1) < MIN_BLOCK_NS) {
    throw refusal(['rate'], 'a block would play for under 1 µs. Lower the rate, or raise layout.blockSize');
  }

  // A trace goes before generated frames, so that one setting swaps real movies in.
  const timetables =
    !trace && group.frames === 'mpeg' ? generateMovies(group, blockSize, `mpeg:${index}`, seed, refusal) : [];
  for (const [position, file] of (trace ?? []).entries()) {
    const path = resolveFile(source, ['streams', index, 'trace', position], file);
    const key = JSON.stringify([path, format, fps, blockSize]);
    const read = async (): Promise<Timetable> =>
      cutIntoBlocks(await readVideoTrace(source.files, path, { format, fps }), blockSize);
    try {
      if (!traces.has(key)) traces.set(key, await readOnce(source.files.status(path), key, read));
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
    const timetable = timetables[rank % timetables.length] ?? constantRate(rate, blockSize, lengthNs);
    return { rank, timetable: atSpeed(timetable, speed), layoutKey: below(random, 2 ** 30) };
  });
  return {
    group,
    blockBytes: blockSize,
    rate: timetables.length > 0 ? undefined : rate * speed,
    segments,
    library: new Library(library, movies.choice === 'zipf' ? movies.exponent : 0),
  };
}

function generateMovies(
  group: StreamGroup,
  blockBytes: number,
  name: string,
  seed: number,
  refuse: Refuse,
): Timetable[] {
  const { movies, rate = DEFAULT_BYTES_PER_SECOND, fps = DEFAULT_MPEG_FPS } = group;
  const longestSeconds = movies.length.max / NS_PER_S;
  if (longestSeconds * fps > MAX_MPEG_FRAMES || (longestSeconds * rate) / blockBytes > MAX_TRACE_BLOCKS) {
    const limits = `${grouped(MAX_MPEG_FRAMES)} frames and ${grouped(MAX_TRACE_BLOCKS)} blocks`;
    throw refuse(['movies', 'length'], `a generated movie may have at most ${limits}. Shorten it`);
  }
  return Array.from({ length: Math.min(moviesIn(group), MAX_MPEG_TRACES) }, (_, rank) => {
    const random = randomStream(seed, `${name}.${rank}`);
    const frames = Math.round((between(random, movies.length.min, movies.length.max) * fps) / NS_PER_S);
    return generatedOnce([seed, name, rank, frames, rate, fps, blockBytes], () =>
      variableRate(mpegFrames(random, Math.max(1, frames), rate / fps), fps, blockBytes),
    );
  });
}

function cutIntoBlocks({ frameBytes, fps, bytes, warnings = [] }: VideoTrace, blockBytes: number): Timetable {
  if (bytes / blockBytes > MAX_TRACE_BLOCKS) {
    throw new InputError(`the trace makes more than ${grouped(MAX_TRACE_BLOCKS)} blocks. Raise layout.blockSize`);
  }
  const timetable = variableRate(frameBytes, fps, blockBytes);
  warningsOf.set(timetable, warnings);
  return timetable;
}

import { quoted } from '../../common/printable.ts';
import { parseDecimal } from '../cells.ts';
import { fileError } from '../file-error.ts';
import type { FileReader } from '../file-reader.ts';
import { readJsonList } from '../json-list.ts';
import { addFrame, emptyListing, MAX_TRACE_BYTES, type FrameListing } from './listing.ts';

const REMEDY =
  'List the frames with: ffprobe -v error -select_streams v:0 ' +
  '-show_entries frame=pts_time,pkt_size,pict_type:stream=r_frame_rate -of json MOVIE';
const TIME_KEYS = ['pts_time', 'pkt_pts_time', 'best_effort_timestamp_time', 'pkt_dts_time', 'dts_time'];

export async function readFfprobeJson(files: FileReader, path: string): Promise<FrameListing> {
  const listing = emptyListing('ffprobe-json');
  let first: unknown;
  let index = -1;
  const { outline, key, objects } = await readJsonList(
    files,
    path,
    MAX_TRACE_BYTES,
    ['frames', 'packets'],
    (frame, line, section) => {
      index++;
      if (!isVideo(frame)) return;
      first ??= frame;
      const problem = addListedFrame(listing, frame, first, section === 'packets' ? 'size' : 'pkt_size');
      if (problem !== undefined) throw fileError(path, `in ${section ?? 'frames'}[${index}], ${problem}`, line);
    },
  );
  const frames = key === undefined ? outline : field(outline, key);
  if (!Array.isArray(frames)) {
    throw fileError(path, `this JSON is not a video trace, as it has no "frames" list. ${REMEDY}`);
  }
  if (frames.length !== objects) throw fileError(path, `an entry of "${key ?? 'frames'}" is not an object. ${REMEDY}`);
  listing.statedFps = statedFps(field(outline, 'streams'));
  return listing;
}

/** Returns the cause and remedy if the entry is not a frame of the same stream as `first`. */
function addListedFrame(listing: FrameListing, frame: unknown, first: unknown, sizeKey: string): string | undefined {
  const size = scalar(frame, sizeKey);
  if (size === undefined) return `there is no "${sizeKey}". ${REMEDY}`;
  // Without media_type, the missing picture type is the only sign of an audio frame.
  const typed = (entry: unknown): boolean => scalar(entry, 'pict_type') !== undefined;
  if (scalar(frame, 'stream_index') !== scalar(first, 'stream_index') || typed(frame) !== typed(first)) {
    return `"stream_index" or a missing "pict_type" shows that frames of several streams are mixed. ${REMEDY}`;
  }
  if (typed(frame)) listing.types.add(scalar(frame, 'pict_type')!.toUpperCase());
  for (const key of TIME_KEYS) {
    const time = scalar(frame, key);
    if (time === undefined || /^N\/A$/i.test(time)) continue;
    const timeMs = parseDecimal(time) * 1000;
    if (!Number.isFinite(timeMs)) return `${quoted(time)} is not a time in seconds. Correct or remove the frame.`;
    listing.timesMs.push(timeMs);
    break;
  }
  return addFrame(listing, size, 'byte');
}

/** ffprobe writes "0/0" for a stream that has no frame rate. */
function statedFps(streams: unknown): number | undefined {
  return (Array.isArray(streams) ? streams : [streams])
    .filter(isVideo)
    .flatMap((stream) => scalar(stream, 'r_frame_rate') ?? scalar(stream, 'avg_frame_rate') ?? [])
    .map((fraction) => {
      const [frames = '', seconds = '1'] = fraction.split('/');
      return parseDecimal(frames.trim()) / parseDecimal(seconds.trim());
    })
    .find((fps) => fps > 0 && Number.isFinite(fps));
}

function isVideo(entry: unknown): boolean {
  const kind = scalar(entry, 'media_type') ?? scalar(entry, 'codec_type') ?? '';
  return !/^(?:audio|subtitle|data|attachment)$/i.test(kind);
}

function scalar(entry: unknown, key: string): string | undefined {
  const value = field(entry, key);
  if (typeof value === 'string') return value.trim();
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  return undefined;
}

function field(entry: unknown, key: string): unknown {
  return typeof entry === 'object' && entry !== null ? Reflect.get(entry, key) : undefined;
}

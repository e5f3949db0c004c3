import { InputError } from '../common/errors.ts';
import { fileError } from './file-error.ts';
import type { FileReader } from './file-reader.ts';
import { readOpening } from './text.ts';
import { isMovie } from './video/container.ts';
import { opensAsJson, readFfprobeJson } from './video/ffprobe-json.ts';
import { opensWithKeys, readFfprobeKeys } from './video/ffprobe-keys.ts';
import { sizesInOrder } from './video/frame-order.ts';
import { doubtOfStreams, frameRateOf, MAX_FPS } from './video/frame-rate.ts';
import { MAX_TRACE_BYTES, type FrameListing, type VideoFormat } from './video/listing.ts';
import { readMovie } from './video/movie.ts';
import { readFrameTable } from './video/table.ts';

export { VIDEO_FORMATS, type VideoFormat } from './video/listing.ts';

export interface VideoTrace {
  format: VideoFormat;
  fps: number;
  /** In coding order in the verbose formats, movies and lists of packets, display order in the others. */
  frameBytes: Float64Array;
  bytes: number;
  /** Left out if there are none. */
  warnings?: string[];
}

export interface VideoTraceOptions {
  /** Detected from the content when left out. */
  format?: VideoFormat | undefined;
  /** Replaces the rate that the file states or implies. */
  fps?: number | undefined;
}

const OPENING_LENGTH = 4096;

export async function readVideoTrace(
  files: FileReader,
  path: string,
  options: VideoTraceOptions = {},
): Promise<VideoTrace> {
  const { format, fps } = options;
  if (fps !== undefined && !(fps > 0 && fps <= MAX_FPS)) {
    throw new InputError(`A frame rate of ${fps} is out of range. Give an fps above 0 and at most ${MAX_FPS}.`);
  }
  const listing = await readListing(files, path, format ?? (await evidentFormat(files, path)));

  if (listing.sizesBytes.length === 0) {
    throw fileError(path, 'the trace lists no video frames. Check that it was saved or copied in full.');
  }
  const bytes = listing.sizesBytes.reduce((sum, sizeBytes) => sum + sizeBytes, 0);
  if (bytes === 0) {
    throw fileError(path, 'every frame has a size of 0, so there is nothing to play. Check the column of sizes.');
  }
  const doubt = listing.doubt ?? doubtOfStreams(listing);
  return {
    format: listing.format,
    fps: fps ?? frameRateOf(path, listing),
    frameBytes: sizesInOrder(listing),
    bytes,
    ...(doubt !== undefined && { warnings: [fileError(path, doubt).message] }),
  };
}

/** The format, if the first bytes settle it. A table takes more rows to tell. */
export async function evidentFormat(files: FileReader, path: string): Promise<VideoFormat | undefined> {
  if (await isMovie(files, path)) return 'movie';
  const opening = await readOpening(files, path, MAX_TRACE_BYTES, OPENING_LENGTH);
  if (opensAsJson(opening)) return 'ffprobe-json';
  return opensWithKeys(opening.slice(0, OPENING_LENGTH)) ? 'ffprobe-keys' : undefined;
}

function readListing(files: FileReader, path: string, format: VideoFormat | undefined): Promise<FrameListing> {
  if (format === 'movie') return readMovie(files, path);
  if (format === 'ffprobe-json') return readFfprobeJson(files, path);
  return format === 'ffprobe-keys' ? readFfprobeKeys(files, path) : readFrameTable(files, path, format);
}

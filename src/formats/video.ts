import { InputError } from '../common/errors.ts';
import { fileError } from './file-error.ts';
import type { FileReader } from './file-reader.ts';
import { readOpening } from './text.ts';
import { readFfprobeJson } from './video/ffprobe-json.ts';
import { sizesInOrder } from './video/frame-order.ts';
import { frameRateOf, MAX_FPS } from './video/frame-rate.ts';
import { MAX_TRACE_BYTES, type VideoFormat } from './video/listing.ts';
import { readFrameTable } from './video/table.ts';

export { VIDEO_FORMATS, type VideoFormat } from './video/listing.ts';

export interface VideoTrace {
  format: VideoFormat;
  fps: number;
  /** In coding order in the verbose formats, display order in the others. */
  frameBytes: Float64Array;
  bytes: number;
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
  const json = format === 'ffprobe-json' || (format === undefined && (await opensAsJson(files, path)));
  const listing = json ? await readFfprobeJson(files, path) : await readFrameTable(files, path, format);

  if (listing.sizesBytes.length === 0) {
    throw fileError(path, 'the trace lists no video frames. Check that it was saved or copied in full.');
  }
  const bytes = listing.sizesBytes.reduce((sum, sizeBytes) => sum + sizeBytes, 0);
  if (bytes === 0) {
    throw fileError(path, 'every frame has a size of 0, so there is nothing to play. Check the column of sizes.');
  }
  return {
    format: listing.format,
    fps: fps ?? frameRateOf(path, listing),
    frameBytes: sizesInOrder(listing),
    bytes,
  };
}

export async function opensAsJson(files: FileReader, path: string): Promise<boolean> {
  const opening = await readOpening(files, path, MAX_TRACE_BYTES, OPENING_LENGTH);
  return /^(?:\{|\/\*|\[\s*[[\]{"])/.test(opening.replace(/^[ \t]*\/\/.*/gm, '').trimStart());
}

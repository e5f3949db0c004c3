import { quoted } from '../../common/printable.ts';
import { parseDecimal, wholeNumberFlaw } from '../cells.ts';
import { sizeText } from '../file-error.ts';

export const VIDEO_FORMATS = [
  'tu-berlin-verbose',
  'tu-berlin-terse',
  'asu-verbose',
  'asu-terse',
  'ffprobe-csv',
  'ffprobe-json',
  'ffprobe-keys',
  'movie',
] as const;

export type VideoFormat = (typeof VIDEO_FORMATS)[number];

/** What a file says of its frames. */
export interface FrameListing {
  format: VideoFormat;
  sizesBytes: number[];
  /** Each frame's display time, or NaN where it has none. Empty if the format has no times. */
  timesMs: number[];
  /** The frames' own numbers, in the formats that have them. */
  numbers: number[];
  /** The picture types that occur, in capitals. */
  types: Set<string>;
  statedFps?: number | undefined;
  /** The entries say which stream, or which kind of stream, they belong to. */
  namesStream?: boolean;
  /** What the file leaves open, which reading was taken, and how to get the other. */
  doubt?: string;
}

export const emptyListing = (format: VideoFormat): FrameListing => ({
  format,
  sizesBytes: [],
  timesMs: [],
  numbers: [],
  types: new Set(),
});

export const MAX_TRACE_BYTES = 256 * 2 ** 20;
/** Their product is below 2^53, so a trace's total is exact. */
const MAX_FRAMES = 10_000_000;
const MAX_FRAME_BYTES = 512 * 2 ** 20;

export const FFPROBE_COMMAND =
  'ffprobe -v error -select_streams v:0 -show_entries frame=pts_time,pkt_size,pict_type -of csv MOVIE';

/** Adds a frame's size, or returns the cause and remedy if it cannot be one. */
export function addFrame(listing: FrameListing, size: string, unit: 'bit' | 'byte'): string | undefined {
  const value = parseDecimal(size);
  const sizeBytes = unit === 'bit' ? value / 8 : value;
  const flaw = /^\d+$/.test(size) ? undefined : wholeNumberFlaw(size, value);
  if (flaw !== undefined) return `the frame size ${quoted(size)} ${flaw}. Write it as a whole number of ${unit}s.`;
  if (sizeBytes > MAX_FRAME_BYTES) {
    return `the frame size ${quoted(size)} is over the limit of ${sizeText(MAX_FRAME_BYTES)}. Check that it is a size.`;
  }
  if (!Number.isInteger(sizeBytes)) {
    return `a frame of ${quoted(size)} bits is not a whole number of bytes. Correct the size, which must be in bits.`;
  }
  if (listing.sizesBytes.length === MAX_FRAMES)
    return `the trace passes the limit of ${MAX_FRAMES} frames. Shorten it.`;
  listing.sizesBytes.push(Math.abs(sizeBytes));
  return undefined;
}

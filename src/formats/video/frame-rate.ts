import { fileError } from '../file-error.ts';
import { FFPROBE_COMMAND, type FrameListing, type VideoFormat } from './listing.ts';

export const MAX_FPS = 1000;
const MIN_MEASURED_FPS = 0.1;
/** Wide enough for times in whole milliseconds, too narrow for a dropped frame. */
const GAP_TOLERANCE = 0.25;
/** The share of gaps that cuts and joins may account for. */
const MAX_ODD_GAPS = 0.02;
const REMEDY = 'Give the frame rate with --fps, or with `fps` in the stream group.';
const PACKET_TIMES = 'Or list the packets, which may have times, with -show_entries packet=pts_time,dts_time,size.';

/** The libraries encode at one fixed rate each. */
const PUBLISHED_FPS: Partial<Record<VideoFormat, number>> = {
  'tu-berlin-verbose': 25,
  'tu-berlin-terse': 25,
  'asu-verbose': 30,
  'asu-terse': 30,
};

export function frameRateOf(path: string, { format, timesMs, statedFps }: FrameListing): number {
  const publishedFps = PUBLISHED_FPS[format];
  const measured = measure(timesMs);
  // ffprobe states the field rate for interlaced video, which is twice the truth, and the finest step for a variable rate.
  const believable =
    statedFps !== undefined && !(measured && statedFps > (measured.steady ? 1.5 : 1.01) * measured.fps);
  if (!believable && measured?.steady === false && publishedFps !== undefined) {
    throw fileError(path, `the frame times are not evenly spaced. Check the order of the columns. ${REMEDY}`);
  }
  const fps = believable ? statedFps : (measured?.fps ?? publishedFps);
  if (fps === undefined)
    throw fileError(
      path,
      `the trace has neither a frame rate nor enough frame times. ${REMEDY}${format.startsWith('ffprobe') ? ` ${PACKET_TIMES}` : ''}`,
    );
  if (!(fps >= MIN_MEASURED_FPS && fps <= MAX_FPS)) {
    throw fileError(path, `the trace implies ${fps} frames a second, so its times are in another unit. ${REMEDY}`);
  }
  return fps;
}

/** Entries that bear no sign of their stream may hold audio, which only their times can betray. */
export function doubtOfStreams({ format, timesMs, types, namesStream }: FrameListing): string | undefined {
  if (!format.startsWith('ffprobe') || namesStream || types.size > 0) return undefined;
  const filled = withMissingTimes(timesMs);
  const gapsMs = sortedGapsMs(filled.length > 0 ? filled : timesMs.filter(Number.isFinite));
  const medianMs = gapsMs[gapsMs.length >> 1] ?? 0;
  if (gapsMs.filter((gapMs) => !isNear(gapMs, medianMs)).length <= MAX_ODD_GAPS * gapsMs.length) return undefined;
  return (
    'the times are uneven, so either the frame rate varies or audio is listed too. Every entry was counted as video. ' +
    `To be sure, list the video alone, with: ${FFPROBE_COMMAND}`
  );
}

const isNear = (gapMs: number, usualMs: number): boolean => Math.abs(gapMs - usualMs) <= GAP_TOLERANCE * usualMs;

function sortedGapsMs(timesMs: readonly number[]): Float64Array {
  const sorted = Float64Array.from(timesMs).sort();
  return sorted
    .subarray(1)
    .map((timeMs, index) => timeMs - sorted[index]!)
    .sort();
}

/** Gives times to the frames that lie between those that have one. Empty if their spacing cannot be told. */
function withMissingTimes(timesMs: readonly number[]): readonly number[] {
  if (!timesMs.includes(NaN)) return timesMs;
  const rows = [...timesMs.keys()].filter((row) => !Number.isNaN(timesMs[row]));
  const known = rows.map((row) => timesMs[row]!);
  const filled = (ends: readonly number[], stepsBefore: (end: number) => number): number[] =>
    ends.flatMap((endMs, end) => {
      const [length, gapMs] = end === 0 ? [1, 0] : [stepsBefore(end), endMs - ends[end - 1]!];
      return Array.from({ length }, (_, step) => endMs - (gapMs * step) / length);
    });
  const falls = known.filter((timeMs, index) => timeMs < known[index - 1]!).length;
  if (falls <= MAX_ODD_GAPS * known.length) return filled(known, (end) => rows[end]! - rows[end - 1]!);

  // In coding order a row does not tell a frame's place. The least gap is one frame's, if the count of rows agrees.
  const sorted = known.toSorted((a, b) => a - b);
  const leastMs = sortedGapsMs(sorted)[0]!;
  if (!isNear(leastMs, (sorted.at(-1)! - sorted[0]!) / (rows.at(-1)! - rows[0]!))) return [];
  return filled(sorted, (end) => Math.round((sorted[end]! - sorted[end - 1]!) / leastMs));
}

/** The rate of the usual gap between sorted times, so that a cut or a repeat does not move it; else the mean rate. */
function measure(timesMs: readonly number[]): { fps: number; steady: boolean } | undefined {
  const gapsMs = sortedGapsMs(withMissingTimes(timesMs)).filter((gapMs) => gapMs > 0);
  const medianMs = gapsMs[(gapsMs.length - 1) >> 1];
  if (medianMs === undefined) return undefined;

  const usualMs = gapsMs.filter((gapMs) => isNear(gapMs, medianMs));
  // A file in coding order that stops inside a group of pictures leaves a gap or two at its end.
  const steady = gapsMs.length - usualMs.length <= Math.max(2, gapsMs.length / 20);
  const counted = steady ? usualMs : gapsMs;
  const spanMs = counted.reduce((sum, gapMs) => sum + gapMs, 0);
  return { fps: exactRate((1000 * counted.length) / spanMs, resolutionMs(timesMs) / spanMs), steady };
}

function resolutionMs(timesMs: readonly number[]): number {
  const divides = (stepMs: number): boolean =>
    timesMs.every((timeMs) => Number.isNaN(timeMs) || Math.abs(timeMs / stepMs - Math.round(timeMs / stepMs)) < 1e-4);
  return [1, 0.1, 0.01].find(divides) ?? 0.001;
}

/** Undoes the rounding of the times, if a whole or an NTSC rate (30000/1001) lies within the relative `error`. */
function exactRate(fps: number, error: number): number {
  const rates = [Math.round(fps), (Math.round(fps * 1.001) * 1000) / 1001];
  return rates.find((rate) => Math.abs(rate / fps - 1) < Math.max(error, 1e-4)) ?? Number(fps.toPrecision(6));
}

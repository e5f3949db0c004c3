import { fileError } from '../file-error.ts';
import type { FrameListing, VideoFormat } from './listing.ts';

export const MAX_FPS = 1000;
const MIN_MEASURED_FPS = 0.1;
/** Wide enough for times in whole milliseconds, too narrow for a dropped frame. */
const GAP_TOLERANCE = 0.25;
const REMEDY = 'Give the frame rate with --fps, or with `fps` in the stream group.';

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
  // ffprobe states the field rate for interlaced video and the finest step for a variable rate: twice the truth or more.
  const believable = statedFps !== undefined && !(measured && statedFps > 1.5 * measured.fps);
  if (!believable && measured?.steady === false && publishedFps !== undefined) {
    throw fileError(path, `the frame times are not evenly spaced. Check the order of the columns. ${REMEDY}`);
  }
  const fps = believable ? statedFps : (measured?.fps ?? publishedFps);
  if (fps === undefined) throw fileError(path, `the trace has neither a frame rate nor two frame times. ${REMEDY}`);
  if (!(fps >= MIN_MEASURED_FPS && fps <= MAX_FPS)) {
    throw fileError(path, `the trace implies ${fps} frames a second, so its times are in another unit. ${REMEDY}`);
  }
  return fps;
}

/** The rate of the usual gap between sorted times, so that a cut or a repeat does not move it; else the mean rate. */
function measure(timesMs: readonly number[]): { fps: number; steady: boolean } | undefined {
  const sorted = Float64Array.from(timesMs).sort();
  const gapsMs = sorted
    .subarray(1)
    .map((timeMs, index) => timeMs - (sorted[index] ?? timeMs))
    .filter((gapMs) => gapMs > 0)
    .sort();
  const medianMs = gapsMs[(gapsMs.length - 1) >> 1];
  if (medianMs === undefined) return undefined;

  const usualMs = gapsMs.filter((gapMs) => Math.abs(gapMs - medianMs) <= GAP_TOLERANCE * medianMs);
  // A file in coding order that stops inside a group of pictures leaves a gap or two at its end.
  const steady = gapsMs.length - usualMs.length <= Math.max(2, gapsMs.length / 20);
  const counted = steady ? usualMs : gapsMs;
  const spanMs = counted.reduce((sum, gapMs) => sum + gapMs, 0);
  return { fps: exactRate((1000 * counted.length) / spanMs, resolutionMs(sorted) / spanMs), steady };
}

function resolutionMs(timesMs: Float64Array): number {
  const divides = (stepMs: number): boolean =>
    timesMs.every((timeMs) => Math.abs(timeMs / stepMs - Math.round(timeMs / stepMs)) < 1e-4);
  return [1, 0.1, 0.01].find(divides) ?? 0.001;
}

/** Undoes the rounding of the times, if a whole or an NTSC rate (30000/1001) lies within the relative `error`. */
function exactRate(fps: number, error: number): number {
  const rates = [Math.round(fps), (Math.round(fps * 1.001) * 1000) / 1001];
  return rates.find((rate) => Math.abs(rate / fps - 1) < Math.max(error, 1e-4)) ?? Number(fps.toPrecision(6));
}

import { fixed, integer, table } from '../../common/table.ts';
import type { VideoTrace } from '../../formats/video.ts';

/** What `spindle describe` prints for a video trace. */
export function describeVideoTrace({ format, fps, frameBytes, bytes, warnings }: VideoTrace): {
  document: object;
  text: string;
} {
  const frames = frameBytes.length;
  const durationMs = (1000 * frames) / fps;
  const largestFrameBytes = frameBytes.reduce((largest, size) => Math.max(largest, size), 0);
  const document = { version: 1, kind: 'video', format, frames, bytes, fps, durationMs, largestFrameBytes, warnings };
  const rows = [
    ['Kind', `video, ${format}`],
    ['Frames', `${integer(frames)} at ${Number(fps.toFixed(3))} a second`],
    ['Length', `${fixed(durationMs / 1000)} s`],
    ['Size', `${integer(bytes)} bytes`],
    ['Mean rate', `${fixed((8 * bytes) / durationMs / 1000, 3)} Mbit/s`],
    ['Largest frame', `${integer(largestFrameBytes)} bytes`],
  ];
  return { document, text: table(rows, 2) };
}

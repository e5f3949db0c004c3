import { InvalidArgumentError, Option, type Command } from 'commander';
import { readVideoTrace, VIDEO_FORMATS, type VideoTraceOptions } from '../formats/video.ts';
import { fixed, integer, table } from '../report/table.ts';
import { examples, jsonFlag, print } from './options.ts';

function frameRate(text: string): number {
  const [, frames, seconds = '1'] = /^(\d+(?:\.\d+)?)(?:\/(\d+))?$/.exec(text) ?? [];
  if (frames === undefined) throw new InvalidArgumentError('It must be a number such as 25 or 30000/1001.');
  return Number(frames) / Number(seconds);
}

export function addDescribe(program: Command): void {
  program
    .command('describe')
    .description('say what a video trace holds')
    .argument('<file>', 'a list of frame sizes')
    .addOption(new Option('--format <name>', 'in place of detecting it').choices(VIDEO_FORMATS))
    .option('--fps <n>', "frames a second, in place of the file's", frameRate)
    .addOption(jsonFlag())
    .addHelpText('after', examples(['spindle describe Verbose_Jurassic.dat', 'its format, length and bit rate']))
    .action(async (file: string, flags: VideoTraceOptions & { readonly json?: boolean }) => {
      const { format, fps, frameBytes, bytes } = await readVideoTrace(file, flags);
      const frames = frameBytes.length;
      const durationMs = (1000 * frames) / fps;
      const largestFrameBytes = frameBytes.reduce((largest, size) => Math.max(largest, size), 0);
      const document = { version: 1, kind: 'video', format, frames, bytes, fps, durationMs, largestFrameBytes };
      const rows = [
        ['Kind', `video, ${format}`],
        ['Frames', `${integer(frames)} at ${Number(fps.toFixed(3))} a second`],
        ['Length', `${fixed(durationMs / 1000)} s`],
        ['Size', `${integer(bytes)} bytes`],
        ['Mean rate', `${fixed((8 * bytes) / durationMs / 1000, 3)} Mbit/s`],
        ['Largest frame', `${integer(largestFrameBytes)} bytes`],
      ];
      print(flags, document, () => table(rows, 2));
    });
}

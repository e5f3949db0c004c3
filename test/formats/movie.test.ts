import { readFileSync, statSync, truncateSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { FileReader } from '../../src/formats/file-reader.ts';
import { readVideoTrace } from '../../src/formats/video.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { hasFfmpeg, makeMovie, probed } from './ffmpeg.ts';

const H264 = '-c:v libx264 -bf 2 -g 12';

describe.skipIf(!hasFfmpeg)('a movie', () => {
  it.each([
    ['MP4 with B frames', `${H264} -f mp4`],
    ['MP4 in fragments', `${H264} -movflags frag_keyframe+empty_moov -f mp4`],
    ['MOV in a codec that the library does not know', '-c:v mpeg4 -bf 2 -f mov'],
    ['Matroska', `${H264} -c:a aac -f matroska`],
    ['live WebM', '-c:v libvpx -live 1 -f webm'],
  ])("has ffprobe's packets as %s", async (_, flags) => {
    const movie = makeMovie(flags);
    const { frameBytes, fps, format } = await readVideoTrace(nodeFiles, movie);
    expect([format, [...frameBytes]]).toEqual(['movie', probed(movie, 'packet=size')]);
    // Matroska's whole milliseconds cannot tell 29.97 from 30 within a second.
    expect(fps).toBeCloseTo(30_000 / 1001, flags.includes('-f mp4') ? 9 : 1);
  });

  it('plays at its mean rate if the rate varies', async () => {
    const movie = makeMovie(`${H264} -vf select=lt(n\\,10)+not(mod(n\\,3)) -vsync vfr -f mp4`);
    const { frameBytes, fps } = await readVideoTrace(nodeFiles, movie);
    expect([...frameBytes]).toEqual(probed(movie, 'packet=size'));
    // Frames 0 to 9, and every third up to 27.
    expect(fps).toBeCloseTo((15 / 27) * (30_000 / 1001), 3);
  });

  it('of 50 GB is read by its index alone', async () => {
    const small = readFileSync(makeMovie('-an -c:v mpeg4 -vf loop=-1:1 -frames:v 100 -movflags faststart -f mp4'));
    const sizes = small.indexOf('stsz') + 16;
    for (let frame = 0; frame < 100; frame++) small.writeUInt32BE(500e6, sizes + 4 * frame);
    // A length of 0 lets the box of frames run to the end of the file.
    small.writeUInt32BE(0, small.indexOf('mdat') - 4);
    const movie = scratchFile(small);
    truncateSync(movie, small.length + 50e9);

    let bytesRead = 0;
    const counting: FileReader = {
      ...nodeFiles,
      withOpen: (path, use) =>
        nodeFiles.withOpen!(path, (file) =>
          use({ ...file, read: (start, end) => ((bytesRead += end - start), file.read(start, end)) }),
        ),
    };
    expect((await readVideoTrace(counting, movie)).bytes).toBe(50e9);
    expect(bytesRead).toBeLessThan(100_000);
  });

  it('with two video tracks gets a warning', async () => {
    const { warnings } = await readVideoTrace(nodeFiles, makeMovie('-map 0 -map 0 -c:v mpeg4 -f mp4'));
    expect(warnings).toEqual([expect.stringContaining('2 video tracks')]);
  });

  it.each(['mp4 -movflags faststart', 'matroska'])('is refused if it is cut short, as %s', async (format) => {
    const movie = makeMovie(`-an -c:v mpeg4 -f ${format}`);
    truncateSync(movie, statSync(movie).size >> 1);
    expect(await refusal(readVideoTrace(nodeFiles, movie))).toContain('cut short');
  });

  it.each(['avi', 'mpegts', 'mpeg', 'mp4 -vn'])('gets the ffprobe command as %s', async (format) => {
    expect(await refusal(readVideoTrace(nodeFiles, makeMovie(`-f ${format}`)))).toContain('ffprobe -v error');
  });
});

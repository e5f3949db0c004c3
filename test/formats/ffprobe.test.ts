import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readDriveFile } from '../../src/formats/disksim/drive-file.ts';
import { readVideoTrace } from '../../src/formats/video.ts';
import { createSimulation } from '../../src/index.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { hasShared, sharedPath } from '../shared-data.ts';
import { ffprobe, hasFfmpeg, makeMovie, probed } from './ffmpeg.ts';

const read = (text: string) => readVideoTrace(nodeFiles, scratchFile(text));

it.skipIf(!hasShared)('the reported video and drive files give their totals, or name the cause', async () => {
  const reports: Record<string, { frames?: number; bytes?: number; fps?: number; orMessageNames?: string }> =
    JSON.parse(readFileSync(sharedPath('data/reports/expected.json'), 'utf8'));
  const chosen = Object.entries(reports).filter(([name]) => /^(?:ffprobe|movie|g4)/.test(name));
  expect(chosen).not.toHaveLength(0);
  for (const [name, { orMessageNames, ...totals }] of chosen) {
    const path = sharedPath(`data/reports/${name}`);
    if (name.startsWith('g4')) expect(await refusal(readDriveFile(nodeFiles, path))).toContain(orMessageNames);
    else if (totals.frames === undefined || name === 'ffprobe-with-audio.csv')
      expect((await refusal(readVideoTrace(nodeFiles, path))).replace(path, '')).toContain(orMessageNames);
    else {
      const { frameBytes, bytes, fps, warnings } = await readVideoTrace(nodeFiles, path);
      expect({ frames: frameBytes.length, bytes, fps, warnings }, name).toEqual(totals);
    }
  }
});

describe.skipIf(!hasFfmpeg)("a real ffprobe's listing", () => {
  it('is read in every form, with its audio left out', async () => {
    const movie = makeMovie('-c:v libx264 -bf 2 -f mp4');
    const [frames, packets] = [probed(movie, 'frame=pkt_size'), probed(movie, 'packet=size')];
    const forms = [
      'default',
      'default=nw=1',
      'default=nk=1',
      'compact',
      'csv',
      'csv=nk=0',
      'flat',
      'ini',
      'xml',
      'json',
    ];
    const cases: [string, number[]][] = [
      ...forms.map((form): [string, number[]] => [
        `-show_frames -show_packets -show_streams -show_format -of ${form}`,
        frames,
      ]),
      ...['default=nw=1', 'compact=p=0', 'csv=p=0'].map((form): [string, number[]] => [
        `-show_packets -of ${form}`,
        packets,
      ]),
      ['-select_streams v:0 -show_entries packet=pts_time,size:format=size -of default=nw=1', packets],
      ['-select_streams v:0 -show_entries frame=pts_time,pkt_pos,pkt_size -of csv', frames],
    ];
    for (const [flags, sizes] of cases) {
      const { frameBytes, fps, warnings } = await read(ffprobe(movie, flags));
      expect([[...frameBytes], fps, warnings], flags).toEqual([sizes, 30_000 / 1001, undefined]);
    }
  });

  it.each(['avi -c:v mpeg4', 'mpeg -c:v mpeg2video'])('keeps its rate with the missing times of %s', async (format) => {
    const movie = makeMovie(`-an -bf 2 -f ${format}`);
    for (const entries of ['frame=pts_time,pkt_size,pict_type', 'packet=pts_time,size']) {
      expect((await read(ffprobe(movie, `-show_entries ${entries} -of csv`))).fps, entries).toBe(30_000 / 1001);
    }
  });
});

/** Packets of video at 25 a second, and of audio at 43. */
const mixed = (row: (stream: number, time: string) => string): string =>
  Array.from({ length: 20 }, (_, at) => `${row(0, (at / 25).toFixed(6))}\n${row(1, (at / 43).toFixed(6))}\n`).join('');

it.each([
  [
    'streams by their index',
    mixed((stream, time) => `packet,${stream},${time},${stream ? 200 : 900}`),
    /line 2: .*audio/,
  ],
  [
    'the same with keys',
    mixed((stream, time) => `packet|stream_index=${stream}|pts_time=${time}|size=9`),
    /line 2: .*audio/,
  ],
  ['keys with no size', 'frame|pts_time=0.000000|pkt_pos=48\n', /line 1: .*pkt_size/],
  ['a default listing cut short', '[FRAME]\npkt_size=9\n[/FRAME]\n[FRAME]\npkt_size=1', /line 4: .*cut short/],
  ['the same without keys', '[FRAME]\n9\n[/FRAME]\n[FRAME]\n1', /line 4: .*cut short/],
  ['times and sizes in one column', '0.000000\n900\n0.040000\n300\n', /line 1: .*neither keys nor wrappers/],
  ['XML cut short', '<ffprobe>\n<frames>\n<frame pkt_size="9"/>\n', /line 1: .*cut short/],
])('refuses %s', async (_, text, cause) => {
  expect(await refusal(read(text))).toMatch(cause);
});

it('finds the rate of packets in coding order, of which some lack a time', async () => {
  const times = [0, 3, 1, 2, 6, NaN, 5, 9, 7, 8, NaN, 10, 11].map((frame) => (frame / 25).toFixed(6));
  expect((await read(times.map((time) => `packet,${time.replace('NaN', 'N/A')},500\n`).join(''))).fps).toBe(25);
});

it('takes no time in ticks for one in seconds, though a spreadsheet has grouped its digits', async () => {
  const row = (ticks: string, time: string) => `packet;video;0;${ticks};${time};${ticks};${time};512;0,04;90;48;K_\n`;
  expect((await read(row('1.024', '0,08') + row('1.536', '0,12'))).fps).toBe(25);
});

it('a run warns of unmarked packets that may be audio', async () => {
  const trace = scratchFile(mixed((_, time) => `packet,${time},500`));
  const simulation = await createSimulation({ duration: '1 s', streams: [{ count: 1, trace }] });
  simulation.run();
  expect(simulation.result().warnings).toContainEqual(expect.stringMatching(/rate varies or audio.*-select_streams/));
});

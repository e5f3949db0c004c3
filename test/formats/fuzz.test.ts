import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readBlockTrace } from '../../src/formats/block.ts';
import { readVideoTrace } from '../../src/formats/video.ts';
import { createSimulation } from '../../src/index.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { COARSE_SAMPLES, SAMPLES } from './block-samples.ts';
import { hasFfmpeg, makeMovie } from './ffmpeg.ts';
import { damaged, fuzzFile } from './fuzz.ts';

const BLOCKS = [
  ...Object.values(SAMPLES),
  ...COARSE_SAMPLES.map(([, text]) => text),
  SAMPLES['fio-iolog-v3'].replaceAll(/sd[ab]/g, 'my disk').repeat(2),
  ['D', 'R', 'D', 'C'].map((action) => `8,0 1 1 0.000001000 7 ${action} W 8 + 8 [0]\n`).join(''),
];
const VIDEOS = [
  '1\tI\t0\t5000\n2\tP\t120\t900\n3\tB\t40\t300\n4\tB\t80\t310\n',
  '5000\n900\n300\n',
  '0\t0\tIDR\t8000\t40.1\t41.2\t42.3\n1\t33.33333\tP\t800\t40.1\t41.2\t42.3\n',
  'frame,0.000000,6032,I,side_data,\nframe,0.040000,632,B\n',
  '{"frames":[{"pts_time":"0.0","pkt_size":"60"},{"pts_time":"0.04","pkt_size":"6"}],"streams":[{"r_frame_rate":"25/1"}]}',
  '[FRAME]\npts_time=0.000000\npkt_size=60\n[/FRAME]\n[FRAME]\npts_time=0.040000\npkt_size=6\n[/FRAME]\n',
  '[PACKET]\n0.000000\n60\n[/PACKET]\n[PACKET]\n0.040000\n6\n[/PACKET]\n',
  'packet|pts_time=0.000000|size=60\npacket|pts_time=N/A|size=7\npacket|pts_time=0.080000|size=6\n',
  '<ffprobe><frames>\n<frame pts_time="0.0" pkt_size="60"/>\n<frame pts_time="0.04" pkt_size="6"/>\n</frames></ffprobe>',
  'packet,video,0,0,0.000000,0,0.000000,1,0.040000,60,48,K_\npacket,video,0,1,0.040000,1,0.040000,1,0.040000,6,108,__\n',
];
const SCENARIO =
  'duration: 1 s\ndisks: &d { perChannel: 2 }\nbackground:\n  - every: 10 ms\n    region: { from: 0.5 }\n';

it('a damaged block trace is refused, or replays every request that was read', async () => {
  await fuzzFile(damaged(BLOCKS), 400, async (trace) => {
    const { totals } = await readBlockTrace(nodeFiles, trace);
    const simulation = await createSimulation({ background: [{ trace, addresses: 'wrap' }] });
    simulation.run();
    expect(simulation.result().bestEffort).toMatchObject({ requests: totals.requests, bytes: totals.bytes });
  });
});

async function expectPlayable(path: string): Promise<void> {
  const { fps, bytes } = await readVideoTrace(nodeFiles, path);
  expect([fps > 0 && fps <= 1000, Number.isSafeInteger(bytes)]).toEqual([true, true]);
}

it('a damaged video trace is refused, or has sizes and a frame rate', async () => {
  await fuzzFile(damaged(VIDEOS), 300, expectPlayable);
});

it.skipIf(!hasFfmpeg)('a damaged movie is refused, or has sizes and a frame rate', async () => {
  const movies = ['mp4', 'mp4 -movflags frag_keyframe+empty_moov', 'matroska'].map((format) =>
    readFileSync(makeMovie(`-t 0.2 -an -c:v mpeg4 -q:v 31 -fflags +bitexact -f ${format}`)),
  );
  // Bytes are replaced in place, since any shift would spoil the whole index.
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(99_999)), fc.nat(255)), { minLength: 1, maxLength: 12 });
  const spoiled = fc.tuple(fc.constantFrom(...movies), edits).map(([movie, bytes]) => {
    const copy = Buffer.from(movie);
    for (const [place, byte] of bytes) copy[place % copy.length] = byte;
    return copy;
  });
  await fuzzFile(spoiled, 150, expectPlayable);
});

it('a damaged scenario is refused, or starts', async () => {
  await fuzzFile(damaged([SCENARIO]), 300, async (path) => (await createSimulation(path)).run(100));
});

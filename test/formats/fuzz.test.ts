import { expect, it } from 'vitest';
import { readBlockTrace } from '../../src/formats/block.ts';
import { readVideoTrace } from '../../src/formats/video.ts';
import { createSimulation } from '../../src/index.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { COARSE_SAMPLES, SAMPLES } from './block-samples.ts';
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

it('a damaged video trace is refused, or has sizes and a frame rate', async () => {
  await fuzzFile(damaged(VIDEOS), 300, async (path) => {
    const { fps, bytes } = await readVideoTrace(nodeFiles, path);
    expect([fps > 0 && fps <= 1000, Number.isSafeInteger(bytes)]).toEqual([true, true]);
  });
});

it('a damaged scenario is refused, or starts', async () => {
  await fuzzFile(damaged([SCENARIO]), 300, async (path) => (await createSimulation(path)).run(100));
});

import { describe, expect, it } from 'vitest';
import { readVideoTrace } from '../../../src/formats/video.ts';
import { simulate } from '../../../src/index.ts';
import { randomStream } from '../../../src/kernel/random.ts';
import { mpegFrames } from '../../../src/model/workloads/mpeg.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The standard deviation over the mean, of the sums of this many frames. */
function variation(frames: Float64Array, width: number) {
  const sums = Array.from({ length: Math.floor(frames.length / width) }, (_, at) =>
    mean(frames.subarray(at * width, (at + 1) * width)),
  );
  const middle = mean(sums);
  return Math.sqrt(mean(sums.map((sum) => (sum - middle) ** 2))) / middle;
}

const generated = [1, 2, 3, 4, 5].map((seed) => mpegFrames(randomStream(seed, 'mpeg'), 40_000, 3125));

describe('generated movies', () => {
  it('have the mean that was asked for, and large I frames', () => {
    for (const frames of generated) {
      expect(mean(frames)).toBe(3125);
      expect(mean(frames.filter((_, at) => at % 12 === 0))).toBeGreaterThan(2 * 3125);
    }
  });

  it('stay bursty over a minute, as independent seconds would not', () => {
    for (const frames of generated)
      expect(variation(frames, 1440)).toBeGreaterThan((3 * variation(frames, 24)) / Math.sqrt(60));
  });

  it('play under an ordinary policy at about their rate', async () => {
    const streams = [{ count: 20, rate: '100 kB/s', frames: 'mpeg', movies: { length: '1 min' } } as const];
    const { realtime } = await simulate({ duration: '1 min', scheduler: { policy: 'edf' }, streams });
    expect(realtime.bytes / (20 * 60 * 100e3)).toBeCloseTo(1, 1);
  });

  it('are refused if they are too long to make', async () => {
    await expect(simulate({ streams: [{ frames: 'mpeg', movies: { length: '2 d' } }] })).rejects.toThrow(
      /at most 2,000,000 frames/,
    );
  });
});

describe.skipIf(!hasShared)('real movies', () => {
  const trace = ['Jurassic', 'silence', 'StarWarsIV', 'ARDTalk', 'Simpsons'].map((name) =>
    sharedPath(`data/video/Verbose_${name}.dat`),
  );

  it('are some more and some less bursty than generated ones, from a frame to a minute', async () => {
    const real = await Promise.all(trace.map((file) => readVideoTrace(nodeFiles, file)));
    for (const width of [1, 24, 240, 1440]) {
      const theirs = real.map(({ frameBytes }) => variation(frameBytes, width));
      const ours = mean(generated.map((frames) => variation(frames, width)));
      expect(ours).toBeGreaterThan(Math.min(...theirs));
      expect(ours).toBeLessThan(Math.max(...theirs));
    }
  });

  it('replace generated ones with one setting, and RT-OPT serves 1,300 clients where GREED-EDF drops at 1,300 / 1.6', async () => {
    const run = async (policy, count) =>
      (
        await simulate('shared-buffer', {
          set: { 'streams.0.trace': trace, 'streams.0.count': count, 'scheduler.policy': policy },
        })
      ).rtOpt!;
    const lazy = await run('rt-opt', 1300);
    expect(lazy).toMatchObject({ dropped: 0, blocks: 50_000 });
    // The traces' mean rates in kbit/s, weighted by popularity.
    const weights = [1, 2, 3, 4, 5].map((rank) => rank ** -0.729);
    const kbits = mean([766, 575, 275, 545, 1303].map((rate, at) => rate * weights[at])) / mean(weights);
    expect(lazy.bandwidthBoundClients / ((64 * 65_536 * 8) / 30 / kbits)).toBeCloseTo(1, 2);
    expect((await run('greed-edf', 812)).dropped).toBeGreaterThan(0);
  });
});

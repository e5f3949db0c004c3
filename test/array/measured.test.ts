import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { calibrate, simulate } from '../../src/index.ts';
import { fioFile, fioJob } from '../formats/fio-samples.ts';
import { hasShared, sharedPath } from '../shared-data.ts';
import { arrayOf, replaying } from './servers.ts';

const json = (path: string) => JSON.parse(readFileSync(sharedPath(path), 'utf8'));
const total = (disks, of) => disks.reduce((sum, disk) => sum + of(disk), 0);

describe.skipIf(!hasShared)('beside other sources', () => {
  it.each(hasShared ? json('vectors/raid.json') : [])(
    'vector %#, $level on $disks disks, moves the bytes of each member',
    async ({ level, disks, chunkBytes, failed, requests, bytesRead, bytesWritten }) => {
      const background = [replaying(requests.map((request, at) => [1000 * at, ...request]))];
      const result = await simulate(
        arrayOf({ level, chunk: `${chunkBytes} B`, failed }, disks, 'exos-x24', { background }),
      );
      expect(result.disks.map((disk) => disk.bytesRead)).toEqual(bytesRead);
      expect(result.disks.map((disk) => disk.bytesWritten)).toEqual(bytesWritten);
      expect(result.bestEffort.requests).toBe(requests.length);
    },
  );

  it.each([
    ['raid0', 17.089],
    ['raid10', 20.329],
    ['raid5', 27.111],
  ])("%s is near DiskSim's mean response of %d ms", async (level, meanMs) => {
    const phases = ['arbitration', 'selection', 'reselection', 'message', 'command', 'status', 'dataOverhead'];
    const { bestEffort } = await simulate({
      channels: {
        count: 4,
        rate: '10 MB/s',
        hostLatency: '0 s',
        readGap: '0 s',
        timing: Object.fromEntries(phases.map((phase) => [phase, '0 s'])),
      },
      disks: { model: sharedPath('data/arrays/hp_c3323a.diskspecs') },
      scheduler: { policy: 'fcfs' },
      array: { level, chunk: '32 KiB' },
      background: [{ trace: sharedPath('data/arrays/small.trace') }],
    });

    expect(Math.abs(bestEffort.responseMs.mean / meanMs - 1)).toBeLessThan(0.08);
  });

  describe('the measured md array of eight 2 TB drives', () => {
    const measured = (depth: number) => json(`data/fio/md-raid5-8x2tb/randread-${depth}-1.json`).jobs[0].read.iops;
    /** The file of 100 GB takes this share of the array, and so of each member. */
    const share = 100e9 / 14e12;
    const run = (model, outstanding: number, writes: number, requests: number, iops: number) =>
      simulate(
        arrayOf({ level: 'raid5' }, 8, model, {
          duration: `${requests / iops} s`,
          scheduler: { policy: 'mq-deadline' },
          background: [{ random: true, outstanding, writes, region: { from: 0, to: share } }],
        }),
      );

    it('has its read curve within 20%, with the drive fitted to depth 1 alone', async () => {
      // At depth 1 the array is one drive at a time, over its part of the file.
      const job = fioJob('randread', 1, measured(1), { size: `${Math.round(share * 2e12)}` });
      const { model } = await calibrate(fioFile([job]), { rpm: 7200, capacity: '2 TB' });
      for (const depth of [1, 2, 4, 8, 16, 32]) {
        const { bestEffort, simulatedMs } = await run(model, depth, 0, 4000, measured(depth));

        expect(Math.abs((1000 * bestEffort.requests) / simulatedMs / measured(depth) - 1)).toBeLessThan(0.2);
      }
    });

    it('makes two reads and two writes of each small write, as its counters show', async () => {
      const { bestEffort, disks } = await run('exos-x24', 4, 1, 2000, 130);
      expect(total(disks, (disk) => disk.requests) / bestEffort.requests).toBeCloseTo(4, 1);
      expect(total(disks, (disk) => disk.bytesRead) / bestEffort.bytes).toBeCloseTo(2, 1);
    });
  });
});

import { expect, it } from 'vitest';
import { simulate } from '../../src/index.ts';

/** Mean bus wait and misses at SCSI ids 0 to 5, over all channels. */
async function byId(scenario, set, seed) {
  const { disks } = await simulate(scenario, { seed, set: { 'scheduler.policy': 'cscan', duration: '60 s', ...set } });
  const sum = (of) =>
    [0, 1, 2, 3, 4, 5].map((id) => disks.filter((disk) => disk.id === id).reduce((total, disk) => total + of(disk), 0));
  return { waits: sum((disk) => disk.busWaitMs.mean / 4), missed: sum((disk) => disk.missed), disks };
}

it.each([1, 2, 3])(
  "Table 1's shape: with six popular disks the wait grows at every id, and doubles (seed %d)",
  async (seed) => {
    const { waits } = await byId('popular-disks', {}, seed);
    expect(waits).toEqual(waits.toSorted((a, b) => b - a));
    expect(waits[0] / waits[5]).toBeGreaterThan(2);
  },
);

it.each([1, 2, 3])(
  'with six fast disks the factor passes 5, and two tokens bring it under 1.5 (seed %d)',
  async (seed) => {
    const plain = await byId('video-server', { 'channels.access': 'direct', 'streams.0.count': 178 }, seed);
    expect(plain.waits[0] / plain.waits[5]).toBeGreaterThan(5);
    const tokens = await byId('video-server', { 'streams.0.count': 178 }, seed);
    expect(Math.max(...tokens.waits) / Math.min(...tokens.waits)).toBeLessThan(1.5);
    // With two tokens a ready READ waits for at most one other transfer of 7 ms, and a few short phases.
    expect(Math.max(...tokens.disks.map(({ busWaitMs }) => busWaitMs.max))).toBeLessThan(8);
  },
);

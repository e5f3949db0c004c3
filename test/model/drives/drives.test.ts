import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { below, randomStream } from '../../../src/kernel/random.ts';
import { catalogueDrive } from '../../../src/model/drives/catalogue/index.ts';
import { rotatingDrive } from '../../../src/model/drives/rotating.ts';

function disk(drive) {
  const clock = { nowNs: 0 };
  const mechanics = drive.createMechanics(clock, () => 0, 0);
  const access = (sector, sectors, isWrite = false) => {
    mechanics.begin({ sector, bytes: 512 * sectors, isWrite });
    const times = [mechanics.seekNs, mechanics.rotationNs, mechanics.mediaNs];
    clock.nowNs += times[0] + times[1] + times[2];
    return times.map((ns) => ns / 1e6);
  };
  return { clock, access };
}

describe('a toy drive: a turn of 10 ms, two heads, a seek of 2 ms + 1 ms a cylinder, a head switch of 1 ms', () => {
  const toy = (trackSkew = 1) =>
    rotatingDrive({
      turnNs: 10e6,
      heads: 2,
      zones: [
        { cylinders: 3, sectorsPerTrack: 10, trackSkew, cylinderSkew: 3 },
        { cylinders: 2, sectorsPerTrack: 5, trackSkew: 1, cylinderSkew: 2 },
      ],
      seekNs: Float64Array.from([0, 3e6, 4e6, 5e6, 6e6]),
      headSwitchNs: 1e6,
      writeSettleNs: 0.5e6,
      segments: 2,
    });

  it('numbers its sectors by track, head, cylinder and zone', () => {
    expect([toy().sectors, ...[0, 19, 20, 59, 60, 70, 79].map(toy().cylinderOf)]).toEqual([80, 0, 0, 1, 2, 3, 4, 4]);
  });

  it('waits for the sector, and keeps turning while idle', () => {
    const { clock, access } = disk(toy());
    expect(access(4, 2)).toEqual([0, 4, 2]);
    expect(access(6, 1)).toEqual([0, 0, 1]);
    expect(access(6, 1)).toEqual([0, 9, 1]);
    clock.nowNs += 1e15 + 2.5e6;
    expect(access(0, 1)).toEqual([0, 0.5, 1]);
  });

  it('loses only the skew at a change of head or cylinder, and a whole turn if the skew is too short', () => {
    expect(disk(toy()).access(0, 30)).toEqual([0, 0, 30 + 1 + 3]);
    expect(disk(toy(0)).access(0, 20)).toEqual([0, 0, 20 + 10]);
  });

  it('seeks, and reads an inner zone more slowly', () => {
    expect(disk(toy()).access(60, 2)).toEqual([5, 5, 4]);
  });

  it('lets the head settle before a write', () => {
    expect(disk(toy()).access(20, 1, true)).toEqual([3.5, 0.5, 1]);
  });
});

describe.each([
  ['hp-c2247', 5400, 10.5, 5.3, 3.1],
  ['ibm-dfhs', 7200, 8, 12.6, 9.6],
] as const)('%s against Chen and Thapar 1996, Table 3', (name, rpm, meanSeekMs, outerMBps, innerMBps) => {
  const drive = catalogueDrive(name);
  const turnMs = 60_000 / rpm;

  it('turns at its speed', () => {
    const { access } = disk(drive);
    access(0, 1);
    expect(access(0, 1).reduce((a, b) => a + b)).toBeCloseTo(turnMs, 4);
  });

  it('has the mean seek, between random cylinders', () => {
    const sectorOf = [];
    for (let sector = 0; sector < drive.sectors; sector += 50) sectorOf[drive.cylinderOf(sector)] ??= sector;
    const random = randomStream(1, 'seeks');
    const { access } = disk(drive);
    let sum = 0;
    for (let seek = 0; seek < 50_000; seek++) sum += access(sectorOf[below(random, drive.cylinders)], 1)[0];
    expect(Math.abs(sum / 50_000 / meanSeekMs - 1)).toBeLessThan(0.01);
  });

  it('sustains the rates of its outer and inner zones', () => {
    const rate = (sector) => (512 * 50_000) / disk(drive).access(sector, 50_000)[2] / 1000;
    expect(Math.abs(rate(0) / outerMBps - 1)).toBeLessThan(0.02);
    expect(Math.abs(rate(drive.sectors - 50_000) / innerMBps - 1)).toBeLessThan(0.02);
  });

  it('serves a random small read in its mean seek, half a turn and the overheads', async () => {
    const { bestEffort } = await simulate({
      duration: '30 h',
      disks: { model: name },
      background: [{ every: '5 s', size: '512 B' }],
    });
    // Command 0.05, status 0.05, data overhead 0.35, host latency 0.05; one sector on the media and on the bus.
    const overheadMs = 0.5 + 0.512 / ((outerMBps + innerMBps) / 2) + 0.512 / 20;
    expect(Math.abs(bestEffort.responseMs.mean / (meanSeekMs + turnMs / 2 + overheadMs) - 1)).toBeLessThan(0.02);
  });
});

import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { decide as decideWritten } from '../../../src/experiments/reproduce/cmfs/analysis.ts';
import { minimalSetTrials, orderTrials } from '../../../src/experiments/reproduce/cmfs/exhaustive.ts';
import { bestSlackNs } from '../../../src/systems/cmfs/admission/slack.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';

const decide = ({ test: _, ...input }: any): any => decideWritten(input);

const WREN_V = { maxSeek: '39 ms', transferRate: '11.8 Mbit/s' };
const GEOMETRY = { rotation: '16.67 ms', trackSeek: '5 ms', blocksPerCylinder: 432 };
const alike = (count: number, rate: string, buffer: string, disk: object = WREN_V) =>
  decide({ blockSize: '512 B', buffer, disk, sessions: Array.from({ length: count }, () => ({ rate })) });

describe('the workahead test', () => {
  it.skipIf(!hasShared)('agrees with every shared vector', () => {
    const vectors = JSON.parse(readFileSync(sharedPath('vectors/workahead.json'), 'utf8'));
    expect(vectors.length).toBeGreaterThan(10);
    for (const { name, input, expect: wanted } of vectors) {
      const { admitted, blocks, cycleMs } = decide(input);
      expect({ name, admitted, blocks }).toEqual({ name, admitted: wanted.admitted, blocks: wanted.blocks });
      if (admitted) expect(Math.abs(cycleMs - wanted.cycleMs), name).toBeLessThan(0.001);
    }
  });

  it('finds the set that exhaustive search finds least in every count (cmfs-2)', () => {
    const trials = minimalSetTrials(300);
    for (const { input, computed, searched } of trials) expect(computed, JSON.stringify(input)).toEqual(searched);
    const admitted = trials.filter(({ searched }) => searched !== undefined).length;
    expect(Math.min(admitted, trials.length - admitted)).toBeGreaterThan(50);
  });

  it('gives each FIFO its least before it shares the rest by rate', () => {
    const sessions = [100, 10, 200].map((rate) => ({ rate: `${rate} kB/s` }));
    const disk = { maxSeek: '10 ms', transferRate: '1 MB/s' };
    // The set is 5, 1 and 10 blocks, and needs 19 kB. Eq. 20 would give the slow session 713 bytes.
    expect(decide({ blockSize: '1 kB', buffer: '22.1 kB', disk, sessions }).fifoBytes).toEqual([7000, 2100, 13_000]);
  });

  it("admits the paper's counts with the seek-only bound, and fewer with Eq. 16 (cmfs-4)", () => {
    const isMost = (count, rate, buffer, disk?) =>
      alike(count, rate, buffer, disk).admitted && !alike(count + 1, rate, buffer, disk).admitted;
    expect(isMost(7, '1.4 Mbit/s', '4 MB')).toBe(true);
    expect(isMost(165, '64 kbit/s', '85 MB')).toBe(true);
    expect(isMost(6, '1.4 Mbit/s', '4 MB', { ...WREN_V, ...GEOMETRY })).toBe(true);
    expect(isMost(150, '64 kbit/s', '85 MB', { ...WREN_V, ...GEOMETRY })).toBe(true);
  });

  it('has 3.45 s of slack in a full 2 MB (cmfs-5)', () => {
    expect(alike(3, '1.4 Mbit/s', '2 MB', { ...WREN_V, ...GEOMETRY }).bufferSlackMs / 1000).toBeCloseTo(3.45, 2);
  });

  it('says how much more buffer would do', () => {
    const { condition, excess } = alike(8, '1.4 Mbit/s', '4 MB').refusal;
    expect(condition).toBe('buffer');
    expect(alike(8, '1.4 Mbit/s', `${4e6 + excess} B`).admitted).toBe(true);
    expect(alike(8, '1.4 Mbit/s', `${4e6 + excess - 1} B`).refusal.excess).toBe(1);
  });

  it('says by how much the rates pass the disk', () => {
    const { condition, excess } = alike(9, '1.4 Mbit/s', '1 TiB').refusal;
    expect(condition).toBe('bandwidth');
    expect(excess).toBeCloseTo(12.6 / 11.8 - 1, 9);
  });

  it('stops at its limit for a set a hair below full load', () => {
    const disk = { maxSeek: '1 ms', transferRate: '1 MB/s' };
    const { refusal } = decide({ blockSize: '1 B', buffer: '1 TiB', disk, sessions: [{ rate: '999999.99 B/s' }] });
    expect(refusal).toMatchObject({ condition: 'limit', message: expect.stringContaining('10,000,000 steps') });
  });

  it('wants all of the geometry or none', () => {
    expect(() => alike(1, '1 kB/s', '1 MB', { ...WREN_V, rotation: '8 ms' })).toThrow(
      /disk: has no trackSeek or blocks/,
    );
  });
});

describe('slack', () => {
  it('is 1 for workaheads of 5 and 2 and operations of 1', () => {
    expect(bestSlackNs([5, 2].map((workaheadNs) => ({ workaheadNs, operationNs: 1 })))).toBe(1);
  });

  it('is greatest in the order of rising workahead (cmfs-3)', () => {
    for (const { input, computed, searched } of orderTrials(200))
      expect(computed, JSON.stringify(input)).toBe(searched);
  });
});

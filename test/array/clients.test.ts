import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';

const onDisk = (service: string, streams: object[], more: object = {}) => ({
  duration: '100 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service } },
  streams,
  ...more,
});

async function blocksRead(scenario: object): Promise<{ timeNs: number; block: number }[]> {
  const simulation = await createSimulation(scenario);
  const reads = [];
  simulation.events$.subscribe(({ from, type, timeNs, event }) => {
    if (type === 'REQUEST' && from.startsWith('stream')) reads.push({ timeNs, block: event.request.sector / 256 });
  });
  simulation.run();
  return reads;
}

describe('a camera', () => {
  const camera = { rate: '409600 B/s', records: true, segment: '2 s', maxWaiting: 3 };

  it('writes a whole segment each time', async () => {
    const { realtime, viewers } = await simulate(onDisk('1 ms', [{ ...camera, count: 3 }]));
    expect([realtime.requests, realtime.bytes, viewers.glitches]).toEqual([150, 150 * 819_200, 0]);
  });

  it('has its own phase', async () => {
    const writes = await blocksRead(onDisk('1 ms', [{ ...camera, count: 100 }], { duration: '1 s' }));
    expect(Math.abs(new Set(writes.map(({ timeNs }) => timeNs)).size - 50)).toBeLessThan(15);
  });

  it('loses the segments that the disk has no time for', async () => {
    const { realtime, viewers, backlog, warnings } = await simulate(onDisk('4 s', [camera]));
    expect(realtime.requests).toBe(24);
    expect(backlog).toBeLessThanOrEqual(3);
    expect(viewers.glitches + realtime.requests + backlog).toBe(50);
    expect(warnings).toEqual([expect.stringContaining('falling behind')]);
  });

  it('has a row of its own beside the operators', async () => {
    const operators = { name: 'operators', count: 2, rate: '128 KiB/s' };
    const { groups } = await simulate(onDisk('1 ms', [{ ...camera, name: 'cameras' }, operators]));
    expect(groups.map(({ name, requests }) => [name, requests])).toEqual([
      ['cameras', 50],
      ['operators', 200],
    ]);
  });
});

describe('a viewer of one block a second', () => {
  const viewer = { rate: '128 KiB/s', movies: { count: 1, length: '100 h' } };
  const between = (reads, from: number, to: number) =>
    reads.filter(({ timeNs }) => timeNs > from * 1e9 && timeNs <= to * 1e9);
  const steps = (reads) => new Set(reads.slice(1).map(({ block }, at) => block - reads[at].block));

  it('reads four a second at speed 4', async () => {
    expect(between(await blocksRead(onDisk('1 ms', [{ ...viewer, speed: 4 }])), 10, 60)).toHaveLength(200);
  });

  it.each([
    ['fast-forward', 1],
    ['rewind', -1],
  ])('under %s reads faster for a while, and then plays on', async (action, step) => {
    const timeline = [{ at: '20 s', do: action, speed: 8, for: '20 s' }];
    const reads = await blocksRead(onDisk('1 ms', [viewer], { timeline }));
    expect([between(reads, 25, 35).length, between(reads, 50, 60).length]).toEqual([80, 10]);
    expect([steps(between(reads, 25, 35)), steps(between(reads, 50, 60))]).toEqual([new Set([step]), new Set([1])]);
  });

  it('skims with a jump about every so often', async () => {
    const reads = await blocksRead(onDisk('1 ms', [{ ...viewer, jumpEvery: '10 s' }], { duration: '2000 s' }));
    const jumps = reads.slice(1).filter(({ block }, at) => block !== reads[at].block + 1).length;
    expect(Math.abs(jumps / 200 - 1)).toBeLessThan(0.2);
  });
});

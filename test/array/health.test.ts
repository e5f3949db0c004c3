import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';
import { scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { arrayOf, replaying, smallDrive } from './servers.ts';

const SMALL = smallDrive('200 MB');
const READS = { every: '10 ms', size: '64 KiB', count: 300 };
const fail = (channel: number, at: string) => ({ at, do: 'fail-disk', channel });

describe('an array', () => {
  it('goes from clean through degraded and rebuilding to clean again', async () => {
    const timeline = [{ ...fail(1, '1 s'), for: '1 s' }];
    const simulation = await createSimulation(
      arrayOf({ level: 'raid5' }, 4, SMALL, { duration: '30 s', background: [READS], timeline }),
    );
    const states = ['0.5 s', '1.5 s', '2.5 s', '30 s'].map(
      (time) => (simulation.runUntil(time), simulation.result().array.state),
    );
    expect(states).toEqual(['clean', 'degraded', 'rebuilding', 'clean']);
    const { bestEffort, array, disks } = simulation.result();
    expect(bestEffort).toMatchObject({ requests: 300, failed: 0 });
    expect(disks[1].bytesWritten).toBe(array.usableBytes / 3);
  });

  it('takes its spare as soon as a member fails', async () => {
    const scenario = { duration: '30 s', background: [READS], timeline: [fail(0, '1 s')] };
    const { array } = await simulate(arrayOf({ level: 'raid6', spares: 1 }, 5, SMALL, scenario));
    expect(array).toMatchObject({ state: 'clean', members: [4, 1, 2, 3], spares: [], rebuild: { progress: 1 } });
  });

  it.each([
    ['raid0', [0]],
    ['raid1', [0, 1, 2, 3]],
    ['raid10', [2, 3]],
    ['raid5', [0, 2]],
    ['raid6', [0, 1, 3]],
  ])('of %s fails with the members %j, and counts each lost request once', async (level, members) => {
    const rows = Array.from({ length: 20 }, (_, at) => [100 * at, 2 ** 20 * at, 2 ** 20, at % 2 === 0] as const);
    const timeline = members.map((member) => fail(member, '990 ms'));
    const { array, bestEffort } = await simulate(
      arrayOf({ level, chunk: '64 KiB' }, 4, SMALL, { background: [replaying(rows)], timeline }),
    );
    expect(array).toMatchObject({ state: 'failed', lostRequests: 10 });
    expect(bestEffort).toMatchObject({ requests: 10, failed: 10 });
  });

  it('of raid10 bears the loss of one member of each pair', async () => {
    const { array, bestEffort } = await simulate(
      arrayOf({ level: 'raid10', failed: [1, 2] }, 4, SMALL, { duration: '5 s', background: [READS] }),
    );
    expect([array.state, bestEffort.requests]).toEqual(['degraded', 300]);
  });

  it('reads every member once in a scrub, and writes none', async () => {
    const timeline = [{ at: '0 s', do: 'scrub' }];
    const { array, disks } = await simulate(
      arrayOf({ level: 'raid5' }, 3, SMALL, { duration: '20 s', background: [{ ...READS, count: 0 }], timeline }),
    );
    expect(disks.map(({ bytesRead, bytesWritten }) => [bytesRead, bytesWritten])).toEqual(
      Array(3).fill([array.usableBytes / 2, 0]),
    );
  });

  it("gives each operation its request's deadline", async () => {
    const streams = [{ count: 4, records: true, blockSize: '64 KiB' }];
    const simulation = await createSimulation(arrayOf({ level: 'raid6' }, 5, SMALL, { duration: '2 s', streams }));
    const operations = [];
    simulation.events$.subscribe(({ to, type, event }) => {
      if (type === 'REQUEST' && to.startsWith('scheduler')) operations.push(event.request);
    });
    simulation.run();
    expect(new Set(operations.map(({ purpose }) => purpose))).toEqual(new Set(['client', 'parity']));
    for (const { deadlineNs, parent } of operations) expect(deadlineNs).toBe(parent.deadlineNs);
  });

  it.each([
    ['raid0', 4],
    ['raid1', 1],
    ['raid10', 2],
    ['raid5', 3],
    ['raid6', 2],
  ])('of %s on four unequal members offers %d times the smallest, and warns', async (level, times) => {
    const flash = (capacity: string) => ({ kind: 'flash', capacity, readLatency: '1 ms', readRate: '100 MB/s' });
    const disks = { count: 4, model: flash('2 GiB'), others: [{ disks: [2], model: flash('1 GiB') }] };
    const { array, warnings } = await simulate({ ...arrayOf({ level }, 4, SMALL), disks, background: [READS] });
    expect(array.usableBytes).toBe(times * 2 ** 30);
    expect(warnings).toContainEqual(expect.stringContaining('differ in size'));
  });

  it.each([
    ['array: { level: raid6 }', 3, 'Set disks.count to 4 or more'],
    ['array: { level: raid5, chunk: 6 KiB }', 3, 'must be a multiple of 4 KiB, such as 8 KiB'],
    ['array: { level: raid5, failed: [0, 1] }', 4, 'raid5 bears one failed member'],
    ['array: { level: raid5 }\nscheduler: { policy: delta-l }', 3, 'allows for an array'],
    ['array: { level: raid5 }\nscheduler: { policy: rt-opt }', 3, 'allows for an array'],
    ['array: { level: raid5 }\nscheduler: { policy: cyclical-plan }', 3, 'allows for an array'],
  ])('%j on %d disks is refused with its line and the remedy', (keys, count, words) => {
    const file = scratchFile(`streams: [{ count: 1 }]\ndisks: { count: ${count} }\n${keys}\n`, 'server.yaml');
    const { status, stderr } = spindle(['run', file]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/server\.yaml:3/)]);
    expect(stderr).toContain(words);
  });
});

describe('a rebuild', () => {
  const rebuilding = (rebuild: object, more: object, model = smallDrive('2 GB')) =>
    arrayOf({ level: 'raid5', replaced: [1], rebuild }, 4, model, { background: [{ ...READS, count: 0 }], ...more });

  it('keeps to its greatest speed', async () => {
    const { array } = await simulate(rebuilding({ max: '4 MB/s' }, { duration: '100 s' }, SMALL));
    expect(Math.abs(array.rebuild.estimatedMs / 50_000 - 1)).toBeLessThan(0.05);
  });

  it('keeps its least speed beside deadlines that are always near', async () => {
    const streams = [{ count: 50, rate: '4 Mbit/s' }];
    const speedWith = async (min: string) =>
      (
        await simulate(
          rebuilding({ min, policy: 'deadline' }, { duration: '20 s', streams, scheduler: { policy: 'fcfs' } }),
        )
      ).array.rebuild.bytesPerSecond;
    expect(await speedWith('100 kB/s')).toBeLessThan(1e6);
    expect(await speedWith('1.5 MB/s')).toBeGreaterThan(1.3e6);
  });

  it.each([
    ['alone', {}, {}],
    ['beside streams', {}, { streams: [{ count: 20, rate: '4 Mbit/s', blockSize: '512 KiB', buffer: '2 MiB' }] }],
    [
      'that yields to streams',
      { policy: 'deadline' },
      { streams: [{ count: 20, rate: '4 Mbit/s', blockSize: '512 KiB', buffer: '2 MiB' }] },
    ],
    ['beside cameras', {}, { streams: [{ count: 8, rate: '4 Mbit/s', records: true, segment: '4 s' }] }],
    ['at its greatest speed in the outer zones only', { max: '16 MB/s' }, {}],
  ])('%s is estimated from a short run to within a tenth of the whole', async (_, rebuild, load) => {
    const estimate = (await simulate(rebuilding(rebuild, { duration: '3 s', ...load }))).array.rebuild;
    const whole = await createSimulation(rebuilding(rebuild, { duration: '1 h', ...load }));
    for (let second = 10; whole.result().array.state !== 'clean'; second += 10) whole.runUntil(`${second} s`);

    expect(estimate.progress).toBeLessThan(0.1);
    expect(Math.abs(estimate.estimatedMs / whole.result().array.rebuild.elapsedMs - 1)).toBeLessThan(0.1);
  });
});

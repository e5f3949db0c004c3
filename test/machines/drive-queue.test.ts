import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';

const TEXTBOOK = { kind: 'textbook', cylinders: 200, timePerCylinder: '1 ms', service: '1 ms' };
const QUEUE = [98, 183, 37, 122, 14, 124, 65, 67];

async function serve(disks, policy: object, cylinders = QUEUE, parts?: object) {
  const {
    named,
    disks: [{ armTravel }],
  } = await simulate({
    duration: '10 s',
    channels: { rate: 'unlimited' },
    disks: { model: TEXTBOOK, arm: 53, ...disks },
    scheduler: policy,
    requests: cylinders.map((cylinder) => ({ name: `at ${cylinder}`, cylinder })),
    ...(parts && { parts }),
  });
  return { order: named.map(({ cylinder }) => cylinder), armTravel, endedMs: named.at(-1).endedMs };
}

describe('the textbook drive', () => {
  const own = {
    cylinders: 200,
    sectorsPerCylinder: 100,
    access: ({ fromCylinder, cylinder }) => ({ seekNs: 1e6 * Math.abs(cylinder - fromCylinder), mediaNs: 1e6 }),
  };

  it.each([
    [{ policy: 'fcfs' }, 640],
    [{ policy: 'sstf' }, 236],
    [{ policy: 'scan' }, 331],
    [{ policy: 'cscan', toEdge: true }, 382],
  ])(
    "under %j travels %d cylinders and takes the time for them, as a user's own drive does",
    async (policy, travel) => {
      for (const run of [await serve({}, policy), await serve({ model: 'own' }, policy, QUEUE, { drives: { own } })])
        expect([run.armTravel, run.endedMs]).toEqual([travel, travel + QUEUE.length]);
    },
  );
});

describe("a drive's queue", () => {
  const inDrive = async (keys) => (await serve(keys, { policy: 'fcfs' })).order;

  it.each([
    [
      'takes the first command at once, and then always the nearest',
      { queueDepth: 8 },
      [98, 122, 124, 67, 65, 37, 14, 183],
    ],
    ['chooses only among those that it holds', { queueDepth: 3 }, [98, 37, 122, 183, 124, 65, 67, 14]],
    [
      'keeps to those that it has committed to',
      { queueDepth: 8, queue: { committed: 3 } },
      [98, 183, 37, 14, 65, 67, 122, 124],
    ],
    [
      'takes the oldest once that is too old',
      { queueDepth: 8, queue: { maxAge: '70 ms' } },
      [98, 122, 183, 37, 14, 124, 65, 67],
    ],
    ['has no choice at depth 2', { queueDepth: 2 }, QUEUE],
  ])('%s', async (_, keys, order) => {
    expect(await inDrive(keys)).toEqual(order);
  });

  it('is not there on scsi-2 unless it is asked for', async () => {
    const { named } = await simulate({
      channels: { maxOutstanding: 8 },
      disks: { model: TEXTBOOK },
      scheduler: { policy: 'fcfs' },
      requests: QUEUE.map((cylinder) => ({ name: `at ${cylinder}`, cylinder })),
    });
    expect(named.map(({ cylinder }) => cylinder)).toEqual(QUEUE);
  });

  const exos = (disks, background, more = {}) => ({
    duration: '30 s',
    channels: { link: 'sata-600' },
    disks: { model: 'exos-x24', ...disks },
    background,
    ...more,
  });

  // shared/notes/present-day.md gives these for a plain model with the same seeks.
  it.each([
    [4, 112],
    [8, 145],
    [16, 184],
    [32, 233],
  ])('with no margin gives at depth %d about %d reads a second', async (outstanding, iops) => {
    const { bestEffort } = await simulate(exos({ queue: { seekMargin: '0 s' } }, [{ random: true, outstanding }]));
    expect(Math.abs(bestEffort.requests / 30 / iops - 1)).toBeLessThan(0.04);
  });

  it.each([0, 1])(
    'holds other requests behind a sequential reader for as long as its limit on age (writes: %d)',
    async (writes) => {
      const loads = [
        { sequential: true, size: '1 MiB', outstanding: 8 },
        { random: true, writes, count: 30, region: { from: 0.5, to: 1 } },
      ];
      const disks = { model: SMALL_CACHE, queue: { maxAge: '300 ms' } };
      const { max } = (await simulate(exos(disks, loads, { duration: '12 s', scheduler: { policy: 'fcfs' } })))
        .bestEffort.responseMs;
      expect([max > 300, max < 360]).toEqual([true, true]);
    },
  );

  it.each([128, 512])('gives no fewer reads at depth %d than at 32, and bounds their wait', async (depth) => {
    const at = async (outstanding) =>
      (
        await simulate(
          exos({ queueDepth: outstanding }, [{ random: true, outstanding }], {
            duration: '30 s',
            scheduler: { policy: 'fcfs' },
          }),
        )
      ).bestEffort;
    const [shallow, deep] = [await at(32), await at(depth)];
    expect(deep.requests).toBeGreaterThan(shallow.requests);
    // The limit on age, and then each command once, at a mean seek and half a turn.
    expect(deep.responseMs.max).toBeLessThan(1000 + depth * (8 + 4.2));
  });

  it('serves a read before the writes in its cache', async () => {
    const writes = Array.from({ length: 30 }, (_, index) => ({ cylinder: 10_000 * index, write: true }));
    const { named } = await simulate(
      exos({}, [], { requests: [...writes, { name: 'read', at: '2 ms', cylinder: 600_000 }] }),
    );
    // At most one access in progress and its own, of a full seek and a turn each.
    expect(named[0].endedMs - 2).toBeLessThan(2 * (17 + 8.4));
  });

  it('writes every cached write to the media, through resets of its link', async () => {
    const timeline = ['20 ms', '75 ms', '140 ms'].map((at) => ({ at, do: 'reset-channel', for: '1 ms' }));
    const simulation = await createSimulation(
      exos({}, [{ random: true, writes: 1, outstanding: 4, count: 150 }], { duration: '5 s', timeline }),
    );
    const [acknowledged, written] = [new Set(), new Set()];
    let onMedia;
    simulation.events$.subscribe(({ notices, delay }: any) => {
      for (const notice of notices) if (notice.type === 'completed' && !notice.failed) acknowledged.add(notice.request);
      if (delay === 'mediaTime') written.add(onMedia);
      onMedia = notices.find(({ type }) => type === 'accessBegan')?.request ?? onMedia;
    });
    simulation.run();
    expect([acknowledged.size > 120, [...acknowledged].filter((write) => !written.has(write))]).toEqual([true, []]);
  });
});

const SMALL_CACHE = {
  kind: 'datasheet',
  capacity: '1 TB',
  rpm: 7200,
  trackToTrackSeek: '0.5 ms',
  averageSeek: '8.5 ms',
  fullSeek: '17 ms',
  innerRate: '90 MB/s',
  outerRate: '180 MB/s',
  cachedWrites: 2,
};

it('every request ends once, on either engine, whatever the queue, the cache, the protocol and the faults', async () => {
  const fault = fc.record({
    at: fc.integer({ min: 0, max: 150 }).map((ms) => `${ms} ms`),
    do: fc.constantFrom('fail-disk', 'reset-channel', 'recalibrate'),
    for: fc.constantFrom('1 us', '30 ms'),
  });
  const server = fc.record({
    model: fc.constantFrom<unknown>(SMALL_CACHE, 'exos-x24', 'intel-s4500', 'hp-c2247', TEXTBOOK),
    segments: fc.constantFrom(undefined, 1, 3),
    queueDepth: fc.constantFrom(1, 3, 8),
    committed: fc.constantFrom(1, 3),
    access: fc.constantFrom('direct', 'fair-tokens'),
    arbitration: fc.constantFrom('round-robin', 'time-slice'),
    timeline: fc.array(fault, { maxLength: 4 }),
  });
  const property = fc.asyncProperty(
    server,
    async ({ model, segments, queueDepth, committed, access, arbitration, timeline }) => {
      const load = { size: '1 MiB', writes: 0.5, outstanding: 6, count: 15 };
      const scenario: any = {
        duration: '60 s',
        channels: { link: 'sas-1200', access, arbitration, slice: '300 us' },
        disks: { count: 2, model, segments, queueDepth, queue: { committed } },
        background: [
          { random: true, ...load },
          { sequential: true, ...load },
        ],
        timeline,
      };
      const result = await simulate(scenario, { checkInvariants: true });
      expect([result.bestEffort.requests + result.bestEffort.failed, result.backlog]).toEqual([30, 0]);
      expect((await simulate(scenario, { engine: 'xstate' })).fingerprint).toBe(result.fingerprint);
    },
  );
  await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 40) });
});

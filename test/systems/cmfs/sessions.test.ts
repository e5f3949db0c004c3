import { describe, expect, it } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { readScenario } from '../../../src/node/load.ts';
import { cmfs } from '../../../src/systems/cmfs/index.ts';
import { refusal, scratchFile } from '../../scratch-files.ts';
import { POLICIES } from './random-server.ts';

/** Every operation takes exactly 10 ms, and a block plays for 10 ms. */
const server = ({ scheduler = {}, stream = {}, ...rest }: any = {}): any => ({
  duration: '10 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service: '10 ms' } },
  admission: 'workahead',
  scheduler: { policy: 'cyclical-plan', buffer: '100 kB', ...scheduler },
  layout: { blockSize: '1 kB' },
  streams: [{ count: 1, rate: '100 kB/s', ...stream }],
  ...rest,
});
const admit = async (scenario) => cmfs.prepare(await resolveScenario(await readScenario(scenario, {}))).admit();

/** The requests that are issued in a run, with their times. */
async function watch(scenario) {
  const simulation = await createSimulation(scenario);
  const issued: any[] = [];
  const started: any[] = [];
  simulation.events$.subscribe(({ type, event, timeNs }: any) => {
    if (type === 'DISPATCH') started.push({ ...event.request, ms: timeNs / 1e6 });
    if (type === 'REQUEST') issued.push(event.request);
  });
  simulation.run();
  return { issued, started, result: simulation.result() };
}

describe('a session', () => {
  it('moves its rate, and nothing while its client pauses or holds back', async () => {
    const bytes = async (change) => (await simulate(server(change))).cmfs!.sessionBytes;
    expect((await bytes({})) / 1e6).toBeCloseTo(1, 2);
    expect((await bytes({ timeline: [{ at: '2 s', do: 'pause', for: '3 s' }] })) / 1e6).toBeCloseTo(0.7, 2);
    expect((await bytes({ stream: { startDelay: '4 s' } })) / 1e6).toBeCloseTo(0.6, 2);
    expect((await bytes({ stream: { runAhead: '200 kB' } })) / 1e6).toBeCloseTo(1.2, 2);
  });

  it('starts after a read of M blocks and its cushion, and a write starts at once', async () => {
    const stream = { cushion: '2500 B' };
    const { started, result } = await watch(server({ scheduler: { atStart: 'empty' }, stream }));
    // Two blocks outlast a cycle of 10 ms, and the cushion takes three.
    expect(started[0].bytes).toBe(5000);
    expect(result.cmfs!.sessions).toEqual([{ stream: 'stream:0.0', disk: 0, askedMs: 0, startedMs: 10 }]);
    const write = await simulate(server({ scheduler: { atStart: 'empty' }, stream: { ...stream, records: true } }));
    expect(write.cmfs!.sessions[0]!.startedMs).toBe(0);
  });

  it('is written out to its last block when its recorder leaves', async () => {
    const scenario = server({
      scheduler: { atStart: 'empty' },
      stream: { records: true },
      timeline: [{ at: '1005 ms', do: 'leave' }],
    });
    const { started, result } = await watch(scenario);
    expect(started.every(({ isWrite }) => isWrite)).toBe(true);
    expect(result.realtime.bytes).toBe(100_000);
    expect(result.cmfs!.disks[0]!.sessions).toBe(0);
  });

  it('reads its file once, in consecutive sectors', async () => {
    const stream = {
      blockSize: '1 KiB',
      rate: '100 KiB/s',
      movies: { length: '2 s' },
      viewers: { start: 'thinking', think: '0 s', viewings: 1 },
    };
    const { started, result } = await watch(server({ stream }));
    expect(result.cmfs!.sessionBytes).toBe(200 * 1024);
    for (const { sector, block } of started) expect(sector).toBe(started[0].sector + 2 * block);
  });

  it('gives its place to another when it leaves', async () => {
    // Two sessions need 3 + 1 blocks each, and three need 4 + 1.
    const timeline = [
      { at: '1 s', do: 'join' },
      { at: '2 s', do: 'leave', count: 1 },
      { at: '3 s', do: 'join' },
    ];
    const { admission, realtime, viewers } = await simulate(
      server({ scheduler: { buffer: '14 kB' }, stream: { count: 2 }, timeline }),
    );
    expect(admission).toMatchObject({
      admitted: 3,
      refused: 1,
      refusals: [{ timeMs: 1000, condition: 'buffer', excess: 1000 }],
    });
    expect([realtime.missed, viewers.turnedAway]).toEqual([0, 1]);
  });

  it('plays a bounded-rate file with a delay of E/R and a buffer of E (Claim 2)', async () => {
    // Each second has a frame of 50 kB and 24 of 2 kB. At 100 kB/s the backlog is greatest just after the large one.
    const frames = Array.from({ length: 250 }, (_, frame) => (frame % 25 === 0 ? 50_000 : 2000));
    const stream = {
      rate: undefined,
      trace: scratchFile(frames.join('\n')),
      format: 'tu-berlin-terse',
      maxRate: '100 kB/s',
      count: 3,
    };
    const { cmfs: figures, realtime } = await simulate(
      server({ stream, timeline: [{ at: '3 s', do: 'pause', for: '1 s' }] }),
    );
    expect(realtime.missed).toBe(0);
    expect(figures!.sessionBytes / (3 * 9 * 98_000)).toBeCloseTo(1, 1);
    const client = { bufferBytes: 50_000, delayMs: 500, mostBehindBytes: 50_000 };
    expect(figures!.sessions.map((session) => session.client)).toEqual([client, client, client]);
  });

  it('counts each starvation as one miss, whether or not a request is late', async () => {
    const stuck = server({ stream: { count: 3 }, timeline: [{ at: '2 s', do: 'recalibrate', for: '2 s' }] });
    const { realtime, viewers, cmfs: figures } = await simulate(stuck);
    expect([figures!.starvations, realtime.missed, viewers.glitches]).toEqual([3, 3, 3]);
  });
});

describe('other work', () => {
  const limits = (low, high) => ({ hysteresis: { interactive: { low, high }, background: { low, high } } });

  it('stops below H1 and starts again at H2', async () => {
    const burst = { at: '1 s', do: 'burst', count: 300 };
    const simulation = await createSimulation(server({ scheduler: limits('300 ms', '700 ms'), timeline: [burst] }));
    const { scheduler } = simulation.channels[0]!.disks[0]! as any;
    const starts: { slackMs: number; followsSession: boolean }[] = [];
    let followsSession = true;
    simulation.events$.subscribe(({ type, event }: any) => {
      if (type !== 'DISPATCH') return;
      if (event.request.block < 0) starts.push({ slackMs: scheduler.context.slackNs / 1e6, followsSession });
      followsSession = event.request.block >= 0;
    });
    simulation.run();
    const reopenings = starts.filter((start) => start.followsSession).slice(1);
    expect(starts).toHaveLength(300);
    expect(Math.floor(Math.min(...starts.map(({ slackMs }) => slackMs)) / 10)).toBe(30);
    expect(reopenings.map(({ slackMs }) => Math.floor(slackMs / 10))).toEqual(reopenings.map(() => 70));
    expect(reopenings.length).toBeGreaterThan(4);
    expect(simulation.result().cmfs!.interactive.gateClosings).toBe(reopenings.length);
  });

  it('is interactive before background, and each in order of arrival', async () => {
    const background = [
      { every: '1 ns', count: 5, class: 'background' },
      { every: '1 ms', count: 5 },
    ];
    const { issued, started } = await watch(server({ streams: [], background }));
    const [first, ...others] = issued.map(({ id }) => id);
    expect(started.map(({ id }) => id)).toEqual([first, ...others.slice(4), ...others.slice(0, 4)]);
  });

  it('is held while sessions start', async () => {
    const scenario = server({
      scheduler: { atStart: 'empty', ...limits('0 s', '0 s') },
      stream: { count: 4 },
      requests: [{ at: '1 ms' }],
    });
    const { started, result } = await watch(scenario);
    const { ms } = started.find(({ block }) => block < 0);
    expect(ms).toBeGreaterThanOrEqual(result.cmfs!.sessions[3]!.startedMs);
    expect(result.cmfs!.interactive.waitMs.max).toBe(ms - 1);
  });

  it('is not shut out for ever by default limits when blocks are large', async () => {
    const scenario = server({
      stream: { count: 2, blockSize: '12 kB' },
      background: [{ sequential: true, class: 'background' }],
    });
    expect((await simulate(scenario)).cmfs!.background.gateClosings).toBeGreaterThan(10);
  });
});

describe('a failed operation', () => {
  const failing = (scheduler) =>
    simulate(
      server({ scheduler, channels: { rate: '20 MB/s' }, timeline: [{ at: '1 s', do: 'reset-channel', for: '1 ms' }] }),
    );

  it('is retried within the slack, and is then no miss', async () => {
    const { realtime, cmfs: figures } = await failing({});
    expect([figures!.retries, figures!.undefinedBlocks, realtime.missed]).toEqual([1, 0, 0]);
  });

  it.each([{ buffer: '3 kB' }, { retries: 0 }])('is skipped with %o, leaving undefined blocks', async (scheduler) => {
    const { realtime, cmfs: figures } = await failing(scheduler);
    expect([figures!.retries, figures!.starvations, realtime.missed, realtime.failed]).toEqual([0, 0, 1, 1]);
    expect(figures!.undefinedBlocks).toBeGreaterThan(0);
  });
});

describe('a server', () => {
  const plain = { duration: '5 s', channels: { count: 2 }, disks: { perChannel: 4 }, streams: [{ count: 16 }] };

  it.each(POLICIES)('made for a plain policy runs under %s', async (policy) => {
    const { realtime, viewers } = await simulate({ ...plain, scheduler: { policy } });
    expect([viewers.viewings, realtime.missed]).toEqual([16, 0]);
    expect(realtime.bytes / (16 * 5 * 375_000)).toBeCloseTo(1, 1);
  });

  it('promises nothing where the bus or the drive has no bound', async () => {
    const promising = { ...plain, admission: 'workahead', scheduler: { policy: 'greedy' } } as const;
    expect((await simulate(promising)).admission).toMatchObject({ admitted: 0, refused: 16 });
    expect(await admit(promising)).toMatchObject({ refusal: { condition: 'bus' } });
    const unbounded = server({ disks: { model: { kind: 'exponential', mean: '5 ms' } } });
    expect(await admit(unbounded)).toMatchObject({ refusal: { condition: 'drive' } });
    expect((await simulate({ ...unbounded, admission: 'none' })).realtime.bytes / 1e6).toBeCloseTo(1, 1);
  });

  it('runs every stream without the test, and shows the misses', async () => {
    const { cmfs: figures, realtime } = await simulate(
      server({ admission: 'none', scheduler: { atStart: 'empty' }, stream: { count: 30 } }),
    );
    expect(figures).toMatchObject({ starting: 0, disks: [{ sessions: 30, feasible: false }] });
    expect(realtime.missed).toBeGreaterThanOrEqual(30);
  });

  it('admits on paper the streams that it admits in a run', async () => {
    const scenario = server({ channels: { count: 3, rate: 'unlimited' }, stream: { count: 30 } });
    const [verdict, { admission }] = [await admit(scenario), await simulate(scenario)];
    expect(admission!.refused).toBeGreaterThan(0);
    expect(verdict.streams).toEqual({ offered: 30, admitted: admission!.admitted });
  });

  it('deals pinned streams to the disks evenly', async () => {
    const scenario = server({
      channels: { count: 3, rate: 'unlimited' },
      layout: { placement: 'pinned', blockSize: '1 kB' },
      stream: { count: 9 },
    });
    expect((await simulate(scenario)).cmfs!.disks.map(({ sessions }) => sessions)).toEqual([3, 3, 3]);
  });

  const contiguous = { disks: { model: 'wren-v' }, layout: { placement: 'contiguous', blockSize: '512 B' } };
  it.each([
    [
      { ...contiguous, stream: { movies: { count: 2, length: '40 min' } } },
      /streams.0.movies: movie 1 cannot be created/,
    ],
    [{ ...contiguous, stream: { maxRate: '12 Mbit/s' } }, /streams.0.maxRate: a file of this rate cannot be created/],
    [{ stream: { maxRate: '99 kB/s' } }, /maxRate: must be at least the group's rate, 100,000 B\/s/],
    [{ scheduler: { maxTransfer: '999 B' } }, /scheduler.maxTransfer: must hold a block/],
    [{ scheduler: { hysteresis: { background: { low: '2 s', high: '1 s' } } } }, /background.low: must not be above/],
    [
      {
        channels: { arbitration: 'round-robin' },
        disks: { perChannel: 2 },
        script: (run) => run.at('1 s', () => run.act({ do: 'request', size: '1 MiB' })),
      },
      /maxTransfer: a request of 1,048,576 bytes would hold the shared bus/,
    ],
  ])('refuses %j', async (change, message) => {
    expect(await refusal(simulate(server(change)))).toMatch(message);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { admit, capacity, createSimulation, simulate } from '../../../src/index.ts';
import { readScenario } from '../../../src/node/load.ts';
import { scheduleGreedEdf } from '../../../src/systems/rt-opt/admission/greed-edf.ts';
import { scheduleRtOpt } from '../../../src/systems/rt-opt/admission/rt-opt.ts';
import { configOf, openingViewings } from '../../../src/systems/rt-opt/config.ts';
import { rtOpt } from '../../../src/systems/rt-opt/index.ts';
import { FIXED, group, of, range, UNIFORM } from './servers.ts';

const paperServer = fc.record<any>({
  seed: fc.nat(),
  duration: of('3 s'),
  channels: fc.record({ count: range(1, 3), rate: of('unlimited') }),
  disks: fc.record({ perChannel: range(1, 2), model: of<any>(UNIFORM, FIXED, FIXED) }),
  scheduler: fc.record({ bufferBlocks: of(2, 5, 12, 40), lead: of('0 s', '100 ms', '600 ms') }),
  layout: of({ blockSize: '64 KiB' }),
  streams: fc.array(group, { minLength: 1, maxLength: 2 }),
});

const resolve = async (scenario, set = {}) => resolveScenario(await readScenario(scenario, { set }));

/** Each client's blocks, as the pure algorithms take them. */
async function blocksByClient(scenario) {
  return openingViewings(configOf(await resolve(scenario))).map((viewing) =>
    Array.from({ length: viewing.planned }, (_, block) => ({
      name: `${viewing.environment.name}/${block}`,
      disk: viewing.diskIndexOf(block),
      ioNs: viewing.nextIoNs(block, viewing.diskIndexOf(block)),
      deadlineNs: viewing.deadlineNs(block),
    })),
  );
}

const columns = (blocks: any[]) => ({
  disk: Int32Array.from(blocks, ({ disk }) => disk),
  ioNs: Float64Array.from(blocks, ({ ioNs }) => ioNs),
  deadlineNs: Float64Array.from(blocks, ({ deadlineNs }) => deadlineNs),
});

async function noticesOf(scenario) {
  const simulation = await createSimulation(scenario);
  const heard: any[] = [];
  simulation.events$.subscribe(({ notices, timeNs, to }) =>
    heard.push(...notices.map((notice) => ({ ...notice, timeNs, to }))),
  );
  simulation.run();
  return { result: simulation.result(), heard: (type) => heard.filter((notice) => notice.type === type) };
}

describe("on the paper's disks", () => {
  it.each([
    ['rt-opt', scheduleRtOpt],
    ['greed-edf', scheduleGreedEdf],
  ])('%s reads each block when the pure algorithm does, and drops the same ones', async (policy, schedule) => {
    let withDrops = 0;
    for (const server of fc.sample(paperServer, { seed: 1, numRuns: 36 })) {
      const scenario = { ...server, scheduler: { ...server.scheduler, policy } };
      const blocks = (await blocksByClient(scenario)).flat();
      const { startNs, dropped, peakBuffers } = schedule(columns(blocks), server.scheduler.bufferBlocks);
      const { result, heard } = await noticesOf(scenario);
      const reads = heard('completed').map(
        ({ request, timeNs }) => `${request.client.id}/${request.block} ${request.issuedNs} ${timeNs}`,
      );
      const expected = blocks.flatMap(({ name, ioNs }, at) =>
        startNs[at] >= 0 ? `${name} ${startNs[at]} ${startNs[at] + ioNs}` : [],
      );
      expect(reads.sort(), JSON.stringify(scenario)).toEqual(expected.sort());
      expect(result.rtOpt).toMatchObject({ blocks: blocks.length, dropped, peakBuffers });
      expect([result.realtime.missed, result.viewers.glitches]).toEqual([dropped, dropped]);
      withDrops += Number(dropped > 0);
    }
    expect(withDrops).toBeGreaterThan(10);
    expect(withDrops).toBeLessThan(36);
  });

  it('accepts a client exactly if the pure test admits its blocks with those of the clients before', async () => {
    for (const server of fc.sample(paperServer, { seed: 2, numRuns: 40 })) {
      const scenario = { ...server, admission: 'rt-opt', scheduler: { ...server.scheduler, policy: 'rt-opt' } };
      const present: any[] = [];
      const refusals = (await blocksByClient(scenario)).map((blocks) => {
        const { refusal } = scheduleRtOpt(columns([...present, ...blocks]), server.scheduler.bufferBlocks);
        if (!refusal) present.push(...blocks);
        return refusal && { condition: refusal.condition, excess: refusal.excess };
      });
      const refused = refusals.filter(Boolean);
      const { admission } = await simulate(scenario);
      expect(admission!.refusals, JSON.stringify(scenario)).toMatchObject(refused as any);
      expect(rtOpt.prepare(await resolve(scenario)).admit()).toMatchObject({
        admitted: refused.length === 0,
        streams: { offered: refusals.length, admitted: refusals.length - refused.length },
      });
    }
  });
});

/** A block plays for 200 ms and takes 25 ms to read, so the disk carries eight streams. */
const oneDisk = (keys = {}): any => ({
  duration: '20 s',
  channels: { rate: 'unlimited' },
  disks: { model: FIXED },
  scheduler: { policy: 'rt-opt', lead: '200 ms' },
  layout: { blockSize: '64 KiB' },
  streams: [{ count: 8, rate: '320 KiB/s', release: 'aligned' }],
  ...keys,
});

describe('a run', () => {
  it('takes a newcomer once another client has left, and not before', async () => {
    const timeline = [
      { at: '2 s', do: 'join' },
      { at: '4 s', do: 'leave', count: 1 },
      { at: '6 s', do: 'join' },
    ];
    const { admission, rtOpt: figures, realtime } = await simulate(oneDisk({ admission: 'rt-opt', timeline }));
    expect(admission).toMatchObject({ admitted: 9, refused: 1, refusals: [{ timeMs: 2000, condition: 'disk' }] });
    expect(realtime.missed).toBe(0);
    expect(figures!.bandwidthBoundClients).toBeCloseTo(8, 6);
  });

  it('goes on after a pause with the next block of the movie', async () => {
    const streams = [{ count: 1, rate: '320 KiB/s', release: 'aligned' }];
    const { heard } = await noticesOf(oneDisk({ streams, timeline: [{ at: '1010 ms', do: 'pause', for: '3 s' }] }));
    const reads = heard('issued').map(({ request }) => request);
    expect(reads.filter(({ issuedNs }) => issuedNs > 1.01e9 && issuedNs < 4.01e9)).toEqual([]);
    expect(new Set(reads.slice(1).map(({ sector }, at) => sector - reads[at].sector))).toEqual(new Set([128]));
    expect(heard('viewingBegan')).toHaveLength(1);
  });

  it.each([
    ['rt-opt', 7, 99],
    ['rt-opt', 8, 0],
    ['greed-edf', 4, 99],
  ])('under %s with %i streams leaves best-effort work the gaps, and no more', async (policy, count, least) => {
    const set = { 'scheduler.policy': policy, 'streams.0.count': count, warmup: '250 ms', duration: '20050 ms' };
    const { bestEffort, realtime } = await simulate(oneDisk({ background: [{ every: '5 ms' }] }), { set });
    expect(realtime.missed).toBe(0);
    expect(bestEffort.requests).toBeGreaterThanOrEqual(least - 1);
    // Two more fit after the last block.
    expect(bestEffort.requests).toBeLessThanOrEqual(100 * (8 - count) + 2);
  });

  it.each(['0 s', '30 s'])('ends runBlocks blocks after a warm-up of %s, and counts no idle rest', async (warmup) => {
    const keys = { 'streams.0.count': 4, 'streams.0.release': 'random', duration: '1 h', warmup };
    const {
      rtOpt: figures,
      simulatedMs,
      disks,
    } = await simulate(oneDisk(), { set: { ...keys, 'scheduler.runBlocks': 500 } });
    expect(figures!.blocks).toBe(500);
    // Twenty blocks a second, of 25 ms each.
    expect(simulatedMs / 1000).toBeCloseTo(parseInt(warmup) + 25, 0);
    expect(disks[0].utilization).toBeCloseTo(0.5, 1);
  });

  it.each([
    [2, 'buffer'],
    [100, 'disks'],
  ])('on four disks with %i buffers is limited by the %s', async (bufferBlocks, limit) => {
    const scheduler = { policy: 'rt-opt', lead: '200 ms', bufferBlocks, runBlocks: 1000 };
    const streams = [{ count: 8, rate: '320 KiB/s', release: 'staggered' }];
    const scenario = oneDisk({ duration: '1 h', channels: { count: 4, rate: 'unlimited' }, scheduler, streams });
    expect((await capacity(scenario, { around: 0, jobs: 0 })).limit).toBe(limit);
  });

  it('refuses every stream behind a write cache, and names the key', async () => {
    const disks = { model: 'intel-s4500', writeCache: true };
    const { admission } = await simulate(
      oneDisk({ duration: '1 s', admission: 'rt-opt', disks, background: [{ every: '40 ms', writes: 1 }] }),
    );
    expect(admission!.admitted).toBe(0);
    expect(JSON.stringify(admission)).toContain('Set writeCache to false');
  });

  it('keeps its backlog short at a disk that is slower than planned', async () => {
    const result = await simulate(oneDisk({ timeline: [{ at: '1 s', do: 'slow-disk', factor: 4 }] }));
    expect(result.rtOpt!.dropped).toBeGreaterThan(400);
    expect(result.backlog).toBeLessThan(10);
  });

  it('promises nothing on a bus with no bound, but runs there without a test', async () => {
    const scenario = {
      duration: '10 s',
      disks: { perChannel: 4 },
      scheduler: { policy: 'rt-opt' },
      streams: [{ count: 6 }],
    };
    const { admission } = await simulate({ ...scenario, admission: 'rt-opt' });
    expect(admission).toMatchObject({ admitted: 0, refused: 6 });
    expect(admission!.refusals[0]).toMatchObject({ condition: 'bus', excess: null });
    const { realtime } = await simulate(scenario);
    expect(realtime.missed).toBe(0);
    expect(realtime.requests).toBeGreaterThan(140);
  });

  it('carries more on a real drive with expected times than with worst cases', async () => {
    const scenario = { duration: '20 s', scheduler: { policy: 'rt-opt' }, streams: [{ count: 5 }] };
    expect((await simulate(scenario)).rtOpt!.dropped).toBeGreaterThan(0);
    expect((await simulate(scenario, { set: { 'scheduler.ioTime': 'expected' } })).realtime.missed).toBe(0);
  });

  it('finds how many streams GREED-EDF serves, for spindle admit', async () => {
    const verdict = await admit(oneDisk(), { set: { 'scheduler.policy': 'greed-edf', 'streams.0.count': 20 } });
    expect(verdict).toMatchObject({ admitted: false, test: 'greed-edf', streams: { offered: 20, admitted: 8 } });
  });

  it.each([
    [{ duration: '100 h' }, /duration: .* at most 5,000,000/],
    [{ 'streams.0.records': true }, /records: rt-opt prefetches/],
    [{ admission: 'rt-opt', 'scheduler.policy': 'greed-edf' }, /admission: GREED-EDF can drop/],
    [{ admission: 'rt-opt', 'scheduler.ioTime': '9 ms' }, /ioTime: is no worst case/],
  ])('refuses %j', async (set, message) => {
    await expect(simulate(oneDisk(), { set })).rejects.toThrow(message);
  });

  it("stops if a script's request is larger than the promise allowed for", async () => {
    const script = ({ at }) => at('1 s', { do: 'request', size: '1 MiB' });
    const keys = { admission: 'rt-opt', channels: {}, disks: { perChannel: 2, model: FIXED }, script };
    await expect(simulate(oneDisk(keys))).rejects.toThrow(/read of 1,048,576 bytes/);
  });
});

import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { spoolBlockTrace } from '../../../src/formats/block/spooled-trace.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { randomStream } from '../../../src/kernel/random.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { readScenario } from '../../../src/node/load.ts';
import { SAMPLES } from '../../formats/block-samples.ts';
import { refusal, scratchFile } from '../../scratch-files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';
import { spindle } from '../../ui/cli/spindle.ts';

/** Of an inline drive. */
const SECTORS = 2e9;

/** Rows are [ms, device, sector, sectors]. */
const traceOf = (rows) => scratchFile(rows.map(([ms, ...rest]) => `${ms.toFixed(3)} ${rest.join(' ')} 1`).join('\n'));

const scenarioOf = (rows, keys = {}, more = {}): any => ({
  channels: { rate: 'unlimited' },
  disks: { perChannel: 2, model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
  background: [{ trace: traceOf(rows), ...keys }],
  ...more,
});

/** `pieces` are [ms, disk, sector, sectors]. */
async function replay(rows, keys = {}, more = {}) {
  const simulation = await createSimulation(scenarioOf(rows, keys, more));
  const pieces = [];
  simulation.events$.subscribe(({ event: { type, request } }: any) => {
    if (type === 'REQUEST')
      pieces.push([request.issuedNs / 1e6, request.diskIndex, request.sector, request.bytes / 512]);
  });
  simulation.run();
  return { pieces, times: pieces.map(([ms]) => ms), places: pieces.map(([, disk]) => disk), ...simulation.result() };
}

const at = (...times) => times.map((ms) => [ms, 0, 0, 1]);
const on = (...devices) => devices.map((device) => [0, device, 0, 1]);

describe('time', () => {
  it('begins at the earliest request, and is scaled', async () => {
    expect((await replay(at(500, 502, 501, 540))).times).toEqual([0, 1, 2, 40]);
    expect((await replay(at(500, 502, 540), { timeScale: 0.5 })).times).toEqual([0, 1, 20]);
  });

  it('is left to the disks in a closed loop', async () => {
    const rows = at(0, 1, 3, 900);
    expect((await replay(rows, { loop: 'closed' })).times).toEqual([0, 10, 20, 30]);
    expect((await replay(rows, { outstanding: 2 })).times).toEqual([0, 0, 10, 20]);
    expect((await replay(rows, { think: '5 ms' })).times).toEqual([5, 20, 35, 50]);
    expect((await replay(rows, { think: 'trace' })).times).toEqual([0, 11, 23, 930]);
    expect((await replay(rows, { loop: 'open', outstanding: 2 })).times).toEqual([0, 1, 3, 900]);
  });

  it('that a trace lacks makes the loop closed', async () => {
    const trace = scratchFile('fio version 2 iolog\nf read 0 512\nf read 512 512\n');
    expect((await replay([], { trace })).times).toEqual([0, 10]);
  });
});

describe('with no duration, a run', () => {
  it('ends as the last request does, however long the queue', async () => {
    expect(await replay(at(0, 90_000))).toMatchObject({ simulatedMs: 90_010, bestEffort: { requests: 2 }, backlog: 0 });
    expect(await replay(at(...Array(500).fill(0)))).toMatchObject({ simulatedMs: 5000, bestEffort: { requests: 500 } });
  });

  it('ends there beside an endless load, and after `count` requests', async () => {
    const scenario = scenarioOf(at(0, 70, 5000), { count: 2 });
    scenario.background.push({ sequential: true, disk: 1 });
    expect((await simulate(scenario)).simulatedMs).toBe(80);
  });

  it('gives up on a trace that is starved', async () => {
    const disks = { model: { kind: 'fixed', service: '1 h' } };
    const { simulatedMs, backlog } = await replay(at(0), {}, { disks });
    expect([Math.round(simulatedMs / 60_000), backlog]).toEqual([10, 1]);
  });

  it('is the same in steps, and on both engines', async () => {
    const scenario = scenarioOf(
      [
        [0, 0, 0, 9],
        [1, 1, 0, 1],
        [2, 0, 5, 20],
      ],
      { split: '4 KiB', outstanding: 2 },
    );
    const stepped = await createSimulation(scenario, { engine: 'xstate' });
    while (stepped.step());
    expect({ ...stepped.result(), engine: 'compiled' }).toEqual(await simulate(scenario));
  });
});

it('a duration and a warm-up hold as for any load', async () => {
  const result = await replay(at(0, 100, 200), {}, { duration: '150 ms', warmup: '50 ms' });
  expect(result).toMatchObject({ simulatedMs: 150, bestEffort: { requests: 1 } });
});

describe('devices', () => {
  it('keep their numbers if they can, and else take the disks in turn', async () => {
    expect((await replay(on(1, 1))).places).toEqual([1, 1]);
    expect((await replay(on(30, 4, 10))).places).toEqual([0, 0, 1]);
  });

  it('go where they are told', async () => {
    expect((await replay(on(0, 1), { disk: 1 })).places).toEqual([1, 1]);
    expect((await replay(on(7, 8, 9), { devices: { 7: 'skip', 8: 1, '*': 0 } })).places).toEqual([1, 0]);
  });

  it('each get a partition of a region, striped over all disks', async () => {
    const keys = { devices: 'striped', stripe: '4 KiB', region: { from: 0.8 } };
    expect(
      (
        await replay(
          [
            [0, 0, 6, 12],
            [1, 1, 8, 1],
          ],
          keys,
        )
      ).pieces,
    ).toEqual([
      [0, 0, 0.8 * SECTORS + 6, 2],
      [0, 1, 0.8 * SECTORS, 8],
      [0, 0, 0.8 * SECTORS + 8, 2],
      [1, 1, 0.9 * SECTORS, 1],
    ]);
  });
});

describe('an address past the end', () => {
  const rows = [
    [0, 0, SECTORS - 4, 4],
    [1, 0, SECTORS - 1, 4],
    [2, 0, 4 * SECTORS - 8, 8],
  ];

  it('is an error with its line', async () => {
    expect(await refusal(replay(rows))).toMatch(/background\.0\.trace: .*line 2: .*addresses: wrap/);
    expect((await replay(rows, { count: 1 })).pieces).toHaveLength(1);
  });

  it('wraps on request', async () => {
    expect((await replay(rows, { addresses: 'wrap' })).pieces.slice(1)).toEqual([
      [1, 0, SECTORS - 1, 1],
      [1, 0, 0, 3],
      [2, 0, SECTORS - 8, 8],
    ]);
  });

  it('is scaled on request', async () => {
    const { pieces } = await replay(rows, { addresses: 'scale' });
    expect(pieces.map(([, , sector]) => sector)).toEqual([SECTORS / 4 - 1, SECTORS / 4 - 1, SECTORS - 8]);
  });
});

describe('a large request', () => {
  it('is served in pieces, and counted once when the last has ended', async () => {
    const result = await replay(
      [
        [0, 0, 100, 20],
        [0, 0, 0, 1],
      ],
      { split: '4 KiB', loop: 'closed' },
    );
    expect(result.pieces).toEqual([
      [0, 0, 100, 8],
      [0, 0, 108, 8],
      [0, 0, 116, 4],
      [30, 0, 0, 1],
    ]);
    expect(result.bestEffort).toMatchObject({ requests: 2, bytes: 21 * 512, responseMs: { max: 30, mean: 20 } });
    expect(result.disks[0].requests).toBe(4);
  });

  it('fails once if a piece does', async () => {
    const timeline = [{ at: '15 ms', do: 'fail-disk', disk: 0 }];
    const { bestEffort } = await replay([[0, 0, 0, 32]], { split: '4 KiB' }, { timeline });
    expect(bestEffort).toMatchObject({ requests: 0, failed: 1, bytes: 0 });
  });

  it("is cut at the drive's buffer segment, which bounds what an admission test sees", async () => {
    const scenario = scenarioOf([[0, 0, 0, 4096]], {}, { disks: { model: 'hp-c2247' } });
    const { disks, loads } = await resolveScenario(await readScenario(scenario));
    expect(loads[0].largest).toEqual({ readBytes: disks[0].drive.segmentBytes, writeBytes: 0 });
    expect((await simulate(scenario)).disks[0].requests).toBe(Math.ceil((4096 * 512) / disks[0].drive.segmentBytes));
  });
});

it.each([
  [on(0, 1), { devices: { 0: 0 } }, /devices: .*"1" is not listed/],
  [on(0), { devices: { sda: 0 } }, /devices\.sda: the trace has no such device/],
  [on(0), { devices: { 0: 2 } }, /disks, 0 to 1/],
  [on(0), { devices: { '*': 'skip' } }, /skips every device/],
  [on(0), { split: '1000 B' }, /split: must be a whole number of 512-byte sectors/],
  [at(0, 1e10), {}, /line 2: .*104 days/],
  [[...at(...Array(100).fill(0)), [0, 0, 'x', 1]], { count: 1 }, /line 101: /],
])('a mistake is refused before the run (%#)', async (rows, keys, message) => {
  expect(await refusal(createSimulation(scenarioOf(rows, keys)))).toMatch(message);
});

describe('a trace too long for memory', () => {
  const random = randomStream(1, 'disorder');
  // Mostly a little late or early, with ties, and now and then anywhere at all.
  const times = Array.from({ length: 200_000 }, (_, row) =>
    Math.floor(random() < 0.001 ? 1e5 * random() : row / 2 + 20 * random()),
  );
  const text = times.map((time, row) => `0,R,${row},512,${time}\n`).join('');

  it('comes back as a stable sort gives it, as often as it is asked', async () => {
    const { spool } = await spoolBlockTrace(nodeFiles, scratchFile(gzipSync(text, { level: 1 })), {});
    const sorted = [...times.keys()].sort((a, b) => times[a] - times[b]);
    expect(spool.isOnDisk).toBe(true);
    for (const cursor of [spool.cursor(), spool.cursor()]) {
      const wrong = sorted.filter((row) => !cursor.next() || cursor.offsetBytes !== row || cursor.line !== row + 1);
      expect([wrong.length, cursor.next()]).toEqual([0, false]);
    }
  });

  it('says so if there is no place for it', async () => {
    const path = scratchFile(text);
    vi.stubEnv('TMPDIR', `${path}-absent`);
    const message = await refusal(spoolBlockTrace(nodeFiles, path, {})).finally(() => vi.unstubAllEnvs());
    expect(message).toContain('set TMPDIR');
  });
});

it.skipIf(!hasShared)('a real trace replays to its published totals', async () => {
  const background = [{ trace: sharedPath('data/block/fio-v3.iolog') }];
  expect(await simulate({ background })).toMatchObject({
    bestEffort: { requests: 2000, bytes: 157_921_280 },
    backlog: 0,
  });
});

it('`describe` tells the kinds apart, and takes the flags that its messages name', () => {
  const totals = { kind: 'block', format: 'msr', requests: 4, reads: 2, writes: 2, bytes: 79_360, durationMs: 1004.25 };
  expect(spindle(['describe', scratchFile(SAMPLES.msr), '--json']).json).toMatchObject(totals);
  const csv = scratchFile('when,offset,size,op\n1,0,512,R\n3,0,512,W\n');
  expect(spindle(['describe', csv, '--columns', 'time=when', '--time-unit', 'MS', '--json']).json.durationMs).toBe(2);
  expect(spindle(['describe', scratchFile('hello\n')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--format'),
  });
});

import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { refusal, scratchFile } from '../../scratch-files.ts';
import { exactServer, taking, task } from './servers.ts';

const run = (more) => simulate(exactServer(more));
const at = (ms, name, costMs) => ({ at: `${ms} ms`, name, size: taking(costMs) });
const endings = ({ named }) => Object.fromEntries(named.map(({ name, endedMs }) => [name, endedMs]));
const flood = (costMs) => [{ sequential: true, size: taking(costMs), outstanding: 2 }];

describe("the paper's example of 120 ms in every 200 ms", () => {
  const example = (policy, costMs) =>
    run({ scheduler: { policy }, streams: [task(120, 200, { phase: '1 ms' })], requests: [at(0, 'long', costMs)] });

  it.each(['lst', 'background-edf'])('misses under %s behind 82 ms, but not behind 81 ms', async (policy) => {
    expect((await example(policy, 82)).realtime.missed).toBe(1);
    expect((await example(policy, 81)).realtime.missed).toBe(0);
  });

  it('lets 80 ms go first under ΔL, and reports that 81 ms starves', async () => {
    expect(await example('delta-l', 80)).toMatchObject({
      realtime: { missed: 0 },
      named: [{ endedMs: 80 }],
      clockwise: { starved: 0, leastMarginMs: 1 },
    });
    // Ten requests of 120 ms leave the disk idle for 800 ms of the 2 s.
    expect(await example('delta-l', 81)).toMatchObject({
      realtime: { missed: 0 },
      clockwise: { starved: 1, withheldMs: 800 },
    });
  });
});

describe('the ΔL scheduler', () => {
  it('misses on the counterexample with the printed formula only', async () => {
    const missed = async (formula) =>
      (await simulate('printed-slack', { set: { 'scheduler.formula': formula } })).realtime.missed;
    expect([await missed('printed'), await missed('corrected')]).toEqual([1, 0]);
  });

  it('ends every request ΔL early, and no earlier under the worst phasing', async () => {
    // The long request starts 1 µs before the short ones are released: 100 − 45 − 2 × 10 = 35.
    const streams = (long, short) => [task(45, 400, long), task(10, 100, { count: 2, ...short })];
    const { clockwise } = await run({ streams: streams({ phase: '0 s' }, { phase: '1 us' }) });
    expect(clockwise).toMatchObject({ slackMs: 35, leastMarginMs: 35.001 });
    for (let seed = 1; seed <= 10; seed++)
      expect((await run({ seed, streams: streams({}, {}) })).clockwise!.leastMarginMs).toBeGreaterThanOrEqual(35);
  });

  it('does not refill the slack behind a running request', async () => {
    const result = await run({ streams: [task(6, 10, { phase: '1 ms' })], requests: [at(0, 'a', 4), at(0, 'b', 4)] });
    expect([endings(result), result.realtime.missed]).toEqual([{ a: 4, b: 14 }, 0]);
  });

  it('charges the time that a request took, not its worst case', async () => {
    const { named } = await simulate({
      channels: { rate: 'unlimited' },
      disks: { model: { kind: 'uniform', min: '0 ms', max: '10 ms' } },
      scheduler: { policy: 'delta-l' },
      duration: '200 ms',
      streams: [{ blockSize: '110 kB', rate: '1 MB/s', deadlinePeriods: 1, phase: '1 ns' }],
      requests: Array.from({ length: 40 }, (_, index) => ({ name: `r${index}` })),
    });
    // ΔL is 100 ms, which is ten worst cases.
    expect(named.filter(({ endedMs }) => endedMs !== null && endedMs < 90).length).toBeGreaterThan(13);
  });

  it('makes a newcomer wait for the mode change, and takes the slack back when it leaves', async () => {
    const more = {
      streams: [task(90, 100, { count: 0 })],
      requests: [at(0, 'running', 80), at(100, 'waiting', 80)],
      timeline: [
        { at: '1 ms', do: 'join' },
        { at: '500 ms', do: 'leave' },
      ],
    };
    const result = await run(more);
    // Releases at 80, 180, … 480 ms; the last of them ends at 570 ms.
    expect(result).toMatchObject({ realtime: { requests: 5, missed: 0 }, clockwise: { longestModeChangeMs: 79 } });
    expect([endings(result), result.clockwise!.slackMs]).toEqual([{ running: 80, waiting: 650 }, null]);
  });

  it('gives the place of a stream that left to one that was refused', async () => {
    const { admission } = await run({
      streams: [task(40, 100, { count: 3 })],
      timeline: [
        { at: '500 ms', do: 'leave', count: 1 },
        { at: '700 ms', do: 'join' },
      ],
    });
    expect(admission).toMatchObject({ admitted: 3, refused: 1, refusals: [{ stream: 'stream:0.2', timeMs: 0 }] });
    expect(admission!.refusals[0]).toMatchObject({ condition: 'utilization', excess: expect.closeTo(0.2) });
  });

  it('serves early requests as best-effort work, so that a greedy stream hurts no other', async () => {
    const greedy = task(10, 12, { bandwidth: task(10, 100).rate, whenLate: 'skip' });
    const { clockwise, realtime } = await run({ streams: [greedy, task(50, 100)] });
    expect(clockwise!.servedEarly).toBeGreaterThan(50);
    expect(realtime.missed).toBeGreaterThan(0);
    expect(clockwise!.leastMarginMs).toBeGreaterThanOrEqual(0);
  });
});

describe('the other schedulers', () => {
  const behindThree = (policy) =>
    run({
      scheduler: { policy },
      streams: [task(20, 100, { count: 3, phase: '0 s' })],
      requests: [at(1, 'a', 40), at(1, 'b', 2)],
    });

  it('put best-effort work last, or as far ahead as the latest start time allows', async () => {
    expect(endings(await behindThree('lst'))).toEqual({ a: 60, b: 102 });
    expect(endings(await behindThree('background-edf')).a).toBe(100);
  });

  it('include a server that feeds best-effort work where ΔL is 0', async () => {
    const full = { streams: [task(10, 30), task(20, 90)], background: flood(2) };
    expect(await run(full)).toMatchObject({ bestEffort: { requests: 0 }, clockwise: { slackMs: 0, starved: 2 } });
    const served = await run({ ...full, scheduler: { policy: 'periodic-server', slice: '6 ms', period: '100 ms' } });
    expect(served).toMatchObject({ realtime: { missed: 0 }, bestEffort: { requests: 3 * 20 } });
  });
});

describe('a server that can promise nothing', () => {
  const shared = {
    duration: '5 s',
    disks: { perChannel: 4 },
    scheduler: { policy: 'delta-l' },
    streams: [{ count: 4 }],
    background: [{ every: '100 ms' }],
  };

  it.each([
    ['bus', {}],
    ['drive', { disks: { model: { kind: 'exponential', mean: '5 ms' } } }],
  ])('for its %s refuses every stream, or runs them all without the test', async (condition, more: any) => {
    const tested = await simulate({ ...shared, ...more, admission: 'delta-l' });
    expect(tested.admission).toMatchObject({ admitted: 0, refused: 4, refusals: Array(4).fill({ condition }) });
    const untested = await simulate({ ...shared, ...more });
    expect(untested.clockwise).toMatchObject({ streams: 4, promised: false });
    expect(Math.min(untested.realtime.requests, untested.bestEffort.requests)).toBeGreaterThan(30);
  });
});

it('keeps its requests through a reset and a failed disk', async () => {
  const { realtime, bestEffort } = await run({
    streams: [task(50, 100, { phase: '0 s' })],
    background: flood(5),
    timeline: [
      { at: '70 ms', do: 'reset-channel', for: '1 ms' },
      { at: '500 ms', do: 'fail-disk', for: '100 ms' },
    ],
  });
  expect(realtime.failed).toBeGreaterThanOrEqual(1);
  expect(Math.min(realtime.requests, bestEffort.requests)).toBeGreaterThanOrEqual(15);
});

it('reserves the peak of variable-rate video', async () => {
  // A block takes 10 ms, and plays for one frame of 40 ms in the busy part.
  const frames = [...Array(25).fill(1024), ...Array(50).fill(4608), ...Array(25).fill(1024)];
  const trace = scratchFile(frames.join('\n'), 'frames.txt');
  const { admission, realtime, clockwise } = await run({
    duration: '10 s',
    streams: [{ count: 6, trace, fps: 25, blockSize: taking(10) }],
    background: flood(2),
  });
  expect([admission!.admitted, clockwise!.utilization, realtime.missed]).toEqual([4, 1, 0]);
});

it('refuses keys that it cannot honour', async () => {
  const streams = [task(2, 10)];
  expect(await refusal(run({ streams, scheduler: { policy: 'periodic-server', slice: '2 s' } }))).toMatch(
    /scheduler.slice: must not be longer/,
  );
  expect(await refusal(run({ streams, aperiodic: { limit: 1 } }))).toMatch(/aperiodic.limit: delta-l rations/);
});

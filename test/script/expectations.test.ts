import { createSimulation, simulate } from 'spindle-sim';
import { matchers, type SpindleMatchers } from 'spindle-sim/matchers';
import { expect, it } from 'vitest';
import { shippedScenarios } from '../../src/node/shipped.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

declare module 'vitest' {
  interface Matchers extends SpindleMatchers {}
}
expect.extend(matchers);

// A, B and C end at 10, 20 and 30 ms on disk 0, and D at 10 ms on disk 1.
const FOUR: any = {
  duration: '1 s',
  channels: { rate: 'unlimited' },
  disks: { perChannel: 2, model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
  requests: [
    { name: 'A', deadline: '10 ms' },
    { name: 'B', deadline: '15 ms' },
    { name: 'C', deadline: '15 ms' },
    { name: 'D', disk: 1 },
  ],
};

it.each([
  [{ value: 'realtime.missed', equals: 2 }, true],
  [{ value: 'realtime.missed', equals: 0 }, false, 20, 2],
  [{ value: 'realtime.missed', atMost: 1 }, false, 30, 3],
  [{ value: 'realtime.missed', atLeast: 3 }, false],
  [{ value: 'disks.*.missed', equals: 0 }, false, 20, 2],
  [{ value: 'realtime.responseMs.p99', atMost: '0.03 s' }, true],
  [{ value: 'realtime.responseMs.p99', atMost: '25 ms' }, false, 30, 3],
  [{ value: 'named.B.endedMs', equals: 20 }, true],
  [{ value: 'named.D.deadlineMs', equals: 20 }, false],

  [{ ratio: 'disks.*.requests', atMost: 3 }, true],
  [{ ratio: 'disks.*.requests', atMost: 2.9 }, false],
  [{ order: ['A', 'C'] }, true],
  [{ order: ['A', 'C', 'B'] }, false, 20, 2],

  [{ event: { type: 'completed', request: 'D' }, before: { type: 'ACCESS', request: 'C' } }, true],
  [{ event: { type: 'ACCESS', request: 'C' }, before: { type: 'completed', request: 'D' } }, false, 10, 4],
  [{ event: { type: 'WRITE' } }, false],
  [{ never: { state: 'saturated', actor: 'scheduler:0.1' } }, true],
  [{ never: { state: 'saturated', actor: 'scheduler' } }, false, 0],
])('%j is %s', async (expectation, met, timeMs?, request?) => {
  const [verdict] = (await simulate({ ...FOUR, expect: [expectation] })).expectations;
  expect([verdict.met, verdict.offence?.timeMs, verdict.offence?.request]).toEqual([met, timeMs, request]);
});

it('a request that never ends is the offence against "missed is 0"', async () => {
  const [{ offence }] = (
    await simulate({ ...FOUR, duration: '16 ms', expect: [{ value: 'realtime.missed', equals: 0 }] })
  ).expectations;
  expect(offence).toMatchObject({ request: 2, text: expect.stringContaining('unfinished') });
});

it.each([
  [{ value: 'realtime.mised', equals: 0 }, 'expect.0.value: the result has no "mised" there. Did you mean "missed"?'],
  [{ value: 'realtime.responseMs', atMost: 3 }, 'is not a number. Go on with one of mean, p50, p95, p99, p999, max'],
  [{ value: 'backlog' }, 'needs "equals", "atMost" or "atLeast"'],
  [{ ratio: 'backlog', atMost: 2 }, 'needs a *'],
  [{ never: { type: 'stalld' } }, 'expect.0.never.type: unknown type "stalld". Did you mean "stalled"?'],
  [{ never: { actor: 'bus', state: 'seeking' } }, 'expect.0.never.state: unknown state'],
  [{ never: { actor: 'bus:7' } }, 'expect.0.never.actor: no actor matches'],
  [{ never: { request: 'Z' } }, 'expect.0.never.request: no request is named "Z"'],
  [{ order: ['A', 'Z'] }, 'expect.0.order.1: no request is named "Z"'],
  [{ value: 'named.Z.endedMs', equals: 20 }, 'expect.0.value: no request is named "Z"'],
  [{ missed: 0 }, 'expect.0: must have one of the keys value, ratio'],
])('%j is refused before the run', async (expectation, message) => {
  expect(await refusal(simulate({ ...FOUR, expect: [expectation] }))).toContain(message);
});

it('run prints each expectation, exits 1, and gives a command that opens the inspector at the offence', () => {
  const file = scratchFile(
    JSON.stringify({ ...FOUR, expect: [{ order: ['A', 'B'] }, { value: 'realtime.missed', equals: 0 }] }),
    'four.json',
  );
  const { status, stdout } = spindle(['run', file, '--set', 'duration=2 s']);
  expect(status).toBe(1);
  expect(stdout).toContain('ok      the order is A, B (A, B)\nFAILED  realtime.missed is 0 (2)\n');
  expect(stdout).toContain(
    `20 ms: request #2 ended 5 ms late\n        spindle inspect ${file} --set 'duration=2 s' --request '#2'\n`,
  );
  expect(spindle(['why', file, '2']).stdout).toContain('Request #2 (B) was 5');
  const asJson = spindle(['run', file, '--json']);
  expect([asJson.status, asJson.json.expectations.map(({ met }) => met)]).toEqual([1, [true, false]]);
});

it('the matchers pass, fail with the offence, and negate', async () => {
  await expect(FOUR).toMeet({ order: ['A', 'B', 'C'] });
  await expect(FOUR).not.toMissNoDeadline();
  await expect(FOUR).toMissNoDeadline({ set: { 'disks.model.service': '1 ms' } });
  await expect(expect(FOUR).toMissNoDeadline()).rejects.toThrow(/FAILED .*\n.*request #2 ended 5 ms late/);
  await expect(expect('disk-failure').toMeet({ value: 'viewers.glitches', equals: 0 })).rejects.toThrow(
    /failed\n +spindle inspect disk-failure --request '#\d+'/,
  );
  await expect(expect(FOUR).toMeetItsExpectations()).rejects.toThrow('no expectation');
});

it.each([...shippedScenarios().keys()])(
  'the shipped %s meets its expectations, and runs alike on both engines',
  async (name) => {
    const result = await simulate(name);
    expect(result.expectations.filter(({ met }) => !met)).toEqual([]);
    expect(result.realtime.requests + result.bestEffort.requests).toBeGreaterThan(0);
    // A whole run of the longer ones would take minutes on the xstate engine.
    const events = result.events < 300_000 ? Infinity : 60_000;
    const [compiled, xstate] = [await createSimulation(name), await createSimulation(name, { engine: 'xstate' })];
    compiled.run(events);
    xstate.run(events);
    expect(xstate.result()).toEqual({ ...compiled.result(), engine: 'xstate' });
  },
);

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine, enqueueActions, spawnChild } from 'xstate';
import { PROTOCOL } from '../../machines/host/protocol.ts';
import { engines } from '../../src/kernel/engines.ts';
import { Kernel } from '../../src/kernel/kernel.ts';
import { addressOf } from '../../src/model/actors/actors.ts';
import { ALL_CHARTS } from '../../src/systems/index.ts';
import { writeCounterexampleTrace } from '../../src/trace/counterexample.ts';
import { opaqueValues } from '../../src/trace/opaque-values.ts';
import { buildChart, chartOfDepth, EVENTS } from '../kernel/random-charts.ts';
import { refusal, scratchFolder } from '../scratch-files.ts';
import { busyServer, fileOf, simulated, textOf, traceOf } from './records.ts';

const ABOUT = {
  server: { access: 'mine', maxOutstanding: 1, segments: 1 },
  counterexample: { property: 'safety', summary: '', assumptions: [], story: [] },
};

/** The counterexample of two protocols that are each other's peers, the first of which is sent these events. */
async function counterexample(machine, types: string[] = ['GO'], engine = 'compiled'): Promise<string> {
  const kernel = new Kernel(engines[engine]);
  kernel.log = () => undefined;
  const addresses = [0, 1].map((channel) => addressOf(kernel, { role: PROTOCOL, channel }));
  for (const [index, address] of addresses.entries()) kernel.spawn(address, machine, { peer: addresses[1 - index] });
  const path = join(scratchFolder(), 'counterexample.jsonl');
  await writeCounterexampleTrace(path, ABOUT, kernel, () => {
    for (const type of types) {
      kernel.inject(addresses[1]!, addresses[0]!, { type });
      kernel.run(kernel.nowNs + 3, 100);
    }
  });
  return readFileSync(path, 'utf8');
}

test('random charts with children give the same trace on both engines, and it reads back', async () => {
  let children = 0;
  const scripts = fc.array(fc.constantFrom(...EVENTS), { minLength: 8, maxLength: 15 });
  const property = fc.asyncProperty(chartOfDepth(3), chartOfDepth(2), scripts, async (shape, childShape, script) => {
    const child = buildChart(childShape, { isChild: true, fuel: 6, isPure: true });
    const machine = buildChart(shape, { child, isPure: true });
    const text = await counterexample(machine, script, 'xstate').catch((error: Error) => {
      // Through a history state XState may invoke a child twice, which the kernel refuses.
      fc.pre(!error.message.includes('started again'));
      throw error;
    });
    expect(await counterexample(machine, script)).toBe(text);
    children += (await traceOf(fileOf(text))).actors.size - 2;
  });
  await fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  expect(children).toBeGreaterThan(50);
});

test('a child has a context only while it runs, and keeps no key of its last life', async () => {
  const child = createMachine({ context: ({ input }: any) => input });
  const state = (input, next) => ({ invoke: { id: 'kid', src: child, input }, on: { GO: next } });
  const states = { idle: { on: { GO: 'a' } }, a: state({ first: 1 }, 'b'), b: state({ second: 2 }, 'idle') };
  const trace = await traceOf(fileOf(await counterexample(createMachine({ initial: 'idle', states }), ['GO', 'GO'])));
  const kid = trace.actors.get('protocol:0/kid')!;
  expect([...trace.charts.keys()]).toEqual(['(machine)', '(machine) (2)']);
  expect(kid).toMatchObject({ role: 'child', parent: 'protocol:0', channel: 0, chart: '(machine) (2)' });
  expect([0, ...kid.positions].map((at) => trace.snapshot(kid, at))).toEqual([
    { state: [], context: {}, facts: { running: false } },
    { state: [], context: { first: 1 }, facts: { running: true } },
    { state: [], context: {}, facts: { running: false } },
    { state: [], context: { second: 2 }, facts: { running: true } },
  ]);
});

const withStates = (keys: string[], id = 'wide') =>
  createMachine({ id, initial: keys[0], states: Object.fromEntries(keys.map((key) => [key, {}])) });
const numbered = (count: number): string[] => Array.from({ length: count }, (_, index) => `s${index}`);
const spawning = (ids: string[]) =>
  createMachine({
    on: {
      GO: { actions: enqueueActions(({ enqueue }) => ids.forEach((id) => enqueue.spawnChild(withStates(['a'], id)))) },
    },
  });

test('a large chart, and many copies of one, read back', async () => {
  const large = await traceOf(fileOf(await counterexample(withStates(numbered(1999)))));
  expect(large.charts.get('wide')!.states.length).toBe(2000);
  const many = await traceOf(fileOf(await counterexample(spawning(Array.from({ length: 300 }, () => 'same')))));
  expect([many.actors.size, many.charts.size]).toEqual([302, 2]);
});

test.each([
  ['too many states', withStates(numbered(2000)), /"wide" cannot be traced: states: .*2000/],
  ['too many charts', spawning(numbered(256)), /cannot be traced: a trace holds at most 256 charts/],
  ['a dot in a key', withStates(['a', 'v1.0']), /"wide" cannot be traced: .*has a dot/],
  ['an endless name', createMachine({ entry: spawnChild(withStates(['a']), { id: 'x'.repeat(1000) }) }), /shorter id/],
])('a recording with %s is refused, and not left for the reader to refuse', async (_, machine, message) => {
  expect(await refusal(counterexample(machine))).toMatch(message);
});

test('values are shown by their types alone, and within bounds', () => {
  const loop: any = { list: [] };
  loop.list.push(loop);
  const shown = opaqueValues({
    ioQueue: null,
    contenders: 3,
    token: { token: 1, disk: 2 },
    request: { id: 4, scheduler: 'mine' },
    sets: new Map([[1, new Set(['a, b'])]]),
    odd: [NaN, 5n, () => 0, undefined, 'text'],
    loop,
    absent: undefined,
    get costly(): never {
      throw new Error('a getter was called');
    },
  });
  expect(shown).toEqual({
    ioQueue: null,
    contenders: 3,
    token: '{token: 1, disk: 2}',
    request: '{id: 4, scheduler: "mine"}',
    sets: '{1: ["a, b"]}',
    odd: ['NaN', '5', '(function)', 'undefined', 'text'],
    loop: '{list: [(cycle)]}',
  });
  expect(opaqueValues({ long: numbered(40) })).toEqual({ long: [...numbered(32), 'and 8 more'] });

  let huge: unknown = '\u0000'.repeat(1e6);
  for (let depth = 0; depth < 4; depth++) huge = Array.from({ length: 1000 }, () => huge);
  const all = opaqueValues(Object.fromEntries(numbered(5000).map((key) => [key, huge])));
  expect(JSON.stringify(all).length).toBeLessThan(2 * 2 ** 20);
});

test.each([
  ['scsiBus', 'read-tokens', []],
  ['scheduler', 'direct', []],
  ['hostAdapter', 'direct', ['pfDone', 'accessRights']],
  ['diskMechanism', 'direct', []],
])('a replacement for %s with keys of its own leaves the stages as they are', async (name, access, lacking) => {
  const { config, implementations } = ALL_CHARTS[name];
  const context = (all) => {
    const kept = Object.entries(config.context(all)).filter(([key]) => !lacking.includes(key));
    return { ioQueue: null, mechanics: undefined, contenders: 'none', ...Object.fromEntries(kept) };
  };
  const machines = { [name]: createMachine({ ...config, context }, implementations) };
  const stagesOf = async (options) => {
    const text = await textOf(await simulated(busyServer(access, '200 ms'), options));
    return (await traceOf(fileOf(text))).events.map(({ stages }) => stages);
  };
  expect(await stagesOf({ machines })).toEqual(await stagesOf({}));
});

test.each(['streamClient', 'diskMechanism'])('a replacement for %s that keeps nothing is traced', async (name) => {
  const bare = createMachine({ id: 'deltaL', context: { seen: 0 }, on: { '*': { actions: assign({ seen: 1 }) } } });
  const source = await simulated(busyServer('direct', '20 ms'), { machines: { [name]: bare } });
  const trace = await traceOf(fileOf(await textOf(source)));
  expect([...trace.actors.values()].some(({ chart }) => chart === 'deltaL')).toBe(true);
  expect(trace.planners.size).toBe(0);
});

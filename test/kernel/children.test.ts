import { describe, expect, it, vi } from 'vitest';
import * as xstate from 'xstate';
import { InputError } from '../../src/common/errors.ts';
import { ENGINE_NAMES, engines } from '../../src/kernel/engines.ts';
import { Kernel } from '../../src/kernel/kernel.ts';

const { assign, cancel, createMachine, raise, sendParent, sendTo, spawnChild, stopChild } = xstate;

function start(engine, config, implementations = {}) {
  const kernel = new Kernel(engines[engine]);
  const seen = [];
  kernel.watch(({ timeNs, to, type }) => seen.push(`${timeNs} ${to} ${type}`));
  const actor = kernel.spawn<any>(
    kernel.address('top'),
    createMachine({ id: 'chart', ...config }, implementations),
    {},
  );
  return { kernel, actor, seen };
}

const alarm = createMachine(
  {
    id: 'alarm',
    initial: 'set',
    states: { set: { after: { ring: 'rung' } }, rung: { type: 'final' } },
    output: { rang: true },
  },
  { delays: { ring: 30 } },
);

describe.each(ENGINE_NAMES)('on the %s engine', (engine) => {
  it('an invoked machine runs on the virtual clock, and its output reaches onDone', () => {
    const onDone = { target: 'awake', actions: assign({ heard: ({ event }) => event.output }) };
    const states = { asleep: { invoke: { id: 'bell', src: alarm, onDone } }, awake: {} };
    const { kernel, actor, seen } = start(engine, { context: {}, initial: 'asleep', states });
    kernel.run(100, 99);
    expect([actor.value, actor.context.heard]).toEqual(['awake', { rang: true }]);
    expect(seen).toEqual([
      '0 top/bell xstate.init',
      '30 top/bell xstate.after.ring.alarm.set',
      '30 top xstate.done.actor.bell',
      '30 top/bell xstate.stop',
    ]);
  });

  it('leaving the state stops the child and its timer, and a new one has the same address', () => {
    const states = {
      a: { invoke: { id: 'bell', src: alarm, onDone: 'b' }, after: { 20: { target: 'a', reenter: true } } },
      b: {},
    };
    const { kernel, actor } = start(engine, { initial: 'a', states });
    kernel.run(20_000, Infinity);
    expect([actor.value, kernel.childCount]).toEqual(['a', 1]);
  });

  it('a child with no id gives its name up once it has ended and nothing refers to it', () => {
    const spawnOne = assign({ ref: ({ spawn }) => spawn(alarm) });
    const states = { a: { entry: spawnOne, after: { 50: { target: 'a', reenter: true } } } };
    const { kernel } = start(engine, { context: {}, initial: 'a', states });
    kernel.run(5000, Infinity);
    expect(kernel.liveActors().map(({ name }) => name)).toEqual(['top', 'top/alarm#1', 'top/alarm#2']);
  });

  it('a child that is started and stopped in one step never runs', () => {
    const noisy = createMachine({ entry: sendParent({ type: 'HELLO' }) });
    const { kernel, seen } = start(engine, { entry: [spawnChild(noisy, { id: 'x' }), stopChild('x')] });
    kernel.run(9, 9);
    expect(seen).toEqual([]);
  });

  it('a second child under the id of a running one is an error', () => {
    const again = spawnChild(alarm, { id: 'x' });
    const { kernel } = start(engine, { entry: again, after: { 5: { actions: again } } });
    expect(() => kernel.run(9, 9)).toThrow(/top\/x failed: it was started again while it was running/);
  });

  it('what a child throws stops the run, and names the child', () => {
    const faulty = createMachine({ entry: () => JSON.parse('{') });
    expect(() => start(engine, { invoke: { id: 'x', src: faulty } }).kernel.run(9, 9)).toThrow(/^top\/x failed/);
  });

  it('cancel takes back the latest delayed event of its id', () => {
    const later = (type, delay, id) => raise({ type }, { delay, id });
    const entry = [
      later('A', 5, 't'),
      later('B', 6, 't'),
      sendTo(({ self }) => self, { type: 'C' }, { delay: 7 }),
      cancel('t'),
    ];
    const { kernel, seen } = start(engine, { entry });
    kernel.run(9, 9);
    expect(seen).toEqual(['5 top A', '7 top C']);
  });

  it('a history state returns to where its parent was left', () => {
    const on = {
      initial: 'x',
      states: { x: { after: { 1: 'y' } }, y: {}, past: { type: 'history' } },
      after: { 2: 'off' },
    };
    const { kernel, actor } = start(engine, { initial: 'on', states: { on, off: { after: { 1: 'on.past' } } } });
    kernel.run(3, 9);
    expect(actor.value).toEqual({ on: 'y' });
  });

  it('log goes to standard error, with the time and the actor', () => {
    const error = vi.spyOn(console, 'error').mockImplementation(() => {});
    start(engine, { after: { 2_000_000: { actions: xstate.log('hello', 'says') } } }).kernel.run(1e9, 9);
    expect(error.mock.calls).toEqual([['%s', '2 ms top:', 'says', 'hello']]);
    error.mockRestore();
  });

  it.each([
    ['a promise actor', xstate.fromPromise(async () => 1)],
    ['a callback actor', xstate.fromCallback(() => {})],
    ['an observable actor', xstate.fromObservable(() => ({ subscribe: () => ({ unsubscribe() {} }) }))],
  ])('%s is refused by name', (kind, src) => {
    const refusal = expect.objectContaining({ name: 'InputError', message: expect.stringContaining(kind) });
    expect(() => start(engine, { initial: 'a', states: { a: {}, b: { invoke: { src } } } })).toThrow(refusal);
    expect(() => start(engine, {}, { actors: { unused: src } })).toThrow(refusal);
    expect(() => start(engine, { context: ({ spawn }) => ({ ref: spawn(src) }) })).toThrow(refusal);
  });
});

it.each([
  ['an actor that is not a machine', { src: xstate.fromTransition((count: number) => count + 1, 0) }],
  ['an actor with systemId', { src: alarm, systemId: 'bell' }],
  ['an actor with onSnapshot', { src: alarm, onSnapshot: {} }],
])('%s is refused by the compiled engine, and runs on xstate', (feature, invoke) => {
  expect(() => start('compiled', { invoke })).toThrow(InputError);
  expect(() => start('compiled', { invoke })).toThrow(`machine "chart", state "chart": it starts ${feature}`);
  expect(() => start('xstate', { invoke }).kernel.run(99, 99)).not.toThrow();
});

it('and, or and not are understood in a chart from another copy of XState', async () => {
  const other = (await import('node:module')).createRequire(import.meta.url)(
    '../../node_modules/xstate/dist/xstate.umd.min.js',
  );
  const [yes, no] = [() => true, () => false];
  const always = [
    { guard: other.and([yes, no]), target: 'wrong' },
    { guard: other.not(yes), target: 'wrong' },
    { guard: other.or([no, yes]), target: 'right' },
  ];
  const kernel = new Kernel(engines.compiled);
  const machine = other.createMachine({ initial: 'a', states: { a: { always }, wrong: {}, right: {} } });
  expect([other.and === xstate.and, kernel.spawn(kernel.address('top'), machine, {}).value]).toEqual([false, 'right']);
});

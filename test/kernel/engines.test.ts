import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assign, createMachine, raise, sendTo } from 'xstate';
import { SimulationError } from '../../src/common/errors.ts';
import { ENGINE_NAMES, engines } from '../../src/kernel/engines.ts';
import { Kernel } from '../../src/kernel/kernel.ts';
import { buildChart, chartOfDepth, EVENTS } from './random-charts.ts';

const driverMachine = createMachine({
  context: ({ input }: any) => input,
  initial: 'waiting',
  states: {
    waiting: {
      after: {
        2: {
          guard: ({ context }) => context.script.length > 0,
          target: 'waiting',
          reenter: true,
          actions: [
            sendTo(
              ({ context }) => context.to,
              ({ context }) => ({ type: context.script[0] }),
            ),
            assign({ script: ({ context }) => context.script.slice(1) }),
          ],
        },
      },
    },
  },
});

function runPair(engine, machine, script: string[], isWatched = true) {
  const kernel = new Kernel(engines[engine]);
  const [left, right, driver] = ['left', 'right', 'driver'].map((name) => kernel.address(name));
  const port = { calls: 0, log: [] };
  const logged = [];
  kernel.log = (from, values) => logged.push([from.name, ...values]);
  const actors = [
    kernel.spawn(left, machine, { peer: right, port }),
    kernel.spawn(right, machine, { peer: left, port }),
  ];
  kernel.spawn(driver, driverMachine, { script, to: left });
  const steps = [];
  if (isWatched)
    kernel.watch(({ event: { type, output }, ...step }: any) =>
      steps.push({
        ...step,
        event: { type, output },
        contexts: actors.map(({ context: { a, b, fuel } }: any) => [a, b, fuel]),
      }),
    );
  try {
    kernel.run(50, 300);
  } catch (error) {
    // Through a history state XState may enter a state that it has not left, which then invokes its child twice.
    if (!error.message.includes('started again')) throw error;
    return { steps: [], logged: [], log: [error.message] };
  }
  return { steps, logged, log: port.log, fingerprint: kernel.fingerprint.toString() };
}

function compareEngines(machine, script, practice) {
  const reference = runPair('xstate', machine, script);
  expect(runPair('compiled', machine, script)).toEqual(reference);
  // Handlers that were written for another script must be left halfway, and those for this one need not.
  for (const earlier of [practice, script]) {
    const trained = machine.provide({});
    for (let round = 0; round < 8; round++) runPair('compiled', trained, earlier, false);
    expect(runPair('compiled', trained, script)).toEqual(reference);
  }
  return reference;
}

const scripts = fc.array(fc.constantFrom(...EVENTS), { minLength: 8, maxLength: 15 });
const sampling = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 200), endOnFailure: true };

it('both engines take the same steps on random charts: nested, parallel, always, after, raise and re-entry', () => {
  let changesOfState = 0;

  fc.assert(
    fc.property(chartOfDepth(3), scripts, scripts, (shape, script, practice) => {
      const reference = compareEngines(buildChart(shape), script, practice);
      changesOfState += reference.steps.filter(
        ({ before, after }) => JSON.stringify(before) !== JSON.stringify(after),
      ).length;
    }),
    sampling,
  );
  expect(changesOfState).toBeGreaterThan(1000);
});

it('and on charts with children, final and history states, delayed events, cancel, log and enqueueActions', () => {
  const seen = { starts: 0, stops: 0, done: 0, anonymous: 0, delayed: 0, enqueued: 0, logged: 0, onDone: 0 };
  fc.assert(
    fc.property(chartOfDepth(3), chartOfDepth(2), scripts, scripts, (shape, childShape, script, practice) => {
      const child = buildChart(childShape, { isChild: true, fuel: 6 });
      const { steps, logged, log } = compareEngines(buildChart(shape, { child }), script, practice);
      const count = (test) => steps.filter(test).length;
      seen.starts += count(({ type }) => type === 'xstate.init');
      seen.stops += count(({ type }) => type === 'xstate.stop');
      seen.done += count(({ type }) => type.startsWith('xstate.done.actor'));
      seen.anonymous += count(({ to }) => to.includes('#'));
      seen.delayed += count(({ isDelayed }) => isDelayed);
      seen.enqueued += count(({ notices }) => notices.some(({ type }) => type === 'enqueued'));
      seen.logged += logged.length;
      seen.onDone += log.filter((line) => line.includes('xstate.done.state')).length;
    }),
    { ...sampling, numRuns: sampling.numRuns / 2 },
  );
  expect(Object.entries(seen).filter(([, count]) => count < 20)).toEqual([]);
});

function start(engine, config) {
  const kernel = new Kernel(engines[engine]);
  const address = kernel.address('only');
  const actor = kernel.spawn<any>(address, createMachine({ id: 'chart', ...config }), undefined);
  return { kernel, actor, address };
}

describe.each(ENGINE_NAMES)('on the %s engine', (engine) => {
  it('an action that throws stops the run, with the actor and the time', () => {
    const boom = () => {
      throw new Error('boom');
    };
    const { kernel } = start(engine, { initial: 'a', states: { a: { after: { 2_000_000: { actions: boom } } } } });
    expect(() => kernel.run(1e9, 10)).toThrow(
      new SimulationError('only failed: boom', 2e6, { cause: new Error('boom') }),
    );
    expect(() => kernel.run(1e9, 10)).toThrow('boom');
  });

  it('an endless loop of always transitions is an error', () => {
    const states = { a: { after: { 1: 'b' } }, b: { always: 'c' }, c: { always: 'b' } };
    expect(() => start(engine, { initial: 'a', states }).kernel.run(9, 9)).toThrow(/Infinite loop/);
  });

  it('a long chain of always transitions ends', () => {
    const always = {
      guard: ({ context }) => context.n < 20_000,
      actions: assign({ n: ({ context }) => context.n + 1 }),
    };
    expect(start(engine, { context: { n: 0 }, always }).actor.context.n).toBe(20_000);
  });

  it('raised events keep their order through a chain of any length, however often it is run', () => {
    const log = [];
    const { kernel } = start(engine, {
      context: { round: 0, n: 0 },
      on: { NOTE: { actions: ({ event }) => log.push(event.n) } },
      initial: 'resting',
      states: {
        resting: {
          after: { 1: { target: 'counting', actions: assign({ round: ({ context }) => context.round + 1, n: 0 }) } },
        },
        counting: {
          always: [
            {
              guard: ({ context }) => context.n < context.round % 25,
              actions: [
                raise(({ context }) => ({ type: 'NOTE', n: context.n })),
                assign({ n: ({ context }) => context.n + 1 }),
              ],
            },
            { target: 'resting' },
          ],
        },
      },
    });
    kernel.run(150, 999);
    const upTo = (length) => Array.from({ length }, (_, index) => index);
    expect(log).toEqual(upTo(151).flatMap((round) => upTo(round % 25)));
  });

  it('a callback gets its event and its own address, however it takes its argument', () => {
    const log = [];
    const actions = [
      ({ event }) => log.push(event.type),
      ({ context: _, ...others }) => log.push(others.event.type),
      (_) => log.push(_.event.type),
      (...all) => log.push(all[0].event.type),
      function () {
        log.push(arguments[0].event.type);
      },
      ({ self }) => log.push(self.id),
    ];
    start(engine, { after: { 1: { actions } } }).kernel.run(9, 9);
    expect(log).toEqual([...Array(5).fill('xstate.after.1.chart'), 'only']);
  });

  it('an event is of the type that it has, whatever type its text names first', () => {
    const event = ({ context }) => (context.isFirst ? { type: 'FIRST' } : { type: 'SECOND' });
    const states = {
      a: { after: { 1: { actions: sendTo(({ self }) => self, event) } }, on: { FIRST: 'b', SECOND: 'c' } },
      b: {},
      c: {},
    };
    const { kernel, actor } = start(engine, { initial: 'a', states });
    kernel.run(9, 9);
    expect(actor.value).toBe('c');
  });

  it('a chart may have more types of event than a table of handlers has columns', () => {
    const types = Array.from({ length: 400 }, (_, index) => `E${index}`);
    const log = [];
    const { kernel, address } = start(engine, {
      on: Object.fromEntries(types.map((type) => [type, { actions: () => log.push(type) }])),
    });
    const script = [...types, ...Array(12).fill(types.slice(-2)).flat()];
    for (const type of script) kernel.inject(address, address, { type });
    kernel.run(0, 999);
    expect(log).toEqual(script);
  });

  it('leaving a state cancels its timer', () => {
    const states = { a: { after: { 5: 'b', 9: 'c' } }, b: {}, c: {} };
    const { kernel, actor } = start(engine, { initial: 'a', states });
    expect([kernel.run(100, 10), actor.value, kernel.nowNs]).toEqual([1, 'b', 100]);
  });

  it('two actors of one machine do not share a context', () => {
    const machine = createMachine({ context: { n: 0 }, entry: assign({ n: ({ context }) => context.n + 1 }) });
    const kernel = new Kernel(engines[engine]);
    expect(['a', 'b'].map((name) => kernel.spawn(kernel.address(name), machine, undefined).context)).toEqual([
      { n: 1 },
      { n: 1 },
    ]);
  });

  it('an instant has its sends first, then its timers, then its late timers', () => {
    const kernel = new Kernel(engines[engine]);
    const [late, first, second, listener] = ['late', 'first', 'second', 'listener'].map((name) => kernel.address(name));
    const timer = (delay, actions = []) => createMachine({ after: { wait: { actions } } }, { delays: { wait: delay } });
    kernel.spawn(late, timer(10.5), undefined);
    kernel.spawn(first, timer(10, [sendTo(() => listener as any, { type: 'GO' })]), undefined);
    kernel.spawn(second, timer(10), undefined);
    kernel.spawn(
      listener,
      createMachine({ initial: 'a', states: { a: { on: { GO: 'b' } }, b: { after: { 0: 'c' } }, c: {} } }),
      undefined,
    );
    const seen = [];
    kernel.watch(({ to, timeNs, cause }) => seen.push([to, timeNs, cause]));
    kernel.run(10, 99);
    expect(seen).toEqual([
      ['first', 10, 0],
      ['listener', 10, 1],
      ['second', 10, 0],
      ['listener', 10, 2],
      ['late', 10, 0],
    ]);
  });
});

it('the fingerprint changes with the time, the receiver and the type of an event', () => {
  const fingerprint = (name, id, delay) => {
    const kernel = new Kernel(engines.compiled);
    kernel.spawn(
      kernel.address(name),
      createMachine({ id, after: { wait: {} } }, { delays: { wait: delay } }),
      undefined,
    );
    kernel.run(2 ** 40, 9);
    return kernel.fingerprint.toString();
  };
  const prints = [
    ['a', 'm', 5],
    ['b', 'm', 5],
    ['a', 'n', 5],
    ['a', 'm', 6],
    ['a', 'm', 5 + 2 ** 32],
  ].map(([a, b, c]) => fingerprint(a, b, c));
  expect(new Set(prints).size).toBe(5);
  expect(fingerprint('a', 'm', 5)).toBe(prints[0]);
});

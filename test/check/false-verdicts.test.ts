// Charts that are written to fool the checker. Each must get the true verdict, or a refusal that says where.
import { check, defineProtocol, ns, simulate, sometimes } from 'spindle-sim';
import { deltaLScheduler, hostAdapter, readToken, streamClient } from 'spindle-sim/machines';
import { describe, expect, it } from 'vitest';
import { assign, createMachine, enqueueActions, raise, sendParent, sendTo, setup, spawnChild } from 'xstate';
import { refusal } from '../scratch-files.ts';

const TWO_DISKS = { disks: 2, access: 'fair-tokens' } as const;
const SERVER = {
  duration: '2 s',
  channels: { access: 'fair-tokens' },
  disks: { perChannel: 2 },
  streams: [{ count: 4 }],
};
const { guards } = hostAdapter.implementations as any;

describe('a chart that reads deadlines', () => {
  const refusing = (isRefused) =>
    hostAdapter.provide({
      guards: {
        hasRightAndIdleToken: (all, command: any) =>
          !isRefused(command.request.deadlineNs) && guards.hasRightAndIdleToken(all, command),
      },
    });

  it('and serves no request that has one is unsafe, as a run shows', async () => {
    const machines = { hostAdapter: refusing(Number.isFinite) };
    expect((await simulate(SERVER, { machines })).realtime.responseMs.max).toBe(0);
    const { properties, model } = await check({ ...TWO_DISKS, machines });
    expect(properties.safety.counterexample.summary).toContain('no deadlock');
    expect(properties.safety.counterexample.steps.at(-1)).toContain('is seen to have the deadline 1 ns');
    expect(model.deadlines).toEqual(['1 ns', '100 d', 'none']);
  });

  it.each([
    ['late', (deadlineNs) => deadlineNs > ns('1 h') && deadlineNs < Infinity],
    ['absent', (deadlineNs) => deadlineNs === Infinity],
  ])('and fails on one that is %s is unsafe', async (_, isRefused) => {
    expect(
      (await check({ ...TWO_DISKS, machines: { hostAdapter: refusing(isRefused) } })).properties.safety.holds,
    ).toBe(false);
  });

  it('is checked with the deadlines that are asked for', async () => {
    const machines = { hostAdapter: refusing((deadlineNs) => deadlineNs === ns('5 ms')) };
    const safeWith = async (deadlines) =>
      (await check({ ...TWO_DISKS, maxOutstanding: 1, machines, deadlines })).properties.safety.holds;
    expect([await safeWith(undefined), await safeWith(['none', '5 ms'])]).toEqual([true, false]);
  });
});

describe.each(['hostLatency', 'lease'])('a token with a timer called %s', (delay) => {
  const withTimer = (target: string | undefined) => {
    const { config, implementations } = readToken as any;
    const states = { ...config.states, held: { ...config.states.held, after: { [delay]: { target } } }, dead: {} };
    return createMachine({ ...config, states }, { ...implementations, delays: { [delay]: ns('1 ms') } });
  };

  it('is unsafe if that leads to a dead state', async () => {
    const { safety } = (await check({ ...TWO_DISKS, machines: { readToken: withTimer('dead') as any } })).properties;
    expect(safety.holds).toBe(false);
    expect(safety.counterexample.steps.join()).toContain(`The timer ${delay} of token:0.0 runs out`);
  });

  it('keeps the bounds of the shipped one if that does nothing', async () => {
    const { properties } = await check({ ...TWO_DISKS, machines: { readToken: withTimer(undefined) as any } });
    expect([properties.safety.holds, properties['request-wait'].bound]).toEqual([true, 5]);
  });
});

it('a second timer of the adapter is a choice, though it has the name of the first', async () => {
  const { config, implementations } = hostAdapter as any;
  const extra = { initial: 'armed', states: { armed: { after: { hostLatency: 'fired' } }, fired: {} } };
  const machines = {
    hostAdapter: createMachine({ ...config, states: { ...config.states, extra } }, implementations) as any,
  };
  const late = sometimes(({ adapter, tokens }) => adapter.isIn('extra.armed') && tokens[0].isIn('held'));
  expect((await check({ ...TWO_DISKS, disks: 1, machines, properties: { late } })).properties.late.holds).toBe(true);
});

describe('a chart that would be dropped', () => {
  const broken = hostAdapter.provide({ guards: { hasCommands: () => false } });

  it('is refused if its name, or that of a guard, is misspelt', async () => {
    const machines: any = { hostadapter: broken };
    for (const attempt of [() => check({ machines }), () => simulate(SERVER, { machines })])
      expect(await refusal(attempt())).toMatch(/machines\.hostadapter: unknown machine\. Did you mean "hostAdapter"/);
    const misspelt = { hostAdapter: hostAdapter.provide({ guards: { hasComands: () => false } as any }) };
    expect(await refusal(check({ machines: misspelt }))).toContain('Did you mean "hasCommands"');
  });

  it('is refused if it is no part of the model, and warned of if no actor runs it', async () => {
    expect(await refusal(check({ machines: { deltaLScheduler: broken as any } }))).toContain(
      'this is the chart "adapter"',
    );
    const machines = { deltaLScheduler: deltaLScheduler.provide({}) };
    expect(await refusal(check({ machines }))).toContain(
      'machines.deltaLScheduler: this chart is no part of the model',
    );
    expect((await simulate(SERVER, { machines })).warnings).toEqual([
      expect.stringContaining('deltaLScheduler was given, but no actor'),
    ]);
    const scenario = { ...SERVER, parts: { machines: { streamClient: streamClient.provide({}) } } };
    expect((await check({ scenario, disks: 1 })).warnings).toEqual([
      expect.stringContaining('streamClient is no part of the model'),
    ]);
  });
});

/** It sends each READ at once, and also does `more` with the read. */
const direct = (more, context = {}, implementations = {}) =>
  defineProtocol({
    machine: setup(implementations).createMachine({
      id: 'mine',
      context: ({ input }: any) => ({ ...input, ...context }),
      on: {
        DISPATCH: {
          actions: [
            sendTo(
              ({ context: { host } }) => host,
              ({ event }) => ({ ...event, type: 'ISSUE_READ' }),
            ),
            more,
          ].flat(),
        },
      },
    } as any),
  });

const SMALL = { disks: 2, maxOutstanding: 1 };

describe('what a context holds', () => {
  it.each([
    ['a Set', new Set(), ({ seen }, disk) => new Set([...seen, disk]), (seen) => seen.size === 2],
    ['a Map', new Map(), ({ seen }, disk) => new Map([...seen, [disk, true]]), (seen) => seen.get(0) && seen.get(1)],
    ['Infinity beside NaN', [null], (_, disk) => [disk ? NaN : Infinity], ([seen]) => Number.isNaN(seen)],
    ['undefined beside null', [0], (_, disk) => [disk ? undefined : null], ([seen]) => seen === undefined],
    ['a bigint', 0n, (_, disk) => BigInt(disk), (seen) => seen === 1n],
  ])('is in the state if it is %s', async (_, first, next, test) => {
    const protocol = direct(assign({ seen: ({ context, event }) => next(context, event.disk) }), { seen: first });
    const reached = sometimes(({ protocol: { context } }: any) => test(context.seen));
    expect((await check({ ...SMALL, protocol, properties: { reached } })).properties.reached.holds).toBe(true);
  });

  let outside = 0;
  it.each([
    ['context.jobs[0].done is a function', assign({ jobs: () => [{ done: () => 1 }] })],
    ['context.at is an instance of Date', assign({ at: () => new Date(0) })],
    ['context.list is changed in place', ({ context }) => void (context.list[0] = 1)],
    ['false-verdicts.test.ts', assign({ last: ({ event }) => event.request.sector })],
    [
      'reads request.id, which the model checker does not choose',
      assign({ copy: ({ event }) => ({ ...event.request }) }),
    ],
    ['reads request.diskIndex', assign({ last: ({ event }) => event.request.diskIndex })],
    ['it calls Math.random()', assign({ coin: () => Math.random() < 2 })],
    ['it calls Date.now()', assign({ late: () => Date.now() < 0 })],
    ['outside its context', assign({ odd: () => outside++ % 3 === 0 })],
  ])('is otherwise refused: %s', async (words, action) => {
    for (const method of [{}, { walks: 2 }])
      expect(await refusal(check({ ...SMALL, ...method, protocol: direct(action, { list: [] }) }))).toContain(words);
  });

  it.each([
    ['context.count of protocol:0', assign({ count: ({ context }) => context.count + 1 })],
    ['delayed events waiting at once, the last a LATER', raise({ type: 'LATER' }, { delay: 'long' })],
    [
      'requests of one disk that have ended',
      assign({ kept: ({ context, event }) => [...context.kept, event.request] }),
    ],
  ])('ends the search, and is named, if it grows without bound: %s', async (words, action) => {
    const protocol = direct(action, { count: 0, kept: [] }, { delays: { long: ns('1 s') } });
    const { limit, properties } = await check({ ...SMALL, disks: 1, protocol });
    expect([limit, properties.safety.holds]).toEqual([expect.stringContaining(words), null]);
  });

  it('keeps its identity on the way to a child and back', async () => {
    const echo = createMachine({
      on: { JOB: { actions: sendParent(({ event }) => ({ type: 'BACK', job: event.job })) } },
    });
    const dispatch = enqueueActions(({ context, event: { disk, request }, enqueue }: any) => {
      const job = { disk, request };
      enqueue.assign({ jobs: [...context.jobs, job] });
      enqueue.sendTo('echo', { type: 'JOB', job });
    });
    const back = enqueueActions(({ context, event: { job }, enqueue }: any) => {
      if (context.jobs.includes(job)) enqueue.sendTo(context.host, { type: 'ISSUE_READ', ...job });
      enqueue.assign({ jobs: context.jobs.filter((each) => each !== job) });
    });
    const machine = createMachine({
      context: ({ input }: any) => ({ ...input, jobs: [] }),
      invoke: { id: 'echo', src: echo },
      on: { DISPATCH: { actions: dispatch }, BACK: { actions: back } },
    });
    expect((await check({ disks: 2, protocol: defineProtocol({ machine }) })).properties.safety.holds).toBe(true);
  });
});

/** One READ at a time. `pick` chooses among those that wait, or none. */
function oneAtATime(pick, extra = {}, delays = {}) {
  const grant = enqueueActions(({ context, enqueue }: any) => {
    const read = pick(context);
    enqueue.sendTo(context.host, { type: 'ISSUE_READ', ...read });
    enqueue.assign({ waiting: context.waiting.filter((each) => each !== read), isBusy: true });
  });
  const machine = setup({ delays }).createMachine({
    context: ({ input }: any) => ({ ...input, waiting: [], isBusy: false, isOverdue: false }),
    on: {
      DISPATCH: {
        actions: assign({
          waiting: ({ context, event: { disk, request } }: any) => [...context.waiting, { disk, request }],
        }),
      },
      READ_DONE: { actions: assign({ isBusy: false }) },
    },
    always: { guard: ({ context }: any) => !context.isBusy && pick(context) !== undefined, actions: grant },
    ...extra,
  } as any);
  return defineProtocol({ machine });
}

describe('a wait', () => {
  const commandWait = async (protocol, options = {}) =>
    (await check({ disks: 1, maxOutstanding: 3, protocol, ...options })).properties['command-wait'];

  it('follows one request, so it starves if the newest goes first, though the line moves', async () => {
    expect(await commandWait(oneAtATime(({ waiting }) => waiting[0]))).toMatchObject({ holds: true, bound: 2 });
    const newestFirst = oneAtATime(({ waiting }) => waiting.at(-1));
    expect((await commandWait(newestFirst)).holds).toBe(false);
    expect((await commandWait(newestFirst, { walks: 20, walkSteps: 200 })).holds).toBe(false);
  });

  const rescued = oneAtATime(
    ({ waiting, isOverdue }) => (isOverdue ? waiting[0] : waiting.at(-1)),
    { after: { patience: { actions: assign({ isOverdue: true }) } } },
    { patience: ns('70 ms') },
  );

  it('that a timeout ends is bounded by the transfers that fit in it', async () => {
    // Ten transfers of 7.003 ms start within 70 ms. A few more are ahead when it runs out.
    const { holds, bound } = await commandWait(rescued);
    expect([holds, bound >= 10, bound <= 14]).toEqual([true, true, true]);
    expect((await commandWait(rescued, { walks: 20, walkSteps: 200 })).holds).toBe(null);
    expect((await commandWait(rescued, { without: ['A7'] })).holds).toBe(false);
  });
});

describe('a protocol that never serves a read, while its timers keep it busy', () => {
  const ticking = (delayNs) =>
    oneAtATime(
      () => undefined,
      { initial: 'a', states: { a: { after: { tick: { target: 'a', reenter: true } } } } },
      { tick: delayNs },
    );

  it('is a deadlock', async () => {
    const { counterexample } = (await check({ ...SMALL, protocol: ticking(ns('1 ms')) })).properties.safety;
    expect([counterexample.summary, counterexample.loopStart]).toEqual([
      expect.stringContaining('a request never ends'),
      1,
    ]);
  });

  it('stops the clock if they have no delay, in the checker and in a run', async () => {
    const protocol = ticking(0);
    expect((await check({ ...SMALL, protocol })).properties.safety.counterexample.summary).toContain('takes no time');
    const scenario = { ...SERVER, parts: { protocols: { protocol } }, channels: { access: 'protocol' } };
    expect(await refusal(simulate(scenario))).toMatch(/virtual time stands still at 0 ms.*protocol:0/);
  });
});

it('a timer of an infinite delay never runs out', async () => {
  const protocol = defineProtocol({
    machine: setup({ delays: { never: Infinity } }).createMachine({
      context: ({ input }: any) => input,
      on: {
        DISPATCH: {
          actions: sendTo(
            ({ context }) => context.host,
            ({ event }) => ({ ...event, type: 'ISSUE_READ' }),
            { delay: 'never' },
          ),
        },
      },
    }),
  });
  expect((await check({ ...SMALL, protocol })).properties.safety.counterexample.summary).toContain('no deadlock');
});

it('a child with no id may end while its parent holds a request', async () => {
  const child = createMachine({ initial: 'over', states: { over: { type: 'final' } } });
  const protocol = direct([assign({ last: ({ event }) => event.request }), spawnChild(child)]);
  expect((await check({ ...SMALL, disks: 1, protocol })).properties.safety.holds).toBe(true);
});

describe('a scenario', () => {
  const serverWith = (mine, channels = { access: 'mine' }) => ({ ...SERVER, parts: { protocols: { mine } }, channels });

  it('whose run passes a bound fails, though the search met no deadline like its own', async () => {
    const isUsual = (deadlineNs) => deadlineNs > ns('1 ms') && deadlineNs < ns('1 h');
    const mine = defineProtocol({
      machine: createMachine({
        context: ({ input }: any) => input,
        on: {
          DISPATCH: {
            guard: ({ event }) => !isUsual(event.request.deadlineNs),
            actions: sendTo(
              ({ context }) => context.host,
              ({ event }) => ({ ...event, type: 'ISSUE_READ' }),
            ),
          },
        },
      }),
    });
    const { properties, warnings } = await check({
      scenario: serverWith(mine),
      set: { 'disks.perChannel': 1 },
      measure: true,
    });
    expect(properties['command-wait'].verdict).toBe('fails');
    expect(warnings).toEqual([
      expect.stringContaining('may have stopped'),
      expect.stringContaining('passed the bound'),
    ]);
  });

  it('that does not choose its protocol gets a warning', async () => {
    const { warnings } = await check({ scenario: serverWith(direct([]), {} as any), disks: 1 });
    expect(warnings).toEqual(['the protocol "mine" is not checked, because channels.access is direct.']);
  });

  it('with a delay of its own in a shipped chart has no bound in time', async () => {
    const machines = { hostAdapter: hostAdapter.provide({ delays: { hostLatency: ns('20 ms') } }) };
    const { properties, warnings } = await check({ scenario: SERVER, disks: 1, machines });
    expect([properties['read-wait'].boundMs, warnings]).toEqual([
      undefined,
      [expect.stringContaining('its own hostLatency')],
    ]);
  });

  it.each([{ policy: 'scan' }, { policy: 'cscan', toEdge: true }])(
    'whose arm goes to the edge keeps its bounds: %j',
    async (scheduler) => {
      const set = {
        scheduler,
        duration: '60 s',
        disks: { model: 'wren-v' },
        streams: null,
        expect: null,
        background: [{ every: '60 ms', size: '4 KiB' }],
      };
      const { properties } = await check('deadline-tokens', {
        set: { ...set, channels: { access: 'deadline-tokens', tokens: 1, rounds: false } },
        measure: true,
      });
      expect(properties['command-wait'].measuredMs).toBeLessThan(properties['command-wait'].boundMs);
    },
  );
});

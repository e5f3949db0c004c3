// Whatever a run with a clock reaches, the search with no clock must reach too.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { StateGraph } from '../../src/check/core/graph.ts';
import { noRules } from '../../src/check/core/network.ts';
import { TabledNetwork } from '../../src/check/core/tabled-network.ts';
import { StoredChannel } from '../../src/check/scsi/model.ts';
import { taskFor } from '../../src/check/scsi/task.ts';
import { createSimulation } from '../../src/index.ts';
import { activePaths, addressIn } from '../../src/kernel/actor.ts';
import { engines } from '../../src/kernel/engines.ts';
import { Kernel } from '../../src/kernel/kernel.ts';
import { Simulation } from '../../src/runtime/simulation.ts';
import { buildChart, chartOfDepth } from '../kernel/random-charts.ts';
import { everyTimer } from './every-timer.ts';

/** An actor as any observer sees it, by none of the checker's own means. */
const seen = (name, { value, context }) =>
  `${name} ${activePaths(value).sort().join()} ${context.a} ${context.b} ${context.fuel} ${addressIn(context.ref)?.name}`;

function spawnPair(host, charts) {
  const addresses = ['left', 'right'].map((name) => host.address(name));
  addresses.forEach((address, index) => host.spawn(address, charts[index], { peer: addresses[1 - index] }));
}

function attempt(start) {
  try {
    return start();
  } catch (error) {
    fc.pre(!error.message.includes('started again'));
    throw error;
  }
}

function timedStates(charts, delays): Set<string> {
  const kernel = new Kernel(engines.xstate);
  kernel.log = () => {};
  spawnPair(
    kernel,
    charts.map((chart) => chart.provide({ delays })),
  );
  const states = new Set<string>();
  do {
    const actors = kernel.liveActors().filter(({ parent, state }) => parent === undefined || state.isRunning);
    if (kernel.isSettled)
      states.add(
        actors
          .map(({ name, state }) => seen(name, state))
          .sort()
          .join('\n'),
      );
  } while (kernel.events < 200 && kernel.run(1000, 1) === 1);
  return states;
}

it("on random small actor systems, every state of a timed run on XState is among the checker's", () => {
  const totals = { systems: 0, timed: 0, checked: 0, withChild: 0 };
  const small = { fuel: 3, range: 3, isPure: true };
  const delays = fc.record({ short: fc.nat(9), late: fc.nat(9), varying: fc.nat(9) });
  const timings = fc.array(delays, { minLength: 6, maxLength: 6 });
  const property = fc.property(
    chartOfDepth(2),
    chartOfDepth(2),
    chartOfDepth(1),
    timings,
    (left, right, childShape, lengths) => {
      const child = buildChart(childShape, { ...small, fuel: 2, isChild: true });
      const charts = [left, right].map((shape) => buildChart(shape, { ...small, child }));
      const network = new TabledNetwork(noRules(), 40);
      spawnPair(network, charts);
      // Through a history state XState may invoke a child twice, which is an error, as the actors start or later.
      const graph = new StateGraph(attempt(() => everyTimer(network)));
      const checked = new Set<string>();
      const running = () => network['actors'].filter(({ local }) => local.configuration);
      graph.explore(
        5000,
        () =>
          checked.add(
            running()
              .map((actor) => seen(actor.self.name, actor))
              .sort()
              .join('\n'),
          ),
        () => {},
      );
      fc.pre(!graph.reachedLimit && !graph.unsafe);

      const timed = new Set(lengths.flatMap((each) => [...timedStates(charts, each)]));
      expect([...timed].filter((state) => !checked.has(state))).toEqual([]);
      totals.systems++;
      totals.timed += timed.size;
      totals.checked += checked.size;
      totals.withChild += [...timed].filter((state) => state.includes('/')).length;
    },
  );
  fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 60),
    endOnFailure: true,
  });
  expect(totals.timed).toBeGreaterThan(5 * totals.systems);
  expect(totals.withChild).toBeGreaterThan(50);
});

/** A channel as any observer sees it, with each request as its kind alone. */
function channelSeen({ bus, adapter, protocol, disks }): string {
  const brief = (value) =>
    Array.isArray(value) ? value.map(brief) : value?.request ? `${value.type} ${value.disk} ${value.failed}` : value;
  const keys = [
    'contenders',
    'owner',
    'command',
    'commands',
    'statuses',
    'accessRights',
    'heldTokens',
    'pfDone',
    'forMedia',
    'inGap',
    'transfers',
    'fetched',
    'watched',
  ];
  const actors = [
    bus,
    adapter,
    protocol,
    ...disks.flatMap(({ controller, mechanism }) => [controller, mechanism]),
  ].filter(Boolean);
  return JSON.stringify(
    actors.map(({ value, context }) => [activePaths(value).sort(), keys.map((key) => brief(context[key]))]),
  );
}

const resets = [1, 2, 3, 4, 5, 6].map((at) => ({ at: `${at * 307} ms`, do: 'reset-channel', channel: 0 }));

it.each([
  ['status-starvation', { 'channels.access': 'fair-tokens', 'channels.hostLatency': '2 ms', timeline: resets }],
  [
    'status-starvation',
    { 'channels.access': 'direct', 'channels.arbitration': 'round-robin', 'background.0.writes': 0.3 },
  ],
  ['credits', { 'channels.timeout': '3 ms', 'channels.maxOutstanding': 2 }],
])('every state of a run of %s %j is among those that its check visits', async (scenario, changes) => {
  const load = {
    streams: null,
    background: [{ every: '6 ms', size: '128 KiB' }],
    'disks.model': { kind: 'uniform', min: '0 s', max: '9 ms' },
  };
  const set = {
    duration: '2 s',
    expect: null,
    timeline: null,
    requests: null,
    'disks.perChannel': 2,
    'channels.maxOutstanding': 1,
    'channels.hostLatency': '50 us',
    ...load,
    ...changes,
  };
  const model = new StoredChannel(await taskFor({ scenario, set, without: ['A5'] }, String));
  const checked = new Set<string>();
  new StateGraph(model).explore(
    Infinity,
    () => checked.add(channelSeen(model.view)),
    () => {},
  );

  const simulation = await createSimulation(scenario, { set });
  const timed = new Set<string>();
  while (simulation.step())
    if (Simulation.probe(simulation).kernel.isSettled) timed.add(channelSeen(simulation.channels[0]!));
  expect(timed.size).toBeGreaterThan(100);
  expect([...timed].find((state) => !checked.has(state))).toBeUndefined();
});

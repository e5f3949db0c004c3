import { describe, expect, it } from 'vitest';
import { createMachine } from 'xstate';
import * as machines from '../../machines/index.ts';
import { rolesOf } from '../../machines/role.ts';
import { simulate } from '../../src/index.ts';
import { ALL_CHARTS } from '../../src/systems/index.ts';
import { refusal } from '../scratch-files.ts';

const charts = Object.entries(ALL_CHARTS).filter(([, chart]) => chart?.root !== undefined);
const nodesOf = (node) => [node, ...Object.values(node.states).flatMap(nodesOf)];

describe.each(charts)('%s', (_, chart) => {
  it('keeps the contract of each role that it declares', () => {
    const nodes = nodesOf(chart.root);
    const handled = nodes.flatMap((node) => [...node.transitions.keys()]);
    const emitted = Object.values(chart.implementations.actions)
      .filter((action) => action.type === 'xstate.emit')
      .map(({ event }) => (typeof event === 'function' ? String(event) : JSON.stringify(event)))
      .join();
    expect(rolesOf(chart).length).toBeGreaterThan(0);
    for (const { accepts, emits, states } of rolesOf(chart)) {
      expect(handled).toEqual(expect.arrayContaining([...accepts]));
      expect(nodes.map(({ path }) => path.join('.'))).toEqual(expect.arrayContaining([...states]));
      for (const notice of emits) expect(emitted).toContain(`"${notice}"`);
    }
  });
});

it('a chart is refused in the place of one with another role', async () => {
  const diskController = createMachine({ ...machines.diskMechanism.config }, machines.diskMechanism.implementations);
  expect(await refusal(simulate('one-read', { machines: { diskController } }))).toBe(
    'the chart "mechanism" cannot be controller:0.0: its role is mechanism, not controller',
  );
});

describe('no guard has a side effect', () => {
  /** Every guard of every chart is also asked on every step, whichever state is active. Its answer is thrown away. */
  const overAsked = (chart) => {
    const guards = Object.entries(chart.implementations.guards).filter(([, guard]) => !('check' in guard));
    const askAll = (args): void => {
      // Most of the time would go into the stacks of errors that nobody reads.
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = 0;
      for (const [, guard] of guards) {
        try {
          guard(args, undefined);
        } catch {
          // Out of its state, a guard may look at something that is not there.
        }
      }
      Error.stackTraceLimit = stackTraceLimit;
    };
    const wrapped = guards.map(([name, guard]) => [name, (args, params) => (askAll(args), guard(args, params))]);
    return chart.provide({ guards: Object.fromEntries(wrapped) });
  };
  const changed = Object.fromEntries(charts.map(([name, chart]) => [name, overAsked(chart)]));

  it.each([
    ['viewers', {}],
    ['read-tokens', {}],
    ['scan-edf', {}],
    ['sas-4k', {}],
    ['home-server', { 'array.replaced': [1], 'array.rebuild.max': '1 MiB/s', timeline: [] }],
    ['clockwise-server', {}],
    ['clockwise-server', { 'scheduler.policy': 'lst' }],
    ['cmfs-interactive', {}],
    ['prefetch-admission', {}],
    ['shared-buffer', { 'scheduler.policy': 'greed-edf' }],
  ])('%s %j', async (name, set) => {
    const options = { set: { ...set, duration: '4 s', warmup: '0 s', expect: [] } };
    const plain = await simulate(name, options);
    expect(plain.events).toBeGreaterThan(500);
    // The warnings name the charts that this server does not run.
    expect({ ...(await simulate(name, { ...options, machines: changed })), warnings: [] }).toEqual({
      ...plain,
      warnings: [],
    });
  });
});

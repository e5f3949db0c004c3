import { compare, defineProtocol, parameter, simulate } from 'spindle-sim';
import { readToken } from 'spindle-sim/machines';
import { describe, expect, it } from 'vitest';
import { createMachine, emit, enqueueActions, fromPromise, raise, sendTo } from 'xstate';
import { check } from '../../src/index.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

const toHost = (type: string, changes = {}) =>
  sendTo(
    ({ context }: any) => context.host,
    ({ event }: any) => ({ ...event, type, ...changes }),
  );
const protocolOf = (on, more = {}, parameters = {}) =>
  defineProtocol({ machine: createMachine({ context: ({ input }: any) => input, on, ...more } as any), parameters });
const SERVER = {
  duration: '3 s',
  disks: { perChannel: 3 },
  streams: [{ count: 12 }],
  background: [{ every: '90 ms', writes: 0.5 }],
};
const withProtocol = (mine, keys = {}, server = SERVER) => ({
  ...server,
  parts: { protocols: { mine } },
  channels: { access: 'mine', ...keys },
});
const figures = ({ realtime, bestEffort, disks, channels }) => ({ realtime, bestEffort, disks, channels });

const TROUBLE = [
  { at: '1 s', do: 'fail-disk', disk: 1, for: '300 ms' },
  { at: '2 s', do: 'reset-channel', channel: 0 },
];

describe.each(['compiled', 'xstate'] as const)('on the %s engine', (engine) => {
  const options = { engine, checkInvariants: true, set: { timeline: TROUBLE } };

  it('a protocol that sends each READ at once is direct access, through writes, a failure and a reset', async () => {
    const own = await simulate(withProtocol(protocolOf({ DISPATCH: { actions: toHost('ISSUE_READ') } })), options);
    expect(figures(own)).toEqual(figures(await simulate(SERVER, options)));
    expect([own.realtime.requests > 50, own.warnings]).toEqual([true, []]);
  });

  it('a READ that is asked for early waits for the status of its PRE-FETCH', async () => {
    const early = protocolOf({ DISPATCH: { actions: [toHost('ISSUE_PRE_FETCH'), toHost('ISSUE_READ')] } });
    const late = protocolOf({
      DISPATCH: { actions: toHost('ISSUE_PRE_FETCH') },
      PRE_FETCH_DONE: { actions: toHost('ISSUE_READ') },
    });
    expect(figures(await simulate(withProtocol(early), options))).toEqual(
      figures(await simulate(withProtocol(late), options)),
    );
  });

  it.each([
    ['sent ISSUE_READ for an unknown request', { DISPATCH: { actions: toHost('ISSUE_READ', { request: {} }) } }],
    ['sent ISSUE_READ for an unknown request', { DISPATCH: { actions: toHost('ISSUE_READ', { request: undefined }) } }],
    [
      'sent ISSUE_READ for an unknown request',
      { DISPATCH: { actions: toHost('ISSUE_READ') }, READ_DONE: { actions: toHost('ISSUE_READ') } },
    ],
    ['sent a second READ', { DISPATCH: { actions: [toHost('ISSUE_READ'), toHost('ISSUE_READ')] } }],
    ['sent a second PRE-FETCH', { '*': { actions: toHost('ISSUE_PRE_FETCH') } }],
    ['sent a PRE-FETCH after the READ', { DISPATCH: { actions: [toHost('ISSUE_READ'), toHost('ISSUE_PRE_FETCH')] } }],
    ['with disk 9 for a request of disk', { DISPATCH: { actions: toHost('ISSUE_READ', { disk: 9 }) } }],
    ['sent WON to its host, which takes only', { DISPATCH: { actions: toHost('WON') } }],
    [
      'It may send only to its host',
      { DISPATCH: { actions: sendTo(({ event }: any) => event.request.client, { type: 'COMPLETED' }) } },
    ],
    ['sent ISSUE_READ to itself', { DISPATCH: { actions: sendTo(() => undefined, { type: 'ISSUE_READ' }) } }],
    ['neither a parent nor a name', { DISPATCH: { actions: sendTo('host', { type: 'ISSUE_READ' }) } }],
    ['ran "grant", which is not among', { DISPATCH: { actions: enqueueActions(({ enqueue }) => enqueue('grant')) } }],
    [
      'used the delay "lease", whose value is undefined',
      { DISPATCH: { actions: enqueueActions(({ enqueue }) => enqueue.raise({ type: 'X' }, { delay: 'lease' })) } },
    ],
    ['emitted "missed"', { DISPATCH: { actions: emit({ type: 'missed' }) } }],
    ['threw in protocol:0', { DISPATCH: { actions: () => JSON.parse('{') } }],
  ])('a protocol that %s is named, in a run and in a check', async (words, on) => {
    const scenario = withProtocol(protocolOf(on));
    expect(await refusal(simulate(scenario, { engine }))).toMatch(
      new RegExp(`own-protocol.test.ts:\\d+: at .* the protocol "mine" .*${words}`),
    );
    const { safety } = (await check({ scenario, disks: 1, writes: false })).properties;
    expect(safety.counterexample.summary).toMatch(new RegExp(`the protocol "mine" .*${words}`));
  });
});

it('it gets its host, the SCSI ids and its parameters, and hears of each read once', async () => {
  const heard = [];
  const note = ({ event, context }) => heard.push({ ...event, context });
  const on = { DISPATCH: { actions: [note, toHost('ISSUE_READ')] }, '*': { actions: note } };
  const mine = protocolOf(on, {}, { pause: parameter.time('1 ms'), tokens: parameter.whole(5) });
  await simulate(withProtocol(mine, { pause: '2 ms' }), { set: { 'disks.perChannel': 9, timeline: TROUBLE } });
  expect(heard[0].context).toMatchObject({ disks: [0, 1, 2, 3, 4, 5, 6, 8, 9], parameters: { pause: 2e6, tokens: 5 } });
  const lives = new Map();
  for (const { type, request } of heard) lives.set(request, `${lives.get(request) ?? ''}${type} `);
  expect(new Set(lives.values())).toEqual(new Set(['DISPATCH READ_DONE ', 'DISPATCH FAILED ', 'DISPATCH ', 'RESET ']));
});

it.each([
  ['has the literal delay 100, which here means 100 ns', { after: { 100: {} } }],
  ['has the literal delay 5', { entry: raise({ type: 'X' }, { delay: 5 }) }],
  ['has the literal delay 7', { entry: enqueueActions(({ enqueue }) => enqueue.raise({ type: 'X' }, { delay: 7 })) }],
  ['has the literal delay 9', { invoke: { src: createMachine({ after: { 9: {} } }) } }],
  ['uses "lease", which is not among the chart\'s delays', { after: { lease: {} } }],
  ['uses "grant", which is not among the chart\'s actions', { entry: 'grant' }],
  [
    'the event "PREFETCH_DONE", and the host sends "PRE_FETCH_DONE"',
    { on: { PREFETCH_DONE: { actions: toHost('ISSUE_READ') } } },
  ],
  ['a promise actor', { invoke: { src: fromPromise(async () => 0) } }],
])('a protocol is refused that %s', async (words, more) => {
  const protocol = protocolOf({}, more);
  expect(await refusal(simulate(withProtocol(protocol)))).toMatch(new RegExp(`parts.protocols.mine: .*${words}`));
  expect(await refusal(check({ protocol }))).toContain(words);
});

it('elsewhere a literal delay is a warning', async () => {
  const { config, implementations } = readToken as any;
  const machines = { readToken: createMachine({ ...config, after: { 100: {} } }, implementations) as any };
  const { warnings } = await simulate(SERVER, { machines, set: { 'channels.access': 'fair-tokens' } });
  expect(warnings).toEqual([expect.stringMatching(/readToken.*literal delay 100/)]);
});

it.each([
  [withProtocol({ machine: 1 }), 'must be made with defineProtocol'],
  [withProtocol(protocolOf({}), { access: 'mien' }), 'Did you mean "mine"'],
  [
    withProtocol(protocolOf({}, {}, { credits: parameter.whole(2, 1) }), { credits: 0 }),
    'channels.credits: must be a whole number from 1',
  ],
  [withProtocol(protocolOf({}, {}, { rate: parameter.whole(2) })), 'its parameter "rate" has the name of a key'],
  [{ ...SERVER, parts: { protocols: { Direct: protocolOf({}) } } }, 'a shipped part has this name'],
])('a mistake in a scenario is named: %#', async (scenario, words) => {
  expect(await refusal(simulate(scenario as any))).toContain(words);
});

it('a run in which the protocol has stopped says so, and no admission test promises under one', async () => {
  const idle = withProtocol(protocolOf({}));
  expect((await simulate(idle)).warnings).toEqual([expect.stringContaining('the protocol "mine" may have stopped')]);
  const compared = await compare(idle, { seeds: 2, variants: { own: {}, plain: { 'channels.access': 'direct' } } });
  expect(compared.warnings).toEqual([expect.stringContaining('under "own", the protocol')]);
  const set = { admission: 'delta-l', 'scheduler.policy': 'delta-l', 'disks.perChannel': 1 };
  expect((await simulate(idle, { set })).admission.refusals[0].message).toContain('"mine" may hold a read');
});

const FILE = `
import { defineProtocol, defineScenario, parameter } from 'spindle-sim';
import { sendTo, setup } from 'xstate';
const read = sendTo(({ context }) => context.host, ({ event }) => ({ ...event, type: 'ISSUE_READ' }), { delay: 'pause' });
const machine = setup({ delays: { pause: ({ context }) => context.parameters.pause } }).createMachine({
  context: ({ input }) => input,
  on: { DISPATCH: { actions: read } },
});
export default defineScenario({
  parts: { protocols: { paced: defineProtocol({ machine, parameters: { pause: parameter.time('1 ms') } }) } },
  duration: '2 s',
  channels: { access: 'paced', maxOutstanding: 1 },
  disks: { perChannel: 1, model: { kind: 'fixed', service: '10 ms' } },
  background: [{ every: '1 us', count: 1000, size: '128 KiB' }],
});`;

it('one file outside the repository is swept in threads, checked, and exits 2 on a breach', async () => {
  const file = scratchFile(FILE, 'paced.ts');
  const vary = ['--vary', 'channels.pause=1ms,23ms', '--seeds', '1', '--jobs', '2'];
  const { status, json } = spindle(['sweep', file, ...vary, '--out', scratchFolder(), '--json']);
  expect([status, JSON.stringify(json)]).toEqual([0, expect.stringContaining('23ms')]);
  // A request takes its pause, 10 ms of media and 7.1 ms of the bus and the host.
  const served = (pause) => spindle(['run', file, '--set', `channels.pause=${pause}`, '--json']).json.disks[0].requests;
  expect([served('1ms'), served('23ms')]).toEqual([Math.floor(2000 / 18.1), Math.floor(2000 / 40.1)]);
  const { boundMs } = spindle(['check', file, '--set', 'channels.pause=23ms', '--json']).json.properties[
    'command-wait'
  ];
  expect([boundMs > 23, boundMs < 60]).toEqual([true, true]);

  const twice = spindle(['run', scratchFile(FILE.replace('actions: read', 'actions: [read, read]'), 'twice.ts')]);
  expect([twice.status, twice.stderr]).toEqual([
    2,
    expect.stringMatching(/twice\.ts:10: .*"paced" sent a second READ/),
  ]);
});

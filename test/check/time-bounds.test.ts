import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { channels as channelKeys } from '../../src/config/channels-schema.ts';
import { admit, check, createSimulation, simulate } from '../../src/index.ts';
import { tokenWaitNs, unprovenCase } from '../../src/model/admission/token-bound.ts';
import { timesOf } from '../../src/model/server/channel-times.ts';

/** The longest of each wait in a run, from the events alone. */
async function longestWaitsMs(scenario, set) {
  const simulation = await createSimulation(scenario, { set });
  const since = { 'read-wait': new Map(), 'status-wait': new Map(), 'request-wait': new Map() };
  const longest = { 'read-wait': 0, 'status-wait': 0, 'request-wait': 0 };
  simulation.events$.subscribe(({ type, event, notices, timeNs, to }: any) => {
    const end = (name, request) =>
      (longest[name] = Math.max(longest[name], (timeNs - (since[name].get(request) ?? timeNs)) / 1e6));
    if (type === 'ACCESS_DONE')
      for (const name of ['status-wait', 'request-wait']) since[name].set(event.request, timeNs);
    if (type === 'RESELECT' && event.command.type !== 'READ') end('status-wait', event.command.request);
    for (const notice of to.startsWith('controller') ? notices : []) {
      if (notice.type === 'transferReady') since['read-wait'].set(notice.request, timeNs);
      if (notice.type === 'transferWon') for (const name of ['read-wait', 'request-wait']) end(name, notice.request);
    }
  });
  simulation.run();
  return longest;
}

const us = (...values: number[]) => fc.constantFrom(...values).map((value) => `${value} us`);

const times = fc.record({
  hostLatency: us(0, 4, 50, 300, 3000),
  readGap: us(0, 120, 300, 900, 4000),
  timing: fc.record({ command: us(5, 35, 200), status: us(5, 35), dataOverhead: us(0, 350) }),
});

it('no run of a random server passes a bound in time', async () => {
  const ratios = [];
  const server = fc.record({
    times,
    access: fc.constantFrom('direct', 'read-tokens', 'fair-tokens', 'fair-tokens', 'credits'),
    arbitration: fc.constantFrom('priority', 'priority', 'round-robin'),
    shape: fc.constantFrom([2, 2], [3, 1], [2, 1]),
    sizes: fc.subarray(['4 KiB', '64 KiB', '128 KiB'], { minLength: 1, maxLength: 2 }),
    writes: fc.constantFrom(0, 0, 0, 0.3),
    fetch: us(200, 4000, 15_000),
    seed: fc.nat(),
  });
  const property = fc.asyncProperty(
    server,
    async ({ times: keys, access, arbitration, shape: [disks, maxOutstanding], sizes, writes, fetch, seed }) => {
      const set = {
        seed,
        duration: '2 s',
        channels: { ...keys, access, arbitration, maxOutstanding, timeout: '20 ms' },
        disks: { perChannel: disks, model: { kind: 'uniform', min: '0 s', max: fetch } },
        streams: null,
        expect: null,
        background: sizes.map((size) => ({ every: '5 ms', size, writes })),
      };
      const { properties } = await check('credits', { set, maxStates: 60_000 });
      for (const [name, seenMs] of Object.entries(await longestWaitsMs('credits', set))) {
        const { boundMs } = properties[name];
        if (boundMs === undefined || seenMs === 0) continue;
        expect(seenMs, name).toBeLessThanOrEqual(boundMs);
        ratios.push(boundMs / seenMs);
      }
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 1),
    numRuns: Number(process.env.RUNS ?? 25),
    endOnFailure: true,
  });
  ratios.sort((a, b) => a - b);
  if (process.env.RUNS)
    console.log(
      ratios.length,
      [0, 0.5, 0.9, 0.9999].map((share) => ratios[Math.floor(share * ratios.length)]),
    );
  expect(ratios.length).toBeGreaterThan(20);
  expect(ratios[ratios.length >> 1]).toBeLessThan(10);
});

const SATURATED = {
  expect: null,
  'disks.perChannel': 2,
  'channels.access': 'fair-tokens',
  duration: '3 s',
  'disks.model': { kind: 'uniform', min: '0 s', max: '9 ms' },
};

it('measure gives the waits that the events of a run show', async () => {
  const { properties } = await check('status-starvation', { set: SATURATED, measure: true });
  for (const [name, seenMs] of Object.entries(await longestWaitsMs('status-starvation', SATURATED)))
    expect([seenMs > 5, properties[name].measuredMs]).toEqual([true, seenMs]);
});

it.each([
  [{}, []],
  [{ 'channels.hostLatency': '50 us' }, ['instant-host']],
  [{ 'channels.readGap': '100 us' }, ['long-gap']],
  [{ 'background.0.size': '4 KiB' }, ['long-transfer']],
])('the times %j switch off %j', async (changes, names) => {
  const { model } = await check('status-starvation', { set: { ...SATURATED, ...changes } });
  expect([Object.keys(model.unmet), model.assumptions.length]).toEqual([names, 4 - names.length]);
});

it.each([
  [{ timeline: [{ at: '1 s', do: 'slow-channel', channel: 0, factor: 2 }] }, "the timeline's slow-channel"],
  [{ timeline: [{ at: '1 s', do: 'reset-channel', channel: 0 }] }, 'with faults'],
  [{ 'disks.transfer': 'overlapped' }, 'transfer: overlapped'],
  [{ 'channels.arbitration': 'time-slice' }, 'slices'],
  [{ script: () => {} }, 'script'],
])('%j has no bound in time, and says why', async (changes, words) => {
  const { properties, warnings } = await check('status-starvation', {
    set: { ...SATURATED, 'channels.maxOutstanding': 1, ...changes },
  });
  expect([properties['read-wait'].holds, properties['read-wait'].boundMs]).toEqual([true, undefined]);
  expect(warnings).toContainEqual(expect.stringContaining(words));
});

describe('the admission tests under tokens', () => {
  async function holdsToChecker(keys, disks: number, sizes: string[]): Promise<boolean> {
    const channels = { ...keys, maxOutstanding: 1 };
    const settings = channelKeys.parse(channels);
    if (unprovenCase(settings, disks, { readBytes: 1, writeBytes: 0 })) return false;
    const background = [...sizes, '128 KiB'].map((size) => ({ every: '1 s', size }));
    const { properties } = await check({ scenario: { channels, disks: { perChannel: disks }, background } });
    const dataNs = timesOf(settings).timing.dataNs({ bytes: 128 * 1024 } as any);
    expect(properties['request-wait'].boundMs * 1e6, JSON.stringify([keys, disks, sizes])).toBeLessThanOrEqual(
      tokenWaitNs(settings, disks, dataNs),
    );
    return true;
  }

  it.each([1, 2])(
    'allow for at least the bound that the checker proves on four disks, with %d tokens',
    async (tokens) => {
      expect(await holdsToChecker({ access: 'fair-tokens', tokens, hostLatency: '60 us' }, 4, ['512 B'])).toBe(true);
    },
  );

  it('and with random times on two and three', async () => {
    const cases = fc.tuple(
      times,
      fc.constantFrom('read-tokens', 'fair-tokens'),
      fc.constantFrom(1, 2, 2),
      fc.constantFrom(2, 3),
      fc.subarray(['512 B']),
    );
    const property = fc.asyncProperty(cases, async ([keys, access, tokens, disks, sizes]) =>
      fc.pre(await holdsToChecker({ ...keys, access, tokens }, disks, sizes)),
    );
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 30), endOnFailure: true });
  });

  const server = (policy, admission, changes = {}) => ({
    duration: '30 s',
    admission,
    scheduler: { policy },
    channels: { access: 'fair-tokens', ...changes },
    disks: { perChannel: 3, model: 'ibm-dfhs' },
    streams: [{ count: 30, rate: '1 Mbit/s', buffer: '2 MiB', movies: { length: '20 s' } }],
    background: [{ every: '50 ms', size: '64 KiB' }],
  });

  it.each([
    ['delta-l', 'delta-l'],
    ['cyclical-plan', 'workahead'],
    ['rt-opt', 'rt-opt'],
  ])('%s admits streams, and none misses', async (policy, test) => {
    const { admission, realtime } = await simulate(server(policy, test));
    expect([admission.admitted > 0, admission.refused > 0, realtime.missed]).toEqual([true, true, 0]);
  });

  it.each([
    [{ tokens: 3 }, 'more than two tokens'],
    [{ access: 'read-tokens' }, 'can starve a status'],
    [{ readGap: '100 us' }, 'commands and statuses can fill'],
    [{ quota: 2 }, 'quota'],
  ])('refuse what is not proved: %j', async (changes, words) => {
    expect((await admit(server('delta-l', 'delta-l', changes))).refusal.message).toContain(words);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { sendTo } from 'xstate';
import * as machines from '../../machines/index.ts';
import { createSimulation, simulate, SimulationError } from '../../src/index.ts';
import { POLICY_NAMES } from '../../src/model/policies/index.ts';

const of = fc.constantFrom;
const range = (min, max) => fc.integer({ min, max });

const background = fc.record({
  every: of('8 ms', '40 ms'),
  size: of('1 B', '4 KiB', '200 kB'),
  writes: of(0, 0.5, 1),
  count: range(0, 60),
});

const when = range(0, 1400).map((ms) => `${ms} ms`);
const lasting = of('1 us', '3 ms', '200 ms');
const doing = (keys) => fc.record({ at: when, ...keys });

const action = fc.oneof(
  doing({ do: of('join'), count: range(1, 3), over: of('0 s', '100 ms') }),
  doing({ do: of('leave', 'resume', 'jump'), count: range(1, 3) }),
  doing({ do: of('pause', 'turn-away', 'recalibrate', 'fail-disk', 'reset-channel'), for: lasting }),
  doing({ do: of('fail-disk', 'reset-channel'), for: lasting }),
  doing({ do: of('burst'), count: range(1, 20), writes: of(0, 0.5), within: of('50 ms') }),
  doing({ do: of('slow-disk', 'slow-channel'), factor: of(1.5, 10), for: lasting }),
  doing({ do: of('retry'), retries: range(1, 3), for: lasting }),
);

const server = fc.record({
  timeline: fc.array(action, { maxLength: 12 }),
  seed: fc.nat(),
  duration: fc.constant('1500 ms'),
  warmup: of('0 s', '300 ms'),
  channels: fc.record({
    count: range(1, 2),
    rate: of('20 MB/s', '4 MB/s', 'unlimited'),
    access: of('direct', 'read-tokens', 'fair-tokens'),
    arbitration: of('priority', 'round-robin', 'time-slice', 'tdm'),
    slice: of('700 us', '5 ms'),
    tokens: range(1, 4),
    maxOutstanding: range(1, 4),
    hostLatency: of('0 s', '50 us', '2 ms'),
    readGap: of('0 s', '0.9 ms', '30 ms'),
  }),
  disks: fc.record({
    perChannel: of(1, 2, 3, 9, 15),
    model: of<any>('hp-c2247', 'ibm-dfhs', { kind: 'fixed', service: '5 ms' }, { kind: 'exponential', mean: '5 ms' }),
  }),
  scheduler: fc.record({ policy: of(...POLICY_NAMES), window: range(1, 6) }),
  aperiodic: of<any>({}, { deadline: '100 ms' }, { limit: 2, per: '50 ms' }),
  layout: fc.record({
    placement: of('striped', 'pinned'),
    scatter: fc.boolean(),
    stripeOrder: of('across', 'along'),
    blockSize: of('64 KiB', '100 kB'),
  }),
  streams: fc.array(
    fc.record({
      count: range(1, 12),
      rate: of('1.5 Mbit/s', '4 Mbit/s'),
      buffer: of('200 kB', '512 KiB'),
      release: of(undefined, 'aligned', 'staggered'),
      records: of(false, false, true),
      whenLate: of('stall', 'skip'),
      movies: fc.record({ length: of('400 ms', '1 h'), choice: of('uniform', 'zipf') }),
      viewers: fc.option(fc.record({ think: of('0 s', '100 ms'), start: of('watching', 'thinking') }), {
        nil: undefined,
        freq: 2,
      }),
    }),
    { minLength: 1, maxLength: 2 },
  ),
  background: fc.array(background, { maxLength: 2 }),
});

async function expectEnginesToAgree(scenario) {
  const compiled = await simulate(scenario);
  expect(await simulate(scenario, { engine: 'xstate' })).toEqual({ ...compiled, engine: 'xstate' });
  return compiled;
}

describe('the two engines give the same result and fingerprint', () => {
  it('on random servers', async () => {
    await fc.assert(
      fc.asyncProperty(server, async (scenario) => {
        await expectEnginesToAgree(scenario);
      }),
      { seed: 1, numRuns: 40, endOnFailure: true },
    );
  });

  it('and the same stream of events, with their transitions and causes', async () => {
    const events = async (engine) => {
      const simulation = await createSimulation('viewers', { engine, set: { duration: '1 s', warmup: '0 s' } });
      const seen = [];
      simulation.events$.subscribe((event) => seen.push(JSON.stringify(event)));
      simulation.run();
      return seen;
    };
    const compiled = await events('compiled');
    expect(compiled.length).toBeGreaterThan(1000);
    expect(await events('xstate')).toEqual(compiled);
  });
});

it('on random servers the invariants hold after every exchange, and once the load stops every request has ended once, faults or not', async () => {
  await fc.assert(
    fc.asyncProperty(server, async (drawn: any) => {
      const streams = drawn.streams.map((group) => ({ ...group, movies: { length: '1 s' }, viewers: { viewings: 1 } }));
      const simulation = await createSimulation(
        { ...drawn, streams, duration: '10 min', warmup: '0 s' },
        { checkInvariants: true },
      );
      let issued = 0;
      const ended = [];

      let bytes = 0;
      simulation.events$.subscribe(
        ({ event }) => event.type === 'REQUEST' && (issued++, (bytes += (event.request as any).bytes)),
      );
      simulation.events$.subscribe(({ event, from }: any) => {
        if (event.type !== 'COMPLETED' || !from.startsWith('scheduler')) return;
        ended.push(event.request.id);
        if (event.failed) bytes -= event.request.bytes;
      });
      simulation.run();
      expect(ended.sort((a, b) => a - b)).toEqual(Array.from({ length: issued }, (_, index) => index + 1));
      const { realtime, bestEffort, backlog } = simulation.result();
      expect([
        realtime.requests + bestEffort.requests + realtime.failed + bestEffort.failed,
        realtime.bytes + bestEffort.bytes,
        backlog,
      ]).toEqual([issued, bytes, 0]);
    }),
    { seed: 2, numRuns: 150, endOnFailure: true },
  );
});

describe('the invariants catch a broken chart', () => {
  const nothing = () => {};

  it.each([
    ['tokens conserved', 'hostAdapter', { actions: { parkToken: nothing } }],
    ['one bus owner', 'scsiBus', { actions: { disconnectDisk: nothing } }],
    ['outstanding within its limit', 'scheduler', { guards: { atMaxOutstanding: () => false } }],
    ['no segment overwritten', 'diskController', { actions: { freeSegment: nothing } }],
    ['bytes conserved', 'scsiBus', { guards: { hasDataIn: () => false } }],
    ['every request ends once', 'scheduler', { actions: { forget: nothing } }],
    [
      'every request ends once',
      'streamClient',
      {
        actions: {
          sendRequest: sendTo(
            (_, r: any) => r.scheduler,
            (_, request: any) => ({ type: 'COMPLETED', request }),
          ),
        },
      },
    ],
  ])('%s (%s)', async (invariant, name, change) => {
    const run = simulate('read-tokens', {
      machines: { [name]: { ...machines }[name].provide(change) },
      checkInvariants: true,
    });
    await expect(run).rejects.toThrow(SimulationError);
    await expect(run).rejects.toThrow(new RegExp(`invariant "${invariant}" is broken.* ms of virtual time`));
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { assign } from 'xstate';
import * as machines from '../../../machines/index.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { boundedServer, doing, of } from './servers.ts';

/** Judges a run by its requests alone: a block holds a buffer from its issue until it is both read and due. */
async function observe(scenario, changed = {}) {
  const simulation = await createSimulation(scenario, { machines: changed });
  const changes: [timeNs: number, by: number][] = [];
  let broken = 0;
  simulation.events$.subscribe(({ notices, timeNs }) => {
    for (const { type, request } of notices as any[]) {
      if (type === 'missed') broken++;
      if (!(request?.block >= 0)) continue;
      if (type === 'issued') changes.push([timeNs, 1]);
      if (type === 'completed') changes.push([Math.max(timeNs, request.deadlineNs), -1]);
      if (type === 'completed' && timeNs > request.deadlineNs) broken++;
    }
  });
  simulation.run();
  let [held, peak] = [0, 0];
  for (const [, by] of changes.sort((a, b) => a[0] - b[0] || a[1] - b[1])) peak = Math.max(peak, (held += by));
  const result = simulation.result();
  return { result, peak, misses: broken + result.realtime.missed, excess: peak - scenario.scheduler.bufferBlocks };
}

const servers = fc.sample(boundedServer, { seed: 7, numRuns: 300 });

describe('what RT-OPT admits', () => {
  it('never misses a deadline nor holds more than M buffers, on 300 random servers', async () => {
    const seen = { reads: 0, bestEffort: 0, full: 0, disk: 0, buffer: 0, later: 0 };
    for (const server of servers) {
      const { result, peak, misses, excess } = await observe(server);
      expect({ misses, isOver: excess > 0 }, JSON.stringify(server)).toEqual({ misses: 0, isOver: false });
      expect(result.rtOpt!.peakBuffers).toBe(peak);
      const { refusals } = result.admission!;
      seen.reads += Number(result.realtime.requests > 20);
      seen.bestEffort += Number(result.realtime.requests > 20 && result.bestEffort.requests > 20);
      seen.full += Number(excess === 0);
      seen.disk += Number(refusals.some(({ condition }) => condition === 'disk'));
      seen.buffer += Number(refusals.some(({ condition }) => condition === 'buffer'));
      seen.later += Number(refusals.some(({ timeMs }) => timeMs > 0));
    }
    // The servers are at their limits, in each way.
    for (const [way, count] of Object.entries(seen)) expect(count, way).toBeGreaterThan(60);
  });

  const passes = assign({ refusal: null }) as any;
  const planner = (actions) => ({ rtOptPlanner: machines.rtOptPlanner.provide({ actions }) });
  it.each([
    ['the buffer is not checked', 'misses', planner({ checkBuffer: passes })],
    ['nothing is checked', 'misses', planner({ checkBuffer: passes, checkDisks: passes })],
    [
      'best-effort work goes at once',
      'misses',
      {
        rtOptScheduler: machines.rtOptScheduler.provide({
          guards: { fitsBeforeNextStart: ({ context }) => context.ioQueue.bestEffortNs() > 0 },
        }),
      },
    ],
    [
      'the buffer has no end',
      'excess',
      {
        ...planner({ checkBuffer: passes }),
        rtOptPrefetcher: machines.rtOptPrefetcher.provide({ guards: { bufferIsFull: () => false } }),
      },
    ],
  ])('is seen to fail if %s', async (_, symptom, changed) => {
    let failures = 0;
    for (const server of servers.slice(0, 12)) failures += Number((await observe(server, changed))[symptom] > 0);
    expect(failures).toBeGreaterThan(1);
  });
});

it('gives the same run on both engines, under both policies and with faults', async () => {
  const fault = fc.oneof(
    doing({ do: of('fail-disk', 'reset-channel', 'recalibrate'), for: of('3 ms', '200 ms') }),
    doing({ do: of('slow-disk'), factor: of(3), for: of('500 ms') }),
  );
  const modes = [
    ['rt-opt', 'rt-opt'],
    ['rt-opt', 'none'],
    ['greed-edf', 'none'],
  ];
  const cases = fc.sample(fc.tuple(boundedServer, fc.array(fault, { minLength: 2, maxLength: 4 })), {
    seed: 8,
    numRuns: 45,
  });
  for (const [index, [server, faults]] of cases.entries()) {
    const [policy, admission] = modes[index % modes.length];
    const scenario = {
      ...server,
      admission,
      scheduler: { ...server.scheduler, policy },
      timeline: [...server.timeline, ...faults],
    };
    const compiled = await simulate(scenario, { checkInvariants: index < 6 });
    expect(compiled.rtOpt!.peakBuffers).toBeLessThanOrEqual(server.scheduler.bufferBlocks);
    if (index < 6) expect(await simulate(scenario, { engine: 'xstate' })).toEqual({ ...compiled, engine: 'xstate' });
  }
});

it('promises nothing where drives with no buffer share a bus, since each keeps it for its whole access', async () => {
  const { admission } = await simulate({
    duration: '20 s',
    channels: { arbitration: 'round-robin' },
    disks: { count: 2, model: { kind: 'fixed', service: '100 ms' }, transfer: 'unbuffered' },
    admission: 'rt-opt',
    scheduler: { policy: 'rt-opt', bufferBlocks: 100 },
    layout: { blockSize: '100 kB' },
    streams: [{ count: 20, rate: '100 kB/s' }],
  });
  expect([admission.admitted, admission.refusals[0].condition]).toEqual([0, 'bus']);
});

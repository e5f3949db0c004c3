import { describe, expect, it } from 'vitest';
import { assign } from 'xstate';
import { deltaLScheduler, reservingStream } from '../../../machines/index.ts';
import { simulate } from '../../../src/index.ts';
import { realServer, tightServer } from './servers.ts';

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

async function firstMiss(server, count, options) {
  for (const seed of seeds(count)) if ((await simulate(server(seed), options)).realtime.missed > 0) return seed;
  return undefined;
}

describe('what Clockwise admits never misses a deadline', () => {
  it.each([
    ['tasks that take exactly their worst case', tightServer, 0],
    ['modelled drives, shared buses and every layout', realServer, 20],
  ])(
    'over 200 servers with %s',
    async (_, server, closeMs) => {
      const seen = { realtime: 0, bestEffort: 0, refusing: 0, close: 0, waited: 0 };
      for (const seed of seeds(200)) {
        const { realtime, bestEffort, viewers, admission, clockwise } = await simulate(server(seed));
        const marginMs = clockwise!.leastMarginMs ?? Infinity;
        expect({ seed, missed: realtime.missed, glitches: viewers.glitches, isLate: marginMs < 0 }).toEqual({
          seed,
          missed: 0,
          glitches: 0,
          isLate: false,
        });
        seen.realtime += realtime.requests;
        seen.bestEffort += bestEffort.requests;
        seen.refusing += Number(admission!.refused > 0);
        seen.close += Number(marginMs <= closeMs + 0.001);
        seen.waited += Number(clockwise!.longestModeChangeMs > 0);
      }
      // The servers were full and flooded, and some came close.
      expect(Math.min(seen.realtime, seen.bestEffort)).toBeGreaterThan(10_000);
      expect(Math.min(seen.refusing, seen.waited)).toBeGreaterThan(40);
      expect(seen.close).toBeGreaterThan(10);
    },
    120_000,
  );

  it('and both engines agree', async () => {
    for (const seed of seeds(4)) {
      for (const policy of ['delta-l', 'lst', 'background-edf', 'periodic-server'].slice(seed - 1, seed)) {
        for (const server of [tightServer(seed), { ...realServer(seed), duration: '2 s', scheduler: { policy } }]) {
          const { engine: _, ...compiled } = await simulate(server, { checkInvariants: true });
          expect(await simulate(server, { engine: 'xstate' })).toMatchObject(compiled);
        }
      }
    }
  }, 60_000);
});

describe('the same servers catch', () => {
  it('a millisecond too much slack', async () => {
    const refillSlack = assign({ remainingSlackNs: ({ context }: any) => context.ioQueue.slackNs + 1e6 }) as any;
    const machines = { deltaLScheduler: deltaLScheduler.provide({ actions: { refillSlack } }) };
    expect(await firstMiss(tightServer, 200, { machines })).toBeDefined();
  });

  it('a newcomer that does not wait for the mode change', async () => {
    const machines = { reservingStream: reservingStream.provide({ guards: { allHaveGranted: () => true } }) };
    expect(await firstMiss(tightServer, 200, { machines })).toBeDefined();
  });

  it('the printed formula', async () => {
    const printed = (seed) => ({ ...tightServer(seed), scheduler: { policy: 'delta-l', formula: 'printed' } });
    expect(await firstMiss(printed, 200, {})).toBeDefined();
  });

  it('latest start time, and a server without the test', async () => {
    expect(await firstMiss((seed) => ({ ...tightServer(seed), scheduler: { policy: 'lst' } }), 200, {})).toBeDefined();
    expect(await firstMiss((seed) => ({ ...realServer(seed), admission: 'none' }), 200, {})).toBeDefined();
  });
});

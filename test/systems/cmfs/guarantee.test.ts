import { describe, expect, it } from 'vitest';
import { cmfsScheduler } from '../../../machines/index.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { watchAxioms } from './axioms.ts';
import { POLICIES, randomServer } from './random-server.ts';

async function assess(seed: number, change: object = {}, guards?: object) {
  const { scenario, terms } = randomServer(seed, 4);
  const machines = guards && { cmfsScheduler: cmfsScheduler.provide({ guards }) };
  const simulation = await createSimulation({ ...scenario, ...change }, { machines });
  const verdict = watchAxioms(simulation, terms);
  simulation.run();
  return { ...verdict(), result: simulation.result() };
}

function hasCycleOnly({ context }) {
  const { isWrite, movedBlocks } = context.fileSystem.sessionTable.newcomer;
  return isWrite || movedBlocks > 0;
}

/** The result of the first run of a few in which the observer sees a session starve. */
async function firstStarvation(change: object, guards?: object) {
  for (let seed = 0; seed < 60; seed++) {
    const run = await assess(seed, change, guards);
    if (run.broken.some((what) => what.startsWith('starved'))) return run.result;
  }
  return undefined;
}

describe('what CMFS accepts never starves (cmfs-1)', () => {
  it.each(POLICIES)('under %s, on 60 random servers that are full and flooded', async (policy) => {
    const total = { operations: 0, starts: 0, refused: 0, bestEffort: 0, closeCalls: 0 };
    for (let seed = POLICIES.indexOf(policy); seed < 300; seed += POLICIES.length) {
      const { broken, operations, starts, leastMarginMs, result } = await assess(seed);
      expect({ seed, broken, missed: result.realtime.missed }).toEqual({ seed, broken: [], missed: 0 });
      expect(result.cmfs!.leastSlackMs ?? 0, `seed ${seed}`).toBeGreaterThanOrEqual(0);
      total.operations += operations;
      total.starts += starts;
      total.refused += result.admission!.refused;
      total.bestEffort += result.bestEffort.requests;
      total.closeCalls += Number(leastMarginMs < 5);
    }
    // The servers did press the guarantee.
    expect(total.operations).toBeGreaterThan(3000);
    expect(total.bestEffort).toBeGreaterThan(3000);
    expect(Math.min(total.starts, total.refused)).toBeGreaterThan(200);
    expect(total.closeCalls).toBeGreaterThan(2);
  });

  it.each([
    ['every stream is let in', { admission: 'none' }, undefined],
    ['the drive breaks its bound', { timeline: [{ at: '1 s', do: 'slow-disk', factor: 3 }] }, undefined],
    [
      'other work ignores the slack',
      {},
      { backgroundFitsSlack: ({ context }) => context.ioQueue.nextFits('background', Infinity) },
    ],
    ['a session starts before the state is safe', {}, { isSafeForNewWas: () => true }],
  ])('and the observer and the result both see starvation if %s', async (_, change, guards) => {
    expect((await firstStarvation(change, guards))?.realtime.missed).toBeGreaterThan(0);
  });

  it('and the observer sees Eq. 3 broken if start-up leaves out the cushion, as the paper does', async () => {
    expect(await firstStarvation({}, { newcomerIsReady: hasCycleOnly })).toBeDefined();
  });

  it('and every accepted session starts', async () => {
    for (let seed = 300; seed < 340; seed++) {
      const { scenario } = randomServer(seed);
      const streams = scenario.streams.map(({ viewers: _, ...group }) => group);
      const scheduler = { ...scenario.scheduler, atStart: 'empty' };
      const simulation = await createSimulation({
        ...scenario,
        streams,
        scheduler,
        timeline: [],
        background: [],
        duration: '5 min',
      });
      while (!simulation.isFinished && simulation.result().cmfs!.starting > 0) simulation.run(2000);
      expect(simulation.result().cmfs!.starting, `seed ${seed}`).toBe(0);
    }
  });
});

it('the two engines agree, with and without the test, and through faults', async () => {
  const faults = [
    { at: '500 ms', do: 'fail-disk', for: '30 ms' },
    { at: '1 s', do: 'reset-channel', for: '20 ms' },
  ];
  for (let seed = 0; seed < 6; seed++) {
    const { scenario } = randomServer(seed, 1.2);
    const changed = {
      ...scenario,
      admission: seed % 2 ? 'workahead' : 'none',
      timeline: [...scenario.timeline, ...faults],
    };
    const compiled = await simulate(changed, { checkInvariants: true });
    expect({ ...(await simulate(changed, { engine: 'xstate' })), engine: 'compiled' }).toEqual(compiled);
  }
});

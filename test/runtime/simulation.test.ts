import { toArray } from 'rxjs';
import { expect, it } from 'vitest';
import { createSimulation, InputError, simulate } from '../../src/index.ts';

it('stepping, running in parts and watching all give the result of one run', async () => {
  const simulation = await createSimulation('read-tokens');
  for (let step = 1; step <= 50; step++) expect(simulation.step().sequence).toBe(step);
  simulation.runUntil('0.5 s');
  expect([simulation.result().simulatedMs, simulation.isFinished]).toEqual([500, false]);
  const subscription = simulation.events$.subscribe(() => simulation.result());
  simulation.run(100);
  subscription.unsubscribe();
  simulation.runUntil('100 ms');
  simulation.runUntil('1 h');
  expect(simulation.result()).toEqual(await simulate('read-tokens'));
  expect([simulation.step(), simulation.isFinished]).toEqual([undefined, true]);
});

it('events$ gives every event with its cause, and completes', async () => {
  const simulation = await createSimulation('read-tokens');
  let events = [];
  simulation.events$.pipe(toArray()).subscribe((all) => (events = all));
  simulation.run();
  expect(events).toHaveLength(simulation.result().events);
  const stateOf = new Map();
  for (const { sequence, cause, from, to, timeNs, delay, before, after } of events) {
    expect(cause).toBeLessThan(sequence);
    if (cause > 0) expect(events[cause - 1].to).toBe(from);
    if (cause > 0 && !delay) expect(events[cause - 1].timeNs).toBe(timeNs);
    expect(before).toEqual(stateOf.get(to) ?? before);
    stateOf.set(to, after);
  }
});

it('the seed decides the run', async () => {
  const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => simulate('read-tokens', { seed })));
  expect(again).toEqual(first);
  expect([other.seed, other.fingerprint === first.fingerprint]).toEqual([2, false]);
});

it('refuses a time without a unit, and an unknown engine', async () => {
  const simulation = await createSimulation('one-read');
  expect(() => simulation.runUntil(2 as any)).toThrow(/runUntil: 2 needs a unit/);
  await expect(simulate('one-read', { engine: 'fast' as any })).rejects.toThrow(InputError);
});

it('eight disks take the ids 0 to 6 and 8', async () => {
  const { disks } = await simulate('one-read', { set: { 'disks.perChannel': 8 } });
  expect(disks.map(({ id }) => id)).toEqual([0, 1, 2, 3, 4, 5, 6, 8]);
});

it('an overloaded server reports its misses and a backlog that its buffers bound', async () => {
  const { realtime, backlog } = await simulate({ duration: '2 min', streams: [{ count: 500, buffer: '512 KiB' }] });
  expect(realtime.missed).toBeGreaterThan(realtime.requests);
  expect(backlog).toBeGreaterThan(1000);
  expect(backlog).toBeLessThanOrEqual(500 * 4);
});

it('an open load that the server cannot carry stops at the stated backlog', async () => {
  await expect(simulate({ duration: '1 h', background: [{ every: '1 us' }] })).rejects.toThrow(
    /overloaded.*limit of 1,000,000 unfinished requests/,
  );
});

import { dirname } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { activePaths } from '../../src/kernel/actor.ts';
import { createSimulation } from '../../src/node/simulate.ts';
import { FileSource } from '../../src/trace/file-source.ts';
import { IntervalIndex } from '../../src/trace/lookup.ts';
import { scratchFile } from '../scratch-files.ts';
import { busyServer, recordsIn, scenarioFile, simulated, textOf, traceOf } from './records.ts';

describe.each(['direct', 'read-tokens', 'fair-tokens'])('a trace of %s access', (access) => {
  test('has the same bytes on both engines', async () => {
    const scenario = busyServer(access, '400 ms');
    const [compiled, reference] = [await simulated(scenario), await simulated(scenario, { engine: 'xstate' })];
    expect(await textOf(compiled)).toBe(await textOf(reference));
  });

  test('gives, at every position, the state that the live actors had', async () => {
    const scenario = busyServer(access, '400 ms');
    const trace = await traceOf(await simulated(scenario));
    const simulation = await createSimulation(scenarioFile(scenario));
    const live: unknown[] = [];
    for (let step = simulation.step(); step; step = simulation.step()) {
      const { bus, disks } = simulation.channels[1]!;
      const { scheduler, controller } = disks[0]!;
      // A trace leaves out the region of a drive's own queue where no drive has one.
      const paths = activePaths(step.after).filter((path) => !path.startsWith('queue'));
      const leaves = paths.filter((path) => !paths.some((other) => other.startsWith(`${path}.`))).sort();
      live.push([step.to, leaves, bus.context.owner, scheduler.context.ioQueue.size, controller.context.segmentsInUse]);
    }
    const recorded = trace.events.map(({ to }, index) => {
      const at = (name: string) => trace.snapshot(trace.actors.get(name)!, index + 1);
      return [
        to,
        at(to).state,
        at('bus:1').facts.owner,
        at('scheduler:1.0').context['ioQueue.size'],
        at('controller:1.0').facts.level,
      ];
    });
    expect(live.length).toBeGreaterThan(3000);
    expect(recorded).toEqual(live);
  });

  test('of a window begins with the state that replaying the whole trace gives', async () => {
    const source = await simulated(busyServer(access, '700 ms'));
    const file = new FileSource(scratchFile(await textOf(source)), () => undefined);
    // Who lost an arbitration before the window began is the one thing that live actors do not remember.
    const comparable = (text: string) => recordsIn(text.replace(/"losers":\[[\d,]*\],?/g, '').replaceAll(',}', '}'));
    for (const window of [{ fromNs: 333e6, toNs: 400e6 }, { fromNs: 512e6, events: 500 }, { fromNs: 650e6 }]) {
      const recorded = comparable(await textOf(source, window));
      expect(recorded.filter((record) => record.kind === 'request' && record.stage).length).toBeGreaterThan(5);
      expect(recorded).toEqual(comparable(await textOf(file, window)));
    }
  });
});

test('windows laid end to end hold every event once', async () => {
  const source = await simulated(busyServer('read-tokens', '300 ms'));
  const sequences: number[] = [];
  for (let fromNs = 0; fromNs <= source.extent.toNs;) {
    const { events, end } = await traceOf(source, { fromNs, events: 700 });
    sequences.push(...events.map(({ sequence }) => sequence));
    fromNs = end.toNs + 1;
  }
  const simulation = source.newSimulation();
  simulation.run();
  expect(sequences).toEqual(Array.from({ length: simulation.result().events }, (_, index) => index + 1));
});

test('the header holds the scenario as it ran, and no folder', async () => {
  const video = scratchFile('12000\n9000\n3000\n'.repeat(200), 'movie.txt');
  const scenario = { duration: '50 ms', streams: [{ trace: video, fps: 25 }] };
  const text = await textOf(await simulated(scenario, { seed: 9, set: { 'scheduler.policy': 'edf' } }));
  expect(recordsIn(text)[0]).toMatchObject({
    format: 'spindle-trace',
    version: 1,
    name: 'server',
    scenario: { duration: '50 ms', seed: 9, scheduler: { policy: 'edf' }, streams: [{ trace: 'movie.txt' }] },
  });
  expect(text).not.toContain(dirname(dirname(video)));
});

test('the index of intervals finds what a plain filter finds', () => {
  const interval = fc.tuple(fc.nat(50), fc.nat(20)).map(([start, length]) => ({ start, end: start + length }));
  fc.assert(
    fc.property(fc.array(interval, { maxLength: 70 }), interval, (items, { start: low, end: high }) => {
      const expected = items.filter(({ start, end }) => start <= high && end > low).sort((a, b) => a.start - b.start);
      expect(new IntervalIndex(items).touching(low, high)).toEqual(expected);
    }),
  );
});

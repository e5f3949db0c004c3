// A user's own scheduler may be written against version 1's ports, which needed no action to keep them up to date.
import { createMachine } from 'xstate';
import { expect, it } from 'vitest';
import { simulate } from '../../src/index.ts';
import { ALL_CHARTS as machines } from '../../src/systems/index.ts';

const asInVersion1 = ({ config, implementations }, lacks: string[]) =>
  createMachine({ ...config, meta: undefined }, implementations).provide({
    actions: Object.fromEntries(lacks.map((name) => [name, () => {}])),
  });

const timeline = [
  { at: '2 s', do: 'leave', count: 2 },
  { at: '3 s', do: 'join', count: 2 },
];

it.each([
  ['deltaLScheduler', 'clockwise-server', ['addTask', 'removeTasks']],
  ['cmfsScheduler', 'cmfs-interactive', ['updateSessions']],
  ['rtOptPrefetcher', 'shared-buffer', ['advanceScan']],
  ['rtOptScheduler', 'shared-buffer', ['measureGap']],
])('%s with no role and without the later actions gives the same run', async (name, scenario, lacks) => {
  const set = { duration: '6 s', warmup: '0 s', expect: [], timeline, background: [{ every: '100 ms' }] };
  const own = { [name]: asInVersion1(machines[name], lacks) };
  expect(await simulate(scenario, { set, machines: own })).toEqual(await simulate(scenario, { set }));
});

it('a Clockwise client with no role frees its tasks as the shipped one does', async () => {
  const scenario = {
    duration: '20 s',
    disks: { model: 'sony-optical' },
    admission: 'delta-l',
    scheduler: { policy: 'delta-l' },
    layout: { blockSize: '64 KiB' },
    streams: [{ count: 4, rate: '1.5 Mbit/s', movies: { length: '1 s' }, viewers: { think: '100 ms' } }],
    timeline: [2, 5, 8].flatMap((at) => [
      { at: `${at} s`, do: 'leave', count: 4 },
      { at: `${at + 1} s`, do: 'join', count: 4 },
    ]),
  };
  const shipped = await simulate(scenario);
  expect(shipped.admission.admitted).toBeGreaterThan(5);
  expect(
    await simulate(scenario, { machines: { reservingStream: asInVersion1(machines.reservingStream, ['endRequest']) } }),
  ).toEqual(shipped);
});

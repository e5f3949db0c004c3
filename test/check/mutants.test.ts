// Each guard of a channel's charts is negated, and each action dropped. Whatever then goes wrong in a run, the checker must find.
import { check, createSimulation } from 'spindle-sim';
import * as shipped from 'spindle-sim/machines';
import { expect, it } from 'vitest';

const machines = { ...shipped };
const CHARTS = ['scsiBus', 'hostAdapter', 'readToken', 'scheduler', 'diskController', 'diskMechanism'];

function mutantsOf(name: string) {
  const { guards, actions } = machines[name].implementations;
  const negated = Object.entries(guards).map(([key, guard]: any) => [
    `not ${key}`,
    { guards: { [key]: (...all) => !guard(...all) } },
  ]);
  const dropped = Object.keys(actions).map((key) => [`no ${key}`, { actions: { [key]: () => {} } }]);
  return [...negated, ...dropped].map(
    ([label, change]: any) => [label, { [name]: machines[name].provide(change) }] as const,
  );
}

/** Between them these use every part of the charts that the model has. The smaller models come first. */
const SETTINGS = [
  { access: 'fair-tokens', disks: 1 },
  { access: 'direct', disks: 1, writes: true, faults: true },
  { access: 'fair-tokens', disks: 1, writes: true, faults: true },
  { access: 'direct', disks: 1, writes: true, segments: 1 },
  { access: 'fair-tokens', disks: 2 },
  { access: 'direct', disks: 2, arbitration: 'round-robin', maxOutstanding: 1 },
  { access: 'direct', disks: 2, arbitration: 'time-slice', writes: true, maxOutstanding: 1 },
  { access: 'direct', disks: 2, arbitration: 'tdm', maxOutstanding: 1 },
] as const;

function scenarioOf({ access, disks, arbitration, writes, faults, segments, maxOutstanding = 2 }: any) {
  const requests = Array.from({ length: 40 }, (_, index) => ({
    at: `${Math.floor(index / 4) * 45 + (index % 4) * (index % 3)}.${10 + index} ms`,
    do: 'request',
    disk: (index >> (index % 3 ? 0 : 1)) % disks,
    sector: 0,
    size: '128 KiB',
    write: writes === true && index % 5 < 2,
  }));
  const trouble = [
    ...[48, 143, 231].map((at) => ({ at: `${at} ms`, do: 'fail-disk', disk: 0, for: '30 ms' })),
    ...[97, 190, 281, 324].map((at) => ({ at: `${at} ms`, do: 'reset-channel', channel: 0, for: '2 ms' })),
  ];
  return {
    duration: '5 s',
    channels: { access, arbitration, maxOutstanding, hostLatency: '0 s' },
    disks: { perChannel: disks, segments: segments ?? 4, model: { kind: 'uniform', min: '0 s', max: '6 ms' } },
    timeline: [...requests, ...(faults ? trouble : [])],
  } as any;
}

/** A run goes wrong if it breaks an invariant, throws, never comes to rest, or leaves a request unanswered. */
async function goesWrong(setting, changed): Promise<boolean> {
  try {
    const simulation = await createSimulation(scenarioOf(setting), { machines: changed, checkInvariants: true });
    let answers = 0;
    simulation.events$.subscribe({
      next: ({ to, type }) => (answers += Number(to === 'script' && type === 'COMPLETED')),
      error() {},
    });
    simulation.run(20_000);
    return !simulation.isFinished || simulation.backlog > 0 || answers !== 40;
  } catch {
    return true;
  }
}

it('the shipped charts pass every run, and are safe in every model', async () => {
  for (const setting of SETTINGS) {
    expect(await goesWrong(setting, {})).toBe(false);
    const copies = Object.fromEntries(CHARTS.map((name) => [name, machines[name].provide({})]));
    expect((await check({ ...setting, holdCommands: true, machines: copies })).properties.safety.holds).toBe(true);
  }
});

it.each(CHARTS)('every mutant of %s that goes wrong in a run fails the check of that same setting', async (name) => {
  const [caught, missed] = [[], []];
  for (const [label, changed] of mutantsOf(name)) {
    for (const setting of SETTINGS) {
      if (!(await goesWrong(setting, changed))) continue;
      const isCaught = await check({ ...setting, holdCommands: true, machines: changed, maxStates: 20_000 }).then(
        ({ properties }) => properties.safety.holds === false,
        ({ message }) => message.includes('fails as it starts'),
      );
      (isCaught ? caught : missed).push(`${label} under ${JSON.stringify(setting)}`);
      break;
    }
  }
  if (process.env.MUTANTS) console.log(name, mutantsOf(name).length, caught.length, missed.length);
  expect(missed).toEqual([]);
  expect(caught.length).toBeGreaterThan(0);
});

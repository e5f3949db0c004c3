// Whole results of the first release (6a9ff1d). A later result must contain them: it may have more keys, and no other
// value. A pinned figure changes only in a commit that says why it was wrong.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as machines from 'spindle-sim/machines';
import { capacity, planServer, simulate } from 'spindle-sim';
import { hasShared, sharedPath } from '../shared-data.ts';
import { spindle } from '../ui/cli/spindle.ts';
import * as programs from './version-1/programs.ts';

const textOf = (name) => readFileSync(new URL(`version-1/${name}`, import.meta.url), 'utf8');
const rowsOf = (name) =>
  textOf(name)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const asJson = (value) => JSON.parse(JSON.stringify(value));

// That release left out the caches of the three present-day drives, and so made sequential requests many times too slow.
// With the cache off they give its results. Those with it on are pinned by the scenario's name or seed.
const withCaches = new Map(rowsOf('../with-caches.jsonl').map(({ scenario, result }) => [scenario, result]));

async function expectReleased(scenario, result, set = {}) {
  const corrected = withCaches.get(scenario.seed ?? scenario);
  if (corrected) expect(asJson(await simulate(scenario))).toMatchObject(corrected);
  expect(asJson(await simulate(scenario, { set: corrected ? { 'disks.cache': false } : set }))).toMatchObject(result);
}

it.each(rowsOf('shipped-results.jsonl'))('the shipped scenario $scenario', async ({ scenario, result }) => {
  await expectReleased(scenario, result);
});

describe.each(rowsOf('random-results.jsonl'))('the random server of seed $scenario.seed', ({ scenario, result }) => {
  const [, driveFile] = /^SHARED\/(.*)/.exec(scenario.disks.model) ?? [];
  it.skipIf(driveFile && !hasShared)('gives its released result', async () => {
    await expectReleased(scenario, result, driveFile ? { 'disks.model': sharedPath(driveFile) } : {});
  });
});

const { experiments, ...ofPrograms } = JSON.parse(textOf('program-results.json'));

// That release took a run of 8 s for the truth. Its answers are those of `steady: false`, and they do not hold.
it('the program experiments gives answers that hold, in place of its released ones', async () => {
  const small = { duration: '8 s', disks: { perChannel: 2 }, streams: [{ count: 8 }] };
  const choices = { channels: '1..2', blockSize: '256 KiB', outlast: 5, steady: false };
  const now = await programs.experiments();
  expect(
    asJson({
      capacity: await capacity(small, { jobs: 0, steady: false }),
      comparison: now.comparison,
      plan: await planServer({ ...small, plan: choices }, { streams: 20, jobs: 0 }),
    }),
  ).toMatchObject(experiments);
  const holds = async (scenario) => {
    const runs = await Promise.all(
      [1, 2, 3, 4].map((seed) => simulate(scenario, { seed, set: { duration: '160 s', expect: null } })),
    );
    return runs.every(({ realtime }) => realtime.missed < realtime.requests / 1000);
  };
  const serversOf = ({ capacity: { streams }, plan }) => [
    { ...small, streams: [{ count: streams }] },
    plan.best.scenario,
  ];
  expect(await Promise.all([experiments, now].flatMap(serversOf).map(holds))).toEqual([false, false, true, true]);
});

it.each(Object.entries(ofPrograms))('the program %s', async (name, result) => {
  expect({ result: asJson(await { ...programs }[name]()) }).toMatchObject({ result });
});

it.each(rowsOf('command-results.jsonl'))('spindle $args', ({ args, result }) => {
  expect(spindle([...args, '--json']).json).toMatchObject(result);
});

// .provide() takes any name in silence, so a guard that was renamed would quietly stop being replaced.
it.each(Object.entries(JSON.parse(textOf('charts.json'))))(
  'the chart %s has all its released names',
  (name, pinned) => {
    const { implementations, root } = { ...machines }[name];
    const pathsUnder = (node) =>
      Object.values(node.states).flatMap((child) => [child.path.join('.'), ...pathsUnder(child)]);
    expect(pathsUnder(root)).toEqual(expect.arrayContaining(pinned.states));
    for (const kind of ['guards', 'actions', 'delays'])
      expect(Object.keys(implementations[kind])).toEqual(expect.arrayContaining(pinned[kind]));
  },
);

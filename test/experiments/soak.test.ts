import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scheduler, scsiBus } from '../../machines/index.ts';
import { scenarioJsonSchema } from '../../src/config/json-schema.ts';
import { randomServer } from '../../src/experiments/soak/random-server.ts';
import { soakOne } from '../../src/experiments/soak/soak.ts';
import { hasShared, sharedPath } from '../shared-data.ts';
import { spindle } from '../ui/cli/spindle.ts';

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

const drives = (hasShared ? ['hp_c2247a', 'barracuda', 'cheetah9LP'] : []).map((name) => {
  const folder = sharedPath(`data/drives/${name}`);
  return `${folder}/${readdirSync(folder).find((file) => file.endsWith('.diskspecs'))}`;
});

/** The names that the scenario's JSON Schema allows at a path, in which `*` stands for the entries of a list. */
function allowedAt(schema, path: string[]): string[] {
  if (schema?.anyOf) return schema.anyOf.flatMap((member) => allowedAt(member, path));
  if (path.length === 0) return schema?.enum ?? [];
  return schema ? allowedAt(path[0] === '*' ? schema.items : schema.properties?.[path[0]], path.slice(1)) : [];
}

const valuesAt = (value, [key, ...rest]: string[]): unknown[] =>
  key === undefined ? [value] : (key === '*' ? value : [value?.[key]]).flatMap((each) => valuesAt(each, rest));

const CHOICES = [
  'scheduler.policy',
  'channels.access',
  'channels.arbitration',
  'admission',
  'timeline.*.do',
  'layout.placement',
  'disks.model',
  'disks.transfer',
  'array.level',
];

it('two hundred random servers, with every choice among them, keep the invariants and their promises on both engines', async () => {
  const outcomes = [];
  for (const seed of seeds(200)) outcomes.push({ seed, ...(await soakOne(seed, { drives })) });
  expect(outcomes.filter(({ kind }) => kind === 'failed')).toEqual([]);
  const passed = outcomes.filter(({ kind }) => kind === 'passed');
  expect(passed.length).toBeGreaterThan(190);
  expect(passed.filter(({ wasPromised }) => wasPromised).length).toBeGreaterThan(10);

  const schema = scenarioJsonSchema();
  const scenarios = passed.map(({ seed }) => randomServer(seed, drives).scenario);
  for (const key of CHOICES) {
    const allowed = allowedAt(schema, key.split('.'));
    const drawn = new Set(valuesAt(scenarios, ['*', ...key.split('.')]));
    expect(allowed.length, key).toBeGreaterThan(2);
    expect(
      allowed.filter((name) => !drawn.has(name)),
      key,
    ).toEqual([]);
  }
});

let calls = 0;

it.each([
  ['invariant "one bus owner"', 'fcfs', { scsiBus: scsiBus.provide({ actions: { disconnectDisk: () => {} } }) }],
  ['the engines differ', 'fcfs', { scheduler: scheduler.provide({ guards: { gathers: () => ++calls === 1 } }) }],
  ['admitted streams missed', 'delta-l', { scsiBus: scsiBus.provide({ delays: { statusTime: 1.5e9 } }) }],
])('it reports that %s', async (message, policy, machines) => {
  const fitting = seeds(2000).filter((seed) => {
    const { scenario, isPromised } = randomServer(seed);
    return scenario.scheduler.policy === policy && isPromised === (policy === 'delta-l');
  });
  const messages = [];
  for (const seed of fitting.slice(0, 20)) {
    messages.push(((await soakOne(seed, { machines })) as any).message);
    if (messages.at(-1)?.includes(message)) break;
  }
  expect(messages).toContainEqual(expect.stringContaining(message));
});

it('a soak of no servers is refused', () => {
  expect(spindle(['soak', '--seeds', '0'])).toMatchObject({ status: 2, stderr: expect.stringContaining('1 or more') });
});

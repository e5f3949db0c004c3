// Writes, faults, the other arbitrations, the reductions that go with them, and the shipped protocols of one's own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, simulate } from 'spindle-sim';
import { matchers } from 'spindle-sim/matchers';
import { describe, expect, it } from 'vitest';
import { credits } from '../../scenarios/protocols/credits.ts';
import { deadlineTokens } from '../../scenarios/protocols/deadline-tokens.ts';
import { figure4 } from '../../scenarios/protocols/figure-4.ts';
import { scratchFolder } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

expect.extend(matchers);

const WAITS = ['read-wait', 'status-wait', 'request-wait'];
const byDisk = ({ properties }, names = Object.keys(properties)) =>
  names.map((name) => [properties[name].holds, properties[name].boundByDisk]);
const bounds = ({ properties }) =>
  [properties.safety.holds, ...WAITS.map((name) => (properties[name].holds ? properties[name].bound : 'S'))].join('/');

it.each([
  [1, 1, 3],
  [2, 1, 3],
  [3, 1, 3],
  [1, 2, 2],
  [2, 2, 2],
  [3, 2, 2],
  [2, 2, 3],
])(
  'Figure 4 as a protocol has the verdicts and bounds of the shipped one: %d tokens, MO %d, %d disks',
  async (tokens, maxOutstanding, disks) => {
    const own = await check({ protocol: figure4, parameters: { tokens }, maxOutstanding, disks });
    const names = ['safety', ...WAITS];
    expect(byDisk(own, names)).toEqual(byDisk(await check({ tokens, maxOutstanding, disks }), names));
  },
);

it.each(
  [
    { protocol: figure4 },
    { protocol: credits, maxOutstanding: 1, without: ['A7'] },
    { protocol: deadlineTokens, maxOutstanding: 1 },
    { access: 'fair-tokens', without: ['A1'] },
    { access: 'fair-tokens', without: ['A2'] },
    { access: 'fair-tokens', without: ['A3'] },
    { access: 'fair-tokens', without: ['A4'] },
    { access: 'fair-tokens', arbitration: 'round-robin' },
    { access: 'fair-tokens', writes: true, maxOutstanding: 1 },
    { access: 'fair-tokens', writes: true, maxOutstanding: 1, quota: 1 },
    { access: 'direct', writes: true, arbitration: 'round-robin', maxOutstanding: 1, disks: 3 },
  ].map((options: any) => [JSON.stringify({ ...options, protocol: options.protocol?.machine.id }), options]),
)('the reduction for any protocol changes no bound: %s', async (_, options) => {
  const [reduced, full] = [
    await check({ disks: 2, ...options, reduce: true }),
    await check({ disks: 2, ...options, reduce: false }),
  ];
  expect(byDisk(reduced)).toEqual(byDisk(full));
  expect(reduced.states).toBeLessThan(full.states);
});

it.each([
  ['fair-tokens', 2, 2, 3],
  ['fair-tokens', 2, 3, 2],
  ['fair-tokens', 2, 1, 4],
  ['fair-tokens', 3, 2, 3],
  ['read-tokens', 2, 2, 3],
  ['direct', 0, 2, 2],
] as const)('nor does the tight one: %s, %d tokens, MO %d, %d disks', async (access, tokens, maxOutstanding, disks) => {
  const model = { access, tokens, maxOutstanding, disks };
  const [tight, usual] = [await check({ ...model, tight: true }), await check(model)];
  expect(byDisk(tight)).toEqual(byDisk(usual));
  expect(tight.states).toBeLessThanOrEqual(usual.states);
});

describe('fair-tokens on two disks', () => {
  const fair = (options) => check({ disks: 2, access: 'fair-tokens', maxOutstanding: 1, ...options });

  it('keeps its bounds through resets, which only end waits', async () => {
    expect(byDisk(await fair({ faults: 'bus-reset' }), WAITS)).toEqual(byDisk(await fair({}), WAITS));
  });

  it.each([
    [{ writes: true }, 'A write arrives for disk 1'],
    [{ faults: 'disk-failure' }, 'reports that a PRE-FETCH failed'],
  ])('starves with %j, and not with a quota', async (options, words) => {
    const { properties } = await fair(options);
    const { steps, loopStart } = properties['read-wait'].counterexample;
    expect([properties.safety.holds, steps.slice(loopStart).join()]).toEqual([true, expect.stringContaining(words)]);
    await expect(await fair({ ...options, quota: 1 })).toPassCheck();
  });

  it.each(['round-robin', 'time-slice', 'tdm'])('is proved under %s', async (arbitration) => {
    await expect(await fair({ arbitration })).toPassCheck();
  });
});

it('a run shows that starvation by writes, and the quota ends it', async () => {
  const scenario = {
    duration: '5 s',
    channels: { access: 'fair-tokens', hostLatency: '0 s' },
    disks: { perChannel: 2, model: { kind: 'fixed', service: '1 ms' } },
    background: [
      { every: '1 ms', size: '128 KiB', disk: 1, writes: 1 },
      { every: '30 ms', size: '128 KiB', disk: 0 },
    ],
  } as const;
  const reads = async (set) => (await simulate(scenario as any, { set, checkInvariants: true })).disks[0].requests;
  expect([await reads({}), (await reads({ 'channels.quota': 2 })) > 100]).toEqual([0, true]);
});

it('under round-robin a ready READ waits for each other disk at most once', async () => {
  expect(bounds(await check({ disks: 3, access: 'direct', maxOutstanding: 1, arbitration: 'round-robin' }))).toBe(
    'true/2/0/2',
  );
});

it('credits are fair by their timeout alone', async () => {
  await expect(credits).toPassCheck({ disks: 2 });
  await expect(credits).toPassCheck({ disks: 2, maxOutstanding: 1, faults: 'bus-reset' });
  expect(bounds(await check({ protocol: credits, disks: 2, without: ['timers-expire'] }))).toBe('true/1/S/S');
});

it('tokens in deadline order are fair in rounds, and starve a later deadline without', async () => {
  await expect('deadline-tokens').toPassCheck({ disks: 2 });
  const alone = await check({ protocol: deadlineTokens, parameters: { rounds: false, tokens: 1 }, disks: 2 });
  expect(bounds(alone)).toBe('true/0/1/S');
  expect(alone.properties['request-wait'].counterexample.steps.join()).toMatch(/is seen to have/);
});

it('"inconclusive" fails the matcher, and the command with --fail-inconclusive', async () => {
  const walks = { disks: 2, walks: 1, walkSteps: 50 };
  await expect(expect(credits).toPassCheck(walks)).rejects.toThrow(/Not every property is proved[^]*inconclusive/);
  const statusOf = (...flags) => spindle(['check', '--access', 'fair-tokens', '--disks', '2', ...flags]).status;
  expect(
    [['--walks', '1'], ['--max-states', '99'], []].map((flags) => [
      statusOf(...flags),
      statusOf(...flags, '--fail-inconclusive'),
    ]),
  ).toEqual([
    [0, 1],
    [2, 1],
    [0, 0],
  ]);
});

it.each([
  ['credits', '--disks', '2', '--without', 'A7'],
  ['deadline-tokens', '--disks', '2', '--tokens', '1', '--set', 'channels.rounds=false'],
  ['--disks', '2', '--access', 'fair-tokens', '--max-outstanding', '1', '--faults', '--writes'],
])('the counterexample of check %s … opens as a trace', (...flags) => {
  const trace = join(scratchFolder(), 'lasso.jsonl');
  expect(spindle(['check', ...flags, '--trace', trace]).status).toBe(1);
  const { counterexample } = JSON.parse(readFileSync(trace, 'utf8').split('\n')[0]);
  const { events } = spindle(['trace', trace, '--json', '--limit', '10000']).json;
  expect(events.length).toBeGreaterThan(counterexample.story.at(-1).sequence - 1);
});

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { compare, simulate } from 'spindle-sim';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { intervalOf } from '../../src/experiments/trials/interval.ts';
import { shippedScenarios } from '../../src/node/shipped.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';
import { root, spindle } from '../ui/cli/spindle.ts';

it.each([
  [1, 12.706],
  [2, 4.303],
  [4, 2.776],
  [9, 2.262],
  [30, 2.042],
  [1000, 1.962],
])("with %d degrees of freedom the interval uses Student's t of %d", (degrees, t) => {
  // One 1 among zeros has a standard error of 1 / n.
  expect(intervalOf([1, ...Array(degrees).fill(0)]).halfWidth * (degrees + 1)).toBeCloseTo(t, 3);
});

describe('compare', () => {
  const queue: any = { duration: '20 s', channels: { rate: 'unlimited' }, background: [{ every: '1 s' }] };
  const service = (ms) => ({ 'disks.model': { kind: 'fixed', service: `${ms} ms` } });
  const variants = { quick: service(0.001), slow: service(0.003) };

  it('gives every variant the same random numbers, and pairs the seeds', async () => {
    const metrics = ['bestEffort.requests', 'bestEffort.responseMs.mean'];
    const {
      seeds,
      variants: [quick, slow],
    } = await compare(queue, { variants, metrics, seeds: 4, seed: 7 });
    expect(seeds).toEqual([7, 8, 9, 10]);
    expect(quick.metrics[metrics[0]].samples[1]).toBe(
      (await simulate(queue, { set: variants.quick, seed: 8 })).bestEffort.requests,
    );
    expect(slow.metrics[metrics[0]].halfWidth).toBeGreaterThan(1);
    expect(slow.metrics[metrics[0]].difference).toEqual({ mean: 0, halfWidth: 0 });
    expect(slow.metrics[metrics[1]].difference.mean).toBeCloseTo(0.002, 9);
  });

  it('refuses a bad variant, a lone one and an unknown metric', async () => {
    expect(await refusal(compare(queue, { variants: { a: {}, b: { 'disks.perChannel': 99 } } }))).toContain(
      'variant "b": disks.perChannel',
    );
    expect(await refusal(compare(queue))).toContain('two or more');
    expect(await refusal(compare(queue, { variants, metrics: ['backlg'] }))).toContain('Did you mean "backlog"?');
    expect(await refusal(compare(queue, { variants, seeds: 1e6 }))).toContain('at most 10000 runs');
  });

  it('--vary multiplies, and keeps the order given', () => {
    const { json } = spindle([
      'compare',
      'elevator',
      '--vary',
      'scheduler.policy=fcfs,cscan',
      '--vary',
      'disks.arm=50,0',
      '--seeds',
      '1',
      '--json',
    ]);
    expect(json.variants.map(({ name, metrics }) => [name, metrics['disks.*.armTravel'].mean])).toEqual([
      ['fcfs, arm 50', 45 + 85 + 146 + 85 + 108],
      ['fcfs, arm 0', 95 + 85 + 146 + 85 + 108],
      ['cscan, arm 50', 322],
      ['cscan, arm 0', 180],
    ]);
  });

  it("a variant's name stays text in the table and the plot", () => {
    const file = scratchFile(
      JSON.stringify({ ...queue, variants: { '<script>&\u001b[31m': {}, other: {} } }),
      'names.json',
    );
    const { stdout } = spindle(['compare', file, '--seeds', '2', '--plot', `${file}.svg`]);
    const plot = readFileSync(`${file}.svg`, 'utf8');
    expect([stdout.includes('\u001b'), plot.includes('<script'), plot.includes('&lt;script&gt;&amp;')]).toEqual([
      false,
      false,
      true,
    ]);
  });
});

describe('init', () => {
  it('writes a starter that runs and compares, and never overwrites', () => {
    const folder = scratchFolder();
    expect(spindle(['init', '--json'], folder).json.files).toEqual(['scenario.yaml', 'spindle.schema.json']);
    expect(spindle(['run', 'scenario.yaml'], folder).status).toBe(0);
    writeFileSync(join(folder, 'scenario.yaml'), 'mine');
    expect([spindle(['init'], folder).status, readFileSync(join(folder, 'scenario.yaml'), 'utf8')]).toEqual([
      2,
      'mine',
    ]);
    expect([spindle(['init', 'a.txt'], folder).status, existsSync(join(folder, 'a.txt'))]).toEqual([2, false]);
  });

  it("leads, by the tutorial's steps, to a policy that beats C-SCAN", () => {
    const folder = scratchFolder();
    const missed = () =>
      spindle(['compare', 'scenario.ts', '--metric', 'realtime.missed', '--json'], folder).json.variants[1].metrics[
        'realtime.missed'
      ];
    spindle(['init', '--script'], folder);
    expect(missed().difference.mean).toBeGreaterThan(0);

    const [, finished] = /^```ts\n(import \{ definePolicy.*?)^```/ms.exec(
      readFileSync(join(root, 'docs/tutorial.md'), 'utf8'),
    );
    writeFileSync(join(folder, 'scenario.ts'), finished);
    const { mean, difference } = missed();
    expect([mean, difference.mean + difference.halfWidth < 0]).toEqual([0, true]);
  });
});

describe('the JSON Schema', () => {
  const isValid = new Ajv({ strict: false }).compile(spindle(['schema']).json);

  it('accepts every shipped YAML scenario', () => {
    const files = [...shippedScenarios().values()].filter((file) => file.endsWith('.yaml'));
    expect(files.length).toBeGreaterThan(10);
    expect(files.filter((file) => !isValid(parse(readFileSync(file, 'utf8'))))).toEqual([]);
  });

  it.each([
    { durration: '1 s' },
    { duration: 10 },
    { disks: { perChannel: 16 } },
    { disks: { model: { kind: 'fixed' } } },
    { scheduler: { policy: 'nope' } },
    { timeline: [{ at: '1 s', do: 'join', factor: 2 }] },
  ])('rejects %j', (scenario) => expect(isValid(scenario)).toBe(false));
});

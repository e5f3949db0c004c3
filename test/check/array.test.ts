import { describe, expect, it } from 'vitest';
import { raidArray, resync, stripeCache, stripeUpdate } from '../../machines/index.ts';
import { checkArray } from '../../src/index.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

const failing = ({ properties }) => Object.keys(properties).filter((name) => properties[name].holds !== true);
const without = (chart, guard: string) => chart.provide({ guards: { [guard]: () => false } });

describe("the array's own charts", () => {
  it.each([
    { level: 'raid5' },
    { level: 'raid1', clients: 1, resets: 1, scrubs: 1 },
    { level: 'raid10', clients: 1 },
    { level: 'raid6', clients: 1 },
    { level: 'raid5', clients: 1, failures: 2 },
  ])('keep every property with %j', async (options) => {
    const result = await checkArray(options);
    expect([result.complete, failing(result)]).toEqual([true, []]);
    expect(result.reached['a write and the rebuild are at work together']).toBe(true);
    expect(result.reached['an update waits for its row']).toBe(true);
  });

  it('keep them while updates wait for room', async () => {
    const result = await checkArray({ level: 'raid1', cacheRows: 1 });
    expect([result.complete, failing(result), result.reached['the stripe cache is full']]).toEqual([true, [], true]);
  });

  it('interleave two updates, and race the rebuild, once the lock is taken out', async () => {
    const machines = { stripeCache: without(stripeCache, 'rowsAreLocked') };
    const { properties } = await checkArray({ level: 'raid1', machines });
    expect(properties['updates-exclude'].counterexample.steps.at(-1)).toMatch(/begins a write of row 0/);
    expect(properties['write-avoids-rebuild'].counterexample.steps.join(' ')).toMatch(/fails.*begins a rebuild/);
  });

  it.each([
    ['a rebuild has no least speed', { resync: without(resync, 'isBelowMin') }, 'safety', {}],
    [
      'an update may pass one that waits for its row',
      { stripeCache: without(stripeCache, 'rowsAreAwaited') },
      'rebuild-ends',
      { clients: 2 },
    ],
    ['a stripe never sees its operations end', { stripeUpdate: without(stripeUpdate, 'allHaveEnded') }, 'safety', {}],
    [
      'a spare is taken in the midst of a scrub',
      { raidArray: without(raidArray, 'isSyncing') },
      'front-follows-data',
      { scrubs: 1 },
    ],
  ])('are caught if %s', async (_, machines, property, options) => {
    const { properties } = await checkArray({ level: 'raid1', clients: 1, ...options, machines });
    expect(properties[property].holds).toBe(false);
    expect(properties[property].counterexample.steps.length).toBeGreaterThan(0);
  });

  it('refuse a chart that the array does not have', async () => {
    expect(await refusal(checkArray({ machines: { stripecache: stripeCache } }))).toContain('machines.stripecache');
  });
});

describe('spindle check', () => {
  it('--array checks an array', () => {
    const { status, stdout } = spindle(['check', '--array', 'raid1', '--clients', '1']);
    expect([status, stdout]).toEqual([0, expect.stringMatching(/rebuild-ends +holds/)]);
  });

  it.each([
    [['--array', 'raid5', '--tokens', '3'], '--tokens'],
    [['--array', 'raid0'], '--array'],
    [['--clients', '2'], '--clients'],
    [['--array', 'raid5', '--max-states', '10'], 'inconclusive'],
  ])('%j exits 2', (flags, words) => {
    expect(spindle(['check', ...flags])).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });

  it("says that a scenario's array is no part of its channel", () => {
    const file = scratchFile('streams: [{}]\ndisks: { count: 2 }\narray: { level: raid1 }\n', 'server.yaml');
    expect(spindle(['check', file]).stderr).toContain('spindle check --array raid1');
  });
});

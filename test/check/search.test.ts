import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as machines from '../../machines/index.ts';
import { StateGraph } from '../../src/check/core/graph.ts';
import { StoredChannel } from '../../src/check/scsi/model.ts';
import { taskFor } from '../../src/check/scsi/task.ts';
import { always, check } from '../../src/index.ts';
import { refusal, scratchFolder } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { describeActors, plainWalk, rememberingTransition } from './plain-walk.mjs';

it.each([
  { access: 'direct', maxOutstanding: 1 },
  { access: 'fair-tokens', maxOutstanding: 1 },
  { access: 'read-tokens', maxOutstanding: 2 },
] as const)('for two disks, a plain walk with XState finds the same states (%j)', async (options) => {
  const task = await taskFor({ disks: 2, ...options, reduce: false }, String);
  const model = new StoredChannel(task);
  const { bus, adapter, tokens, disks } = model.view;
  const actors = [
    bus,
    adapter,
    ...tokens,
    ...disks.flatMap(({ scheduler, controller, mechanism }) => [scheduler, controller, mechanism]),
  ];
  const found = [];
  const visit = () =>
    found.push(`${describeActors(actors)} ${model.world.diskWords.map(([youngGaps]) => youngGaps).join()}`);
  new StateGraph(model).explore(Infinity, visit, () => {});

  const expected = plainWalk(machines, task.search, bus.context.timing, Infinity, rememberingTransition());
  expect(expected.size).toBeGreaterThan(200);
  expect(found.length).toBe(expected.size);
  expect(new Set(found).size).toBe(found.length);
  expect(found.find((state) => !expected.has(state))).toBeUndefined();
});

it('past its limit of states, no verdict is "holds"', async () => {
  const { properties, complete } = await check({ access: 'fair-tokens', maxStates: 5000 });
  expect(complete).toBe(false);
  for (const verdict of Object.values(properties))
    expect(verdict).toMatchObject({ holds: null, verdict: 'inconclusive' });
  expect(properties['read-wait'].bound).toBeUndefined();
});

describe('random walks on fifteen disks', () => {
  const options = { disks: 15, walks: 20, walkSteps: 1000 };

  it("find a short lasso in the paper's protocol, the same for the same seed", async () => {
    const result = await check(options);
    expect([result.method, result.complete, result.properties.safety.holds]).toEqual(['random-walks', false, null]);
    expect(result.properties['status-wait'].counterexample.loopStart).toBeGreaterThan(0);
    expect(result.properties['status-wait'].counterexample.steps.length).toBeLessThan(60);
    expect(await check(options)).toEqual(result);
  });

  it('find none in the repair, and claim nothing', async () => {
    const { properties } = await check({ ...options, access: 'fair-tokens' });
    expect(Object.values(properties).map(({ holds }) => holds)).toEqual([null, null, null, null]);
    expect(properties['read-wait'].longestSeen).toBe(1);
  });

  it('are the default there, unless a limit of states is given', async () => {
    expect((await check({ disks: 15, walkSteps: 20 })).method).toBe('random-walks');
    expect((await check({ disks: 15, maxStates: 500 })).reachedLimit).toBe(true);
  });

  it('find an overwritten segment', async () => {
    const { properties } = await check({ ...options, segments: 1 });
    expect(properties.safety.counterexample.steps).toHaveLength(3);
  });
});

it('the library refuses nonsense', async () => {
  expect(await refusal(check({ disk: 2 } as any))).toContain('Did you mean "disks"?');
  expect(await refusal(check({ reduce: true, faults: true }))).toContain('no reduction with faults');
  expect(await refusal(check({ properties: { safety: always(() => true) } }))).toContain('built-in');
  expect(await refusal(check({ properties: { mine: (() => true) as any } }))).toContain('always()');
});

describe('spindle check', () => {
  it('exits 1 with a story, and saves it as a trace', () => {
    const trace = join(scratchFolder(), 'lasso.jsonl');
    const { status, stdout } = spindle(['check', '--disks', '2', '--trace', trace]);
    expect(status).toBe(1);
    for (const text of ['A2 long-gap', 'Counterexample to status-wait', 'Loop:']) expect(stdout).toContain(text);
    // The state comes back after two laps, in which the tokens change places. One is printed.
    expect(stdout.split('Loop:')[1]!.match(/starts a transfer/g)).toHaveLength(1);
    expect(stdout).toContain('repeat for ever, with the tokens changing places');
    const [header, ...records] = readFileSync(trace, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(header).toMatchObject({ version: 1, counterexample: { property: 'status-wait', disk: 0 } });
    expect(records.length).toBeGreaterThan(header.counterexample.loopFrom);
  });

  it('exits 0 when all holds, with one JSON document and no trace', () => {
    const trace = join(scratchFolder(), 'none.jsonl');
    const { status, json } = spindle(['check', '--disks', '2', '--access', 'fair-tokens', '--json', '--trace', trace]);
    expect([status, existsSync(trace)]).toEqual([0, false]);
    expect(json).toMatchObject({
      version: 1,
      states: expect.any(Number),
      properties: {
        safety: { holds: true },
        'read-wait': { bound: 1 },
        'status-wait': { bound: 2 },
        'request-wait': { bound: 5 },
      },
    });
  });

  it('takes too few segments for a violation, not for nonsense', () => {
    const { status, json } = spindle(['check', '--disks', '2', '--segments', '1', '--json']);
    expect([status, json.properties.safety.holds]).toEqual([1, false]);
  });

  it.each([
    ['--disks', '0'],
    ['--disks', '16'],
    ['--disks', 'many'],
    ['--tokens', '0'],
    ['--max-outstanding', '0'],
    ['--segments', '-1'],
    ['--access', 'polite'],
    ['--without', 'A9'],
    ['--fault', 'flood'],
    ['--deadlines', 'soon'],
    ['--arbitration', 'luck'],
    ['--max-states', '100'],
  ])('%s %s exits 2 and names the flag', (flag, value) => {
    const { status, stderr } = spindle(['check', '--disks', '2', flag, value]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(flag)]);
  });
});

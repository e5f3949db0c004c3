import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { createSimulation, definePolicy, parameter, simulate } from 'spindle-sim';
import { describe, expect, it } from 'vitest';
import { refusal, scratchFile } from '../scratch-files.ts';
import { root, spindle } from '../ui/cli/spindle.ts';

const requests = [98, 183, 37, 122, 14, 124, 65, 67].map((cylinder) => ({ name: String(cylinder), cylinder }));
const exercise = (policy, keys = {}): any => ({
  parts: { policies: { mine: policy } },
  scheduler: { policy: 'mine', ...keys },
  disks: { arm: 53 },
  requests,
});

const sstf = definePolicy({
  choose: ({ queue, arm }) => queue.sort((a, b) => Math.abs(a.cylinder - arm) - Math.abs(b.cylinder - arm))[0],
});

describe('a policy', () => {
  it('shortest seek first travels the textbook 236 cylinders', async () => {
    expect((await simulate(exercise(sstf))).disks[0].armTravel).toBe(236);
  });

  it('written as first come, first served is the shipped one, event for event', async () => {
    const set = { duration: '5 s', warmup: '0 s' };
    const own = {
      ...set,
      parts: { policies: { mine: { choose: ({ queue }) => queue.shift() } } },
      'scheduler.policy': 'mine',
    };
    expect(await simulate('viewers', { set: own })).toEqual(
      await simulate('viewers', { set: { ...set, 'scheduler.policy': 'fcfs' } }),
    );
  });

  it('has validated parameters, and a memory for each disk', async () => {
    const nth = definePolicy({
      parameters: { stride: parameter.whole(1, 1, 9), patience: parameter.time('1 ms') },
      memory: () => ({ picks: 0 }),
      choose: ({ queue, memory }, { stride, patience }) =>
        queue[(memory.picks++ * stride + patience / 1e6) % queue.length],
    });
    expect((await simulate(exercise(nth, { stride: 2 }))).named.slice(0, 2).map(({ name }) => name)).toEqual([
      '183',
      '14',
    ]);
    expect(await refusal(simulate(exercise(nth, { stride: 10 })))).toContain(
      'scheduler.stride: must be a whole number from 1 to 9',
    );
    expect(await refusal(simulate(exercise(nth, { strid: 2 })))).toContain('Did you mean "stride"?');
    expect((await simulate(exercise(nth, { policy: 'fcfs', stride: 10 }))).disks[0].armTravel).toBe(640);
  });

  it.each([
    [({ queue }) => ({ ...queue[0] }), 'returned a request that it was never given'],
    [() => undefined, 'returned undefined'],
    [({ queue }) => Object.assign(queue[0], { deadlineNs: 0 }), 'threw: Cannot assign to read only property'],
    [({ queue }) => queue[99].cylinder, 'threw: Cannot read properties of undefined'],
  ])('that misbehaves is named, on both engines (%#)', async (choose: any, message) => {
    for (const engine of ['compiled', 'xstate'] as const) {
      expect(await refusal(simulate(exercise(definePolicy({ choose })), { engine }))).toMatch(
        new RegExp(`parts.test.ts:\\d+: the policy "mine" ${message}`),
      );
    }
  });
});

it('a placement decides where blocks lie', async () => {
  const scenario = (onOne): any => ({
    duration: '2 s',
    parts: { placements: { onOne } },
    layout: { placement: 'onOne' },
    disks: { perChannel: 3 },
    streams: [{}],
  });
  const simulation = await createSimulation(scenario(({ block }) => ({ disk: 2, slot: block % 2 })));
  const places = new Set();
  simulation.events$.subscribe(
    ({ event, to }: any) => event.type === 'REQUEST' && places.add(`${to} ${event.request.sector}`),
  );
  simulation.run();
  expect(places).toEqual(new Set(['scheduler:0.2 0', 'scheduler:0.2 256']));
  expect(await refusal(simulate(scenario(() => ({ disk: 3, slot: 0 }))))).toContain(
    'parts.placements.onOne: gave disk as 3',
  );
});

it('an arrival process and a drive make a D/D/1 queue', async () => {
  const scenario = (mediaNs): any => ({
    channels: { rate: 'unlimited' },
    parts: {
      arrivals: {
        *steady() {
          for (let sector = 0; sector < 3; sector++) yield { afterNs: 2e6, sector: 10 * sector, withinNs: 8e6 };
        },
      },
      drives: {
        toy: {
          cylinders: 9,
          sectorsPerCylinder: 10,
          access: ({ cylinder, fromCylinder }) => ({ seekNs: 1e6 * Math.abs(cylinder - fromCylinder), mediaNs }),
        },
      },
    },
    disks: { model: 'toy' },
    background: [{ arrivals: 'steady' }],
  });
  // They arrive at 2, 4 and 6 ms, and end at 6, 11 and 16.
  expect((await simulate(scenario(4e6))).realtime).toMatchObject({
    requests: 3,
    missed: 1,
    responseMs: { mean: 7, max: 10 },
  });
  expect(await refusal(simulate(scenario(-1)))).toContain('parts.drives.toy: gave mediaNs as -1');
});

it('a misspelt key in what a part gives is refused', async () => {
  const drives: any = { toy: { cylinders: 200, sectorsPerCylinder: 10, access: () => ({ seek: 1e7 }) } };
  expect(await refusal(simulate({ parts: { drives }, disks: { model: 'toy' }, requests }))).toContain(
    'Did you mean "seekNs"?',
  );
});

it.each([
  [{ policies: { edf: sstf } }, 'parts.policies.edf: a shipped part has this name'],
  [{ policies: { mine: {} } }, 'parts.policies.mine: must have a function "choose"'],
  [{ policy: {} }, 'Did you mean "policies"?'],
])('refuses the parts %j', async (parts: any, message) => {
  expect(await refusal(simulate({ parts, requests }))).toContain(message);
});

describe('a script outside the repository, with nothing installed', () => {
  const script = (changes = '') =>
    scratchFile(
      `import { take } from 'rxjs';
import { byType, definePolicy, defineScenario } from 'spindle-sim';
import { diskMechanism } from 'spindle-sim/machines';
const last = definePolicy({
  choose: ({ queue }) => queue.at(-1),
});
export default defineScenario({
  parts: { policies: { last }, machines: { diskMechanism: diskMechanism.provide({ delays: { seekTime: 0 } }) } },
  scheduler: { policy: 'last' },
  requests: [
    { name: 'A', cylinder: 9 }, // first, { with: [ brackets
    { name: 'B', cylinder: 2000 },
  ],
  script({ events$, act }) {
    events$.pipe(byType('completed'), take(1)).subscribe(() => act({ do: 'request', name: 'C' }));
  },
});`.replace(...(changes.split(' ~ ') as [string, string])),
      'idea.ts',
    );
  const unchanged = () => script('A ~ A');

  it('runs on both engines, in a worker thread and in a recording, all alike', async () => {
    const file = unchanged();
    const { json } = spindle(['run', 'idea.ts', '--json'], dirname(file));
    expect(json.named.map(({ name }) => name)).toEqual(['B', 'A', 'C']);
    expect(spindle(['run', file, '--json', '--engine', 'xstate']).json.fingerprint).toBe(json.fingerprint);

    const code = `import(${JSON.stringify(`${root}dist/src/index.js`)}).then(async ({ simulate }) => require('node:worker_threads').parentPort.postMessage(await simulate(${JSON.stringify(file)})))`;
    expect(
      await new Promise((resolve, reject) =>
        new Worker(code, { eval: true }).on('message', resolve).on('error', reject),
      ),
    ).toEqual(json);

    const trace = join(dirname(file), 'idea.jsonl');
    expect(spindle(['run', file, '--json', '--trace', trace]).json).toEqual(json);
    expect(JSON.parse(readFileSync(trace, 'utf8').split('\n')[0]).server.policy).toBe('last');
    expect(spindle(['why', trace, '3']).stdout).toContain('Request #3 (C)');
    expect(spindle(['why', trace, '2', '--json']).stdout).toContain('"seek": 0');
  });

  it('keeps its logging out of --json, and cannot hold the program up with a real timer', () => {
    const { status, json, stderr } = spindle([
      'run',
      script("act }) { ~ act }) { console.log('hello'); setInterval(() => {}, 100);"),
      '--json',
    ]);
    expect([status, json.version, stderr]).toEqual([
      0,
      1,
      expect.stringMatching(/^hello\n.*left a real timer running/),
    ]);
  });

  it.each([
    ['queue.at(-1) ~ queue.nope()', 'idea.ts:5: the policy "last" threw: '],
    ['queue.at(-1) ~ ({})', 'idea.ts:4: the policy "last" returned a request that it was never given'],
    [
      'seekTime: 0 ~ seekTme: 0',
      'idea.ts:8: parts.machines.diskMechanism: the chart has no "seekTme" among its delays',
    ],
    ['{ diskMechanism: ~ { scsiBus:', 'idea.ts:8: parts.machines.scsiBus: this is the chart "mechanism", not "bus"'],
    ['policies: { last } ~ policies: { last }, drives: { d: 3 }', 'idea.ts:8: parts.drives.d: must have a function'],
    ['() => act( ~ async () => nope(', 'idea.ts:15: the script threw, after the run: nope is not defined'],
    ['() => act( ~ async () => await 0 || act(', 'idea.ts:15: act: the run is over'],
    ['cylinder: 2000 ~ cilinder: 2000', 'idea.ts:12: requests.1.cilinder: unknown key'],
    ["do: 'request' ~ do: 'reqest'", 'idea.ts:15: act: do: unknown value "reqest"'],
    [
      'seekTime: 0 ~ seekTime: () => nope',
      'idea.ts:8: with the machines of idea.ts, mechanism:0.0 failed: nope is not defined',
    ],
  ])('reports %s with its line', (change, message) => {
    const { status, stderr } = spindle(['run', 'idea.ts'], dirname(script(change)));
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^[^\n]+\n$/)]);
    expect(stderr).toContain(`spindle: ${message}`);
  });
});

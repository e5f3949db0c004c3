import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sumOf } from '../../src/common/sums.ts';
import type { Trace } from '../../src/trace/model.ts';
import { SimulatedSource } from '../../src/trace/scenario-source.ts';
import { explain } from '../../src/trace/why.ts';
import { scratchFolder } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { CREDITS, FIGURE_4, fileOf, PACED, recordsIn, textOf, traceOf } from './records.ts';

const open = (path: string, set: object = {}, engine = 'compiled') =>
  SimulatedSource.open(path, { set: { duration: '600 ms', expect: [], ...set }, engine });
const explanations = (trace: Trace) => [...trace.operations.values()].map((operation) => explain(trace, operation));
const MIXED = { 'channels.prefetch': true };

describe.each([
  ['credits', CREDITS, { 'channels.timeout': '5 ms', 'channels.count': 2 }],
  ['paced', PACED, MIXED],
  ['paced, with faults', PACED, { ...MIXED, timeline: [{ at: '200 ms', do: 'fail-disk', disk: 0, for: '50 ms' }] }],
  ['credits, with a reset', CREDITS, { timeline: [{ at: '200 ms', do: 'reset-channel', channel: 0 }] }],
])('a trace of %s', (_, path, set) => {
  test('has the same bytes on both engines, reads back, and says nothing of tokens', async () => {
    const text = await textOf(await open(path, set));
    expect(await textOf(await open(path, set, 'xstate'))).toBe(text);
    expect(text.slice(text.indexOf('\n'))).not.toMatch(/token|"rights"|pf_?done|newRound/i);
    for (const { partsNs, responseNs } of explanations(await traceOf(fileOf(text))))
      expect(sumOf(Object.values(partsNs))).toBe(responseNs);
  });

  test('gives any window as a run that is recorded from there does', async () => {
    const source = await open(path, set);
    const text = await textOf(source);
    const { events } = await traceOf(fileOf(text));
    // These windows begin while a READ crosses the bus, whose stage depends on what went before it.
    const reading = events.filter(({ stages }) => stages?.some(([, stage]) => stage === 'read'));
    for (const fromNs of [1, ...reading.slice(0, 3).map(({ timeNs }) => timeNs + 1), 400e6]) {
      const windowOf = async (from) => {
        const window = await textOf(from, { fromNs, toNs: fromNs + 100e6 });
        // Live actors do not remember who lost an arbitration, and a window lists its first children by name.
        const records = recordsIn(window.replace(/"losers":\[[\d,]*\],?/g, '').replaceAll(',}', '}'));
        return records.sort((a, b) => `${a.kind} ${a['name']}`.localeCompare(`${b.kind} ${b['name']}`));
      };
      expect(await windowOf(fileOf(text))).toEqual(await windowOf(source));
    }
  });
});

test('Figure 4 as a protocol holds each read for as long as it waits for a shipped token', async () => {
  const load = { streams: [{ count: 48, rate: '3 Mbit/s' }], 'disks.perChannel': 5 };
  const own = explanations(await traceOf(await open(FIGURE_4, load)));
  const shipped = explanations(await traceOf(await open(FIGURE_4, { ...load, 'channels.access': 'read-tokens' })));
  expect(sumOf(shipped.map(({ partsNs }) => partsNs.tokenWait))).toBeGreaterThan(10e6);
  expect(own.map(({ partsNs }) => partsNs.protocolWait)).toEqual(shipped.map(({ partsNs }) => partsNs.tokenWait));
});

test('a read has the stages of its own commands, and waits as long as the protocol holds it', async () => {
  const done = explanations(await traceOf(await open(PACED, MIXED))).filter(({ doneNs }) => doneNs !== null);
  expect(done.length).toBeGreaterThan(50);
  for (const { request, stages, partsNs } of done) {
    const names = stages.map(({ stage }) => stage).join(' ');
    const fetch = 'ioQueue protocolWait commandWait command (diskQueue )?seek rotation media';
    const [order, waitNs] = request.write
      ? ['ioQueue commandWait .*', 0]
      : request.id % 2 === 0
        ? [`${fetch} statusWait status protocolReadWait readWait read gap dataWait data completion`, 5e6]
        : [`${fetch} (gap )?dataWait data completion`, 3e6];
    expect(names).toMatch(new RegExp(`^${order}$`));
    expect(partsNs.protocolWait).toBe(waitNs);
  }
});

test("a user's names for charts, keys and events have no meaning", async () => {
  const trace = await traceOf(await open(PACED));
  const actor = (name: string) => trace.actors.get(name)!;
  const statesOf = (name: string) => trace.charts.get(actor(name).chart)!.states.map(({ path }) => path);
  expect(statesOf('bus:0')).toContain('phase.busFree');
  expect(statesOf('protocol:0/bus#1')).toEqual(['', 'set', 'rung']);
  expect(statesOf('protocol:0/late')).toContain('on.last');
  expect(trace.planners.size).toBe(0);

  const { positions } = actor('protocol:0');
  expect(trace.snapshot(actor('protocol:0'), positions[0]!).context).toMatchObject({
    host: 'adapter:0',
    ioQueue: [`{disk: ${trace.operations.get(1)!.disk}, request: #1}`],
    mechanics: '{"a": [1, 2]}',
    accessRights: 5,
  });
  const first = (type: string) => trace.events.find((event) => event.to === 'protocol:0' && event.type === type)!;
  expect(first('DISPATCH').request).toBe(1);
  expect(first('STATUS')).toMatchObject({ request: undefined, payload: { request: 7, command: 'x' } });
  expect(first('COMPLETED')).toMatchObject({ delayed: true, request: undefined, payload: { request: '#1' } });
});

test('why names the protocol that held a late request', () => {
  const flags = ['--set', 'channels.prefetch=true', '--set', 'streams=[{count: 40, rate: 3 Mbit/s, buffer: 256 KiB}]'];
  const { stdout } = spindle(['why', PACED, ...flags, '--set', 'duration=3 s']);
  expect(stdout).toMatch(/^Request #\d+ was .* late/);
  expect(stdout).toContain('The protocol "paced" held it for 3 ms before its first command');
  expect(stdout).not.toMatch(/token/i);
  expect(spindle(['why', PACED, '2', ...flags, '--json']).json).toMatchObject({
    protocol: 'paced',
    partsNs: { tokenWait: 0 },
  });
});

test('the listing picks a child that comes later, and still refuses a name that never does', () => {
  const list = (...flags: string[]) => spindle(['trace', PACED, ...flags]);
  const [, start] = list('--actor', 'protocol:0/late', '--limit', '1').stdout.split('\n');
  expect(start).toMatch(/protocol:0 +protocol:0\/late +\(start\) +-> on\.low$/);
  expect(list('--type', 'onDone(bus#1)', '--actor', 'child', '--json').json.events[0].type).toBe(
    'xstate.done.actor.bus#1',
  );
  expect(list('--actor', 'protocol:0/never').stderr).toContain('no actor matches');
  expect(list('--type', 'NEVER').stderr).toContain('no chart has an event');
});

test('Perfetto has a thread for each child, with its states', () => {
  const path = join(scratchFolder(), 'run.json');
  spindle(['trace', PACED, '--out', path, '--trace-format', 'perfetto']);
  const { traceEvents } = JSON.parse(readFileSync(path, 'utf8'));
  const { tid } = traceEvents.find(({ args }) => args?.name === 'protocol:0/bus#1');
  const slices = traceEvents.filter((event) => event.tid === tid && event.ph === 'X');
  expect(slices[0]).toMatchObject({ name: 'set', dur: 3000 });
  expect(new Set(slices.map(({ name }) => name))).toEqual(new Set(['set']));
});

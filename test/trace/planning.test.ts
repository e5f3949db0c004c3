import { expect, test } from 'vitest';
import { createSimulation, simulate } from '../../src/node/simulate.ts';
import { FileSource } from '../../src/trace/file-source.ts';
import { readingsOf } from '../../src/trace/readings.ts';
import { narrate } from '../../src/ui/inspector/page/narration.ts';
import { tourOf } from '../../src/ui/inspector/page/tour.ts';
import { scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { busyServer, scenarioFile, sessions, simulated, textOf, traceOf } from './records.ts';

test("a planner's slack in the trace is that of the live actor, and its mode that of the chart's first region", async () => {
  const scenario = sessions(4);
  const simulation = await createSimulation(scenario);
  const { scheduler } = simulation.channels[0].disks[0];
  const live = [];
  simulation.events$.subscribe(({ timeNs }) => {
    const { slackNs } = scheduler.context;
    if (Number.isFinite(slackNs) && Math.round(slackNs) !== live.at(-1)?.value)
      live.push({ timeNs, value: Math.round(slackNs) });
  });
  simulation.run();
  const trace = await traceOf(await simulated(scenario));
  const [planner, ...others] = trace.planners;
  expect([planner.name, others]).toEqual(['scheduler:0.0', []]);
  expect(live.length).toBeGreaterThan(10);
  expect(readingsOf(trace, planner, 'slackNs').slice(-10)).toMatchObject(live.slice(-10));
  expect(readingsOf(trace, planner, 'phase').map(({ value }) => value)).toContain('real-time');
  expect(JSON.stringify(trace.charts.get(planner.chart))).not.toContain('stateIn');
});

test('trace prints the slack, the plans and each refusal', async () => {
  const scenario = { ...sessions(0), timeline: [{ at: '1 ms', do: 'join', count: 12 }] };
  const { refusals } = (await simulate(scenario)).admission;
  const { stdout } = spindle(['trace', scenarioFile(scenario), '--plans']);
  expect(refusals.length).toBeGreaterThan(0);
  for (const { stream, message } of refusals) expect(stdout).toContain(`${stream} is refused: ${message}`);
  expect(stdout).toMatch(/^ +slack [\d.]+ ms\n +plan: /m);
  expect(stdout).not.toContain('bus:0');
  expect(spindle(['trace', 'one-read', '--plans', '--json']).json.events).toEqual([]);
});

test('a miss with no late request is recorded, and found in a scenario and in its trace', async () => {
  const scenario = { ...sessions(4), timeline: [{ at: '1 s', do: 'recalibrate', for: '20 s' }], duration: '12 s' };
  const simulation = await createSimulation(scenario);
  const timesNs = [];
  simulation.events$.subscribe(({ notices, timeNs }) => {
    for (const { type } of notices) if (type === 'missed') timesNs.push(timeNs);
  });
  simulation.run();
  const source = await simulated(scenario);
  expect(timesNs.length).toBeGreaterThan(1);
  expect((await traceOf(source)).drops).toMatchObject(timesNs.map((timeNs) => ({ timeNs, channel: 0, disk: 0 })));
  const file = new FileSource(scratchFile(await textOf(source), 'run.jsonl'), () => {});
  const missAfter = { deadlineNs: timesNs.at(-1) - 1, id: 0 };
  for (const each of [source, file]) expect(await each.find({ missAfter })).toMatchObject({ issuedNs: timesNs.at(-1) });
  expect(spindle(['why', scenarioFile(scenario), '--from', `${missAfter.deadlineNs} ns`, '--json']).json).toEqual({
    version: 1,
    request: null,
    droppedNs: timesNs.at(-1),
  });
});

test.each([
  ['priority', 'by the priority of its SCSI id'],
  ['round-robin', 'as it is next in turn'],
  ['time-slice', 'waits for its next turn'],
  ['tdm', 'must wait for its slot'],
])('under %s the narration gives the true ground of a win', async (arbitration, ground) => {
  const scenario = { ...busyServer('direct', '0.2 s'), channels: { arbitration } };
  const trace = await traceOf(await simulated(scenario));
  const sentences = trace.events.map((_, index) => narrate(trace, index + 1));
  const text = JSON.stringify([sentences, tourOf(trace, trace.channels.get(0))]);
  expect(text).toContain(ground);
  expect(/priority|highest/.test(text)).toBe(arbitration === 'priority');
  expect(text).not.toMatch(/undefined|#null|disk null/);
});

test('why, trace and inspect take the name of a request', () => {
  // r4 is the fourth request that the scenario lists.
  expect(spindle(['why', 'window-example', 'r4']).stdout).toBe(spindle(['why', 'window-example', '4']).stdout);
  const listed = (...flags) => spindle(['trace', 'window-example', '--json', ...flags]).json.events;
  expect(listed('--request', 'r4,2', '--from', '0 s')).toEqual(listed('--request', '2,4'));
  expect(spindle(['inspect', 'window-example', '--request', 'r9', '--no-open'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no request is named "r9"'),
  });
});

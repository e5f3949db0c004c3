import { describe, expect, test } from 'vitest';
import { simulate } from '../../src/node/simulate.ts';
import { explainFound } from '../../src/trace/explain-found.ts';
import { FileSource } from '../../src/trace/file-source.ts';
import type { Trace } from '../../src/trace/model.ts';
import { explain } from '../../src/trace/why.ts';
import { scratchFile } from '../scratch-files.ts';
import { busyServer, scenarioFile, simulated, textOf, traceOf } from './records.ts';

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const explanations = (trace: Trace) => [...trace.operations.values()].map((operation) => explain(trace, operation));
const US = 1000;

/** Reads of 100 kB, which cross a 20 MB/s bus in 5 ms, arriving within nanoseconds at one 10 ms drive. */
const reads = (count: number, channels: object) => ({
  duration: '1 s',
  channels,
  disks: { model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
  background: [{ every: '1 ns', size: '100 kB', count }],
});

// From the default timing: selection or reselection 5 µs, command or status 35, message 5; the host reacts in 50.
const PHASES = (5 + 35 + 5) * US;
const LAST_CONNECTION = PHASES + (350 + 5000 + 50) * US;

test.each([
  ['direct', { busWait: 2 * 5 * US, transfer: PHASES + LAST_CONNECTION }],
  ['read-tokens', { busWait: 4 * 5 * US, transfer: 3 * PHASES + (50 + 900) * US + LAST_CONNECTION }],
])('a lone read with %s access splits as the timing table says', async (access, expected) => {
  const [lone] = explanations(await traceOf(await simulated(reads(1, { access }))));
  expect(lone!.partsNs).toEqual({ queue: 0, seek: 0, rotation: 0, media: 10e6, tokenWait: 0, ...expected });
  expect(lone!.ahead).toEqual([]);
});

test('the third of three reads queues behind the other two, and is caused by them', async () => {
  const [first, , third] = explanations(await traceOf(await simulated(reads(3, { maxOutstanding: 1 }))));
  const serviceNs = 10e6 + 10 * US + PHASES + LAST_CONNECTION;
  expect(third!.partsNs.queue).toBe(first!.request.issuedNs + 2 * serviceNs - third!.request.issuedNs);
  expect(third!.ahead.map(({ request, resource }) => [request, resource])).toEqual([
    [1, 'disk'],
    [2, 'disk'],
  ]);
  expect(third!.causes.map(({ request, type }) => [request, type])).toEqual([1, 2, 3].map((id) => [id, 'mediaTime']));
});

describe.each(['direct', 'read-tokens'])('on an overloaded server with %s access', (access) => {
  const scenario = busyServer(access);

  test("the explanations agree with the run's own statistics", async () => {
    const all = explanations(await traceOf(await simulated(scenario)));
    const { realtime, bestEffort, backlog, disks } = await simulate(scenarioFile(scenario));
    for (const { partsNs, responseNs } of all) expect(sum(Object.values(partsNs))).toBe(responseNs);

    const done = all.filter(({ doneNs, request }) => doneNs !== null && request.deadlineNs !== null);
    expect(all.length).toBe(realtime.requests + bestEffort.requests + backlog);
    expect(sum(done.map(({ responseNs }) => responseNs)) / done.length / 1e6).toBeCloseTo(realtime.responseMs.mean, 3);
    expect(realtime.missed).toBeGreaterThan(0);
    for (const { channel, id, missed, utilization, busWaitMs } of disks) {
      const own = all.filter(({ request }) => request.channel === channel && request.disk === id);
      expect(own.filter(({ lateByNs }) => lateByNs > 0).length).toBe(missed);
      expect(sum(own.map(({ partsNs }) => partsNs.seek + partsNs.rotation + partsNs.media)) / 1.2e9).toBeCloseTo(
        utilization,
        5,
      );
      const waits = own.flatMap(({ stages, request }) =>
        stages.slice(0, -1).filter(({ stage }) => stage === (request.write ? 'commandWait' : 'dataWait')),
      );
      expect(sum(waits.map(({ fromNs, toNs }) => toNs - fromNs)) / waits.length / 1e6).toBeCloseTo(busWaitMs.mean, 3);
    }
  });

  test('every long wait is accounted for by other requests', async () => {
    const done = explanations(await traceOf(await simulated(scenario))).filter(({ doneNs }) => doneNs !== null);
    for (const { ahead, partsNs, stages, causes, doneNs } of done) {
      const held = (wanted: string) =>
        sum(ahead.filter(({ resource }) => resource === wanted).map(({ heldNs }) => heldNs));
      // A wait for the bus ends with the request's own arbitration of 5 µs, and all the rest is someone else's.
      const bids = stages.filter(({ part }) => part === 'busWait').length;
      expect(partsNs.busWait - held('bus')).toBeGreaterThanOrEqual(0);
      expect(partsNs.busWait - held('bus')).toBeLessThanOrEqual(bids * 5 * US);
      expect(held('token')).toBeLessThanOrEqual(2 * partsNs.tokenWait);
      expect(held('token') > 0).toBe(partsNs.tokenWait > 0);
      expect(held('disk')).toBeGreaterThanOrEqual(partsNs.queue);
      expect(causes.slice(1).map(({ fromNs }) => fromNs)).toEqual(causes.slice(0, -1).map(({ toNs }) => toNs));
      expect(causes.at(-1)!.toNs).toBe(doneNs);
    }
  });

  test('running ahead finds the misses that a full recording has, and explains them alike', async () => {
    const source = await simulated(scenario);
    const trace = await traceOf(source);
    const file = new FileSource(scratchFile(await textOf(source)), () => undefined);
    const { misses } = trace;
    for (const index of [0, 1, misses.length >> 1, misses.length - 1, misses.length]) {
      const missAfter = misses[index - 1] ?? { deadlineNs: 0, id: 0 };
      const miss = misses[index];
      const expected = miss && { id: miss.id, issuedNs: miss.issuedNs, doneNs: miss.doneNs };
      expect(await source.find({ missAfter })).toEqual(expected);
      expect(await file.find({ missAfter })).toEqual(expected);
    }
    const middle = misses[misses.length >> 1]!;
    expect(await explainFound(source, middle)).toEqual(explain(trace, middle));
  });
});

test('time before a window is kept apart, and the parts still add up', async () => {
  const trace = await traceOf(await simulated(reads(1, {})), { fromNs: 4e6 });
  const [{ beforeTraceNs, partsNs, responseNs, request }] = explanations(trace) as [ReturnType<typeof explain>];
  expect(beforeTraceNs).toBe(4e6 - request.issuedNs);
  expect(beforeTraceNs + sum(Object.values(partsNs))).toBe(responseNs);
});

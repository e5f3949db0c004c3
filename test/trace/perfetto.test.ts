import { expect, test } from 'vitest';
import { simulate } from '../../src/node/simulate.ts';
import { perfetto } from '../../src/trace/perfetto.ts';
import { busyServer, scenarioFile, simulated } from './records.ts';

// The rules are those of Perfetto's "Visualizing external trace formats": times in microseconds, complete events that
// nest on their thread, and flows of s, t and f whose points lie inside slices.

interface ChromeEvent {
  ph: string;
  name: string;
  pid: number;
  tid: number;
  ts: number;
  dur: number;
  id?: number;
  bp?: string;
  args?: { name?: string; request?: number };
}

const scenario = busyServer('read-tokens');
const ns = (us: number): number => Math.round(us * 1000);
const endOf = ({ ts, dur }: ChromeEvent): number => ns(ts) + ns(dur);

async function exported(window = {}, server: object = scenario): Promise<ChromeEvent[]> {
  let text = '';
  await (
    await simulated(server)
  ).read(
    window,
    perfetto((piece) => (text += piece)),
  );
  return JSON.parse(text).traceEvents;
}

/** The slices of one thread that lie inside no other. It fails if two overlap without nesting. */
function outermost(events: readonly ChromeEvent[], tid: number): ChromeEvent[] {
  const open: ChromeEvent[] = [];
  const slices = events.filter((event) => event.ph === 'X' && event.tid === tid).sort((a, b) => a.ts - b.ts);
  return slices.filter((slice) => {
    while (open.length > 0 && endOf(open.at(-1)!) <= ns(slice.ts)) open.pop();
    expect(endOf(slice)).toBeLessThanOrEqual(open.length > 0 ? endOf(open.at(-1)!) : Infinity);
    return open.push(slice) === 1;
  });
}

test("each lane's slices nest, and fill as much of the run as the statistics say", async () => {
  const events = await exported();
  const { channels, disks, realtime } = await simulate(scenarioFile(scenario));
  const named = (kind: string, name: string, pid?: number): ChromeEvent =>
    events.find((event) => event.name === kind && event.args?.name === name && (pid ?? event.pid) === event.pid)!;
  const busy = (channel: number, lane: string): number => {
    const { tid } = named('thread_name', lane, named('process_name', `channel ${channel}`).pid);
    return outermost(events, tid).reduce((sum, { dur }) => sum + dur, 0) / 1.2e6;
  };
  channels.forEach(({ utilization }, channel) => expect(busy(channel, 'bus')).toBeCloseTo(utilization, 5));
  for (const { channel, id, utilization } of disks) expect(busy(channel, `disk ${id}`)).toBeCloseTo(utilization, 5);
  expect(events.filter(({ name }) => name === 'missed deadline').length).toBe(realtime.missed);
});

test.each([{}, { fromNs: 500e6, toNs: 900e6 }])(
  'a flow runs through the slices of its own request, in %o',
  async (window) => {
    const events = await exported(window);
    const flows = new Map<number, string>();
    for (const point of events.filter(({ ph }) => 'stf'.includes(ph)).sort((a, b) => a.ts - b.ts)) {
      const around = events.find(
        ({ ph, tid, ts, dur }) => ph === 'X' && tid === point.tid && ts < point.ts && point.ts < ts + dur,
      );
      expect(around?.args?.request).toBe(point.id);
      expect(point.bp).toBe(point.ph === 'f' ? 'e' : undefined);
      flows.set(point.id!, (flows.get(point.id!) ?? '') + point.ph);
    }
    for (const flow of flows.values()) expect(flow).toMatch(/^st*f?$/);
    // PRE-FETCH, media, status, READ, data.
    expect([...flows.values()].filter((flow) => flow === 'stttf').length).toBeGreaterThan(20);
  },
);

test('a request that fails before its deadline is marked as a miss', async () => {
  const failing = {
    duration: '1 s',
    requests: [{ at: '10 ms', deadline: '2 s' }],
    timeline: [{ at: '0 s', do: 'fail-disk' }],
  };
  const marks = (await exported({}, failing)).filter(({ name }) => name === 'missed deadline');
  expect(marks).toMatchObject([{ args: { request: 1 } }]);
  expect(marks[0]!.ts).toBeLessThan(1e6);
});

test('a flow starts before its steps when transfers in slices overlap the access', async () => {
  const sliced = {
    duration: '2 s',
    channels: {
      rate: '10 MB/s',
      arbitration: 'time-slice',
      timing: { selection: '0 s', command: '0 s', arbitration: '0 s', message: '0 s' },
    },
    disks: { perChannel: 3, model: 'ibm-allicat', transfer: 'overlapped' },
    layout: { tracks: 5 },
    streams: [{ count: 40, rate: '150 KiB/s' }],
  };
  const points = (await exported({}, sliced)).filter(({ ph }) => 'stf'.includes(ph)).sort((a, b) => a.ts - b.ts);
  const flows = new Map<number, string>();
  for (const { id, ph } of points) flows.set(id!, (flows.get(id!) ?? '') + ph);
  expect(flows.size).toBeGreaterThan(20);
  for (const flow of flows.values()) expect(flow).toMatch(/^st*f?$/);
});

test('a reader that truncates gets the same nanoseconds as one that rounds', async () => {
  const times = (await exported()).filter(({ ph }) => ph === 'X').flatMap(({ ts, dur }) => [ts, dur]);
  expect(times.filter((us) => Math.trunc(us * 1000) !== ns(us))).toEqual([]);
});

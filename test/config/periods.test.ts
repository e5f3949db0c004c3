import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';
import { refusal } from '../scratch-files.ts';

const MS = 1e6;

/** The requests that reach the schedulers' queues in Reddy and Wyllie's server, with the time at which they do. */
async function queued(set) {
  const simulation = await createSimulation('scan-edf', { set: { duration: '6 s', expect: [], ...set } });
  const isLimited = 'aperiodic.limit' in set;
  const requests = [];
  simulation.events$.subscribe(({ event, timeNs }: any) => {
    const isHeld = isLimited && event.request?.deadlineNs === Infinity;
    if (event.type === (isHeld ? 'LET_PASS' : 'REQUEST')) requests.push({ ...event.request, timeNs });
  });
  simulation.run();
  return {
    periodic: requests.filter(({ deadlineNs }) => deadlineNs < Infinity),
    aperiodic: requests.filter(({ deadlineNs }) => deadlineNs === Infinity),
    result: simulation.result(),
  };
}

const distinct = (list, of) => [...new Set<number>(list.map(of))].sort((a, b) => a - b);

describe('releases', () => {
  it.each([1, 2, 3])('lie on multiples of the period, with deadlines %d periods later, for whole tracks', async (m) => {
    const { periodic } = await queued({ 'streams.0.deadlinePeriods': m, 'layout.tracks': 2 });
    expect(periodic).toHaveLength(12 * 10);
    expect(distinct(periodic, (r) => r.issuedNs % (560 * MS))).toEqual([0]);
    expect(distinct(periodic, (r) => r.deadlineNs - r.issuedNs)).toEqual([m * 560 * MS]);
    expect([distinct(periodic, (r) => r.bytes), distinct(periodic, (r) => r.sector % 84)]).toEqual([
      [2 * 84 * 512],
      [0],
    ]);
  });

  it.each([
    [{ policy: 'stagedf' }, [0, 70, 140, 210]],
    [{ policy: 'gss', groups: 2 }, [0, 140]],
    [{ policy: 'scan-edf' }, [0]],
  ])('under %j are at %j ms of the period, on each disk', async (scheduler, phases) => {
    const { periodic } = await queued({
      scheduler,
      'streams.0.count': 8,
      'disks.perChannel': 2,
    });
    for (const disk of [0, 1])
      expect(
        distinct(
          periodic.filter((r) => r.diskIndex === disk),
          (r) => (r.issuedNs / MS) % 280,
        ),
      ).toEqual(phases);
  });

  it('stay together when a period is no whole number of nanoseconds, and after stalls', async () => {
    const { periodic, result } = await queued({
      'streams.0.rate': '1.7 Mbit/s',
      'streams.0.count': 30,
      'streams.0.whenLate': 'stall',
    });
    expect(result.viewers.glitches).toBeGreaterThan(0);
    expect(distinct(periodic, (r) => r.deadlineNs % Math.round((43008 * 8e9) / 1.7e6))).toEqual([0]);
  });

  it('of mixed rates share one period under periodic fill, with sizes in proportion', async () => {
    const streams = ['100 KiB/s', '250 KiB/s'].map((rate) => ({ count: 2, rate, deadlinePeriods: 1 }));
    const { periodic } = await queued({ streams, 'layout.tracks': null, 'layout.period': '500 ms' });
    expect(distinct(periodic, (r) => r.bytes)).toEqual([50 * 1024, 125 * 1024]);
    expect(distinct(periodic, (r) => r.deadlineNs % (500 * MS))).toEqual([0]);
  });

  it('of one instant are all in the queue before the first is chosen', async () => {
    const simulation = await createSimulation('scan-edf', { set: { duration: '550 ms', background: [] } });
    const cylinders = [];
    simulation.events$.subscribe(
      ({ event }: any) => event.type === 'DISPATCH' && cylinders.push(event.request.cylinder),
    );
    simulation.run();
    expect([cylinders.length, cylinders]).toEqual([12, cylinders.toSorted((a, b) => a - b)]);
  });
});

it('pinned streams are dealt from the highest priority down, and a disk that a group names is left to it', async () => {
  const streamsOn = async (streams) => {
    const { periodic } = await queued({ streams, 'disks.perChannel': 3 });
    return [0, 1, 2].map(
      (disk) =>
        distinct(
          periodic.filter((r) => r.diskIndex === disk),
          (r) => r.client.index,
        ).length,
    );
  };
  const rate = '150 KiB/s';
  expect(await streamsOn([{ count: 7, rate }])).toEqual([2, 2, 3]);
  expect(
    await streamsOn([
      { count: 3, rate },
      { count: 5, rate, disk: 2 },
    ]),
  ).toEqual([1, 2, 5]);
});

it('scattered blocks are uniform and independent: the mean move is a third of the disk', async () => {
  const { disks } = await simulate('scan-edf', {
    set: { 'scheduler.policy': 'fcfs', 'streams.0.count': 5, background: [] },
  });
  expect(disks[0].armTravel / disks[0].requests / 2577).toBeCloseTo(1 / 3, 1.7);
});

describe('the immediate server', () => {
  it('lets no more than its limit pass in a period, in order, and holds none back while it has room', async () => {
    const { aperiodic } = await queued({ 'aperiodic.limit': 2, 'background.0.every': '150 ms', duration: '60 s' });
    const rounds = new Map<number, number>();
    const expected = aperiodic.map(({ issuedNs }) => {
      let round = Math.floor(issuedNs / (280 * MS));
      while (rounds.get(round) === 2) round++;
      rounds.set(round, (rounds.get(round) ?? 0) + 1);
      return Math.max(issuedNs, round * 280 * MS);
    });
    expect(aperiodic.filter(({ timeNs, issuedNs }) => timeNs > issuedNs).length).toBeGreaterThan(100);
    expect(aperiodic.map(({ timeNs }) => timeNs)).toEqual(expected);
  });

  it('protects the streams from a flood, which the deadline alone does not', async () => {
    const missed = async (limit) => (await queued({ 'background.0.every': '25 ms', ...limit })).result.realtime.missed;
    expect([(await missed({})) > 0, await missed({ 'aperiodic.limit': 3 })]).toEqual([true, 0]);
  });

  it('puts an aperiodic request before deadlines more than 100 ms off, and does not count it as real-time', async () => {
    const { named, realtime } = await simulate({
      scheduler: { policy: 'scan-edf' },
      requests: [{ name: 'far', deadline: '101 ms' }, { name: 'aperiodic' }, { name: 'near', deadline: '99 ms' }],
    });
    expect([named.map(({ name }) => name), realtime.requests]).toEqual([['near', 'aperiodic', 'far'], 2]);
  });
});

it.each([
  [{ 'disks.model': 'hp-c2247' }, 'layout.tracks: needs a drive whose tracks are all of one size'],
  [{ 'layout.period': '1 s' }, 'layout.period: and "tracks" each set the size'],
  [{ 'streams.0.buffer': '1 MiB' }, 'streams.0.buffer: follows from "deadlinePeriods"'],
  [{ 'streams.0.disk': 1 }, "streams.0.disk: must be one of the server's disks, 0 to 0"],
  [{ streams: [], 'aperiodic.limit': 1 }, 'aperiodic.limit: needs "per"'],
])('%j is refused', async (set, message) => {
  expect(await refusal(simulate('scan-edf', { set }))).toContain(message);
});

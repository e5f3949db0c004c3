import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../src/index.ts';
import { refusal } from '../scratch-files.ts';

// An access takes 10 ms and the bus no time, so every end can be worked by hand.
const TEN_MS: any = {
  duration: '1 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
};
const at = (...times: number[]) => times.map((ms, index) => ({ name: 'ABCDEF'[index], at: `${ms} ms` }));

async function ends(scenario) {
  const { named } = await simulate({ ...TEN_MS, ...scenario }, { checkInvariants: true });
  return named.map(({ name, outcome, endedMs }) => `${name} ${outcome} ${endedMs}`);
}

describe('exact requests', () => {
  // The queue and the travel of 640 cylinders are the usual example of operating-systems textbooks.
  const requests = [98, 183, 37, 122, 14, 124, 65, 67].map((cylinder) => ({ name: String(cylinder), cylinder }));

  it.each([
    ['fcfs', '98 183 37 122 14 124 65 67', 640],
    ['cscan', '65 67 98 122 124 183 14 37', 130 + 169 + 23],
  ])('from cylinder 53, %s serves %s and travels %d', async (policy, order, travel) => {
    const { named, disks } = await simulate({ disks: { arm: 53 }, scheduler: { policy }, requests });
    expect([named.map(({ name }) => name).join(' '), disks[0].armTravel]).toEqual([order, travel]);
  });

  it('a request where the arm starts has no seek', async () => {
    const response = async (arm) =>
      (await simulate({ disks: { arm }, requests: [{ cylinder: 2000 }] })).bestEffort.responseMs.max;
    // A turn takes 11.1 ms, and the longest seek about 18.
    expect([(await response(2000)) < 13.5, (await response(0)) > 17]).toEqual([true, true]);
  });

  it('have their times and deadlines', async () => {
    const requests = [
      { name: 'A', at: '5 ms', deadline: '15 ms' },
      { name: 'B', at: '6 ms', deadline: '24 ms' },
      { name: 'C', at: '995 ms', write: true },
    ];
    expect(await ends({ requests })).toEqual(['A served 15', 'B late 25', 'C unfinished null']);
  });
});

describe.each(['direct', 'read-tokens'])('faults, under %s', (access) => {
  const run = (requests, ...timeline) => ends({ channels: { rate: 'unlimited', access }, requests, timeline });

  it('a slow disk takes longer for what begins meanwhile', async () => {
    expect(await run(at(0, 100, 200), { at: '50 ms', do: 'slow-disk', factor: 2.5, for: '60 ms' })).toEqual([
      'A served 10',
      'B served 125',
      'C served 210',
    ]);
  });

  it('a later fault of a kind replaces the earlier one, and its end', async () => {
    const slow = (ms, factor, length) => ({ at: `${ms} ms`, do: 'slow-disk', factor, for: `${length} ms` });
    expect(await run(at(100), slow(0, 2, 50), slow(20, 3, 500))).toEqual(['A served 130']);
  });

  it('each retry adds a turn, which for an inline drive is its mean', async () => {
    expect(await run(at(0, 100), { at: '0 ms', do: 'retry', retries: 2, for: '50 ms' })).toEqual([
      'A served 30',
      'B served 110',
    ]);
  });

  it('a recalibration waits for the access in progress, and holds the next', async () => {
    expect(await run(at(0, 1), { at: '5 ms', do: 'recalibrate', for: '100 ms' })).toEqual([
      'A served 10',
      'B served 120',
    ]);
  });

  it('a failed disk fails what it has and what it gets, until it returns', async () => {
    const requests = [...at(0, 1, 2, 50, 200), { name: 'W', at: '60 ms', write: true }];
    expect(await run(requests, { at: '5 ms', do: 'fail-disk' }, { at: '100 ms', do: 'return-disk' })).toEqual([
      'A failed 5',
      'B failed 5',
      'C failed 5',
      'D failed 50',
      'W failed 60',
      'E served 210',
    ]);
  });

  it('a reset fails the outstanding requests, and the queued ones wait for the bus', async () => {
    expect(await run(at(0, 1, 2), { at: '5 ms', do: 'reset-channel', for: '100 ms' })).toEqual([
      'A failed 5',
      'B failed 5',
      'C served 115',
    ]);
  });
});

it('a slow channel stretches the data and nothing else', async () => {
  const response = async (timeline) =>
    (await simulate({ ...TEN_MS, channels: { rate: '10 MB/s' }, requests: [{ at: '1 ms', size: '100 kB' }], timeline }))
      .bestEffort.responseMs.max;
  expect((await response([{ at: '0 s', do: 'slow-channel', factor: 3 }])) - (await response([]))).toBeCloseTo(
    2 * 10.35,
    6,
  );
});

it('a burst arrives at once, where and with the deadline that it is given', async () => {
  const timeline = [{ at: '100 ms', do: 'burst', count: 8, disk: 1, within: '55 ms' }];
  const { disks, realtime } = await simulate({ ...TEN_MS, disks: { ...TEN_MS.disks, perChannel: 2 }, timeline });
  expect([disks[0].requests, disks[1].requests, realtime.missed, realtime.responseMs.max]).toEqual([0, 8, 3, 80]);
});

describe('viewers, whose blocks play for 100 ms', () => {
  async function watch(timeline, group = {}) {
    const streams = [{ count: 0, rate: '1 MB/s', buffer: '300 kB', movies: { length: '10 s' }, ...group }];
    const simulation = await createSimulation({ ...TEN_MS, layout: { blockSize: '100 kB' }, streams, timeline });
    const requests = [];
    simulation.events$.subscribe(({ event }) => event.type === 'REQUEST' && requests.push(event.request));
    simulation.run();
    return { times: requests.map(({ issuedNs }) => issuedNs / 1e6), requests, ...simulation.result().viewers };
  }
  const join = { at: '50 ms', do: 'join' };

  it('join and leave', async () => {
    expect((await watch([join, { at: '380 ms', do: 'leave' }])).times).toEqual([50, 150, 250, 350]);
  });

  it('pause, and resume where they were', async () => {
    const expected = [50, 150, 250, 350, 850, 950];
    expect((await watch([join, { at: '380 ms', do: 'pause', for: '400 ms' }])).times).toEqual(expected);
    const { times, requests } = await watch([join, { at: '380 ms', do: 'pause' }, { at: '780 ms', do: 'resume' }]);
    expect([times, requests.at(-1).deadlineNs]).toEqual([expected, 1150e6]);
  });

  it('jump, and fill their buffer from the new place', async () => {
    const { times, requests } = await watch([join, { at: '180 ms', do: 'jump', to: '5 s' }]);
    expect(times.slice(0, 4)).toEqual([50, 150, 180, 280]);
    // 100 kB is 196 sectors.
    expect((requests[2].sector - requests[0].sector) / 196).toBe(50);
  });

  it('stay paused if they jump in a pause', async () => {
    const { times } = await watch([
      join,
      { at: '180 ms', do: 'pause', for: '600 ms' },
      { at: '300 ms', do: 'jump', to: '5 s' },
    ]);
    expect(times).toEqual([50, 150, 780, 880, 980]);
  });

  it('are turned away while the door is shut', async () => {
    const { turnedAway, viewings } = await watch([
      { at: '0 s', do: 'turn-away', for: '100 ms' },
      { ...join, count: 3 },
      { ...join, at: '200 ms' },
    ]);
    expect([turnedAway, viewings]).toEqual([3, 1]);
  });

  it('with habits try again, and time passes even if they do not think', async () => {
    const { turnedAway, times } = await watch([{ at: '0 s', do: 'turn-away' }, join, { at: '59.5 ms', do: 'let-in' }], {
      viewers: { think: '0 s' },
    });
    expect([turnedAway, times[0]]).toEqual([10, 60]);
  });

  it('an action takes so many of those to whom it applies', async () => {
    const leave = { at: '0 s', do: 'leave', count: 2 };
    const { requests } = await watch([leave, leave], { count: 5 });
    expect([...new Set(requests.map(({ client }) => client.id))]).toEqual(['stream:0.4']);
  });
});

it.each([
  [
    { timeline: [{ at: '1 s', do: 'fail-disc' }] },
    'timeline.0.do: unknown value "fail-disc". Did you mean "fail-disk"?',
  ],
  [{ timeline: [{ do: 'fail-disk' }] }, 'timeline.0.at: is missing'],
  [{ timeline: [{ at: '1 s', do: 'fail-disk', disk: 3 }] }, 'timeline.0.disk: no disk has this SCSI id'],
  [{ timeline: [{ at: '1 s', do: 'reset-channel', channel: 1 }] }, 'timeline.0.channel: no such channel'],
  [{ timeline: [{ at: '1 s', do: 'join' }] }, 'timeline.0.group: no such group'],
  [{ requests: [{ cylinder: 2051 }] }, 'requests.0.cylinder: no such cylinder; they run from 0 to 2050'],
  [{ requests: [{ name: 'A' }, { name: 'A' }] }, 'requests.1.name: an earlier request has this name'],
  [{ requests: [{}], disks: { arm: 9999 } }, "disks.arm: must be one of the drive's cylinders"],
])('refuses %j', async (scenario: any, message) => {
  expect(await refusal(simulate(scenario))).toContain(message);
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { POLICIES, POLICY_NAMES } from '../../../src/model/policies/index.ts';

const drive = { estimateNs: (from, { cylinder }) => 10 + Math.abs(cylinder - from) };

/** The order of service, with the arm at `arm`. A request is [name, cylinder, deadline]. */
function order(policy, arm, requests, parameters = {}) {
  const queue = POLICIES[policy].createQueue({ clock: { nowNs: 0 }, drive, startCylinder: 0 }, parameters);
  queue.add({ id: 0, cylinder: arm, deadlineNs: 0 });
  queue.next();
  requests.forEach(([name, cylinder, deadlineNs = Infinity], index) =>
    queue.add({ id: index + 1, name, cylinder, deadlineNs }),
  );
  return requests.map(() => queue.next().name).join(' ');
}

const mixed = [
  ['a', 98, 900],
  ['b', 183],
  ['c', 37, 500],
  ['d', 122, 500],
  ['e', 14, 700],
];

it('fcfs serves in order of arrival', () => expect(order('fcfs', 53, mixed)).toBe('a b c d e'));

it('edf breaks ties by arrival and serves best-effort work last', () =>
  expect(order('edf', 53, mixed)).toBe('c d e a b'));

it('cscan sweeps up from the arm, then from the bottom', () => expect(order('cscan', 53, mixed)).toBe('a d b e c'));

describe('rt-window, on the example of Chen and Thapar 1996, section 3.1', () => {
  // r2 lies the other way, and r5 is nearest but outside the window of four.
  const requests = [
    ['r1', 90, 400],
    ['r2', 45, 500],
    ['r3', 60, 600],
    ['r4', 70, 700],
    ['r5', 55, 800],
  ];

  it('picks r3 while r1 can wait', () => {
    expect(order('rt-window', 50, requests, { window: 4, threshold: 400 })).toBe('r3 r4 r1 r5 r2');
  });

  it('picks r1 once it has less than the threshold left', () => {
    expect(order('rt-window', 50, requests, { window: 4, threshold: 401 })).toBe('r1 r4 r3 r5 r2');
  });
});

it('fd-scan passes over a deadline that cannot be met, and serves what lies on the way', () => {
  const requests = [
    ['hopeless', 0, 30],
    ['target', 90, 100],
    ['onTheWay', 70],
    ['behind', 45, 200],
  ];
  expect(order('fd-scan', 50, requests)).toBe('onTheWay target behind hopeless');
});

/** The least by `cost`; the list is in order of arrival, so the first of equals is the oldest. */
const least = (list, cost) => list.reduce((best, request) => (cost(request) < cost(best) ? request : best));
const between = (arm, target) => (r) => (r.cylinder - arm) * (target.cylinder - r.cylinder) >= 0;

const nearest = (list, arm) => least(list, (r) => Math.abs(r.cylinder - arm));
const circling = (list, arm) => least(list, (r) => (r.cylinder - arm + 100) % 100);
const mostUrgent = (list) => list.filter((r) => r.deadlineNs === least(list, (each) => each.deadlineNs).deadlineNs);
const positioningNs = (arm, { cylinder, id }, now) => Math.abs(cylinder - arm) + ((id * 7 + now) % 5);

function elevator(list, arm, _, memory) {
  const ahead = () => list.filter((r) => (r.cylinder - arm) * (memory.down ? -1 : 1) >= 0);
  if (ahead().length === 0) memory.down = !memory.down;
  return nearest(ahead(), arm);
}

const BRUTE_FORCE = {
  sstf: nearest,
  sptf: (list, arm, now) => least(list, (r) => positioningNs(arm, r, now)),
  scan: elevator,
  look: elevator,
  'c-look': circling,
  pcscan: (list, arm) => list.find((r) => r.deadlineNs === Infinity) ?? circling(list, arm),
  stagedf: (list) => mostUrgent(list)[0],
  'scan-edf': (list) => least(list, (r) => Math.min(r.deadlineNs, 1e9) + r.cylinder / 1000),
  gss(list, arm, _, memory) {
    const group = mostUrgent(list);
    const [low, high] = [nearest(group, 0), nearest(group, 100)];
    if (memory.deadlineNs !== low.deadlineNs)
      Object.assign(memory, {
        deadlineNs: low.deadlineNs,
        up: arm <= (low.cylinder + high.cylinder) / 2 || low.cylinder === high.cylinder,
      });
    if (low.deadlineNs === Infinity) return circling(group, arm);
    return memory.up ? low : high;
  },
  fcfs: (list) => list[0],
  edf: (list) => least(list, (r) => r.deadlineNs),
  cscan: circling,
  'rt-window'(list, arm, now) {
    const window = list.toSorted((a, b) => Math.min(a.deadlineNs, 1e9) - Math.min(b.deadlineNs, 1e9)).slice(0, 3);
    if (window[0].deadlineNs - now < 20) return window[0];
    return least(window.filter(between(arm, window[0])), (r) => Math.abs(r.cylinder - arm));
  },
  'fd-scan'(list, arm, now) {
    const feasible = list.filter((r) => r.deadlineNs < Infinity && now + drive.estimateNs(arm, r) <= r.deadlineNs);
    const target = least(feasible.length > 0 ? feasible : list, (r) => r.deadlineNs);
    const nearest = least(list.filter(between(arm, target)), (r) => Math.abs(r.cylinder - arm));
    return nearest.cylinder === target.cylinder ? target : nearest;
  },
};

// mq-deadline has a file of its own, because it goes by sectors and ages.
it.each(POLICY_NAMES.filter((name) => name !== 'mq-deadline'))(
  '%s picks what a search of the whole queue picks',
  (policy) => {
    const arrival = fc.tuple(fc.nat(20), fc.option(fc.nat(80), { nil: Infinity }));
    fc.assert(
      fc.property(fc.array(fc.option(arrival, { freq: 3 }), { maxLength: 300, size: 'max' }), (operations) => {
        const clock = { nowNs: 0 };
        const queue = (POLICIES[policy] as any).createQueue(
          {
            clock,
            drive,
            startCylinder: 0,
            commandNs: 0,
            mechanics: () => ({ positioningNs: (r, now) => positioningNs(arm, r, now) }),
          },
          { window: 3, threshold: 20, direction: 'up' },
        );
        let list = [];
        let arm = 0;
        const memory = {};
        for (const [id, operation] of operations.entries()) {
          clock.nowNs++;
          if (operation) {
            list.push({ id, cylinder: operation[0], deadlineNs: 10 * Math.ceil((clock.nowNs + operation[1]) / 10) });
            queue.add(list.at(-1));
          } else if (list.length > 0) {
            const expected = BRUTE_FORCE[policy](list, arm, clock.nowNs, memory);
            expect(queue.next()).toBe(expected);
            list = list.filter((request) => request !== expected);
            arm = expected.cylinder;
          }
        }
        expect(queue.size).toBe(list.length);
      }),
      { seed: 1, numRuns: 40 },
    );
  },
);

// A common textbook exercise: 200 cylinders, the arm at 53. The totals are sums of the moves.
it.each([
  [{ policy: 'fcfs' }, '98 183 37 122 14 124 65 67', 640],
  [{ policy: 'sstf' }, '65 67 37 14 98 122 124 183', 236],
  [{ policy: 'scan', direction: 'down' }, '37 14 65 67 98 122 124 183', 53 + 183],
  [{ policy: 'scan' }, '65 67 98 122 124 183 37 14', 199 - 53 + (199 - 14)],
  [{ policy: 'look', direction: 'down' }, '37 14 65 67 98 122 124 183', 53 - 14 + (183 - 14)],
  [{ policy: 'c-look' }, '65 67 98 122 124 183 14 37', 183 - 53 + (183 - 14) + (37 - 14)],
  [{ policy: 'cscan', toEdge: true }, '65 67 98 122 124 183 14 37', 199 - 53 + 199 + 37],
])('%j serves the textbook queue as %s', async (scheduler, served, travel) => {
  const { named, disks } = await simulate({
    disks: { arm: 53, model: 'textbook' },
    parts: { drives: { textbook: { cylinders: 200, sectorsPerCylinder: 100, access: () => ({ mediaNs: 1e6 }) } } },
    scheduler,
    requests: [98, 183, 37, 122, 14, 124, 65, 67].map((cylinder) => ({ name: String(cylinder), cylinder })),
  });
  expect([named.map(({ name }) => name).join(' '), disks[0].armTravel]).toEqual([served, travel]);
});

it('on a deep queue of small reads sptf beats sstf, which beats look, and scan pays for going to the edges', async () => {
  const served = async (policy) => {
    const { bestEffort } = await simulate({
      duration: '20 s',
      channels: { maxOutstanding: 1 },
      scheduler: { policy },
      background: [{ every: '12 ms' }],
    });
    return bestEffort.responseMs.mean;
  };
  const [sptf, sstf, look, scan] = [
    await served('sptf'),
    await served('sstf'),
    await served('look'),
    await served('scan'),
  ];
  expect([sptf < 0.7 * sstf, sstf < look, look < scan]).toEqual([true, true, true]);
});

it('rt-window with a window of 1 is edf, event for event, and with a window of 5 it is not', async () => {
  const fingerprint = async (scheduler) =>
    (await simulate('popular-disks', { set: { duration: '20 s', 'streams.0.count': 160, scheduler } })).fingerprint;
  const edf = await fingerprint({ policy: 'edf' });
  expect(await fingerprint({ policy: 'rt-window', window: 1 })).toBe(edf);
  expect(await fingerprint({ policy: 'rt-window', window: 5 })).not.toBe(edf);
});

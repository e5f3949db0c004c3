import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../src/index.ts';
import { POLICIES, POLICY_NAMES } from '../../src/policies/index.ts';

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

const BRUTE_FORCE = {
  fcfs: (list) => list[0],
  edf: (list) => least(list, (r) => r.deadlineNs),
  cscan: (list, arm) => least(list, (r) => (r.cylinder - arm + 100) % 100),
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

it.each(POLICY_NAMES)('%s picks what a search of the whole queue picks', (policy) => {
  const arrival = fc.tuple(fc.nat(20), fc.option(fc.nat(80), { nil: Infinity }));
  fc.assert(
    fc.property(fc.array(fc.option(arrival, { freq: 3 }), { maxLength: 300, size: 'max' }), (operations) => {
      const clock = { nowNs: 0 };
      const queue = (POLICIES[policy] as any).createQueue(
        { clock, drive, startCylinder: 0 },
        { window: 3, threshold: 20 },
      );
      let list = [];
      let arm = 0;
      for (const [id, operation] of operations.entries()) {
        clock.nowNs++;
        if (operation) {
          list.push({ id, cylinder: operation[0], deadlineNs: clock.nowNs + operation[1] });
          queue.add(list.at(-1));
        } else if (list.length > 0) {
          const expected = BRUTE_FORCE[policy](list, arm, clock.nowNs);
          expect(queue.next()).toBe(expected);
          list = list.filter((request) => request !== expected);
          arm = expected.cylinder;
        }
      }
      expect(queue.size).toBe(list.length);
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('rt-window with a window of 1 is edf, event for event, and with a window of 5 it is not', async () => {
  const fingerprint = async (scheduler) =>
    (await simulate('popular-disks', { set: { duration: '20 s', 'streams.0.count': 160, scheduler } })).fingerprint;
  const edf = await fingerprint({ policy: 'edf' });
  expect(await fingerprint({ policy: 'rt-window', window: 1 })).toBe(edf);
  expect(await fingerprint({ policy: 'rt-window', window: 5 })).not.toBe(edf);
});

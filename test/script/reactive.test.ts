import { debounceTime, filter, interval, take, toArray } from 'rxjs';
import { byActor, byType, createSimulation, during, misses, perWindow, simulate } from 'spindle-sim';
import { expect, it } from 'vitest';
import { refusal } from '../scratch-files.ts';

async function collect(scenario, pipe, options = {}) {
  const simulation = await createSimulation(scenario, options);
  let values;
  pipe(simulation)
    .pipe(toArray())
    .subscribe((all) => (values = all));
  simulation.run();
  return { values, result: simulation.result() };
}

// They end at 10, 20, 30 and 510 ms.
const FOUR: any = {
  duration: '1 s',
  channels: { rate: 'unlimited' },
  disks: { model: { kind: 'fixed', service: '10 ms' } },
  scheduler: { policy: 'fcfs' },
  requests: [{ deadline: '10 ms' }, { deadline: '15 ms' }, {}, { at: '500 ms', deadline: '501 ms' }],
};
const ms = (events) => events.map(({ timeNs }) => timeNs / 1e6);

it('byActor, byType and during pick events', async () => {
  const times = async (...operators) => ms((await collect(FOUR, ({ events$ }) => events$.pipe(...operators))).values);
  expect(await times(byActor('script'))).toEqual([10, 20, 30, 510]);
  expect(await times(byActor('sched*:0.0'), byType('COMPLETED'), during('20 ms', '510 ms'))).toEqual([20, 30]);
  expect(await times(byType('mediaTime'))).toEqual([10, 20, 30, 510]);
  expect(await times(byType('issued'))).toEqual([0, 0, 0, 500]);
  expect(() => byType('stalld')).toThrow(/reactive.test.ts:\d+: byType: .*Did you mean "stalled"/);
});

it('misses gives each late request, and perWindow gathers by virtual time', async () => {
  const { values } = await collect(FOUR, ({ events$ }) => events$.pipe(misses(), perWindow('100 ms')));
  expect(
    values.map(({ fromNs, toNs, events }) => [fromNs / 1e6, toNs / 1e6, events.map(({ lateByNs }) => lateByNs / 1e6)]),
  ).toEqual([
    [0, 100, [5]],
    [500, 600, [9]],
  ]);
});

it('misses counts failures, and agrees with the result', async () => {
  const { values, result } = await collect('disk-failure', ({ events$ }) => events$.pipe(misses()));
  expect([values.length, values.every(({ failed }) => failed)]).toEqual([result.realtime.missed, true]);
});

it('misses gives the blocks that were given up too, if it is asked for drops', async () => {
  const options = { set: { 'scheduler.policy': 'greed-edf', duration: '3 s' } };
  const { values, result } = await collect(
    'lazy-or-greedy',
    ({ events$ }) => events$.pipe(misses({ drops: true })),
    options,
  );
  expect(values.filter(({ request }) => request === undefined).length).toBeGreaterThan(0);
  expect(
    result.disks.map((_, disk) => values.filter((miss) => (miss.request ?? miss).diskIndex === disk).length),
  ).toEqual(result.disks.map(({ missed }) => missed));
  const late = await collect('lazy-or-greedy', ({ events$ }) => events$.pipe(misses()), options);
  expect(late.values.length).toBe(values.filter(({ request }) => request).length);
});

it("RxJS's time operators run on the virtual clock, and watching changes nothing", async () => {
  const seen = [];
  const result = await simulate({
    ...FOUR,
    script(server) {
      const note = (what) => () => seen.push(`${what} ${server.nowNs / 1e6}`);
      server.events$.pipe(byActor('script'), debounceTime(100.1, server.scheduler)).subscribe(note('quiet'));
      interval(300, server.scheduler).pipe(take(2)).subscribe(note('tick'));
      server.at('15 ms', () => seen.push(`backlog ${server.backlog}`));
    },
  });
  expect(seen).toEqual(['backlog 2', 'quiet 130.1', 'tick 300', 'tick 600', 'quiet 610.1']);
  expect(result.fingerprint).toBe((await simulate(FOUR)).fingerprint);
});

it('a script acts on what it sees, in the same instant, alike on both engines and however the run is cut up', async () => {
  const scenario = {
    ...FOUR,
    script({ events$, act, random }) {
      events$
        .pipe(misses(), take(1))
        .subscribe(() => act({ do: 'request', name: 'again', cylinder: Math.floor(100 * random()) }));
    },
  };
  const result = await simulate(scenario);
  expect(result.named).toMatchObject([{ name: 'again', issuedMs: 20, endedMs: 40 }]);
  expect(await simulate(scenario, { engine: 'xstate' })).toEqual({ ...result, engine: 'xstate' });
  const stepped = await createSimulation(scenario);
  while (stepped.step());
  expect(stepped.result()).toEqual(result);
});

const boom = (): never => {
  throw new Error('boom');
};

it.each([
  ['at once', () => boom(), 'the script threw: boom'],
  ['in a subscriber', ({ events$ }) => events$.subscribe(boom), 'a subscriber to events$ threw: boom'],
  ['in an operator', ({ events$ }) => events$.pipe(filter(boom)).subscribe(), 'a subscriber to events$ threw: boom'],
  ['on the scheduler', ({ scheduler }) => interval(5, scheduler).subscribe(boom), 'the script threw: boom'],
  ['in a task', ({ at }) => at('5 ms', boom), 'the script threw: boom'],
  ['in an action', ({ act }) => act({ do: 'fail-disk', disk: 4 }), 'act: disk: no disk has this SCSI id'],
  ['in a time', ({ at }) => at('5', boom), '5 needs a unit'],
  [
    'by running',
    (simulation) => simulation.at('1 ms', () => simulation.run()),
    'a script or a subscriber to events$ cannot step',
  ],
])('a mistake %s stops the run, with the file and the line', async (_, script, message) => {
  expect(await refusal(simulate({ ...FOUR, script }))).toMatch(
    new RegExp(`reactive.test.ts:\\d+: ${message.replace('$', '\\$')}`),
  );
});

it('a join past the reserve, an async script and an endless instant are refused', async () => {
  const join = ({ act }) => act({ do: 'join', count: 2 });
  expect(await refusal(simulate({ streams: [{ count: 1, reserve: 1 }], script: join }))).toContain(
    'Raise streams.0.reserve',
  );
  expect(await refusal(simulate({ ...FOUR, script: async () => {} }))).toContain('must not be async');
  expect(await refusal(simulate({ ...FOUR, script: ({ scheduler }) => interval(0, scheduler).subscribe() }))).toContain(
    'at one instant',
  );
});

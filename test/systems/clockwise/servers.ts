import { below, randomStream } from '../../../src/kernel/random.ts';

const NO_TIME = Object.fromEntries(
  ['arbitration', 'selection', 'reselection', 'command', 'status', 'message', 'dataOverhead'].map((key) => [
    key,
    '0 s',
  ]),
);

/** The size of a request that takes exactly this long on `exactServer`, which is at least 2 ms. */
export const taking = (ms: number): string => `${512 * (ms - 1)} B`;

/** A stream that is the task (cost, period) on `exactServer`. */
export const task = (costMs: number, periodMs: number, more = {}) => ({
  blockSize: taking(costMs),
  rate: `${(512_000 * (costMs - 1)) / periodMs} B/s`,
  deadlinePeriods: 1,
  ...more,
});

/** One disk on which every request takes exactly its worst case: 1 ms, and another for each sector. */
export const exactServer = (more): any => ({
  duration: '2 s',
  channels: { rate: '512 kB/s', hostLatency: '0 s', readGap: '0 s', timing: NO_TIME },
  disks: { model: { kind: 'fixed', service: '1 ms' } },
  admission: 'delta-l',
  scheduler: { policy: 'delta-l' },
  ...more,
});

function dice(seed: number) {
  const random = randomStream(seed, 'clockwise');
  const int = (min, max) => min + below(random, max - min + 1);
  const of = (...choices) => choices[below(random, choices.length)];
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  const comings = (groups, endMs) =>
    times(int(0, 10), () => ({
      at: `${int(0, endMs * 1000)} us`,
      group: int(0, groups - 1),
      count: int(1, 3),
      ...of({ do: 'join' }, { do: 'join' }, { do: 'leave' }, { do: 'jump' }, { do: 'pause', for: `${int(1, 300)} ms` }),
    }));
  return { int, of, times, comings };
}

/** Costs with no pessimism in them, releases together just after a flood has begun, and tasks that come and go. */
export function tightServer(seed: number): any {
  const { int, of, times, comings } = dice(seed);
  const streams = times(int(1, 4), () => {
    const cost = int(2, 12);
    return task(cost, int(2 * cost, 90), { count: int(0, 3), ...of({ phase: '1 us' }, { phase: '1 us' }, {}) });
  });
  return exactServer({
    seed,
    duration: '1 s',
    scheduler: of(...times(3, () => ({ policy: 'delta-l' })), {
      policy: 'periodic-server',
      slice: `${int(2, 8)} ms`,
      period: `${int(20, 60)} ms`,
      alsoSlack: of(true, false),
    }),
    streams,
    timeline: comings(streams.length, 900),
    background: [{ sequential: true, size: taking(of(2, 2, 3, 5, 9)), outstanding: 2 }],
  });
}

/** Modelled drives, shared buses and every layout, offered more streams than they can carry. */
export function realServer(seed: number): any {
  const { int, of, times, comings } = dice(seed);
  const perChannel = of(1, 1, 2, 3);
  const streams = times(int(1, 3), () => ({
    count: int(1, 14),
    rate: `${int(100, 2500)} kB/s`,
    blockSize: of('64 KiB', '100 kB', '256 KiB', '1 MiB', '1536 KiB'),
    records: of(false, false, true),
    movies: { count: int(1, 3), length: of('2 s', '5 s', '1 min') },
    whenLate: of('stall', 'skip'),
    ...of({}, {}, {}, { disk: 0 }),
    ...of({}, {}, { deadlinePeriods: int(1, 6) }),
    ...of({}, { phase: '1 us' }, { release: 'aligned' }),
    ...of({}, { viewers: { think: '400 ms', start: of('watching', 'thinking') } }),
    ...of({}, { preallocate: '1 MiB' }),
  }));
  return {
    seed,
    duration: '8 s',
    channels: {
      count: int(1, 2),
      rate: of('10 MB/s', '40 MB/s', 'unlimited'),
      arbitration: perChannel > 2 ? 'round-robin' : of('priority', 'round-robin'),
      access: perChannel > 1 ? 'direct' : of('direct', 'read-tokens'),
    },
    disks: {
      perChannel,
      transfer: seed % 2 === 0 ? 'overlapped' : 'after-media',
      model: of(
        'quantum-atlas-ii',
        'hp-c2247',
        'ibm-dfhs',
        'ibm-allicat',
        { kind: 'fixed', service: '20 ms' },
        { kind: 'uniform', min: '10 ms', max: '30 ms' },
      ),
    },
    admission: of('delta-l', 'jeffay'),
    scheduler: of(...times(3, () => ({ policy: 'delta-l' })), {
      policy: 'periodic-server',
      slice: '80 ms',
      period: '400 ms',
      alsoSlack: of(true, false),
    }),
    layout: { placement: of('rotation', 'random', 'memory-optimised', 'striped', 'pinned'), scatter: of(false, true) },
    streams,
    timeline: comings(streams.length, 7000),
    background: [
      { sequential: true, size: of('4 KiB', '64 KiB', '256 KiB'), writes: of(0, 0.5), outstanding: 12 },
      { every: '40 ms', writes: 0.3 },
    ],
  };
}

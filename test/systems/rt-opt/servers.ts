import fc from 'fast-check';

export const of = fc.constantFrom;
export const range = (min, max) => fc.integer({ min, max });
export const UNIFORM = { kind: 'uniform', min: '16 ms', max: '44 ms' } as const;
export const FIXED = { kind: 'fixed', service: '25 ms' } as const;

const when = range(0, 2500).map((ms) => `${ms} ms`);
export const doing = (keys) => fc.record({ at: when, ...keys });

/** Crowds that arrive in one instant, and all else that viewers do. */
export const comingAndGoing = fc.oneof(
  doing({ do: of('join'), count: range(1, 12), over: of('0 s', '0 s', '300 ms') }),
  doing({ do: of('leave', 'jump', 'resume'), count: range(1, 6) }),
  doing({ do: of('pause', 'turn-away'), for: of('1 ms', '400 ms') }),
  doing({ do: of('burst'), count: range(1, 40), size: of('4 KiB', '256 KiB'), writes: of(0, 0.5) }),
);

const movies = fc.record({ count: of(1, 5), length: of('1 s', '30 s'), choice: of('uniform', 'zipf') });
const common = { count: range(1, 40), rate: of('1 Mbit/s', '2621440 bit/s'), movies };

/** At the second rate a block of 64 KiB plays for 200 ms, eight fixed reads, so that starts and deadlines tie. */
export const group = fc.oneof(
  fc.record({ ...common, frames: of('mpeg') }),
  fc.record({ ...common, release: of('aligned', 'staggered', 'random') }),
);

export const groupWithHabits = fc
  .tuple(group, of<any>({}, {}, { viewers: { think: '200 ms' } }, { blockSize: '24 KiB' }, { disk: 0 }))
  .map(([keys, more]) => ({ ...keys, ...more }));

/** Servers whose every wait has a bound, offered more than most of them can take. */
export const boundedServer = fc
  .record({
    seed: fc.nat(),
    duration: of('3 s'),
    admission: of('rt-opt'),
    bus: fc.oneof(
      fc.record({ perChannel: range(1, 3), rate: of('unlimited'), access: of('direct', 'read-tokens') }),
      fc.record({ perChannel: of(1), rate: of('20 MB/s', '4 MB/s'), access: of('direct', 'fair-tokens') }),
      fc.record({ perChannel: range(2, 4), rate: of('20 MB/s', '8 MB/s'), arbitration: of('round-robin') }),
      fc.record({ perChannel: of(2), rate: of('20 MB/s'), arbitration: of('priority') }),
    ),
    count: range(1, 2),
    model: of<any>('hp-c2247', 'ibm-dfhs', UNIFORM, FIXED, { kind: 'exponential', mean: '20 ms' }),
    scheduler: fc.record({ policy: of('rt-opt'), bufferBlocks: of(1, 3, 8, 20, 200), lead: of('100 ms', '400 ms') }),
    layout: fc.record({ blockSize: of('64 KiB'), scatter: fc.boolean(), placement: of('striped', 'pinned') }),
    streams: fc.array(groupWithHabits, { minLength: 1, maxLength: 2 }),
    background: fc.array(fc.record({ every: of('5 ms', '50 ms'), size: of('4 KiB', '128 KiB'), writes: of(0, 0.5) }), {
      maxLength: 2,
    }),
    timeline: fc.array(comingAndGoing, { maxLength: 8 }),
  })
  .map(({ bus: { perChannel, ...bus }, count, model, ...keys }): any => ({
    ...keys,
    channels: { count, ...bus },
    disks: { perChannel, model },
  }));

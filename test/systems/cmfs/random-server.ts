import { below, between, randomStream } from '../../../src/kernel/random.ts';
import type { Terms } from './axioms.ts';

export const POLICIES = ['static', 'greedy', 'cyclical-plan', 'aggressive-greedy', 'aggressive-cyclical-plan'];

/** With a rough rate in bytes a second. On the fixed drive and an unlimited bus every operation takes its worst case. */
const DRIVES = [
  ['wren-v', 1.4e6],
  ['wren-iii', 1e6],
  ['sony-optical', 6e5],
  ['hp-c2247', 2.5e6],
  ['ibm-dfhs', 6e6],
  [{ kind: 'fixed', service: '20 ms' }, 1e6],
  [{ kind: 'fixed', service: '7 ms' }, 2e6],
  [{ kind: 'uniform', min: '25 ms', max: '30 ms' }, 1e6],
] as const;

/** More streams than fit, so that the test fills each disk to its limit, and more other work than any disk can do. */
export function randomServer(seed: number, seconds = 8): { scenario: any; terms: Terms } {
  const random = randomStream(seed, 'cmfs');
  const pick = <T>(choices: readonly T[]): T => choices[below(random, choices.length)]!;
  const logBetween = (min: number, max: number) => Math.round(Math.exp(between(random, Math.log(min), Math.log(max))));
  const ms = (max: number) => `${(1 + random() * max).toFixed(3)} ms`;

  const [model, driveRate] = pick(DRIVES);
  const perChannel = pick([1, 1, 1, 2, 3]);
  const buffer = logBetween(driveRate / 20, driveRate * 2);
  const groups = Array.from({ length: 1 + below(random, 3) }, () => ({
    rate: logBetween(driveRate / 60, driveRate / 4),
    block: Math.min(pick([512, 512, 1000, 4096, 16_384, 65_536]), Math.floor(buffer / 4)),
    cushion: pick([0, 0, logBetween(1, buffer / 8)]),
    ahead: pick([0, 0, logBetween(1, buffer / 8), 4 * buffer]),
    records: random() < 0.35,
  }));
  const action = () => {
    const viewers = { at: ms(1000 * seconds), group: below(random, groups.length), count: 1 + below(random, 3) };
    return pick<object>([
      { ...viewers, do: 'join' },
      { ...viewers, do: 'leave' },
      { ...viewers, do: 'jump' },
      { ...viewers, do: 'pause', for: ms(1500) },
      // All FIFOs fill, and all clients then start in the same instant.
      { ...viewers, do: 'pause', count: 'all', for: ms(1500) },
      { at: viewers.at, do: 'burst', count: 40, size: '32 KiB', writes: 0.5 },
    ]);
  };
  const wideOpen = { low: '0 s', high: '0 s' };
  const scenario = {
    seed,
    duration: `${seconds} s`,
    channels: {
      rate: pick(['unlimited', '10 MB/s', '40 MB/s']),
      arbitration: 'round-robin',
      access: perChannel === 1 ? pick(['direct', 'read-tokens']) : 'direct',
    },
    disks: { perChannel, model },
    admission: 'workahead',
    scheduler: {
      policy: POLICIES[seed % POLICIES.length],
      buffer: `${buffer} B`,
      atStart: pick(['full', 'no-slack', 'empty']),
      ...(random() < 0.7 && { hysteresis: { interactive: wideOpen, background: wideOpen } }),
      ...(random() < 0.4 && { maxTransfer: pick(['64 KiB', '128 KiB']) }),
    },
    streams: groups.map(({ rate, block, cushion, ahead, records }) => ({
      count: perChannel * (1 + below(random, 6)),
      rate: `${rate} B/s`,
      blockSize: `${block} B`,
      cushion: `${cushion} B`,
      runAhead: `${ahead} B`,
      records,
      startDelay: pick(['0 s', '0 s', ms(500)]),
      ...(random() < 0.4
        ? { movies: { count: 6, length: { min: '100 ms', max: '5 s' } }, viewers: { think: '700 ms' } }
        : { movies: { count: 6, length: pick(['2 s', '10 min']) } }),
    })),
    background: [
      { every: '15 ms', size: pick(['512 B', '8 KiB']), writes: 0.3, class: pick(['interactive', 'background']) },
      { sequential: true, size: pick(['16 KiB', '64 KiB']), class: 'background' },
    ],
    timeline: Array.from({ length: below(random, 10) }, action),
  };
  return { scenario, terms: { groups, buffer } };
}

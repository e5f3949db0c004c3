import { LEAST_MEMBERS, LEVELS } from '../../model/array/geometry.ts';
import type { Dice } from './dice.ts';

type Keys = Record<string, unknown>;

/** The keys of a random server that are changed here. */
interface Server extends Keys {
  readonly layout: Keys;
  readonly streams: readonly Keys[];
  readonly timeline: readonly Keys[];
}

function arrayOn(dice: Dice, disks: number): Keys | undefined {
  const levels = LEVELS.filter((level) => LEAST_MEMBERS[level] <= disks);
  if (levels.length === 0 || dice.chance(0.4)) return undefined;
  const level = dice.of(...levels);
  const used = dice.from(LEAST_MEMBERS[level], Math.min(disks, 8));
  const isRedundant = level !== 'raid0';
  return {
    level,
    disks: Array.from({ length: used }, (_, index) => index),
    chunk: dice.of('4 KiB', '32 KiB', '512 KiB'),
    stripeCache: dice.of(16, 256),
    ...(isRedundant && dice.of<Keys>({}, { failed: [1] }, { replaced: [0] })),
    rebuild: { policy: dice.of('md', 'deadline'), max: dice.of('1 MiB/s', '4 MB/s') },
  };
}

function withHabits(dice: Dice, group: Keys): Keys {
  if (dice.chance(0.6)) return group;
  if (group['records'] !== true)
    return { ...group, speed: dice.of(1, 0.5, 4), jumpEvery: dice.of(undefined, '500 ms') };
  const { buffer: _, viewers: __, ...camera } = group;
  return { ...camera, segment: '400 ms', maxWaiting: dice.from(1, 3) };
}

/** Adds to a server under a plain policy what only such a server can have: an array, a cache, cameras and viewers who skim. */
export function withPlainOnlyParts(dice: Dice, server: Server, disks: number): Keys {
  const array = arrayOn(dice, disks);
  const actions: Keys[] = [
    ...(array && array['level'] !== 'raid0' && dice.chance(0.4) ? [{ do: 'scrub' }] : []),
    ...(server.streams[0]!['records'] !== true && dice.chance(0.3)
      ? [{ do: dice.of('fast-forward', 'rewind'), group: 0, for: dice.of(undefined, '300 ms') }]
      : []),
  ];
  return {
    ...server,
    array,
    cache: dice.chance(0.25) ? { size: dice.of('64 KiB', '4 MiB') } : undefined,
    layout: array ? { ...server.layout, placement: 'striped' } : server.layout,
    streams: server.streams.map((group) => withHabits(dice, group)),
    timeline: [...server.timeline, ...actions.map((action) => ({ at: `${dice.from(0, 1000)} ms`, ...action }))],
  };
}

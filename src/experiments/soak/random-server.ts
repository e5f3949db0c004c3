import { ACCESS_METHODS } from '../../../machines/host/adapter-context.ts';
import { diskIds, MAX_DISKS } from '../../../machines/scsi/ids.ts';
import { ARBITRATIONS } from '../../../machines/scsi/turns.ts';
import type { Scenario } from '../../config/schema.ts';
import { DRIVE_NAMES } from '../../model/drives/catalogue/index.ts';
import { TRANSFERS } from '../../model/drives/transfer.ts';
import { POLICY_NAMES } from '../../model/policies/index.ts';
import { SYSTEM_NAMES, SYSTEMS } from '../../systems/index.ts';
import type { System } from '../../systems/system.ts';
import { Dice } from './dice.ts';
import { withPlainOnlyParts } from './random-array.ts';

const DURATION_MS = 3000;

interface RandomServer {
  readonly scenario: Scenario;
  /** An admission test has promised every deadline, and no fault excuses a miss. */
  readonly isPromised: boolean;
}

interface Shape {
  readonly channels: number;
  readonly disks: number;
  readonly groups: number;
  readonly system: System | undefined;
}

const INLINE_DRIVES = [
  { kind: 'fixed', service: '5 ms' },
  { kind: 'exponential', mean: '5 ms' },
  { kind: 'uniform', min: '2 ms', max: '20 ms' },
  { kind: 'textbook', timePerCylinder: '50 us' },
  {
    kind: 'flash',
    capacity: '1 TB',
    readLatency: '2 ms',
    readRate: '20 MB/s',
    readIops: 300,
    readUnits: 2,
    writeCache: true,
  },
];

const PROMISING_TOKENS = { access: 'fair-tokens', arbitration: 'priority', hostPriority: 'highest', readGap: '0.9 ms' };

function channelsOf(dice: Dice, { channels, disks, system }: Shape, seeksPromise: boolean): object {
  // Most of the other buses would only be refused a promise.
  const isBounded = seeksPromise && dice.chance(0.85);
  return {
    link: dice.of(undefined, undefined, undefined, 'sas-1200', disks === 1 ? 'sata-600' : undefined),
    count: channels,
    rate: dice.of('20 MB/s', '20 MB/s', '4 MB/s', 'unlimited'),
    arbitration: isBounded ? 'round-robin' : dice.of('priority', ...ARBITRATIONS),
    slice: dice.of('700 us', '5 ms'),
    hostPriority: dice.of('highest', 'highest', 'lowest'),
    access: isBounded ? 'direct' : dice.of(...ACCESS_METHODS),
    tokens: dice.from(1, 4),
    maxOutstanding: system || dice.chance(0.25) ? undefined : dice.from(1, 4),
    hostLatency: dice.of('0 s', '50 us', '2 ms'),
    readGap: dice.of('0 s', '0.9 ms', '30 ms'),
    quota: !isBounded && dice.chance(0.2) ? dice.from(1, 3) : undefined,
    ...(isBounded && dice.chance(0.3) && { ...PROMISING_TOKENS, tokens: dice.from(1, 2) }),
  };
}

function schedulerOf(dice: Dice, policy: string, system: System | undefined): object {
  if (system) return { policy, ...system.soak?.schedulerKeys?.((...values) => dice.of(...values)) };
  return {
    policy,
    window: dice.from(1, 6),
    groups: dice.from(1, 4),
    toEdge: dice.chance(0.5),
    direction: dice.of('up', 'down'),
  };
}

function groupOf(dice: Dice, { channels, disks, system }: Shape): Record<string, unknown> {
  const isVariable = dice.chance(0.2);
  return {
    count: dice.from(1, 8),
    rate: dice.of('600 kbit/s', '1.5 Mbit/s', '4 Mbit/s'),
    frames: isVariable ? 'mpeg' : 'constant',
    buffer: dice.of('200 kB', '512 KiB', '2 MiB'),
    whenLate: dice.of('stall', 'skip'),
    release: isVariable || system ? undefined : dice.of(undefined, undefined, 'aligned', 'staggered'),
    records: !system?.soak?.playsOnly && !isVariable && dice.chance(0.2),
    disk: dice.chance(0.1) ? dice.from(0, channels * disks - 1) : undefined,
    cushion: dice.of('0 B', '16 KiB'),
    movies: { count: dice.from(1, 4), length: dice.of('1 s', '20 s'), choice: dice.of('uniform', 'zipf') },
    viewers: dice.chance(0.5) ? { think: dice.of('0 s', '100 ms'), start: dice.of('watching', 'thinking') } : undefined,
  };
}

function loadOf(dice: Dice): object {
  const common = {
    size: dice.of('1 B', '4 KiB', '200 kB'),
    writes: dice.of(0, 0.5, 1),
    count: dice.from(0, 60),
    class: dice.of('interactive', 'background'),
    region: dice.of({}, { from: 0.8, to: 1 }),
  };
  if (dice.chance(0.25))
    return { ...common, [dice.of('sequential', 'random')]: true, outstanding: dice.of(1, 2, 3, 12) };
  return { ...common, every: dice.of('8 ms', '40 ms'), burst: dice.of(undefined, { requests: 5, gap: '1 ms' }) };
}

function harmlessAction(dice: Dice, { groups }: Shape): object {
  const group = dice.from(0, groups - 1);
  return dice.of<object>(
    { do: 'join', group, count: dice.from(1, 3), over: dice.of('0 s', '100 ms') },
    { do: dice.of('leave', 'resume', 'jump'), group, count: dice.from(1, 3) },
    { do: dice.of('pause', 'turn-away'), group, for: dice.of('1 us', '3 ms', '200 ms') },
    { do: 'let-in', group },
    { do: 'burst', count: dice.from(1, 20), writes: dice.of(0, 0.5) },
    { do: 'request', size: dice.of('1 B', '64 KiB'), write: dice.chance(0.5) },
  );
}

/** Whatever may make an admitted stream miss, which real-time requests from outside the streams may too. */
function fault(dice: Dice, { channels, disks }: Shape): object {
  const [channel, disk] = [dice.from(0, channels - 1), dice.of(...diskIds(disks))];
  // Without `for`, a fault lasts to the end of the run, and a reset for its usual time.
  const onChannel = { channel, for: dice.of('1 us', '3 ms', '200 ms', undefined) };
  const onDisk = { ...onChannel, disk };
  return dice.of<object>(
    { do: 'recalibrate', ...onDisk, for: onDisk.for ?? '1 s' },
    { do: 'fail-disk', ...onDisk },
    { do: 'return-disk', channel, disk },
    { do: 'slow-disk', factor: dice.of(1.5, 10), ...onDisk },
    { do: 'retry', retries: dice.from(1, 3), ...onDisk },
    { do: 'slow-channel', factor: dice.of(1.5, 10), ...onChannel },
    { do: 'reset-channel', ...onChannel },
    { do: 'burst', count: dice.from(1, 20), within: '50 ms' },
    { do: 'request', channel, disk, deadline: `${dice.from(1, DURATION_MS)} ms` },
  );
}

function modelOf(dice: Dice, driveFiles: readonly string[]): string | object {
  const isFile = driveFiles.length > 0 && dice.chance(0.3);
  return isFile ? dice.of(...driveFiles) : dice.of<string | object>(...DRIVE_NAMES, ...INLINE_DRIVES);
}

/** The first channel may have one disk more than the others, and up to two disks may have drives of their own. */
function disksOf(dice: Dice, { channels, disks }: Shape, isUnbuffered: boolean, driveFiles: readonly string[]): object {
  const isUneven = channels > 1 && disks < MAX_DISKS && dice.chance(0.4);
  const count = channels * disks + Number(isUneven);
  const differing = new Set(dice.chance(0.4) ? dice.some(1, 2, () => dice.from(0, count - 1)) : []);
  // Often fewer than the commands that a disk is given.
  const segments = (): number | undefined => (isUnbuffered ? undefined : dice.of(1, 2, 4, 4));
  return {
    ...(isUneven ? { count } : { perChannel: disks }),
    segments: dice.chance(0.2) ? undefined : segments(),
    queueDepth: dice.chance(0.3) ? dice.of(1, 2, 4, 16) : undefined,
    queue: dice.chance(0.3) ? { committed: dice.from(1, 3), maxAge: dice.of('0 s', '30 ms', '1 s') } : undefined,
    writeCache: dice.of(undefined, undefined, true, false),
    others: [...differing].map((index) => ({
      disks: [index],
      model: modelOf(dice, driveFiles),
      segments: segments(),
      transfer: isUnbuffered ? dice.of(...TRANSFERS) : dice.of(undefined, 'overlapped'),
    })),
  };
}

/** A small server in which anything may be combined with anything. `driveFiles` join the drives to choose from. */
export function randomServer(seed: number, driveFiles: readonly string[] = []): RandomServer {
  const dice = new Dice(seed);
  const system = dice.of<System | undefined>(
    undefined,
    undefined,
    undefined,
    ...SYSTEM_NAMES.map((name) => SYSTEMS[name]),
  );
  const policy = dice.of(...(system ? Object.keys(system.policies) : POLICY_NAMES));
  const tests = system?.soak?.untestedPolicies?.includes(policy) ? undefined : system?.tests;
  const admission = tests && dice.chance(0.7) ? dice.of(...tests) : 'none';
  const shape = { channels: dice.from(1, 2), disks: dice.of(1, 1, 2, 3, 3, 9, 15), groups: dice.from(1, 2), system };
  const faults = dice.chance(0.5) ? dice.some(1, 6, () => fault(dice, shape)) : [];
  const actions = [...faults, ...dice.some(0, 6, () => harmlessAction(dice, shape))];
  const model = modelOf(dice, driveFiles);
  const transfer = dice.chance(0.3) ? dice.of(...TRANSFERS) : undefined;
  const scenario = {
    version: 1,
    seed,
    duration: `${DURATION_MS} ms`,
    warmup: dice.of('0 s', '0 s', '300 ms'),
    channels: {
      ...channelsOf(dice, shape, admission !== 'none'),
      ...(transfer === 'unbuffered' && { access: 'direct', maxOutstanding: 1 }),
    },
    disks: { ...disksOf(dice, shape, transfer === 'unbuffered', driveFiles), model, transfer },
    admission,
    scheduler: schedulerOf(dice, policy, system),
    aperiodic: system ? {} : dice.of<object>({}, {}, { deadline: '100 ms' }, { limit: 2, per: '50 ms' }),
    layout: {
      placement: dice.of('striped', 'pinned', ...(system?.placements ?? [])),
      scatter: dice.chance(0.3),
      stripeOrder: dice.of('across', 'along'),
      blockSize: dice.of('32 KiB', '64 KiB', '96 KiB'),
    },
    streams: dice.some(shape.groups, shape.groups, () => groupOf(dice, shape)),
    background: dice.some(0, 2, () => loadOf(dice)),
    // Early more often than late, because the slow engine runs only the beginning.
    timeline: actions.map((action) => ({ at: `${dice.from(0, dice.of(0.2, 0.95) * DURATION_MS)} ms`, ...action })),
  };
  return {
    // Without the keys that are undefined, as a file would have it.
    scenario: JSON.parse(
      JSON.stringify(system ? scenario : withPlainOnlyParts(dice, scenario, shape.channels * shape.disks)),
    ) as Scenario,
    isPromised:
      admission !== 'none' && faults.length === 0 && system?.soak?.promisingPolicies?.includes(policy) === true,
  };
}

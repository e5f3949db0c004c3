import { z } from 'zod';
import { ACCESS_METHODS } from '../../machines/host-adapter.ts';
import { MAX_DISKS } from '../../machines/scsi-ids.ts';
import { DRIVE_NAMES } from '../drives/catalogue.ts';
import { depending, filePath, isSection, list, number, oneOf, section, spelled, whole } from '../fields.ts';
import { VIDEO_FORMATS } from '../formats/video.ts';
import { POLICIES, POLICY_NAMES, type PolicyName } from '../policies/index.ts';
import { rate, size, time } from '../units.ts';

export const SCENARIO_VERSION = 1;
export const MAX_STREAMS = 1_000_000;
export const MAX_MOVIES = 1_000_000;
const MAX_GROUPS = 10_000;

const unlimited = z.custom<'unlimited'>().transform(() => Infinity);

// With the defaults a command and a status each hold the bus for 50 µs, and 128 KiB at 20 MB/s for 7 ms in all, as in
// Chen and Thapar 1996, section 4.2. `dataOverhead` is chosen to give that sum.
const timing = section({
  arbitration: time().prefault('5 us'),
  selection: time().prefault('5 us'),
  reselection: time().prefault('5 us'),
  command: time().prefault('35 us'),
  status: time().prefault('35 us'),
  message: time().prefault('5 us'),
  dataOverhead: time().prefault('350 us'),
});

export const channels = section({
  count: whole(1, 4096).default(1),
  rate: depending((input) => (spelled(input, ['unlimited']) ? unlimited : rate())).prefault('20 MB/s'),
  arbitration: oneOf(['priority']).default('priority'),
  access: oneOf(ACCESS_METHODS).default('direct'),
  tokens: whole(0, 1024).default(2),
  maxOutstanding: whole(1, 1024).optional(),
  hostLatency: time().prefault('50 us'),
  readGap: time().prefault('0.9 ms'),
  timing: timing.prefault({}),
});

const INLINE_KINDS = ['fixed', 'exponential', 'uniform'] as const;

const inlineModels = {
  fixed: section({ kind: oneOf(['fixed']), service: time('1 ns') }),
  exponential: section({ kind: oneOf(['exponential']), mean: time('1 ns') }),
  uniform: section({ kind: oneOf(['uniform']), min: time(), max: time('1 ns') }),
};

const unknownKind = z.looseObject({ kind: oneOf(INLINE_KINDS) }) as unknown as typeof inlineModels.fixed;

const disks = section({
  perChannel: whole(1, MAX_DISKS, 'a wide SCSI bus has 16 ids, and the host takes one').default(1),
  model: depending((input) => {
    if (!isSection(input)) return oneOf(DRIVE_NAMES);
    const kind = spelled(input['kind'], INLINE_KINDS);
    return kind === undefined ? unknownKind : inlineModels[kind];
  }).default('hp-c2247'),
  segments: whole(1, 1024).optional(),
});

type AllOf<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

// Every policy's keys are allowed, so that `policy` can be swept; each policy reads its own.
const policyKeys = Object.assign({}, ...Object.values(POLICIES).map(({ parameters }) => parameters)) as AllOf<
  (typeof POLICIES)[PolicyName]['parameters']
>;

const scheduler = section({ policy: oneOf(POLICY_NAMES).default('cscan'), ...policyKeys });

const layout = section({
  placement: oneOf(['striped']).default('striped'),
  stripeOrder: oneOf(['across', 'along']).default('across'),
  blockSize: size().prefault('128 KiB'),
});

const movieLength = time('1 ms');

const movies = section({
  count: whole(1, MAX_MOVIES).optional(),
  length: depending((input) =>
    isSection(input)
      ? section({ min: movieLength, max: movieLength })
      : movieLength.transform((length) => ({ min: length, max: length })),
  ).prefault({ min: '100 min', max: '120 min' }),
  choice: oneOf(['uniform', 'zipf']).default('uniform'),
  exponent: number(0, 100).default(1),
});

const viewers = section({
  think: time().prefault('10 s'),
  viewings: whole(1, 1e9).optional(),
  start: oneOf(['watching', 'thinking']).default('watching'),
});

const streamGroup = section({
  count: whole(0, MAX_STREAMS).default(1),
  rate: rate().optional(),
  trace: depending((input) =>
    Array.isArray(input)
      ? list(filePath, MAX_GROUPS).min(1, 'must name at least one file')
      : filePath.transform((path) => [path]),
  ).optional(),
  format: oneOf(VIDEO_FORMATS).optional(),
  fps: number(0.001, 10_000).optional(),
  buffer: size('1 TiB').optional(),
  whenLate: oneOf(['stall', 'skip']).default('stall'),
  movies: movies.prefault({}),
  viewers: viewers.optional(),
});

const backgroundLoad = section({
  every: time('1 ns'),
  size: size().prefault('4 KiB'),
  writes: number(0, 1).default(0),
  count: whole(0, Number.MAX_SAFE_INTEGER).optional(),
});

export const scenarioSchema = section({
  version: z
    .literal(
      [SCENARIO_VERSION, `${SCENARIO_VERSION}`],
      `must be ${SCENARIO_VERSION}; a later version of the format needs a later Spindle`,
    )
    .default(SCENARIO_VERSION),
  description: z.string('must be text').nullish(),
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
  duration: time('1 ns').prefault('1 min'),
  warmup: time().prefault('0 s'),
  channels: channels.prefault({}),
  disks: disks.prefault({}),
  scheduler: scheduler.prefault({}),
  layout: layout.prefault({}),
  streams: list(streamGroup, MAX_GROUPS).default([]),
  background: list(backgroundLoad, MAX_GROUPS).default([]),
});

/** A scenario as it is written. */
export type Scenario = z.input<typeof scenarioSchema>;

/** A scenario with its defaults filled in. Times are nanoseconds, sizes bytes and rates bytes a second. */
export type Settings = z.output<typeof scenarioSchema>;
export type StreamGroup = Settings['streams'][number];

/** Gives a scenario written in TypeScript its types. It is validated when it is run. */
export function defineScenario(scenario: Scenario): Scenario {
  return scenario;
}

import { z } from 'zod';
import {
  depending,
  filePath,
  flag,
  isSection,
  list,
  named,
  number,
  oneOf,
  section,
  spelled,
  text,
  whole,
  type AllOf,
} from '../common/fields.ts';
import { rate, size, time } from '../common/units.ts';
import { VIDEO_FORMATS } from '../formats/video.ts';
import { POLICIES } from '../model/policies/index.ts';
import { exactRequest, timedAction } from '../script/actions.ts';
import type { Script } from '../script/controls.ts';
import { expectation } from '../script/expectation.ts';
import type { Parts } from '../script/parts/parts.ts';
import { SYSTEM_PLACEMENTS, SYSTEM_POLICIES, SYSTEM_STREAM_KEYS, SYSTEM_TESTS } from '../systems/index.ts';
import { arraySchema, cacheSchema } from './array-schema.ts';
import { backgroundLoad } from './background-schema.ts';
import { channelsSchema } from './channels-schema.ts';
import { disksSchema } from './disks-schema.ts';
import { planningSchema } from './planning-schema.ts';
import { namedSets } from './variants.ts';

export const MAX_STREAMS = 1_000_000;
export const MAX_MOVIES = 1_000_000;
export const DEFAULT_BYTES_PER_SECOND = 3e6 / 8;
const MAX_GROUPS = 10_000;
const MAX_TIMELINE_EVENTS = 1_000_000;

// A scenario shares these two keys with the input of an admission test.
export const version = z.literal([1, '1'], 'must be 1; a later version of the format needs a later Spindle').default(1);
export const description = z.string('must be text').nullish();

const never = oneOf(['none']).transform(() => Infinity);

const SHIPPED_POLICIES = { ...POLICIES, ...SYSTEM_POLICIES };
type PolicyName = keyof typeof SHIPPED_POLICIES;

interface SchedulerKeys extends z.input<z.ZodObject<AllOf<(typeof SHIPPED_POLICIES)[PolicyName]['parameters']>>> {
  policy?: PolicyName | (string & {});
  [ownParameter: string]: unknown;
}

const DEFAULT_POLICY = 'cscan';

/** Every policy's keys are allowed, so that `policy` can be swept, and only those of the chosen one are read. */
function scheduler(own: Parts['policies']): z.ZodType<{ policy: string } & Record<string, unknown>, SchedulerKeys> {
  const policies: Record<string, { readonly parameters?: z.ZodRawShape }> = { ...SHIPPED_POLICIES, ...own };
  const policy = named(Object.keys(SHIPPED_POLICIES), own).default(DEFAULT_POLICY);
  const all: z.ZodRawShape = Object.assign({}, ...Object.values(policies).map(({ parameters }) => parameters));
  const ignored = Object.fromEntries(Object.keys(all).map((key) => [key, z.unknown().optional()]));
  const withChosen = (input: unknown): z.ZodType => {
    const chosen = policy.safeParse(isSection(input) ? input['policy'] : undefined).data ?? DEFAULT_POLICY;
    return section({ policy, ...ignored, ...policies[chosen]!.parameters });
  };
  return depending([section({ policy, ...all })], withChosen) as ReturnType<typeof scheduler>;
}

const movieLength = time('1 ms');

const movies = section({
  count: whole(1, MAX_MOVIES).optional(),
  length: depending(
    [
      movieLength.transform((length) => ({ min: length, max: length })),
      section({ min: movieLength, max: movieLength }),
    ],
    (input) => Number(isSection(input)),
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
  name: text.min(1, 'must not be empty').optional(),
  count: whole(0, MAX_STREAMS).default(1),
  reserve: whole(0, MAX_STREAMS).default(0),
  rate: rate().optional(),
  trace: depending(
    [filePath.transform((path) => [path]), list(filePath, MAX_GROUPS).min(1, 'must name at least one file')],
    (input) => Number(Array.isArray(input)),
  ).optional(),
  format: oneOf(VIDEO_FORMATS).optional(),
  fps: number(0.001, 10_000).optional(),
  buffer: size('1 TiB').optional(),
  whenLate: oneOf(['stall', 'skip']).default('stall'),
  movies: movies.prefault({}),
  viewers: viewers.optional(),
  blockSize: size().optional(),
  deadlinePeriods: whole(1, 9999).optional(),
  release: oneOf(['random', 'aligned', 'staggered']).optional(),
  records: flag.default(false),
  retention: time('1 s', '36500 days').optional(),
  segment: time('10 ms', '1 h').optional(),
  maxWaiting: whole(1, 10_000).optional(),
  speed: number(0.01, 1000).default(1),
  jumpEvery: time('10 ms').optional(),
  disk: whole(0, Number.MAX_SAFE_INTEGER).optional(),
  frames: oneOf(['constant', 'mpeg']).default('constant'),
  ...SYSTEM_STREAM_KEYS,
});

/** The validator of a scenario that has these parts of its own. */
// oxlint-disable-next-line typescript/explicit-module-boundary-types -- the types of a scenario are inferred from it
export const scenarioSchema = (parts: Parts = {}) =>
  section({
    $schema: text.optional(),
    version,
    description,
    seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
    duration: time('1 ns').prefault('1 min'),
    warmup: time().prefault('0 s'),
    channels: channelsSchema(parts).prefault({}),
    disks: disksSchema(parts).prefault({}),
    array: arraySchema.optional(),
    cache: cacheSchema.optional(),
    admission: oneOf(['none', ...SYSTEM_TESTS]).default('none'),
    scheduler: scheduler(parts.policies).prefault({}),
    layout: section({
      placement: named(['striped', 'pinned', ...SYSTEM_PLACEMENTS], parts.placements).default('striped'),
      stripeOrder: oneOf(['across', 'along']).default('across'),
      blockSize: size().prefault('128 KiB'),
      tracks: whole(1, 10_000).optional(),
      period: time('1 us', '1 h').optional(),
      scatter: flag.default(false),
    }).prefault({}),
    aperiodic: section({
      deadline: depending([time(), never], (input) => Number(spelled(input, ['none']) !== undefined)).optional(),
      limit: whole(1, 1_000_000).optional(),
      per: time('1 us').optional(),
    }).prefault({}),
    streams: list(streamGroup, MAX_GROUPS).default([]),
    background: list(backgroundLoad(parts), MAX_GROUPS).default([]),
    requests: list(exactRequest, MAX_TIMELINE_EVENTS).default([]),
    timeline: list(timedAction, MAX_TIMELINE_EVENTS).default([]),
    expect: list(expectation, MAX_GROUPS).default([]),
    variants: namedSets(
      z.record(
        text,
        z.unknown(),
        'must be a set of paths with their values, as in variants: { more: { streams.0.count: 20 } }',
      ),
      'must be a set of names, as in variants: { more: { streams.0.count: 20 } }',
    ).default({}),
    plan: planningSchema.optional(),
    parts: z.custom<Parts>().optional(),
    script: z
      .custom<Script>(
        (input) => typeof input === 'function',
        'must be a function, which only a TypeScript or JavaScript scenario can have',
      )
      .optional(),
  });

/** A scenario as it is written. */
export type Scenario = z.input<ReturnType<typeof scenarioSchema>>;

/** A scenario with its defaults filled in. Times are nanoseconds, sizes bytes and rates bytes a second. */
export type Settings = z.output<ReturnType<typeof scenarioSchema>>;
export type StreamGroup = Settings['streams'][number];

/** Gives a scenario written in TypeScript its types. It is validated when it is run. */
export function defineScenario(scenario: Scenario): Scenario {
  return scenario;
}

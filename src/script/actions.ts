import type { z } from 'zod';
import { depending, flag, number, oneOf, section, spelled, tagged, text, whole } from '../common/fields.ts';
import { size, time } from '../common/units.ts';

const MAX_COUNT = 1_000_000;
const LARGE = Number.MAX_SAFE_INTEGER;

const group = whole(0, LARGE).default(0);
const channel = whole(0, LARGE).default(0);
/** A SCSI id. */
const disk = whole(0, 15).default(0);
const lasting = time('1 ns').optional();
const factor = number(1, 1_000_000);

const speed = number(0.01, 1000).default(4);

const all = oneOf(['all']).transform(() => Infinity);
const viewers = {
  group,
  count: depending([whole(0, MAX_COUNT), all], (input) => (spelled(input, ['all']) ? 1 : 0)).prefault('all'),
  viewer: whole(0, LARGE).optional(),
};

const placed = {
  name: text.regex(/^[^.*]+$/, 'must have no "." or "*", which have a meaning in paths').optional(),
  channel,
  disk,
  cylinder: whole(0, LARGE).optional(),
  sector: whole(0, LARGE).optional(),
  size: size().prefault('4 KiB'),
  write: flag.default(false),
  deadline: time().optional(),
};

/** The keys of each action, by the value of `do`. */
const ACTIONS = {
  join: { group, count: whole(0, MAX_COUNT).default(1), over: time().prefault('0 s') },
  leave: viewers,
  pause: { ...viewers, for: lasting },
  resume: viewers,
  jump: { ...viewers, to: time().optional() },
  'fast-forward': { ...viewers, speed, for: lasting },
  rewind: { ...viewers, speed, for: lasting },
  'turn-away': { group, for: lasting },
  'let-in': { group },
  burst: {
    count: whole(0, MAX_COUNT),
    size: size().prefault('4 KiB'),
    writes: number(0, 1).default(0),
    within: time().optional(),
    channel: whole(0, LARGE).optional(),
    disk: whole(0, 15).optional(),
  },
  request: placed,
  'slow-disk': { channel, disk, factor, for: lasting },
  recalibrate: { channel, disk, for: time('1 ns') },
  retry: { channel, disk, retries: whole(0, 10_000), for: lasting },
  'fail-disk': { channel, disk, for: lasting },
  'return-disk': { channel, disk },
  scrub: {},
  'slow-channel': { channel, factor, for: lasting },
  'reset-channel': { channel, for: time().prefault('250 ms') },
} as const;

type Sections<Extra extends z.ZodRawShape> = {
  [Name in keyof typeof ACTIONS]: z.ZodObject<(typeof ACTIONS)[Name] & Extra & { do: z.ZodType<Name, Name> }>;
};

function sections<Extra extends z.ZodRawShape>(extra: Extra): Sections<Extra> {
  const entries = Object.entries(ACTIONS).map(([name, keys]) => [
    name,
    section({ ...extra, do: oneOf([name]), ...keys }),
  ]);
  return Object.fromEntries(entries) as Sections<Extra>;
}

export const action = tagged('do', sections({}));
export const timedAction = tagged('do', sections({ at: time() }));
export const exactRequest = section({ at: time().prefault('0 s'), ...placed });

/** Something that a timeline or a script makes happen. */
export type Action = z.input<typeof action>;
export type ParsedAction = z.output<typeof action>;
export type PlacedRequest = Omit<z.output<typeof exactRequest>, 'at'>;

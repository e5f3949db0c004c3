import type { z } from 'zod';
import { ACCESS_METHODS } from '../../../machines/host/adapter-context.ts';
import { ARBITRATIONS } from '../../../machines/scsi/turns.ts';
import { InputError } from '../../common/errors.ts';
import { depending, firstProblem, flag, list, oneOf, section, spelled, whole } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { time } from '../../common/units.ts';
import { disksOnChannel } from '../../config/disks-schema.ts';
import { ALL_ASSUMPTION_NAMES, ALL_ASSUMPTIONS } from './assumptions.ts';

export const MAX_STATES = 100_000_000;
/** Past this a search of the user's own charts, whose states are larger, would soon run out of memory. */
export const USUAL_MAX_STATES = 20_000_000;
export const MAX_OUTSTANDING = 64;
export const MAX_SEGMENTS = 1024;

export const FAULTS = ['disk-failure', 'bus-reset'] as const;
export type Fault = (typeof FAULTS)[number];

const LABELS = Object.values(ALL_ASSUMPTIONS).map(({ label }) => label);

const byLabel = oneOf(LABELS).transform((label) =>
  ALL_ASSUMPTION_NAMES.find((name) => ALL_ASSUMPTIONS[name].label === label)!,
);
const assumption = depending([oneOf(ALL_ASSUMPTION_NAMES), byLabel], (input) => Number(/^a\d$/i.test(String(input))));

const faults = depending(
  [
    flag.transform((all): readonly Fault[] => (all ? FAULTS : [])),
    oneOf(FAULTS).transform((one): readonly Fault[] => [one]),
  ],
  (input) => Number(typeof input === 'string'),
);

const deadline = depending([time(), oneOf(['none']).transform(() => Infinity)], (input) =>
  Number(spelled(input, ['none']) !== undefined),
);

const schema = section({
  disks: disksOnChannel.default(3),
  access: oneOf(ACCESS_METHODS).default('read-tokens'),
  tokens: whole(0, 64).default(2),
  quota: whole(1, 1024).optional(),
  maxOutstanding: whole(1, MAX_OUTSTANDING).default(2),
  segments: whole(1, MAX_SEGMENTS).default(4),
  holdCommands: flag.default(false),
  arbitration: oneOf(ARBITRATIONS).default('priority'),
  hostPriority: oneOf(['highest', 'lowest']).default('highest'),
  writes: flag.default(false),
  faults: faults.prefault(false),
  // One is earlier and one later than any limit that a chart is likely to compare a deadline with.
  deadlines: list(deadline, 7).min(1, 'must name at least one').prefault(['1 ns', '100 d', 'none']),
  without: list(assumption, 100).default([]),
  cacheHits: flag.default(true),
  reduce: flag.optional(),
  tight: flag.optional(),
  maxStates: whole(1, MAX_STATES).optional(),
  walks: whole(1, 1_000_000).optional(),
  walkSteps: whole(1, 1_000_000).default(2000),
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
});

export type SearchOptions = z.input<typeof schema>;
export type ParsedSearch = z.output<typeof schema>;

/** What the caller calls an option. */
export type NameOf = (key: string) => string;

export function parseSearch(options: SearchOptions, nameOf: NameOf = (key) => key): ParsedSearch {
  const result = schema.safeParse(options);
  if (!result.success)
    throw firstProblem(
      result.error,
      ([key], problem) => new InputError(`${printable(nameOf(String(key)))}: ${problem}`),
    );
  const { access, tokens } = result.data;
  if (access !== 'direct' && tokens === 0) throw new InputError(`${nameOf('tokens')}: must be 1 or more for ${access}`);
  return result.data;
}

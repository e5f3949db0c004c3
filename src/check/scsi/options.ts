import type { z } from 'zod';
import { ACCESS_METHODS } from '../../../machines/host/adapter-context.ts';
import { InputError } from '../../common/errors.ts';
import { depending, firstProblem, flag, list, oneOf, section, whole } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { disksOnChannel } from '../../config/disks-schema.ts';
import { ASSUMPTION_NAMES, ASSUMPTIONS } from './assumptions.ts';

export const DEFAULT_MAX_STATES = 20_000_000;

/** Taken in place of a search that would run for many minutes only to pass the default limit. */
const DEFAULT_WALKS = 200;

const LABELS = ['A1', 'A2', 'A3', 'A4'] as const;

const byLabel = oneOf(LABELS).transform((label) => ASSUMPTION_NAMES.find((name) => ASSUMPTIONS[name].label === label)!);
const assumption = depending([oneOf(ASSUMPTION_NAMES), byLabel], (input) => Number(/^a\d$/i.test(String(input))));

const schema = section({
  disks: disksOnChannel.default(3),
  access: oneOf(ACCESS_METHODS).default('read-tokens'),
  tokens: whole(0, 64).default(2),
  maxOutstanding: whole(1, 64).default(2),
  segments: whole(1, 1024).default(4),
  holdCommands: flag.default(false),
  without: list(assumption, 100).default([]),
  cacheHits: flag.default(true),
  reduce: flag.optional(),
  maxStates: whole(1, 100_000_000).default(DEFAULT_MAX_STATES),
  walks: whole(1, 1_000_000).optional(),
  walkSteps: whole(1, 1_000_000).default(2000),
  seed: whole(0, Number.MAX_SAFE_INTEGER).default(1),
});

export type SearchOptions = z.input<typeof schema>;
export type ParsedSearch = z.output<typeof schema>;

/** `nameOf` says what the caller calls an option. */
export function parseSearch(options: SearchOptions, nameOf = (key: string): string => key): ParsedSearch {
  const result = schema.safeParse(options);
  if (!result.success)
    throw firstProblem(
      result.error,
      ([key], problem) => new InputError(`${printable(nameOf(String(key)))}: ${problem}`),
    );
  const { access, tokens, disks, maxOutstanding, walks } = result.data;
  if (access !== 'direct' && tokens === 0) throw new InputError(`${nameOf('tokens')}: must be 1 or more for ${access}`);
  const isOutOfReach = options.maxStates === undefined && disks > (maxOutstanding === 1 ? 7 : 5);
  return { ...result.data, walks: walks ?? (isOutOfReach ? DEFAULT_WALKS : undefined) };
}

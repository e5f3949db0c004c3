import type { z } from 'zod';
import { InputError } from '../../common/errors.ts';
import { firstProblem, flag, list, number, section, whole } from '../../common/fields.ts';
import { MAX_STREAMS } from '../../config/schema.ts';

/** What a capacity search is asked. */
export interface SearchRules {
  /** The share of the real-time requests due that may miss. */
  readonly maxMiss: number;
  /** The groups that grow, in the proportions of their counts in the scenario. The answer is their total. */
  readonly groups: readonly number[];
  /** How many counts are checked on each side of the edge. */
  readonly around: number;
  /** Whether a run may be spent on telling a limit of the buffer from one of the disks or the channel. */
  readonly explain: boolean;
  /** Whether the answer must hold in the steady state, and not only for one run of the scenario's duration. */
  readonly steady: boolean;
  /** A guess at the answer, which saves the short runs. */
  readonly hint?: number | undefined;
  /** A count that is known not to fit. */
  readonly failsAt?: number | undefined;
}

export const searchRules = section({
  maxMiss: number(0, 1)
    .refine((ratio) => ratio < 1, 'must be below 1, or every load fits')
    .default(0),
  groups: list(whole(0, 9999), 100)
    .min(1, 'must name at least one group')
    .refine((groups) => new Set(groups).size === groups.length, 'names a group twice')
    .default([0]),
  around: whole(0, 100).default(2),
  explain: flag.default(true),
  steady: flag.default(true),
  hint: whole(1, MAX_STREAMS).optional(),
});

export type SearchOptions = z.input<typeof searchRules>;

export function checkedRules({ maxMiss, groups, around, explain, steady, hint }: SearchOptions): SearchRules {
  const parsed = searchRules.safeParse({ maxMiss, groups, around, explain, steady, hint });
  if (parsed.success) return parsed.data;
  throw firstProblem(parsed.error, (path, problem) => new InputError(`${path.join('.')}: ${problem}.`));
}

import { z } from 'zod';
import { depending, isSection, list, section, text } from '../common/fields.ts';
import { NS_PER_MS, time } from '../common/units.ts';

/** A time is compared with a figure in milliseconds. */
const limit = depending([z.number(), time().transform((timeNs) => timeNs / NS_PER_MS)], (input) =>
  Number(typeof input !== 'number'),
).optional();

const limits = { equals: limit, atMost: limit, atLeast: limit };
const hasLimit = (keys: Partial<Record<keyof typeof limits, number>>): boolean =>
  (keys.equals ?? keys.atMost ?? keys.atLeast) !== undefined;
const NO_LIMIT = 'needs "equals", "atMost" or "atLeast"';

const pattern = section({
  type: text.optional(),
  actor: text.optional(),
  state: text.optional(),
  request: text.optional(),
}).refine(
  (keys) => Object.values(keys).some((value) => value !== undefined),
  'needs "type", "actor", "state" or "request"',
);

const FORMS = {
  value: section({ value: text, ...limits }).refine(hasLimit, NO_LIMIT),
  ratio: section({ ratio: text, ...limits }).refine(hasLimit, NO_LIMIT),
  event: section({ event: pattern, before: pattern.optional() }),
  never: section({ never: pattern }),
  order: section({ order: list(text, 1_000_000).min(2, 'must name at least two requests') }),
};

const KEYS = Object.keys(FORMS);
const formless = z.never(`must have one of the keys ${KEYS.join(', ')}, as in { value: realtime.missed, equals: 0 }`);

export const expectation = depending(Object.values(FORMS), (input) => {
  const form = KEYS.findIndex((key) => isSection(input) && key in input);
  return form < 0 ? formless : form;
});

/** Something that a run must show. */
export type Expectation = z.input<typeof expectation>;
export type ParsedExpectation = z.output<typeof expectation>;
export type Pattern = z.output<typeof pattern>;
export type Limits = Partial<Record<keyof typeof limits, number>>;

/** Where an expectation first went wrong. */
export interface Violation {
  readonly sequence: number;
  readonly timeMs: number;
  readonly text: string;
  /** The id of the request, if there is one to blame. */
  readonly request?: number;
}

export interface ExpectationResult {
  readonly text: string;
  readonly met: boolean;
  /** What the run showed, in words. */
  readonly actual: string;
  readonly offence?: Violation;
}

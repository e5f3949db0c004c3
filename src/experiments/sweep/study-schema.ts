import { z } from 'zod';
import {
  depending,
  filePath,
  flag,
  isSection,
  list,
  number,
  oneOf,
  section,
  text,
  whole,
} from '../../common/fields.ts';
import { namedSets } from '../../config/variants.ts';
import { searchRules } from '../search/search-rules.ts';
import { MAX_SEEDS } from '../trials/seeds.ts';

const STUDY_VERSION = 1;
const MAX_ENTRIES = 1000;

const changes = z.record(text, z.unknown(), 'must be a set of paths with their values');
/** A variant that changes nothing may be left empty. */
const variants = namedSets(changes.nullable(), 'must be a set of names, each with paths and their values');
const axis = depending([variants, z.unknown()], (input) => Number(!isSection(input)));
const axes = z.record(text, axis, 'must be a set of paths or names, each with its values');
/** For each axis that it names, one value or a list of them. */
const selection = z.record(text, z.unknown(), 'must be a set of axes, each with a value or a list of values');
const oneOrMore = depending([text.transform((one) => [one]), list(text, 100)], (input) => Number(Array.isArray(input)));
const anyNumber = number(-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);

const mark = section({
  x: z.union([z.string(), z.number()], 'must be a value on the x axis'),
  y: anyNumber,
  label: text.default(''),
  facet: z.union([z.string(), z.number()], "must be a value of the plot's facet").optional(),
});

const plot = section({
  name: text
    .regex(/^[a-z0-9][\w.-]{0,99}$/i, 'names a file, so it may have only letters, digits, ".", "_" and "-"')
    .optional(),
  title: text.optional(),
  x: text.optional(),
  y: oneOrMore.refine((figures) => figures.length > 0, 'must name a figure'),
  facet: text.optional(),
  where: selection.default({}),
  over: oneOf(['mean', 'min', 'max']).default('mean'),
  xLabel: text.optional(),
  yLabel: text.optional(),
  log: oneOf(['x', 'y', 'both']).optional(),
  marks: list(mark, MAX_ENTRIES).default([]),
});

const capacity = depending(
  [flag.transform((isOn) => (isOn ? searchRules.parse({}) : undefined)), searchRules],
  (input) => Number(isSection(input)),
);

export const studySchema = section({
  version: z
    .literal(
      [STUDY_VERSION, `${STUDY_VERSION}`],
      `must be ${STUDY_VERSION}; a later version of the format needs a later Spindle`,
    )
    .default(STUDY_VERSION),
  title: text.nullish(),
  description: z.string('must be text').nullish(),
  scenario: depending([filePath, z.record(text, z.unknown())], (input) => Number(isSection(input))),
  set: changes.nullish(),
  variants: variants.nullish(),
  vary: axes.nullish(),
  exclude: list(selection, MAX_ENTRIES).nullish(),
  seeds: whole(1, MAX_SEEDS).default(1),
  capacity: capacity.optional(),
  columns: list(text, MAX_ENTRIES).nullish(),
  labels: z.record(text, text, 'must be a set of axes or figures, each with its words').nullish(),
  plots: list(plot, MAX_ENTRIES).nullish(),
  full: section({
    set: changes.nullish(),
    vary: axes.nullish(),
    exclude: list(selection, MAX_ENTRIES).nullish(),
    seeds: whole(1, MAX_SEEDS).optional(),
  }).nullish(),
});

/** A study as it is written. */
export type StudyFile = z.input<typeof studySchema>;
export type StudySettings = z.output<typeof studySchema>;
export type PlotSettings = z.output<typeof plot>;

import type { z } from 'zod';
import { InputError } from '../../common/errors.ts';
import { firstProblem, oneOf, section, whole } from '../../common/fields.ts';
import { grouped, printable } from '../../common/printable.ts';
import type { ArrayCharts } from '../../model/array/actors.ts';
import { withoutChance } from '../core/actor-stepper.ts';
import { searchExhaustively } from '../core/exhaustive.ts';
import type { Findings, Progress } from '../core/findings.ts';
import type { Property } from '../core/model.ts';
import { evaluate, evaluateSafety, type Evaluation, type Witness } from '../core/verdicts.ts';
import { USUAL_MAX_STATES, type NameOf } from '../scsi/options.ts';
import type { Verdict } from '../scsi/result.ts';
import { SHIPPED_CHARTS, StoredArray } from './models.ts';
import { ARRAY_CONTENTION, ARRAY_PROPERTIES, type ArrayProperty } from './properties.ts';
import { tellArrayStory } from './story.ts';
import { geometryOf, ROWS, type ArrayState, type SmallArray } from './world.ts';

const schema = section({
  level: oneOf(['raid1', 'raid10', 'raid5', 'raid6']).default('raid5'),
  clients: whole(1, 3).default(2),
  cacheRows: whole(1, ROWS).default(ROWS),
  failures: whole(0, 3).default(1),
  spares: whole(0, 3).default(1),
  resets: whole(0, 3).default(0),
  scrubs: whole(0, 3).default(0),
  maxStates: whole(1, USUAL_MAX_STATES).default(5_000_000),
});

export type ArrayCheckOptions = z.input<typeof schema> & {
  readonly machines?: Partial<ArrayCharts>;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
};

export interface ArrayCheckResult {
  readonly version: 1;
  readonly model: Omit<SmallArray, 'charts'> & { readonly members: number; readonly rows: number };
  readonly complete: boolean;
  readonly reachedLimit: boolean;
  readonly limit?: string;
  readonly states: number;
  readonly properties: Readonly<Record<'safety' | ArrayProperty, Verdict>>;
  readonly reached: Readonly<Record<string, boolean>>;
  readonly warnings: readonly string[];
}

const BREACHES: Readonly<Record<ArrayProperty, string>> = {
  'updates-exclude': 'a write and another update are at work on one row',
  'write-avoids-rebuild': 'a write races the rebuild or the scrub',
  'front-follows-data': 'the front has passed a row that was not rebuilt',
  'rebuild-ends': 'the rebuild stands still for ever while the loop repeats',
  'request-ends': 'a request waits for ever while the loop repeats',
};

function safetySummary({ violation }: Findings): string {
  const { thrown, broken } = violation!;
  if (broken !== undefined) return `"${broken}" is broken after the last step`;
  return thrown ?? 'with no more requests the loop repeats for ever, and the work never ends';
}

function chartsOf(machines: Partial<ArrayCharts> = {}): ArrayCharts {
  const unknown = Object.keys(machines).find((name) => !Object.hasOwn(SHIPPED_CHARTS, name));
  if (unknown !== undefined)
    throw new InputError(
      `machines.${printable(unknown)}: is no chart of an array. They are ${Object.keys(SHIPPED_CHARTS).join(', ')}`,
    );
  return { ...SHIPPED_CHARTS, ...machines };
}

function search(small: SmallArray, maxStates: number, report: (progress: Progress) => void): Findings {
  const contention = Object.entries(ARRAY_CONTENTION).map(
    ([name, test]) => [name, { kind: 'sometimes', test }] as const,
  );
  const properties = new Map<string, Property<ArrayState>>([...Object.entries(ARRAY_PROPERTIES), ...contention]);
  const stored = new StoredArray(small);
  const findings = searchExhaustively(stored, { properties, report }, maxStates);
  stored.network.requireRepeatable();
  return findings;
}

/** `nameOf` says what the caller calls an option. */
export function checkSmallArray(
  { machines, onProgress = (): void => undefined, ...options }: ArrayCheckOptions,
  nameOf: NameOf,
): ArrayCheckResult {
  const parsed = schema.safeParse(options);
  if (!parsed.success)
    throw firstProblem(
      parsed.error,
      ([key], problem) => new InputError(`${printable(nameOf(String(key)))}: ${problem}`),
    );
  const { maxStates, ...model } = parsed.data;
  const small = { ...model, charts: chartsOf(machines) };
  const findings = withoutChance(() => search(small, maxStates, onProgress));
  const storyOf = (witness: Witness<ArrayState>, summary: string): Verdict['counterexample'] => ({
    summary,
    steps: tellArrayStory(small, witness),
    loopStart: witness.path.loopStart,
  });
  const verdictOf = ({ holds, counterexample }: Evaluation<ArrayState>, summary: () => string): Verdict => ({
    holds,
    verdict: holds === null ? 'inconclusive' : holds ? 'holds' : 'fails',
    ...(counterexample && { counterexample: storyOf(counterexample, summary()) }),
  });
  const verdicts = Object.entries(ARRAY_PROPERTIES).map(([name, property]) => [
    name,
    verdictOf(evaluate(findings, name, property), () => BREACHES[name as ArrayProperty]),
  ]);
  return {
    version: 1,
    model: { ...model, members: geometryOf(model.level).width, rows: ROWS },
    complete: findings.isComplete,
    reachedLimit: findings.reachedLimit,
    ...(findings.reachedLimit && {
      limit: findings.growthProblem ?? `the search passed the limit of ${grouped(maxStates)} states`,
    }),
    states: findings.states,
    properties: {
      safety: verdictOf(evaluateSafety(findings), () => safetySummary(findings)),
      ...(Object.fromEntries(verdicts) as Record<ArrayProperty, Verdict>),
    },
    reached: Object.fromEntries(Object.keys(ARRAY_CONTENTION).map((name) => [name, findings.examples.has(name)])),
    warnings:
      Math.min(model.failures, model.spares) === 0
        ? ['with no failure or no spare there is no rebuild, so the properties of a rebuild say nothing.']
        : [],
  };
}

/** Model-checks the array's own charts, on the smallest array of a level. */
export const checkArray = async (options: ArrayCheckOptions = {}): Promise<ArrayCheckResult> =>
  checkSmallArray(options, (key) => key);

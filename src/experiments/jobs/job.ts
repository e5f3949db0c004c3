import { InputError, messageOf, SimulationError } from '../../common/errors.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { EngineName } from '../../kernel/engines.ts';
import type { Statistics } from '../../model/metrics/statistics.ts';
import { Simulation } from '../../runtime/simulation.ts';
import { searchCapacity, type Found } from '../search/capacity-search.ts';
import type { SearchRules } from '../search/search-rules.ts';
import { confirm, type Confirmation } from '../steady/confirmation.ts';
import { steadyTrial } from '../steady/steady-trial.ts';
import { digestOf } from '../trials/digest.ts';
import { recipeDigest, resolveRecipe, type Changes, type Recipe } from '../trials/recipe.ts';
import { runTrial, runWhole, type Measured, type OnFraction, type Trial } from '../trials/trial.ts';

export type Task =
  | { readonly kind: 'run' }
  | { readonly kind: 'distribution' }
  | { readonly kind: 'trial'; readonly maxMiss: number; readonly steady: boolean }
  | { readonly kind: 'confirmation'; readonly maxMiss: number }
  | ({ readonly kind: 'capacity' } & SearchRules);

/** One piece of work on one seed. Its outcome is the same wherever it runs. */
export interface Job<Kind extends Task['kind'] = Task['kind']> {
  readonly recipe: Recipe;
  readonly seed: number;
  readonly engine: EngineName;
  readonly task: Task & { readonly kind: Kind };
}

/** A run, with the counts of its response times. */
export interface Distributed extends Pick<Measured, 'result'> {
  readonly responses: ReturnType<Statistics['responses']>;
}

export interface Answers {
  readonly run: Measured;
  readonly distribution: Distributed;
  readonly trial: Trial;
  readonly confirmation: Confirmation;
  readonly capacity: Found;
}

export interface Failure {
  readonly message: string;
  /** Whether Spindle is at fault, and not its input. */
  readonly isBug: boolean;
}

export type Outcome<Kind extends Task['kind'] = Task['kind']> = Answers[Kind] | { readonly failure: Failure };

export const jobDigest = ({ recipe, seed, engine, task }: Job): string =>
  digestOf([recipeDigest(recipe), seed, engine, task]);

export function failureOf(error: unknown): Failure {
  const isExplained = error instanceof InputError || error instanceof SimulationError || !(error instanceof Error);
  return { message: isExplained ? messageOf(error) : String(error.stack), isBug: !(error instanceof InputError) };
}

/** The answer, or its failure thrown again. */
export function answerOf<Kind extends Task['kind']>(outcome: Outcome<Kind>): Answers[Kind] {
  if (!('failure' in outcome)) return outcome;
  throw new (outcome.failure.isBug ? Error : InputError)(outcome.failure.message);
}

/** Does a job in this thread. It never throws. */
export async function perform({ recipe, seed, engine, task }: Job, onFraction: OnFraction): Promise<Outcome> {
  const resolveWith = (changes: Changes): Promise<ResolvedScenario> => resolveRecipe(recipe, { seed, ...changes });
  try {
    if (task.kind === 'capacity') return await searchCapacity(resolveWith, engine, task, onFraction);
    if (task.kind === 'confirmation') return await confirm(resolveWith, engine, task.maxMiss);
    if (task.kind === 'trial' && task.steady) return await steadyTrial(resolveWith, engine, task.maxMiss, onFraction);
    const resolved = await resolveWith({});
    if (task.kind === 'trial') return await runTrial(resolved, engine, task.maxMiss, onFraction);
    const run = await runWhole(resolved, engine, onFraction);
    if (task.kind === 'run') return run.measured();
    return { result: run.simulation.result(), responses: Simulation.probe(run.simulation).statistics.responses() };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

import type { Access } from '../../../machines/index.ts';
import { InputError } from '../../common/errors.ts';
import { quoted } from '../../common/printable.ts';
import { withMachines, type Machines } from '../../runtime/channel.ts';
import { searchExhaustively } from '../core/exhaustive.ts';
import type { Progress } from '../core/findings.ts';
import { Replay } from '../core/replay.ts';
import { evaluate, evaluateSafety, type Evaluation, type Witness } from '../core/verdicts.ts';
import { walkRandomly } from '../core/walks.ts';
import { ASSUMPTION_NAMES, type Assumption } from './assumptions.ts';
import type { CheckTask } from './job.ts';
import { parseSearch, type SearchOptions } from './options.ts';
import { CONTENTION, WAITS, type Property } from './properties.ts';

export interface CheckOptions<Name extends string = never> extends SearchOptions {
  /** Charts to use in place of the shipped ones. */
  readonly machines?: Partial<Machines>;
  /** Checked beside the four built-in properties. */
  readonly properties?: Readonly<Record<Name, Property>>;
  /** A file for the first counterexample, as an event trace. Nothing is written if there is none. */
  readonly trace?: string;
  readonly onProgress?: (progress: Progress) => void;
}

/** A run of the model, replayed on the `xstate` engine. */
export interface Story {
  readonly summary: string;
  /** The SCSI id of the disk that waits. */
  readonly disk?: number;
  readonly steps: readonly string[];
  /** For a lasso, the index in `steps` at which the loop begins. */
  readonly loopStart?: number;
}

export interface Verdict extends Omit<Evaluation, 'counterexample' | 'example'> {
  readonly verdict: 'holds' | 'fails' | 'inconclusive';
  readonly counterexample?: Story;
  /** For a `sometimes` property that holds. */
  readonly example?: Story;
}

export interface CheckedModel {
  readonly disks: number;
  readonly access: Access;
  readonly tokens: number;
  readonly maxOutstanding: number;
  readonly segments: number;
  readonly cacheHits: boolean;
  /** Those in force. */
  readonly assumptions: readonly Assumption[];
}

export interface CheckResult<Name extends string = never> {
  readonly version: 1;
  readonly model: CheckedModel;
  readonly method: 'exhaustive' | 'random-walks';
  readonly reduced: boolean;
  /** Every reachable state was visited. Only then can an `always` or a wait be said to hold. */
  readonly complete: boolean;
  readonly reachedLimit: boolean;
  /** Distinct states; for random walks, states visited, with repeats. */
  readonly states: number;
  readonly properties: Readonly<Record<'safety' | keyof typeof WAITS | Name, Verdict>>;
  /** Which kinds of contention the search met. */
  readonly reached: Readonly<Record<string, boolean>>;
}

function taskFor({ machines, properties, trace: _, onProgress, ...options }: CheckOptions<string>): CheckTask {
  const search = parseSearch(options);
  const own = Object.entries(properties ?? {});
  for (const [name, property] of own) {
    if (name === 'safety' || Object.hasOwn(WAITS, name) || Object.hasOwn(CONTENTION, name)) {
      throw new InputError(`properties: ${quoted(name)} is the name of a built-in property. Choose another.`);
    }
    if (!['always', 'sometimes', 'wait'].includes(property?.kind)) {
      throw new InputError(`properties: ${quoted(name)} must be made with always(), sometimes() or boundedWait().`);
    }
  }
  if (search.reduce && search.without.length > 0)
    throw new InputError('reduce: the reduction needs all four assumptions.');
  // The reduction is known to be sound only for the shipped charts and properties, under all the assumptions.
  const isReduced = search.reduce ?? search.without.length + own.length + Object.keys(machines ?? {}).length === 0;
  return {
    search,
    machines: withMachines(machines),
    isReduced,
    properties: new Map([...Object.entries(WAITS), ...own, ...Object.entries(CONTENTION)]),
    report: onProgress ?? (() => undefined),
  };
}

function storyOf(task: CheckTask, { summary, disk, path, expected }: Witness): Story {
  const steps = new Replay(task, path, expected).tell().map(({ text }) => text);
  return {
    summary,
    ...(disk !== undefined && { disk }),
    steps,
    ...(path.loopStart !== undefined && { loopStart: path.loopStart }),
  };
}

function verdictOf(task: CheckTask, { holds, counterexample, example, ...figures }: Evaluation): Verdict {
  return {
    holds,
    verdict: holds === null ? 'inconclusive' : holds ? 'holds' : 'fails',
    ...figures,
    ...(counterexample && { counterexample: storyOf(task, counterexample) }),
    ...(example && { example: storyOf(task, example) }),
  };
}

async function saveTrace(
  file: string,
  task: CheckTask,
  { access, maxOutstanding, segments, assumptions }: CheckedModel,
  property: string,
  { summary, disk, path, expected }: Witness,
): Promise<void> {
  const story = new Replay(task, path, expected).tell();
  const loopFrom = path.loopStart === undefined ? undefined : story[path.loopStart]!.sequence;
  const { writeCounterexampleTrace } = await import('../../trace/counterexample.ts');
  const replay = new Replay(task, path, expected);
  const about = {
    server: { access, maxOutstanding, segments },
    counterexample: { property, summary, assumptions: [...assumptions], disk, story, loopFrom },
  };
  await writeCounterexampleTrace(file, about, replay.world, () => replay.play());
}

/** Model-checks one channel of the simulator's own machines. Only the clock, the arrivals and the media are choices. */
export async function check<Name extends string = never>(options: CheckOptions<Name> = {}): Promise<CheckResult<Name>> {
  const task = taskFor(options);
  const { disks, access, tokens, maxOutstanding, segments, cacheHits, without, walks } = task.search;
  const assumptions = ASSUMPTION_NAMES.filter((name) => !without.includes(name));
  const model = {
    disks,
    access,
    tokens: access === 'direct' ? 0 : tokens,
    maxOutstanding,
    segments,
    cacheHits,
    assumptions,
  };

  const findings = walks === undefined ? searchExhaustively(task) : walkRandomly(task, walks);
  const evaluations: [string, Evaluation][] = [['safety', evaluateSafety(findings)]];
  for (const [name, property] of task.properties) {
    if (!Object.hasOwn(CONTENTION, name)) evaluations.push([name, evaluate(task, findings, name, property)]);
  }
  const properties = Object.fromEntries(evaluations.map(([name, evaluation]) => [name, verdictOf(task, evaluation)]));
  const [failed, { counterexample } = {}] = evaluations.find(([, evaluation]) => evaluation.counterexample) ?? [];
  if (options.trace !== undefined && counterexample)
    await saveTrace(options.trace, task, model, failed!, counterexample);

  return {
    version: 1,
    model,
    method: walks === undefined ? 'exhaustive' : 'random-walks',
    reduced: task.isReduced,
    complete: findings.isComplete,
    reachedLimit: findings.reachedLimit,
    states: findings.states,
    properties: properties as CheckResult<Name>['properties'],
    reached: Object.fromEntries(Object.keys(CONTENTION).map((name) => [name, findings.examples.has(name)])),
  };
}

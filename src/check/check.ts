import type { Access } from '../../machines/index.ts';
import { InputError } from '../errors.ts';
import { quoted } from '../printable.ts';
import { withMachines, type Machines } from '../scenario/channel.ts';
import { ASSUMPTION_NAMES, type Assumption } from './assumptions.ts';
import { searchExhaustively } from './exhaustive.ts';
import type { Progress } from './findings.ts';
import type { Job } from './job.ts';
import { parseSearch, type SearchOptions } from './options.ts';
import { CONTENTION, WAITS, type Property } from './properties.ts';
import { Replay } from './replay.ts';
import { judge, judgeSafety, type Evidence, type Judgement } from './verdicts.ts';
import { walkRandomly } from './walks.ts';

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

export interface Verdict extends Omit<Judgement, 'counterexample' | 'example'> {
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

function jobFor({ machines, properties, trace: _, onProgress, ...options }: CheckOptions<string>): Job {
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

function storyOf(job: Job, { summary, disk, path, claim }: Evidence): Story {
  const steps = new Replay(job, path, claim).tell().map(({ text }) => text);
  return {
    summary,
    ...(disk !== undefined && { disk }),
    steps,
    ...(path.loopStart !== undefined && { loopStart: path.loopStart }),
  };
}

function verdictOf(job: Job, { holds, counterexample, example, ...figures }: Judgement): Verdict {
  return {
    holds,
    verdict: holds === null ? 'inconclusive' : holds ? 'holds' : 'fails',
    ...figures,
    ...(counterexample && { counterexample: storyOf(job, counterexample) }),
    ...(example && { example: storyOf(job, example) }),
  };
}

async function saveTrace(
  file: string,
  job: Job,
  { access, maxOutstanding, segments, assumptions }: CheckedModel,
  property: string,
  { summary, disk, path, claim }: Evidence,
): Promise<void> {
  const story = new Replay(job, path, claim).tell();
  const loopFrom = path.loopStart === undefined ? undefined : story[path.loopStart]!.sequence;
  const { writeCounterexampleTrace } = await import('../trace/counterexample.ts');
  const replay = new Replay(job, path, claim);
  const about = {
    server: { access, maxOutstanding, segments },
    counterexample: { property, summary, assumptions: [...assumptions], disk, story, loopFrom },
  };
  await writeCounterexampleTrace(file, about, replay.world, () => replay.play());
}

/** Model-checks one channel of the simulator's own machines. Only the clock, the arrivals and the media are choices. */
export async function check<Name extends string = never>(options: CheckOptions<Name> = {}): Promise<CheckResult<Name>> {
  const job = jobFor(options);
  const { disks, access, tokens, maxOutstanding, segments, cacheHits, without, walks } = job.search;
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

  const findings = walks === undefined ? searchExhaustively(job) : walkRandomly(job, walks);
  const judgements: [string, Judgement][] = [['safety', judgeSafety(findings)]];
  for (const [name, property] of job.properties) {
    if (!Object.hasOwn(CONTENTION, name)) judgements.push([name, judge(job, findings, name, property)]);
  }
  const properties = Object.fromEntries(judgements.map(([name, judgement]) => [name, verdictOf(job, judgement)]));
  const [failed, { counterexample } = {}] = judgements.find(([, judgement]) => judgement.counterexample) ?? [];
  if (options.trace !== undefined && counterexample)
    await saveTrace(options.trace, job, model, failed!, counterexample);

  return {
    version: 1,
    model,
    method: walks === undefined ? 'exhaustive' : 'random-walks',
    reduced: job.isReduced,
    complete: findings.isComplete,
    reachedLimit: findings.reachedLimit,
    states: findings.states,
    properties: properties as CheckResult<Name>['properties'],
    reached: Object.fromEntries(Object.keys(CONTENTION).map((name) => [name, findings.examples.has(name)])),
  };
}

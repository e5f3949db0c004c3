import type { Access } from '../../../machines/index.ts';
import { diskIds } from '../../../machines/scsi/ids.ts';
import { InputError } from '../../common/errors.ts';
import { quoted } from '../../common/printable.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { withMachines, type Machines } from '../../systems/index.ts';
import { searchExhaustively } from '../core/exhaustive.ts';
import type { Findings, Progress } from '../core/findings.ts';
import { evaluate, evaluateSafety, type Evaluation, type Witness } from '../core/verdicts.ts';
import { walkRandomly } from '../core/walks.ts';
import { ASSUMPTION_NAMES, type Assumption } from './assumptions.ts';
import { liveChannel, storedChannel, type ChannelUnderTest } from './model.ts';
import { parseSearch, type SearchOptions } from './options.ts';
import { CONTENTION, toCore, WAITS, type Property, type Wait } from './properties.ts';
import { play, tell } from './story.ts';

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

export interface Verdict {
  /** Null if the search could not tell. */
  readonly holds: boolean | null;
  readonly verdict: 'holds' | 'fails' | 'inconclusive';
  /** For a wait, in transfers: the bound, each disk's own (null if it starves), or else the longest that was seen. */
  readonly bound?: number;
  readonly boundByDisk?: readonly (number | null)[];
  readonly longestSeen?: number;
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
  /** A command waits in its disk for a free segment. */
  readonly holdCommands: boolean;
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

interface ChannelTask extends ChannelUnderTest {
  readonly properties: ReadonlyMap<string, Property>;
}

function taskFor({ machines, properties, trace: _, onProgress: __, ...options }: CheckOptions<string>): ChannelTask {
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
  };
}

/** What a witness shows, in words, and the SCSI id of the disk that waits in it. */
function captionOf(
  task: ChannelTask,
  findings: Findings,
  name: string,
  { path, expected }: Witness<ChannelState>,
): Pick<Story, 'summary' | 'disk'> {
  const property = task.properties.get(name);
  switch (expected.kind) {
    case 'throws':
      return { summary: `a machine fails in the last step: ${findings.violation!.thrown}` };
    case 'unsafe':
      return { summary: `"${expected.broken}" is broken after the last step` };
    case 'reaches':
      return { summary: `"${name}" is ${property!.kind === 'sometimes'} after the last step` };
    case 'waits': {
      const { subject = 'a request', atMost } = property as Wait;
      const disk = diskIds(task.search.disks)[expected.party]!;
      const howLong =
        path.loopStart === undefined ? `for more than ${atMost} transfers` : 'for ever while the loop repeats';
      return { summary: `${subject} of disk ${disk} waits ${howLong}`, disk };
    }
  }
}

function verdictOf(task: ChannelTask, findings: Findings, name: string, evaluation: Evaluation<ChannelState>): Verdict {
  const { holds, bound, boundByParty, longestSeen, counterexample, example } = evaluation;
  const storyOf = (witness: Witness<ChannelState>): Story => ({
    ...captionOf(task, findings, name, witness),
    steps: tell(task, witness).map(({ text }) => text),
    ...(witness.path.loopStart !== undefined && { loopStart: witness.path.loopStart }),
  });
  return {
    holds,
    verdict: holds === null ? 'inconclusive' : holds ? 'holds' : 'fails',
    ...(bound !== undefined && { bound }),
    ...(boundByParty && { boundByDisk: boundByParty }),
    ...(longestSeen !== undefined && { longestSeen }),
    ...(counterexample && { counterexample: storyOf(counterexample) }),
    ...(example && { example: storyOf(example) }),
  };
}

async function saveTrace(
  file: string,
  task: ChannelTask,
  { access, maxOutstanding, segments, assumptions }: CheckedModel,
  property: string,
  { summary, disk, loopStart }: Story,
  witness: Witness<ChannelState>,
): Promise<void> {
  const story = tell(task, witness);
  const loopFrom = loopStart === undefined ? undefined : story[loopStart]!.sequence;
  const { writeCounterexampleTrace } = await import('../../trace/counterexample.ts');
  const channel = liveChannel(task, 'xstate');
  const about = {
    server: { access, maxOutstanding, segments },
    counterexample: { property, summary, assumptions: [...assumptions], disk, story, loopFrom },
  };
  await writeCounterexampleTrace(file, about, channel.world, () => play(channel, witness));
}

/** Model-checks one channel of the simulator's own machines. Only the clock, the arrivals and the media are choices. */
export async function check<Name extends string = never>(options: CheckOptions<Name> = {}): Promise<CheckResult<Name>> {
  const task = taskFor(options);
  const {
    disks,
    access,
    tokens,
    maxOutstanding,
    segments,
    holdCommands,
    cacheHits,
    without,
    walks,
    walkSteps,
    seed,
    maxStates,
  } = task.search;
  const assumptions = ASSUMPTION_NAMES.filter((name) => !without.includes(name));
  const model = {
    disks,
    access,
    tokens: access === 'direct' ? 0 : tokens,
    maxOutstanding,
    segments,
    holdCommands,
    cacheHits,
    assumptions,
  };

  const search = {
    properties: new Map([...task.properties].map(([name, property]) => [name, toCore(property)])),
    report: options.onProgress ?? ((): void => undefined),
  };
  const findings =
    walks === undefined
      ? searchExhaustively(storedChannel(task), search, maxStates)
      : walkRandomly({ ...search, create: () => liveChannel(task, 'compiled'), walks, walkSteps, seed });
  const evaluations: [string, Evaluation<ChannelState>][] = [['safety', evaluateSafety(findings)]];
  for (const [name, property] of search.properties) {
    if (!Object.hasOwn(CONTENTION, name)) evaluations.push([name, evaluate(findings, name, property)]);
  }
  const properties = Object.fromEntries(
    evaluations.map(([name, evaluation]) => [name, verdictOf(task, findings, name, evaluation)]),
  );
  const [failed = '', { counterexample } = {}] = evaluations.find(([, evaluation]) => evaluation.counterexample) ?? [];
  if (options.trace !== undefined && counterexample)
    await saveTrace(options.trace, task, model, failed, properties[failed]!.counterexample!, counterexample);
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

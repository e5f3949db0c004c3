import { diskIds } from '../../../machines/scsi/ids.ts';
import { InputError, messageOf } from '../../common/errors.ts';
import { grouped } from '../../common/printable.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { ChannelState } from '../../model/metrics/invariants.ts';
import { userError } from '../../script/error-location.ts';
import { withoutChance } from '../core/actor-stepper.ts';
import { searchExhaustively } from '../core/exhaustive.ts';
import type { Findings, Progress } from '../core/findings.ts';
import { requireLockstep } from '../core/lockstep.ts';
import type { Property as CoreProperty } from '../core/model.ts';
import { withClosedLoop } from '../core/replay.ts';
import { evaluate, evaluateSafety, type Evaluation, type Witness } from '../core/verdicts.ts';
import { walkRandomly } from '../core/walks.ts';
import { ASSUMPTION_NAMES, type FurtherAssumption } from './assumptions.ts';
import { measure } from './measure.ts';
import { LiveChannel, StoredChannel } from './model.ts';
import type { NameOf } from './options.ts';
import { CONTENTION, toCore, type Wait } from './properties.ts';
import { codeOf, placeOf } from './requests.ts';
import type { CheckedModel, CheckResult, Story, Verdict } from './result.ts';
import { deadlineText, playAgain, tell } from './story.ts';
import { taskFor, type ChannelTask, type CheckOptions, type OwnCheckOptions } from './task.ts';
import { needsTiming, shortestServiceNs } from './timing.ts';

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
      return { summary: findings.violation!.thrown! };
    case 'loops':
      return {
        summary:
          findings.violation!.loop === 'work'
            ? '"no deadlock" is broken: with no more arrivals the loop repeats for ever, and a request never ends'
            : 'the loop repeats for ever and takes no time, because its timers have no delay',
      };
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
  const { holds, bound, boundByParty, longestSeen, boundNs, counterexample, example } = evaluation;
  const storyOf = (witness: Witness<ChannelState>): Story => ({
    ...captionOf(task, findings, name, witness),
    steps: tell(task, witness).lines.map(({ text }) => text),
    ...(witness.path.loopStart !== undefined && { loopStart: witness.path.loopStart }),
  });
  return {
    holds,
    verdict: holds === null ? 'inconclusive' : holds ? 'holds' : 'fails',
    ...(bound !== undefined && { bound }),
    ...(boundNs !== undefined && { boundMs: boundNs / NS_PER_MS }),
    ...(boundByParty && { boundByDisk: boundByParty }),
    ...(longestSeen !== undefined && { longestSeen }),
    ...(counterexample && { counterexample: storyOf(counterexample) }),
    ...(example && { example: storyOf(example) }),
  };
}

async function saveTrace(
  file: string,
  task: ChannelTask,
  { access, maxOutstanding, segments, assumptions }: CheckedModel<string>,
  property: string,
  { summary, disk, loopStart }: Story,
  witness: Witness<ChannelState>,
): Promise<void> {
  const { lines: story, deadlinesNs } = tell(task, witness);
  const loopFrom = loopStart === undefined ? undefined : story[loopStart]!.sequence;
  const { writeCounterexampleTrace } = await import('../../trace/counterexample.ts');
  const channel = new LiveChannel(task, 'xstate', deadlinesNs);
  const about = {
    server: { access, maxOutstanding, segments },
    counterexample: { property, summary, assumptions: [...assumptions], disk, story, loopFrom },
  };
  await writeCounterexampleTrace(file, about, channel.world.network, () => playAgain(channel, witness));
}

interface Searched {
  readonly findings: Findings;
  readonly readsDeadlines: boolean;
}

/** A chart that fails as it starts leaves no state to search from. */
function started(task: ChannelTask): StoredChannel {
  try {
    return new StoredChannel(task);
  } catch (error) {
    if (error instanceof InputError || !task.hasOwnCharts) throw error;
    throw userError(`a chart fails as it starts, so there is nothing to check: ${messageOf(error)}`, error);
  }
}

function runSearch(
  task: ChannelTask,
  properties: ReadonlyMap<string, CoreProperty<ChannelState>>,
  report: (progress: Progress) => void,
): Searched {
  const { walks, maxStates, search } = task;
  const worlds: { readonly readsDeadlines: boolean }[] = [];
  const create = (): LiveChannel => {
    const channel = new LiveChannel(task, 'compiled');
    // One world that has read a deadline is all that needs to be kept.
    if (!worlds[0]?.readsDeadlines) worlds[0] = channel.world;
    return channel;
  };
  const stored = started(task);
  if (walks !== undefined) {
    // A few walks through the tables refuse what no state can hold.
    if (task.hasOwnCharts) requireLockstep((stored.save(), stored), create);
    const findings = walkRandomly({
      properties,
      report,
      create,
      walks,
      walkSteps: search.walkSteps,
      seed: search.seed,
    });
    return { findings, readsDeadlines: worlds[0]!.readsDeadlines };
  }
  const findings = searchExhaustively(stored, { properties, report }, maxStates);
  const { readsDeadlines, network } = stored.world;
  if (task.hasOwnCharts) {
    network.requireRepeatable();
    if (findings.violation === undefined) requireLockstep(stored, create);
  }
  const waits = new Map(findings.waits);
  for (const [name, { witness, ...found }] of task.reduction === 'tight' ? findings.waits : [])
    if (witness) waits.set(name, { ...found, witness: { ...witness, ...withClosedLoop(create(), witness) } });
  return { findings: { ...findings, waits }, readsDeadlines };
}

function modelOf(task: ChannelTask, readsDeadlines: boolean): CheckedModel<string> {
  const { search, protocol, unmet } = task;
  const { disks, access, tokens, maxOutstanding, segments, holdCommands, cacheHits, without } = search;
  const { arbitration, hostPriority, writes, faults, deadlines } = search;
  const further = {
    'atomic-phases': true,
    'long-slot': arbitration === 'tdm',
    'timers-expire': needsTiming(task),
  };
  return {
    disks,
    access: protocol?.name ?? access,
    tokens: access === 'direct' ? 0 : tokens,
    maxOutstanding,
    segments,
    holdCommands,
    cacheHits,
    arbitration,
    hostPriority,
    quota: search.quota,
    writes,
    faults,
    ...(protocol && { parameters: protocol.parameters }),
    ...(readsDeadlines && { deadlines: deadlines.map(deadlineText) }),
    assumptions: ASSUMPTION_NAMES.filter((name) => !without.includes(name)),
    furtherAssumptions: Object.fromEntries(
      Object.entries(further).flatMap(([name, applies]) =>
        applies ? [[name, !without.includes(name as FurtherAssumption)]] : [],
      ),
    ),
    hasScenarioTimes: task.times.areReal,
    unmet,
    shortestTransferMs: shortestServiceNs(task) / NS_PER_MS,
  };
}

/** `nameOf` says what the caller calls an option. */
export async function checkChannel(
  options: OwnCheckOptions<string>,
  nameOf: NameOf,
): Promise<CheckResult<string, string>> {
  const task = await taskFor(options, nameOf);
  const place = task.tellsRequestsApart ? (request: object): number => placeOf(codeOf(request)!) : undefined;
  const inCore = new Map([...task.properties].map(([name, property]) => [name, toCore(property, place)]));
  const searched = withoutChance(() => runSearch(task, inCore, options.onProgress ?? ((): void => undefined)));
  const { findings } = searched;
  const model = modelOf(task, searched.readsDeadlines);

  const evaluations: [string, Evaluation<ChannelState>][] = [['safety', evaluateSafety(findings)]];
  for (const [name, property] of inCore) {
    if (!Object.hasOwn(CONTENTION, name)) evaluations.push([name, evaluate(findings, name, property)]);
  }
  const properties = Object.fromEntries(
    evaluations.map(([name, evaluation]) => [name, verdictOf(task, findings, name, evaluation)]),
  );
  const measured = options.measure ? measure(task, options, properties) : undefined;
  Object.assign(properties, measured?.verdicts);
  const [failed = '', { counterexample } = {}] = evaluations.find(([, evaluation]) => evaluation.counterexample) ?? [];
  if (options.trace !== undefined && counterexample)
    await saveTrace(options.trace, task, model, failed, properties[failed]!.counterexample!, counterexample);
  const limit = findings.growthProblem ?? `the search passed the limit of ${grouped(task.maxStates)} states`;
  return {
    version: 1,
    model,
    method: task.walks === undefined ? 'exhaustive' : 'random-walks',
    reduced: task.reduction !== 'none',
    complete: findings.isComplete,
    reachedLimit: findings.reachedLimit,
    ...(findings.reachedLimit && { limit }),
    states: findings.states,
    properties: properties as CheckResult<string>['properties'],
    reached: Object.fromEntries(Object.keys(CONTENTION).map((name) => [name, findings.examples.has(name)])),
    warnings: [...new Set([...task.warnings, ...(measured?.warnings ?? [])])],
  };
}

/** Model-checks one channel of the simulator's own machines. Only the clock, the arrivals and the faults are choices. */
export function check<Name extends string = never>(options?: CheckOptions<Name>): Promise<CheckResult<Name>>;
export function check<Name extends string = never>(options: OwnCheckOptions<Name>): Promise<CheckResult<Name, string>>;
export function check<Name extends string = never>(
  scenario: string,
  options?: OwnCheckOptions<Name>,
): Promise<CheckResult<Name, string>>;
export function check(
  first: string | OwnCheckOptions<string> = {},
  options: OwnCheckOptions<string> = {},
): Promise<CheckResult<string, string>> {
  return checkChannel(typeof first === 'string' ? { ...options, scenario: first } : first, (key) => key);
}

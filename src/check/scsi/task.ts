import { InputError } from '../../common/errors.ts';
import { firstProblem, section } from '../../common/fields.ts';
import { printable, quoted } from '../../common/printable.ts';
import { channels } from '../../config/channels-schema.ts';
import { withOverrides, type Overrides } from '../../config/parse.ts';
import { resolveScenario, type ResolvedScenario } from '../../config/resolve.ts';
import type { Scenario } from '../../config/schema.ts';
import { readScenario } from '../../node/load.ts';
import { changedCharts, chartWarnings, checkMachines } from '../../script/parts/own-charts.ts';
import { protocolProblem, type ChosenProtocol, type OwnProtocol } from '../../script/parts/own-protocol.ts';
import { isProtocol } from '../../script/parts/parts.ts';
import { withMachines, type Machines } from '../../systems/index.ts';
import type { Progress } from '../core/findings.ts';
import { isSliced, type ChannelUnderTest, type Reduction, type Times } from './channel-model.ts';
import { MAX_STATES, parseSearch, type NameOf, type ParsedSearch, type SearchOptions } from './options.ts';
import { boundedWait, CONTENTION, FURTHER_WAITS, WAITS, type Property, type Wait } from './properties.ts';
import { optionsOf, scenarioTimes } from './scenario-channel.ts';

export interface CheckOptions<Name extends string = never> extends SearchOptions {
  /** Charts to use in place of the shipped ones. */
  readonly machines?: Partial<Machines>;
  /** Checked beside the built-in properties. */
  readonly properties?: Readonly<Record<Name, Property>>;
  /** A file for the first counterexample, as an event trace. Nothing is written if there is none. */
  readonly trace?: string;
  readonly onProgress?: (progress: Progress) => void;
}

/** The options of a check that may have a protocol of the user's own. */
export interface OwnCheckOptions<Name extends string = never> extends Omit<CheckOptions<Name>, 'access'> {
  /** An object, the path of a file, or the name of a shipped scenario. The other options override its channel. */
  readonly scenario?: Scenario | string;
  readonly set?: Overrides['set'];
  /** Also runs the scenario, and gives the longest of each wait in that run. */
  readonly measure?: boolean;
  /** In place of a scenario: a protocol, and values for its parameters. */
  readonly protocol?: OwnProtocol;
  readonly parameters?: Readonly<Record<string, unknown>>;
  readonly access?: string;
}

/** A check with all its options settled. */
export interface ChannelTask extends ChannelUnderTest {
  readonly properties: ReadonlyMap<string, Property>;
  readonly maxStates: number;
  readonly walks: number | undefined;

  readonly resolved: ResolvedScenario | undefined;
  /** Why an assumption is off, where a scenario's times switched it off. */
  readonly unmet: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
}

/** Past this a search of the user's own charts, whose states are larger, would soon run out of memory. */
export const USUAL_MAX_STATES = 20_000_000;

/** Taken in place of a search that would run for many minutes only to pass its limit. */
const DEFAULT_WALKS = 200;

const BLOCK_BYTES = 128 * 1024;

const DEFAULT_TIMES: Times = {
  channels: channels.parse({ hostLatency: '0 s' }),
  smallestBytes: BLOCK_BYTES,
  readBytes: BLOCK_BYTES,
  writeBytes: BLOCK_BYTES,
  fetchNs: Infinity,
  areReal: false,
  areComplete: false,
};

const HOST_CHARTS: readonly string[] = ['hostAdapter', 'readToken', 'quotaGate'];

/** The other charts of the model, each with its parts that no search reaches. */
const DEVICE_CHARTS: Readonly<Record<string, string>> = {
  scsiBus: 'a drive with firmware, or a slow bus',
  diskController: 'firmware, a cache, or a transfer that overlaps the media',
  diskMechanism: 'a cache, overlap, slowness, retries or recalibration',
  scheduler: 'batches, gathering or an immediate server',
  backgroundClient: 'a closed loop, or requests of several pieces',
};

const isModelled = (name: string): boolean => HOST_CHARTS.includes(name) || Object.hasOwn(DEVICE_CHARTS, name);

function ownProperties(properties: Readonly<Record<string, Property>> = {}): [string, Property][] {
  const own = Object.entries(properties);
  for (const [name, property] of own) {
    if (name === 'safety' || Object.hasOwn(WAITS, name) || Object.hasOwn(CONTENTION, name))
      throw new InputError(`properties: ${quoted(name)} is the name of a built-in property. Choose another.`);
    if (!['always', 'sometimes', 'wait'].includes(property?.kind))
      throw new InputError(`properties: ${quoted(name)} must be made with always(), sometimes() or boundedWait().`);
  }
  return own;
}

function givenProtocol(definition: OwnProtocol, given: object): ChosenProtocol {
  if (!isProtocol(definition)) throw new InputError('protocol: must be made with defineProtocol({ machine }).');
  const problem = protocolProblem(definition);
  if (problem !== undefined) throw new InputError(`protocol: ${printable(problem)}`);
  const { data, error } = section(definition.parameters ?? {}).safeParse(given);
  if (error)
    throw firstProblem(
      error,
      (path, text) => new InputError(`${printable(['parameters', ...path].join('.'))}: ${text}`),
    );
  return { name: definition.machine.id, definition, parameters: data };
}

/** These options are keys of the scenario too, and a protocol may have its own meaning for `tokens`. */
async function resolveWith(
  scenario: Scenario | string,
  set: Overrides['set'],
  keys: Record<string, unknown>,
  nameOf: NameOf,
): Promise<ResolvedScenario> {
  let source = await readScenario(scenario, { set: { ...set, expect: null } });
  for (const [key, value] of Object.entries(keys))
    if (value !== undefined) source = withOverrides(source, { set: { [`channels.${key}`]: value } }, nameOf(key));
  return resolveScenario(source, { needsLoad: false });
}

/** The strongest reduction that is known to be sound for these charts. */
function soundReduction(search: ParsedSearch, changed: readonly string[], hasProtocol: boolean): Reduction {
  const { faults, hostPriority, without, writes, arbitration } = search;
  const hasShippedDevices = changed.every((name) => HOST_CHARTS.includes(name));
  if (
    !hasShippedDevices ||
    faults.length > 0 ||
    isSliced(search) ||
    hostPriority === 'lowest' ||
    without.includes('atomic-phases')
  )
    return 'none';
  return changed.length + without.length > 0 ||
    hasProtocol ||
    writes ||
    search.quota !== undefined ||
    arbitration !== 'priority'
    ? 'devices'
    : 'shipped';
}

function chartNotes(given: object, changed: readonly string[], { access, quota }: ParsedSearch): string[] {
  return [
    ...chartWarnings(given),
    ...changed.flatMap((name) => {
      if (!isModelled(name)) return `the chart ${name} is no part of the model, and is not checked.`;
      const isUnused = (name === 'readToken' && access === 'direct') || (name === 'quotaGate' && quota === undefined);
      if (isUnused) return `no actor of this channel runs the chart ${name}, so it is not checked.`;
      return Object.hasOwn(DEVICE_CHARTS, name)
        ? `what the chart ${name} does with ${DEVICE_CHARTS[name]} is not checked.`
        : [];
    }),
  ];
}

export async function taskFor(options: OwnCheckOptions<string>, nameOf: NameOf): Promise<ChannelTask> {
  const {
    scenario,
    set,
    measure,
    protocol: definition,
    parameters,
    machines,
    properties,
    trace: _,
    onProgress: __,
    ...flags
  } = options;
  const { access, tokens, arbitration, ...others } = flags;
  const conflict = (key: string, problem: string): InputError => new InputError(`${nameOf(key)}: ${problem}`);
  if (scenario === undefined && (set ?? measure)) throw conflict(set ? 'set' : 'measure', 'needs a scenario.');
  if (definition === undefined && parameters)
    throw conflict('parameters', 'needs a protocol. For a scenario, use set.');
  if (definition && (scenario ?? access ?? tokens) !== undefined)
    throw conflict('protocol', 'takes the place of scenario, access and tokens. Give it its own values in parameters.');
  const changesChannel = (['disks', 'maxOutstanding', 'segments', 'quota', 'hostPriority'] as const).find(
    (key) => flags[key] !== undefined,
  );
  if (measure && changesChannel)
    throw conflict(
      'measure',
      `the run would not have the channel that ${nameOf(changesChannel)} gives. Change the scenario with ${nameOf('set')} instead.`,
    );
  checkMachines(machines);
  const [stray] = changedCharts(machines).find(([name]) => !isModelled(name)) ?? [];
  if (stray !== undefined)
    throw new InputError(
      `machines.${stray}: this chart is no part of the model, which has ${[...HOST_CHARTS, ...Object.keys(DEVICE_CHARTS)].join(', ')}.`,
    );

  const resolved =
    scenario === undefined ? undefined : await resolveWith(scenario, set, { access, tokens, arbitration }, nameOf);
  const protocol = resolved?.protocol ?? (definition && givenProtocol(definition, parameters ?? {}));
  const stated = Object.fromEntries(
    Object.entries(resolved ? others : flags).filter(([, value]) => value !== undefined),
  );
  const asked = parseSearch(
    { ...(resolved && optionsOf(resolved)), ...stated, ...(protocol && { access: 'direct' }) },
    nameOf,
  );
  const { times = DEFAULT_TIMES, unmet = [], warnings = [] } = resolved ? scenarioTimes(resolved, asked) : {};
  const search = { ...asked, without: [...new Set([...asked.without, ...unmet.map(([name]) => name)])] };

  const given = { ...resolved?.settings.parts?.machines, ...machines };
  const changed = changedCharts(given).map(([name]) => name);
  const modelled = changed.filter(isModelled);
  const own = ownProperties(properties);
  const sound = soundReduction(search, modelled, protocol !== undefined);
  if (search.reduce && sound === 'none' && modelled.every((name) => HOST_CHARTS.includes(name)))
    throw conflict(
      'reduce',
      'there is no reduction with faults, slices, a host of the lowest priority, or without A5.',
    );
  // A reduction may hide what a property depends on. With changed charts, or an assumption switched off by hand, it is
  // off unless it is asked for, so that those searches cover the same states in every release.
  const isNew = resolved !== undefined || protocol !== undefined;
  const isReduced = search.reduce ?? (own.length === 0 && (isNew || modelled.length + search.without.length === 0));
  const mayBeTight = isReduced && sound === 'shipped' && own.length === 0;
  if (search.tight && !mayBeTight)
    throw conflict(
      'tight',
      'is only for the shipped charts and properties, with reads alone, fixed priority and every assumption.',
    );
  // Only where the other reduction has over 20 million states, so that no count of a finished search changes.
  const isHuge =
    search.access === 'fair-tokens' && search.disks === 5 && search.maxOutstanding > 1 && search.tokens > 1;
  const isTight =
    mayBeTight &&
    (search.tight ?? (isHuge && search.walks === undefined && (search.maxStates ?? Infinity) > USUAL_MAX_STATES));
  const reduction = isTight ? 'tight' : !isReduced ? 'none' : sound === 'none' && search.reduce ? 'devices' : sound;

  const hasOwnCharts = modelled.length > 0 || protocol !== undefined;
  const tellsRequestsApart =
    hasOwnCharts ||
    search.writes ||
    search.quota !== undefined ||
    search.faults.length > 0 ||
    search.hostPriority === 'lowest';
  const further = Object.entries(FURTHER_WAITS).filter(
    ([name]) =>
      (name === 'slice-wait' ? isSliced(search) : tellsRequestsApart) && !Object.hasOwn(properties ?? {}, name),
  );
  const anyStatus = boundedWait({ ...(WAITS['status-wait'] as Wait), subject: 'a status' });
  const waits = search.writes || search.faults.length > 0 ? { ...WAITS, 'status-wait': anyStatus } : WAITS;
  const isSmallest = reduction === 'shipped' || reduction === 'tight';
  const isLarger =
    !isSmallest && (isNew || search.writes || search.faults.length > 0 || search.arbitration !== 'priority');
  const mostDisks = (search.maxOutstanding === 1 ? 7 : 5) - (isLarger ? 2 : 0);
  return {
    search,
    machines: withMachines(Object.fromEntries(changedCharts(given))),
    protocol,
    times,
    reduction,
    tellsRequestsApart,
    actorNumbers: new Map(),
    properties: new Map([...Object.entries(waits), ...own, ...further, ...Object.entries(CONTENTION)]),
    maxStates: search.maxStates ?? (isSmallest ? MAX_STATES : USUAL_MAX_STATES),
    walks: search.walks ?? (search.maxStates === undefined && search.disks > mostDisks ? DEFAULT_WALKS : undefined),
    hasOwnCharts,
    resolved,
    unmet: Object.fromEntries(unmet),
    warnings: [...warnings, ...chartNotes(given, changed, search)],
  };
}

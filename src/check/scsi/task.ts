import { InputError } from '../../common/errors.ts';
import { firstProblem, section } from '../../common/fields.ts';
import { printable, quoted } from '../../common/printable.ts';
import { channels } from '../../config/channels-schema.ts';
import { withOverrides, type Overrides } from '../../config/parse.ts';
import { resolveScenario, type ResolvedScenario } from '../../config/resolve.ts';
import type { Scenario } from '../../config/schema.ts';
import { readScenario } from '../../node/load.ts';
import { changedCharts, checkMachines } from '../../script/parts/own-charts.ts';
import { protocolProblem, type ChosenProtocol, type OwnProtocol } from '../../script/parts/own-protocol.ts';
import { isProtocol } from '../../script/parts/parts.ts';
import { withMachines, type Machines } from '../../systems/index.ts';
import type { Progress } from '../core/findings.ts';
import { isSliced, type ChannelUnderTest, type Times } from './channel-model.ts';
import { changedDelays, chartNotes, isModelled, requireModelled } from './modelled-charts.ts';
import { MAX_STATES, parseSearch, USUAL_MAX_STATES, type NameOf, type SearchOptions } from './options.ts';
import { boundedWait, CONTENTION, FURTHER_WAITS, WAITS, type Property, type Wait } from './properties.ts';
import { chooseReduction } from './reduction.ts';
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

/** The options that change the model and not the scenario, each with the key that would. */
const SCENARIO_KEYS = {
  disks: 'disks.perChannel',
  maxOutstanding: 'channels.maxOutstanding',
  segments: 'disks.segments',
  quota: 'channels.quota',
  hostPriority: 'channels.hostPriority',
} as const;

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

function unusedProtocol({ settings, protocol }: ResolvedScenario): string[] {
  const [name] = Object.keys(settings.parts?.protocols ?? {});
  return protocol || name === undefined
    ? []
    : [`the protocol ${quoted(name)} is not checked, because channels.access is ${settings.channels.access}.`];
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
  checkMachines(machines);
  requireModelled(machines);

  const resolved =
    scenario === undefined ? undefined : await resolveWith(scenario, set, { access, tokens, arbitration }, nameOf);
  const ownOptions = resolved && optionsOf(resolved);
  const changedKey = (Object.keys(SCENARIO_KEYS) as (keyof typeof SCENARIO_KEYS)[]).find(
    (key) => flags[key] !== undefined && flags[key] !== ownOptions?.[key],
  );
  if (measure && changedKey)
    throw conflict(
      'measure',
      `the run would not have the channel that ${nameOf(changedKey)} gives. Change ${SCENARIO_KEYS[changedKey]} with ${nameOf('set')} instead.`,
    );
  const protocol = resolved?.protocol ?? (definition && givenProtocol(definition, parameters ?? {}));
  const stated = Object.fromEntries(
    Object.entries(resolved ? others : flags).filter(([, value]) => value !== undefined),
  );
  const asked = parseSearch({ ...ownOptions, ...stated, ...(protocol && { access: 'direct' }) }, nameOf);
  const { times = DEFAULT_TIMES, unmet = [], warnings = [] } = resolved ? scenarioTimes(resolved, asked) : {};
  const search = { ...asked, without: [...new Set([...asked.without, ...unmet.map(([name]) => name)])] };

  const given = { ...resolved?.settings.parts?.machines, ...machines };
  const changed = changedCharts(given).map(([name]) => name);
  const modelled = changed.filter(isModelled);
  const own = ownProperties(properties);
  const isNew = resolved !== undefined || protocol !== undefined;
  const reduction = chooseReduction(
    search,
    { changed: modelled, hasProtocol: protocol !== undefined, hasProperties: own.length > 0, isNew },
    conflict,
  );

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
    times: changedDelays(given).length > 0 ? { ...times, areComplete: false } : times,
    reduction,
    tellsRequestsApart,
    knowsDiskIndex: protocol === undefined && (resolved?.channels.length ?? 1) === 1,
    actorNumbers: new Map(),
    properties: new Map([...Object.entries(waits), ...own, ...further, ...Object.entries(CONTENTION)]),
    maxStates: search.maxStates ?? (isSmallest ? MAX_STATES : USUAL_MAX_STATES),
    walks: search.walks ?? (search.maxStates === undefined && search.disks > mostDisks ? DEFAULT_WALKS : undefined),
    hasOwnCharts,
    resolved,
    unmet: Object.fromEntries(unmet),
    warnings: [
      ...warnings,
      ...chartNotes(given, changed, search),
      ...(resolved && access === undefined ? unusedProtocol(resolved) : []),
    ],
  };
}

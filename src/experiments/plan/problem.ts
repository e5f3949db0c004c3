import { InputError } from '../../common/errors.ts';
import { isSection } from '../../common/fields.ts';
import { grouped, quoted } from '../../common/printable.ts';
import { namesFile } from '../../config/disks-schema.ts';
import { modelName } from '../../config/drives.ts';
import { parseScenario, type Overrides } from '../../config/parse.ts';
import { planningSchema, type Planning } from '../../config/planning-schema.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { MAX_STREAMS, type Scenario, type Settings } from '../../config/schema.ts';
import { refuser, resolveFile, type ScenarioSource } from '../../config/source.ts';
import type { Drive } from '../../model/drives/drive.ts';
import { fileOf } from '../../node/load.ts';
import { shares } from '../search/search.ts';
import { checkedRules } from '../search/search-rules.ts';
import { Demand } from '../trials/demand.ts';
import { withRebuild } from '../trials/rebuild.ts';
import {
  changed,
  draftFrom,
  overridden,
  prepare,
  readDraft,
  type Changes,
  type Draft,
  type Recipe,
} from '../trials/recipe.ts';
import { seedsFrom } from '../trials/seeds.ts';
import { choicesOf, type Choices } from './choices.ts';

/** They stand in for prices that are not given, and are in no currency. Memory is by the MiB. */
export const PLACEHOLDER_PRICES = { disk: 200, channel: 300, memory: 0.05 };
export type Priced = keyof typeof PLACEHOLDER_PRICES;

export interface Question extends Overrides {
  readonly streams: number;
  /** The groups that share the streams, in the proportions of their counts; by default the first alone. */
  readonly groups?: readonly number[] | undefined;
  /** The server must carry them while its array is rebuilt. */
  readonly duringRebuild?: boolean | undefined;
  /** Further changes, by the flag that a message should blame for them. They go after `set`. */
  readonly flags?: Readonly<Record<string, Changes>> | undefined;
}

/** A drive that may be bought. */
export interface Offer {
  readonly name: string;
  readonly price: number;
  readonly drive: Drive;
  /** The scenario with the streams asked for, on the largest server of this drive. */
  readonly draft: Draft;
  readonly recipe: Recipe;
}

/** A question whose files have been read and whose choices have been checked. */
export interface Problem {
  readonly name: string;
  readonly streams: number;
  readonly groups: readonly number[];
  readonly planning: Planning;
  readonly choices: Choices;
  readonly offers: readonly Offer[];
  /** By block size. */
  readonly demands: ReadonlyMap<number, Demand>;
  readonly prices: { readonly channel: number; readonly memory: number };
  readonly placeholders: readonly Priced[];
  readonly seeds: { readonly search: readonly number[]; readonly confirm: readonly number[] };
  /** That of the first offer. */
  readonly resolved: ResolvedScenario;
  readonly warnings: readonly string[];
  /** Every file that was read. */
  readonly inputs: readonly string[];
}

const hasCode = (value: unknown): boolean =>
  typeof value === 'function' || (typeof value === 'object' && value !== null && Object.values(value).some(hasCode));

function checkScenario(source: ScenarioSource, settings: Settings, groups: readonly number[]): void {
  const refuse = refuser(source);
  const { streams, plan, background, requests, timeline, expect: _, ...rest } = settings;
  if (hasCode([rest, streams, background, requests, timeline])) {
    const remedy = 'Remove "parts" and "script", or size this server with "spindle sweep --capacity"';
    throw refuse([], `a plan is written as YAML, which cannot hold this scenario's functions. ${remedy}`);
  }
  if (settings.disks.others.length > 0)
    throw refuse(
      ['disks', 'others'],
      'a plan chooses one drive for all its disks. Remove this key, or find what this server carries with "spindle capacity"',
    );
  if (settings.array?.disks !== undefined)
    throw refuse(
      ['array', 'disks'],
      'a plan chooses how many disks there are, and puts them all in the array. Remove this key',
    );
  if (streams.length === 0) throw refuse(['streams'], 'a plan needs a group of streams, to say what one is. Add one');
  const absent = groups.find((group) => group >= streams.length);
  if (absent !== undefined)
    throw refuse(['streams'], `there is no group ${absent}. The groups are 0 to ${streams.length - 1}`);
  if (plan?.maxResponse !== undefined && background.length === 0)
    throw refuse(['plan', 'maxResponse'], 'there is no best-effort load to limit. Add "background", or remove this');
}

/** Sets the streams, and clears the other ways of saying how large a block or a buffer is. */
function loadChanges({ streams: written }: Settings, groups: readonly number[], streams: number): Changes {
  const weights = groups.map((group) => written[group]!.count);
  return Object.fromEntries([
    ...['plan', '$schema', 'disks.count', 'layout.tracks', 'layout.period'].map((key) => [key, null]),
    ...written.flatMap((_, group) => ['buffer', 'deadlinePeriods'].map((key) => [`streams.${group}.${key}`, null])),
    ...shares(streams, weights).flatMap((count, at) => [
      [`streams.${groups[at]}.count`, count],
      [`streams.${groups[at]}.blockSize`, null],
    ]),
  ]) as Changes;
}

async function offersOf(
  draft: Draft,
  source: ScenarioSource,
  planning: Planning,
  own: Settings['disks']['model'],
): Promise<(Offer & { readonly resolved: ResolvedScenario })[]> {
  const content = source.content as { readonly plan: { readonly drives: readonly { readonly model: unknown }[] } };
  const entries = planning.drives ?? [{ model: own }];
  const offers: (Offer & { readonly resolved: ResolvedScenario })[] = [];
  for (const [index, { model, price, name }] of entries.entries()) {
    const key = ['plan', 'drives', index, 'model'];
    let offered = draft;
    if (planning.drives) {
      const written = isSection(model) ? content.plan.drives[index]!.model : model;
      const value = namesFile(model, undefined) ? resolveFile(source, key, model as string) : written;
      offered = changed(draft, { 'disks.model': value }, { place: source.placeOf(key), folder: source.folder });
    }
    const isTaken = (candidate: string): boolean => offers.some((offer) => offer.name === candidate);
    if (name !== undefined && isTaken(name))
      throw refuser(source)(['plan', 'drives', index, 'name'], `an earlier drive is called ${quoted(name)} too`);
    const { recipe, resolved } = await prepare(offered);
    offers.push({
      name: name ?? (isTaken(modelName(model)) ? `${modelName(model)} (${index + 1})` : modelName(model)),
      price: price ?? planning.prices.disk ?? PLACEHOLDER_PRICES.disk,
      drive: resolved.disks[0]!.drive,
      draft: offered,
      recipe,
      resolved,
    });
  }
  return offers;
}

export async function readProblem(scenario: Scenario | string, question: Question): Promise<Problem> {
  const { streams, flags = {} } = question;
  if (!(Number.isInteger(streams) && streams >= 1 && streams <= MAX_STREAMS))
    throw new InputError(`streams: must be a whole number from 1 to ${grouped(MAX_STREAMS)}.`);
  const { groups } = checkedRules({ groups: question.groups && [...question.groups] });
  const { source } = Object.entries(flags).reduce(
    (draft, [flag, changes]) => changed(draft, changes, flag),
    withRebuild(overridden(await readDraft(scenario), question), question.duringRebuild),
  );
  const settings = parseScenario(source);
  checkScenario(source, settings, groups);
  const planning = settings.plan ?? planningSchema.parse({});
  const choices = choicesOf(planning, settings, refuser(source));
  const seeds = seedsFrom(settings.seed, planning.seeds + planning.confirm);

  // Whatever names a disk or a channel is valid on the largest server, if on any.
  const largest = {
    'channels.count': choices.channels.at(-1),
    'disks.perChannel': choices.perChannel.at(-1),
    'layout.blockSize': `${choices.blockBytes[0]} B`,
    'scheduler.policy': choices.policies[0],
    'channels.access': choices.accesses[0],
  };
  // A script is only data by now, so no thread or worker has to load it.
  const plain = draftFrom(changed(draftFrom(source), { expect: null }, 'the plan').source);
  const draft = changed(plain, { ...loadChanges(settings, groups, streams), ...largest }, 'the plan');
  const offers = await offersOf(draft, source, planning, settings.disks.model);
  const demands = new Map<number, Demand>();
  for (const bytes of choices.blockBytes) {
    const { resolved } = await prepare(
      changed(offers[0]!.draft, { 'layout.blockSize': `${bytes} B` }, 'plan.blockSize'),
    );
    demands.set(bytes, new Demand(resolved));
  }

  const { disk, channel, memory } = planning.prices;
  const isGiven = {
    disk: disk !== undefined || (planning.drives?.every(({ price }) => price !== undefined) ?? false),
    channel: channel !== undefined,
    memory: memory !== undefined,
  };
  return {
    name: source.name,
    streams,
    groups,
    planning,
    choices,
    offers,
    demands,
    prices: { channel: channel ?? PLACEHOLDER_PRICES.channel, memory: memory ?? PLACEHOLDER_PRICES.memory },
    placeholders: (Object.keys(isGiven) as Priced[]).filter((part) => !isGiven[part]),
    seeds: { search: seeds.slice(0, planning.seeds), confirm: seeds.slice(planning.seeds) },
    resolved: { ...offers[0]!.resolved, refuse: refuser(source) },
    warnings: [...new Set(offers.flatMap(({ resolved }) => resolved.warnings))],
    inputs: [
      ...(typeof scenario === 'string' ? [fileOf(scenario)] : []),
      ...offers.flatMap(({ recipe }) => Object.keys(recipe.files)),
    ],
  };
}

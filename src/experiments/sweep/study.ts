import { InputError } from '../../common/errors.ts';
import { isSection } from '../../common/fields.ts';
import { grouped, printable, quoted } from '../../common/printable.ts';
import type { Overrides } from '../../config/parse.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import type { EngineName } from '../../kernel/engines.ts';
import { withEverySync } from '../../model/array/result.ts';
import { Simulation } from '../../runtime/simulation.ts';
import { withoutFolders } from '../../trace/scenario-source.ts';
import { impliedWorkload, workloadWarnings, type ImpliedWorkload } from '../implied-workload.ts';
import { figureAt, figuresOf, usualColumns } from '../jobs/figures.ts';
import { checkGroups } from '../search/capacity-search.ts';
import { checkedRules, type SearchOptions, type SearchRules } from '../search/search-rules.ts';
import { changed, overridden, prepare, type Draft, type Recipe } from '../trials/recipe.ts';
import { seedsFrom } from '../trials/seeds.ts';
import {
  axisOf,
  changesAt,
  combinations,
  pointName,
  selectionOf,
  setsPath,
  stepsOf,
  within,
  type Axis,
  type Coordinates,
  type Place,
  type Step,
} from './axes.ts';
import { resolvePlots, type ResolvedPlot } from './plots.ts';
import { readStudySource, type StudySource } from './study-file.ts';
import type { StudyFile } from './study-schema.ts';

const MAX_RUNS = 100_000;

export interface StudyOptions extends Overrides {
  readonly engine?: EngineName | undefined;
  /** Applies the study's `full` block. */
  readonly full?: boolean | undefined;
  /** More axes. One that the study has already gets these values in place of its own. */
  readonly vary?: Readonly<Record<string, unknown>> | undefined;
  readonly seeds?: number | undefined;
  /** Whether each point is a capacity search, whatever the study says. */
  readonly capacity?: boolean | undefined;
  /** These go over the keys of the study's own `capacity`. */
  readonly search?: SearchOptions | undefined;
  /** In place of the study's own. */
  readonly columns?: readonly string[] | undefined;
}

export interface Point {
  readonly at: Coordinates;
  readonly recipe: Recipe;
}

/** A study whose every point has been checked. */
export interface Study {
  readonly title: string;
  readonly description: string;
  readonly axes: readonly { readonly name: string; readonly values: readonly (string | number)[] }[];
  readonly points: readonly Point[];
  readonly seeds: readonly number[];
  readonly engine: EngineName;
  /** Undefined if the points are plain runs. */
  readonly capacity: SearchRules | undefined;
  readonly columns: readonly string[];
  readonly labels: Readonly<Record<string, string>>;
  readonly plots: readonly ResolvedPlot[];
  /** For its reports: the scenario before any axis changes it, the first point, and the shortest and longest run. */
  readonly base: unknown;
  readonly firstPoint: ResolvedScenario;
  readonly durationsNs: readonly [least: number, most: number];
  /** Those of its points' servers, each once. */
  readonly warnings: readonly string[];
}

const flagPlace = (flag: string): Place => ({
  refuse: (path, problem) =>
    new InputError(`${[flag, ...path.map((key) => printable(String(key)))].join(' ')}: ${problem}`),
  origin: () => flag,
});

/** `written` has every value that the file names, so that what refers to one stays valid when fewer are run. */
function axesOf({ settings, place }: StudySource, options: StudyOptions): { axes: Axis[]; written: Axis[] } {
  const axes = new Map<string, Axis>();
  const written = new Map<string, Axis>();
  const add = (axis: Axis, at: Place, isUsed = true): void => {
    if (setsPath(axis, 'seed')) throw at.refuse([], 'all points run on the same seeds. Use "seeds" or --seeds');
    if (isUsed) axes.set(axis.name, axis);
    written.set(axis.name, { ...axis, steps: [...(written.get(axis.name)?.steps ?? []), ...axis.steps] });
  };
  const addAll = (vary: object | null | undefined, at: Place, isUsed: boolean): void => {
    for (const [name, given] of Object.entries(vary ?? {}))
      add(axisOf(name, given, within(at, name)), within(at, name), isUsed);
  };
  if (settings.variants) {
    if (settings.vary?.['variant']) throw place.refuse(['vary', 'variant'], '"variants" has this name. Choose another');
    add(axisOf('variant', settings.variants, within(place, 'variants')), within(place, 'variants'));
  }
  addAll(settings.vary, within(place, 'vary'), true);
  addAll(settings.full?.vary, within(place, 'full', 'vary'), options.full ?? false);
  for (const [name, given] of Object.entries(options.vary ?? {})) {
    const at = within(flagPlace('--vary'), name);
    const own = written.get(name);
    const isChoice = own?.isNamed && !isSection(given);
    add(isChoice ? { ...own, steps: stepsOf(axes.get(name) ?? own, given, at) } : axisOf(name, given, at), at);
  }
  for (const path of Object.keys(options.set ?? {})) {
    const axis = [...axes.values()].find((each) => !each.isNamed && setsPath(each, path));
    if (axis) throw flagPlace('--set').refuse([path], 'this key is varied. Give its values with --vary');
  }
  return { axes: [...axes.values()], written: [...written.values()] };
}

function rulesOf({ settings }: StudySource, options: StudyOptions, axes: readonly Axis[]): SearchRules | undefined {
  const given = Object.entries(options.search ?? {}).filter(([, value]) => value !== undefined);
  if (!(options.capacity ?? settings.capacity)) {
    if (given.length === 0) return undefined;
    throw new InputError(
      '--max-miss, --groups, --around, --hint and --no-steady are for a capacity search. Add --capacity.',
    );
  }
  const rules = checkedRules({ ...settings.capacity, ...Object.fromEntries(given) });
  const searched = `streams.${rules.groups[0]}.count`;
  if (rules.groups.length === 1 && axes.some(({ name }) => name.toLowerCase() === searched))
    throw new InputError(
      `${searched} is what a capacity search finds, so it cannot be varied too. Drop one of the two.`,
    );
  return rules;
}

const applied = (draft: Draft, changes: Step['changes']): Draft =>
  changes.reduce((earlier, { set, origin }) => changed(earlier, set, origin), draft);

/** Crosses off the figures that a point's result will have. For the others it keeps the reason why not. */
function crossOff(
  missing: Map<string, string>,
  resolved: ResolvedScenario,
  engine: EngineName,
  isCapacity: boolean,
): void {
  // A system refuses what it cannot run only when it is built.
  if (missing.size === 0 && resolved.system === undefined) return;
  const blank = { result: withEverySync(new Simulation(resolved, { engine }).result()), due: 0 };
  const search = { streams: 0, requests: 0, missed: 0, utilization: { disk: 0, channel: 0 } };
  const figures = { ...figuresOf(blank), ...(isCapacity && { streams: 0, capacity: search }) };
  for (const name of missing.keys()) {
    const figure = figureAt(figures, name);
    // A list that is empty at the start, or a figure that has no value yet, cannot be checked.
    if (typeof figure === 'number' || /has no value|there$/.test(figure)) missing.delete(name);
    else missing.set(name, figure);
  }
}

/** Reads a study and checks every point of it, without running any. */
export async function readStudy(study: StudyFile | string, options: StudyOptions = {}): Promise<Study> {
  const varied = Object.keys(options.vary ?? {});
  const source = await readStudySource(study, varied.length > 0 && !varied.includes('variant'));
  const { settings, place } = source;
  const { engine = 'compiled' } = options;
  const full = options.full ? settings.full : undefined;
  const { axes, written } = axesOf(source, options);
  const capacity = rulesOf(source, options, axes);

  const exclusionsAt = full?.exclude ? within(place, 'full', 'exclude') : within(place, 'exclude');
  const exclusions = (full?.exclude ?? settings.exclude ?? []).map((given, index) =>
    selectionOf(written, given, within(exclusionsAt, index)),
  );
  const grid = combinations(axes, (problem) => place.refuse([], problem))
    .map((steps) => ({ steps, at: Object.fromEntries(steps.map(({ value }, axis) => [axes[axis]!.name, value])) }))
    .filter(({ at }) => !exclusions.some((isExcluded) => isExcluded(at)));
  if (grid.length === 0) throw exclusionsAt.refuse([], 'no point is left. Exclude less');
  const seedCount = seedsFrom(0, options.seeds ?? full?.seeds ?? settings.seeds).length;
  if (grid.length * seedCount > MAX_RUNS) {
    const runs = `${grouped(grid.length)} points on ${grouped(seedCount)} seeds`;
    throw place.refuse([], `${runs} pass the limit of ${grouped(MAX_RUNS)} runs. Vary less, or use fewer seeds`);
  }

  const ownColumns = options.columns ?? settings.columns;
  const columnsAt = options.columns ? flagPlace('--column') : within(place, 'columns');
  const named = new Map(
    (ownColumns ?? []).map((name, index) => [name, within(columnsAt, ...(options.columns ? [] : [index]))]),
  );
  const plots = resolvePlots(settings.plots, { axes, written, place, named, ownColumns, isCapacity: !!capacity });

  const base = overridden(
    applied(source.draft, [
      ...changesAt(within(place, 'set'), settings.set),
      ...changesAt(within(place, 'full', 'set'), full?.set),
    ]),
    options,
  );
  const missing = new Map([...named.keys()].map((name) => [name, '']));
  const points: Point[] = [];
  const warnings = new Set<string>();
  const workloads: [string, ImpliedWorkload][] = [];
  const durationsNs: number[] = [];
  let firstPoint: ResolvedScenario | undefined;
  let firstSeed = 0;
  for (const { steps, at } of grid) {
    try {
      const { recipe, resolved } = await prepare(
        applied(
          base,
          steps.flatMap(({ changes }) => changes),
        ),
      );
      if (capacity) checkGroups(resolved, capacity.groups);
      crossOff(missing, resolved, engine, !!capacity);
      firstSeed = resolved.settings.seed;
      firstPoint ??= resolved;
      durationsNs.push(resolved.settings.duration);
      workloads.push([pointName(at), impliedWorkload(resolved)]);
      points.push({ at, recipe });
      for (const warning of resolved.warnings) warnings.add(warning);
    } catch (error) {
      if (!(error instanceof InputError) || axes.length === 0) throw error;
      throw new InputError(`${error.message.replace(/\.$/, '')} (at the point ${pointName(at)})`, { cause: error });
    }
  }
  for (const [name, reason] of missing)
    throw named.get(name)!.refuse([], `the figure ${quoted(name)}: ${printable(reason)}`);

  return {
    warnings: [...workloadWarnings(workloads), ...warnings],
    base: withoutFolders(base.source.content),
    firstPoint: firstPoint!,
    durationsNs: [Math.min(...durationsNs), Math.max(...durationsNs)],
    title: source.title,
    description: settings.description ?? '',
    axes: axes.map(({ name, steps }) => ({ name, values: steps.map(({ value }) => value) })),
    points,
    seeds: seedsFrom(firstSeed, seedCount),
    engine,
    capacity,
    columns: [
      ...new Set([...(capacity ? ['streams'] : []), ...(ownColumns ?? usualColumns(!!capacity)), ...named.keys()]),
    ],
    labels: settings.labels ?? {},
    plots,
  };
}

import { quoted } from '../../common/printable.ts';
import { axisNamed, selectionOf, within, type Axis, type Place, type Selection } from './axes.ts';
import type { PlotSettings } from './study-schema.ts';
import { amountsOf } from './values.ts';

/** A plot whose axes exist. Every axis that is neither `x` nor `facet` tells its lines apart. */
export interface ResolvedPlot extends Omit<PlotSettings, 'where' | 'name'> {
  readonly name: string;
  readonly where: Selection;
  /** One that the study did not ask for is left out if it would show nothing but zeros. */
  readonly isAsked: boolean;
}

interface Context {
  readonly axes: readonly Axis[];
  readonly written: readonly Axis[];
  readonly place: Place;
  /** The figures that the study names, each with its place. The plots add theirs. */
  readonly named: Map<string, Place>;
  readonly ownColumns: readonly string[] | null | undefined;
  readonly isCapacity: boolean;
}

const USUAL = [
  'missRatio',
  'realtime.responseMs.mean',
  'realtime.responseMs.p99',
  'bestEffort.responseMs.mean',
  'disks.*.utilization',
  'channels.*.utilization',
];
const MAX_USUAL_FACETS = 12;

/** The longest axis of numbers, or failing that the longest. */
function likeliestX(axes: readonly Axis[]): Axis | undefined {
  const varied = axes.filter(({ steps }) => steps.length > 1);
  const numeric = varied.filter(({ steps }) => amountsOf(steps.map(({ value }) => value)));
  const candidates = [numeric, varied, axes].find(({ length }) => length > 0) ?? [];
  return candidates.toSorted((a, b) => b.steps.length - a.steps.length)[0];
}

const slug = (words: string): string =>
  words
    .replace(/[^a-z0-9]+/gi, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 80) || 'plot';

function usualPlots({ axes, ownColumns, isCapacity }: Context): Omit<ResolvedPlot, 'name'>[] {
  const x = likeliestX(axes);
  const others = axes.filter((axis) => axis !== x && axis.steps.length > 1);
  const facet = others.length > 1 ? others.findLast(({ steps }) => steps.length <= MAX_USUAL_FACETS) : undefined;
  const figures = new Set([...(isCapacity ? ['streams'] : []), ...(ownColumns ?? USUAL)]);
  return [...figures].map((figure) => ({
    x: x?.name,
    y: [figure],
    facet: facet?.name,
    where: () => true,
    over: 'mean',
    marks: [],
    isAsked: figure === 'streams' || !!ownColumns,
  }));
}

export function resolvePlots(plots: readonly PlotSettings[] | null | undefined, context: Context): ResolvedPlot[] {
  const { axes, written, named } = context;
  const taken = new Set<string>();
  const unique = (stem: string): string => {
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    taken.add(name.toLowerCase());
    return name;
  };
  if (!plots) return usualPlots(context).map((plot) => ({ ...plot, name: unique(slug(plot.y[0]!)) }));
  return plots.map((plot, index) => {
    const place = within(context.place, 'plots', index);
    const { x = likeliestX(axes.filter(({ name }) => name !== plot.facet))?.name, y, facet } = plot;
    const name = unique(plot.name ?? slug(y[0]!));
    if (name !== (plot.name ?? name)) throw place.refuse(['name'], `an earlier plot is named ${quoted(plot.name!)}`);
    if (facet !== undefined) axisNamed(axes, facet, (problem) => place.refuse(['facet'], problem));
    const xAxis = axes.find((axis) => axis.name === x);
    if (x !== undefined && !xAxis && !named.has(x)) named.set(x, within(place, 'x'));
    for (const figure of y) if (!named.has(figure)) named.set(figure, within(place, 'y'));
    const sample = xAxis?.steps.map(({ value }) => value) ?? [0];
    plot.marks.forEach((mark, at) => {
      if (amountsOf(sample) && !amountsOf([sample[0], mark.x]) && typeof mark.x !== 'number')
        throw place.refuse(['marks', at, 'x'], `must be a value on the x axis, such as ${quoted(String(sample[0]))}`);
    });
    return { ...plot, name, x, where: selectionOf(written, plot.where, within(place, 'where')), isAsked: true };
  });
}

import { InputError } from '../../common/errors.ts';
import { isSection, suggest, type KeyPath, type Refuse } from '../../common/fields.ts';
import { grouped, printable, quoted } from '../../common/printable.ts';
import type { Origin } from '../../config/source.ts';
import { hasPath, type Changes } from '../trials/recipe.ts';
import { amountsOf, labelOf, MAX_POINTS, valuesOf } from './values.ts';

/** One value of an axis. */
export interface Step {
  /** What the tables show: a number, or text. */
  readonly value: string | number;
  readonly changes: readonly { readonly set: Changes; readonly origin: Origin }[];
}

export interface Axis {
  readonly name: string;
  /** Whether its values are names of sets of changes. If not, its own name holds the paths that it sets. */
  readonly isNamed: boolean;
  readonly steps: readonly Step[];
}

/** A point's value on each axis, by the axis's name. */
export type Coordinates = Readonly<Record<string, string | number>>;

/** A place in a file, or a flag. */
export interface Place {
  readonly refuse: Refuse;
  origin(path: KeyPath): Origin;
}

export const within = (place: Place, ...prefix: KeyPath): Place => ({
  refuse: (path, problem) => place.refuse([...prefix, ...path], problem),
  origin: (path) => place.origin([...prefix, ...path]),
});

/** One at a time, so that a mistake is traced to its own line. */
export const changesAt = (place: Place, set: Changes | null | undefined): Step['changes'] =>
  Object.entries(set ?? {}).map(([path, value]) => ({ set: { [path]: value }, origin: place.origin([path]) }));

/** Whether any of the axis's values sets this path. */
export const setsPath = ({ steps }: Axis, path: string): boolean =>
  steps.some(({ changes }) => changes.some(({ set }) => hasPath(set, path)));

function valuesAt(place: Place, given: unknown): unknown[] {
  try {
    return valuesOf(given);
  } catch (error) {
    throw error instanceof InputError ? place.refuse([], error.message) : error;
  }
}

/** `given` is a list of values for the paths in `name`, or a set of names with the changes of each. */
export function axisOf(name: string, given: unknown, place: Place): Axis {
  if (!isSection(given)) {
    const steps = valuesAt(place, given ?? []).map((value) => {
      const set = Object.fromEntries(name.split(',').map((path) => [path.trim(), value]));
      return {
        value: typeof value === 'number' ? value : labelOf(value),
        changes: [{ set, origin: place.origin([]) }],
      };
    });
    return { name, isNamed: false, steps };
  }
  const names = Object.keys(given);
  if (names.length === 0) throw place.refuse([], 'there are no values. Give at least one');
  // An object puts its whole-number keys first, so names that are all numbers go by size.
  const areNumbers = names.every((each) => String(Number(each)) === each && Number.isFinite(Number(each)));
  const steps = (areNumbers ? names.toSorted((a, b) => Number(a) - Number(b)) : names).map((each) => ({
    value: areNumbers ? Number(each) : each,
    changes: changesAt(within(place, each), given[each] as Changes | null),
  }));
  return { name, isNamed: true, steps };
}

/** `64KiB` is `64 KiB`. */
export function isSameValue(one: unknown, other: unknown): boolean {
  const [a, b] = amountsOf([one, other])?.amounts ?? [labelOf(one), labelOf(other)];
  return a === b;
}

/** The steps of an axis that have these values. */
export function stepsOf(axis: Axis, given: unknown, place: Place): Step[] {
  return valuesAt(place, given).map((wanted) => {
    const step = axis.steps.find(({ value }) => isSameValue(value, wanted));
    if (step !== undefined) return step;
    const known = axis.steps.slice(0, 30).map(({ value }) => printable(String(value)));
    throw place.refuse([], `the axis has no value ${quoted(labelOf(wanted))}. ${suggest(labelOf(wanted), known)}`);
  });
}

export function axisNamed(axes: readonly Axis[], name: string, refuse: (problem: string) => Error): Axis {
  const axis = axes.find((each) => each.name === name);
  if (axis !== undefined) return axis;
  throw refuse(
    `there is no axis ${quoted(name)}. ${suggest(
      name,
      axes.map((each) => printable(each.name)),
    )}`,
  );
}

export type Selection = (at: Coordinates) => boolean;

/** The points that have, on each axis named, one of the values given. */
export function selectionOf(axes: readonly Axis[], given: Changes, place: Place): Selection {
  const tests = Object.entries(given).map(([name, values]) => {
    const axis = axisNamed(axes, name, (problem) => place.refuse([name], problem));
    return { name, wanted: stepsOf(axis, values, within(place, name)).map(({ value }) => value) };
  });
  return (at) => tests.every(({ name, wanted }) => wanted.some((value) => isSameValue(value, at[name])));
}

/** Every combination of steps. The last axis changes fastest. */
export function combinations(axes: readonly Axis[], refuse: (problem: string) => Error): Step[][] {
  const count = axes.reduce((product, { steps }) => product * steps.length, 1);
  if (count > MAX_POINTS) {
    const sizes = axes.map(({ steps }) => grouped(steps.length)).join(' × ');
    throw refuse(`${sizes} values make ${grouped(count)} points, and the limit is ${grouped(MAX_POINTS)}. Vary less`);
  }
  return axes.reduce<Step[][]>(
    (points, { steps }) => points.flatMap((point) => steps.map((step) => [...point, step])),
    [[]],
  );
}

/** Such as `scheduler.policy=edf, streams.0.count=40`. */
export const pointName = (at: Coordinates): string =>
  printable(
    Object.entries(at)
      .map(([name, value]) => `${name}=${value}`)
      .join(', '),
  );

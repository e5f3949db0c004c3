import { quoted } from '../../common/printable.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { DriveFiles, FileText } from './includes.ts';
import { MILLISECONDS, numberOf, wholeFrom, type Parameters } from './parameters.ts';
import { errorAt, withoutComments } from './syntax.ts';

export const SEEK_TYPES = ['extracted', 'hpl', 'hplplus10', 'linear', 'curve', 'constant'] as const;
export type SeekType = (typeof SEEK_TYPES)[number];

type Point = readonly [cylinders: number, ms: number];
/** For a distance of 1 or more. It is asked in rising order. */
type Curve = (distance: number) => number;

/** Straight lines between the points, and the last of them continued. Before the first point it is flat. */
function through(points: readonly Point[]): Curve {
  let next = Math.min(1, points.length - 1);
  return (distance) => {
    if (next === 0 || distance <= points[0]![0]) return points[0]![1];
    while (next < points.length - 1 && points[next]![0] < distance) next++;
    const [[near, nearMs], [far, farMs]] = [points[next - 1]!, points[next]!];
    return nearMs + ((farMs - nearMs) * (distance - near)) / (far - near);
  };
}

/** A `.seek` file: a count, and then a distance and a time on each line. */
function measuredPoints({ file, text }: FileText): Point[] {
  const points = new Map<number, number>();
  let stated: { count: number; line: number } | undefined;
  for (const [index, row] of withoutComments(text).split('\n').entries()) {
    const place = { file, line: index + 1 };
    const cells = row.split(/[\s,;|"]+/).filter((cell) => cell !== '');
    if (cells.length === 0) continue;
    if (points.size === 0 && !/^[\d.+-]/.test(cells[0]!)) {
      const count = /measured\W{0,9}(\d+)/i.exec(row)?.[1];
      if (count !== undefined) stated = { count: Number(count), line: place.line };
      continue;
    }
    // A third cell is what follows a decimal comma.
    if (cells.length === 3 && row.includes(`${cells[1]},${cells[2]}`)) cells.splice(1, 2, `${cells[1]}.${cells[2]}`);
    if (cells.length !== 2)
      throw errorAt(place, `expected a distance in cylinders and a time in ms, not ${quoted(row.trim())}.`);
    const distance = numberOf({ kind: 'word', ...place, text: cells[0]! }, 'the distance', wholeFrom(0));
    if (points.has(distance)) throw errorAt(place, `the distance ${distance} is listed twice. Remove one.`);
    points.set(distance, numberOf({ kind: 'word', ...place, text: cells[1]! }, 'the time', MILLISECONDS));
  }
  if (points.size === 0)
    throw errorAt({ file, line: 1 }, 'the file lists no seek. Each line needs a distance and a time.');
  if (stated && stated.count !== points.size) {
    throw errorAt(
      { file, line: stated.line },
      `${stated.count} distances are announced, but ${points.size} follow. Check that the file is whole.`,
    );
  }
  return [...points].sort(([a], [b]) => a - b);
}

function numbers(mechanics: Parameters, key: string, count: number, min: number): number[] {
  const values = mechanics.list(key).map((item) => numberOf(item, `each of the "${key}"`, { min, max: 1e7 }));
  if (values.length === count) return values;
  throw errorAt(mechanics.placeOf(key), `this seek type needs ${count} "${key}", and there are ${values.length}.`);
}

/** Ruemmler and Wilkes 1994: a square root for short seeks and a line for long ones. */
function hpl(mechanics: Parameters): Curve {
  const [boundary = 0, rootMs = 0, perRootMs = 0, lineMs = 0, perCylinderMs = 0, oneMs = -1] = numbers(
    mechanics,
    'HPL seek equation values',
    6,
    -1e4,
  );
  return (distance) => {
    if (distance === 1 && oneMs !== -1) return oneMs;
    return distance < boundary ? rootMs + perRootMs * Math.sqrt(distance) : lineMs + perCylinderMs * distance;
  };
}

function fitted(type: 'linear' | 'curve', mechanics: Parameters, cylinders: number): Curve {
  const oneMs = mechanics.number('Single cylinder seek time', MILLISECONDS);
  const meanMs = mechanics.number('Average seek time', { ...MILLISECONDS, min: oneMs });
  const fullMs = mechanics.number('Full strobe seek time', { ...MILLISECONDS, min: meanMs });
  // The fit of Lee and Katz 1993, which holds only where neither factor is negative.
  const perRootMs = (15 * meanMs - 10 * oneMs - 5 * fullMs) / (3 * Math.sqrt(cylinders));
  const perCylinderMs = (7 * oneMs - 15 * meanMs + 8 * fullMs) / (3 * cylinders);
  if (type === 'curve' && perRootMs >= 0 && perCylinderMs >= 0) {
    return (distance) => oneMs + perRootMs * Math.sqrt(distance - 1) + perCylinderMs * (distance - 1);
  }
  if (type === 'curve') mechanics.note('Seek type', 'linear, because no rising curve fits the three times');
  // The mean distance between two cylinders is a third of them all.
  const third = Math.max(2, cylinders / 3);
  return through([
    [1, oneMs],
    [third, meanMs],
    [Math.max(third + 1, cylinders - 1), fullMs],
  ]);
}

async function curveOf(type: SeekType, mechanics: Parameters, cylinders: number, files: DriveFiles): Promise<Curve> {
  switch (type) {
    case 'extracted': {
      const name = mechanics.word('Full seek curve');
      return through(measuredPoints(await files.named(name, name.text)));
    }
    case 'hpl':
      return hpl(mechanics);
    case 'hplplus10': {
      const [firstTen, longer] = [numbers(mechanics, 'First ten seek times', 10, 0), hpl(mechanics)];
      return (distance) => firstTen[distance - 1] ?? longer(distance);
    }
    case 'linear':
    case 'curve':
      return fitted(type, mechanics, cylinders);
    case 'constant':
      return through([[1, mechanics.number('Constant seek time', MILLISECONDS)]]);
  }
}

/** By distance in cylinders. `mechanics` is a `dm_mech_g1` block. */
export async function readSeeks(
  type: SeekType,
  mechanics: Parameters,
  cylinders: number,
  files: DriveFiles,
): Promise<Float64Array> {
  const curve = await curveOf(type, mechanics, cylinders, files);
  const seekNs = new Float64Array(cylinders);
  for (let distance = 1; distance < cylinders; distance++) {
    const ms = curve(distance);
    if (!(ms >= MILLISECONDS.min && ms <= MILLISECONDS.max)) {
      throw errorAt(
        mechanics.placeOf('Seek type'),
        `the seek curve gives ${ms.toFixed(3)} ms for ${distance} cylinders. Check its values.`,
      );
    }
    seekNs[distance] = Math.round(ms * NS_PER_MS);
  }
  return seekNs;
}

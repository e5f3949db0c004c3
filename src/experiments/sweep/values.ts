import { InputError } from '../../common/errors.ts';
import { grouped, quoted } from '../../common/printable.ts';
import { rate, size, time } from '../../common/units.ts';
import { parseValue } from '../../config/yaml-source.ts';

export const MAX_POINTS = 10_000;

const NUMBER = String.raw`[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?`;
const UNIT = String.raw`[a-zµμ/]*`;
const QUANTITY = new RegExp(`^(${NUMBER})\\s*(${UNIT})$`, 'i');
const RANGE = new RegExp(
  `^(${NUMBER})\\s*(${UNIT})\\s*\\.\\.\\s*(${NUMBER})\\s*(${UNIT})(?:(?:\\s*:\\s*|\\s+step\\s+)([x×*]?)\\s*(${NUMBER})\\s*(${UNIT}))?$`,
  'i',
);

/** Sheds the error of binary fractions, so that 0.1 + 0.2 is written 0.3. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** An amount in another unit of the same kind, or NaN. */
function converted(amount: number, from: string, to: string): number {
  if (from === to) return amount;
  for (const dimension of [time(), size('1000 TiB'), rate()]) {
    const [one, other] = [from, to].map((unit) => dimension.safeParse(`1 ${unit}`).data);
    if (one !== undefined && other !== undefined) return tidy((amount * one) / other);
  }
  return NaN;
}

/** Values as amounts of one unit, the first's, if they are all numbers or all quantities of one kind. */
export function amountsOf(values: readonly unknown[]): { amounts: number[]; unit: string } | undefined {
  const parts = values.map((value) => QUANTITY.exec(String(value).trim()));
  const unit = parts[0]?.[2] ?? '';
  const amounts = parts.map((part) => (part ? converted(Number(part[1]), part[2]!, unit) : NaN));
  return amounts.some(Number.isNaN) ? undefined : { amounts, unit };
}

/** `10..50`, `10..50:5`, `10ms..50ms:10ms` or `32KiB..1MiB:x2` as its values. Anything else is one value. */
function expanded(value: unknown): unknown[] {
  const match = typeof value === 'string' ? RANGE.exec(value.trim()) : null;
  if (match === null) return [value];
  const [text, from, fromUnit, to, toUnit, times = '', by = '1', byUnit] = match;
  const refuse = (problem: string): InputError => new InputError(`the range ${quoted(text)} ${problem}`);
  const unit = fromUnit || toUnit || '';
  const [first, last] = [Number(from), converted(Number(to), toUnit || unit, unit)];
  const step = times ? (byUnit ? NaN : Number(by)) : converted(Number(by), byUnit || unit, unit);
  if (Number.isNaN(last + step)) throw refuse('mixes units of different kinds. Write one such as 10ms..50ms:10ms');
  if (last < first) throw refuse('ends below its start. Write the lower end first');
  if (times ? step <= 1 || first <= 0 : step <= 0)
    throw refuse(`never reaches its end. ${times ? 'Start above 0, with a factor above 1' : 'Give a step above 0'}`);
  const steps = Math.floor(tidy(times ? Math.log(last / first) / Math.log(step) : (last - first) / step));
  if (!(steps < MAX_POINTS)) throw refuse(`has more than ${grouped(MAX_POINTS)} values. Give a larger step`);
  return Array.from({ length: steps + 1 }, (_, index) => {
    const exact = times ? first * step ** index : first + index * step;
    const amount = Number.isInteger(exact) ? exact : tidy(exact);
    return unit ? `${amount} ${unit}` : amount;
  });
}

export const labelOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** A list whose entries may be ranges, or one range, as its values. Its errors lack only their place. */
export function valuesOf(given: unknown): unknown[] {
  const values: unknown[] = [];
  for (const entry of Array.isArray(given) ? (given as unknown[]) : [given]) {
    if (values.push(...expanded(entry)) > MAX_POINTS)
      throw new InputError(`there are more than ${grouped(MAX_POINTS)} values. Give fewer`);
  }
  if (values.length === 0) throw new InputError('there are no values. Give at least one');
  const labels = new Set<string>();
  for (const label of values.map(labelOf)) {
    if (labels.has(label)) throw new InputError(`${quoted(label)} is given twice. Remove one`);
    labels.add(label);
  }
  return values;
}

/** The text of `--vary`: `PATH=A,B,C`. */
export function parseVary(text: string): [path: string, values: unknown[]] {
  const [, path, entries] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  const list = entries === undefined ? undefined : parseValue(`[${entries}]`);
  if (path === undefined || !Array.isArray(list))
    throw new InputError('write PATH=A,B or PATH=FROM..TO:STEP, as in scheduler.policy=cscan,edf');
  return [path.trim(), valuesOf(list)];
}

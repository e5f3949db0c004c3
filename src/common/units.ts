import { z } from 'zod';
import { quoted } from './printable.ts';

export const NS_PER_MS = 1e6;
export const NS_PER_S = 1e9;
/** Longer than this, a time in nanoseconds is no longer exact. */
export const MAX_RUN_NS = 104 * 86_400 * NS_PER_S;

/** A kind of quantity. `scaleOf` gives the size of a unit, a reason to refuse it, or undefined if it is unknown. */
interface Dimension {
  readonly noun: string;
  readonly example: string;
  readonly units: string;
  readonly isWhole: boolean;
  scaleOf(unit: string): number | string | undefined;
}

const TIME_UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ns|nsec|nanoseconds?)$/i, 1],
  [/^([uµμ]s|[uµμ]sec|microseconds?)$/i, 1e3],
  [/^(ms|msec|milliseconds?)$/i, NS_PER_MS],
  [/^(s|secs?|seconds?)$/i, NS_PER_S],
  [/^(mins?|minutes?)$/i, 60 * NS_PER_S],
  [/^(h|hrs?|hours?)$/i, 3600 * NS_PER_S],
  [/^(d|days?)$/i, 86_400 * NS_PER_S],
];

const power = (prefix: string): number => (prefix === '' ? 0 : 'kmgt'.indexOf(prefix.toLowerCase()) + 1);

function bytesIn(unit: string): number | string | undefined {
  if (/^[kmgt]$/i.test(unit) || unit === 'KB') return 1024 ** power(unit.charAt(0));
  if (/^kb$/i.test(unit) && unit !== 'kB') return 'could mean kB (1000 bytes) or KiB (1024)';
  const [, prefix, binary] = /^([kmgt]?)(i?)(?:b|bytes?)$/i.exec(unit) ?? [];
  return prefix === undefined ? undefined : (binary ? 1024 : 1000) ** power(prefix);
}

function bytesPerSecondIn(unit: string): number | string | undefined {
  const [, amount, per] = /^(.+?)\s*(ps|\/\s*s|\/\s*sec)$/i.exec(unit) ?? [];
  if (amount === undefined) return undefined;
  if (/^[mgt]b$/.test(amount) && per !== 'ps') return 'could mean bits or bytes; write Mbit/s or MB/s';
  if (/^[kmgt]?B$/i.test(amount) && per === 'PS') return 'could mean bits or bytes; write Mbit/s or MB/s';
  const [, prefix, binary] = /^([kmgtKMGT]?)([iI]?)(?:b|[bB][iI][tT][sS]?)$/.exec(amount) ?? [];
  return prefix === undefined ? bytesIn(amount) : (binary ? 1024 : 1000) ** power(prefix) / 8;
}

const TIME: Dimension = {
  noun: 'time',
  example: '10 ms',
  units: 'ns, µs, ms, s, min, h or d',
  isWhole: true,
  scaleOf: (unit) => TIME_UNITS.find(([pattern]) => pattern.test(unit))?.[1],
};

const SIZE: Dimension = {
  noun: 'size',
  example: '128 KiB',
  units: 'B, kB, KiB, MB, MiB, GB, GiB or TB',
  isWhole: true,
  scaleOf: bytesIn,
};

const RATE: Dimension = {
  noun: 'rate',
  example: '3 Mbit/s',
  units: 'kbit/s, Mbit/s, Gbit/s, kB/s, KiB/s, MB/s or MiB/s',
  isWhole: false,
  scaleOf: bytesPerSecondIn,
};

/** The quantity in its base unit, or what is wrong with it. */
function parse(dimension: Dimension, input: unknown): number | string {
  const { noun, example, units } = dimension;
  if (input === undefined) return `is missing. Give a ${noun}, such as "${example}"`;
  if (typeof input !== 'string' && typeof input !== 'number') return `must be a ${noun}, such as "${example}"`;
  const text = String(input).trim();
  if (/^[+-]?[1-9]\d{0,2},\d{3}(?!\d)/.test(text)) {
    return `${quoted(text)} is ambiguous: write it with a decimal point, or with no separator of thousands`;
  }
  const [, number, unit = ''] = /^([+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[+-]?\d+)?)\s*([^\d.,].*)?$/is.exec(text) ?? [];
  if (number === undefined) return `${quoted(text)} is not a ${noun}; write a number and a unit, such as "${example}"`;
  if (unit === '') return `${text} needs a unit (${units}), as in "${example}"`;
  const scale = dimension.scaleOf(unit) ?? `is not a unit of ${noun}; use ${units}`;
  if (typeof scale === 'string') return `${quoted(unit)} ${scale}`;
  const value = Number(number.replace(',', '.')) * scale;
  return dimension.isWhole ? Math.round(value) : value;
}

/** A schema from text such as "10 ms" to a number in the base unit, between two limits written the same way. */
function quantity(dimension: Dimension, min: string, max: string): z.ZodType<number, string> {
  const shown = { type: 'string', pattern: '^\\s*[+.\\d].*[^\\d\\s.]\\s*$', examples: [dimension.example] };
  return z
    .custom<string>()
    .meta(shown)
    .transform((input, context) => {
      let value = parse(dimension, input);
      if (typeof value === 'number' && !(value >= Number(parse(dimension, min)))) {
        value = `must be at least ${min}, not ${quoted(input)}`;
      } else if (typeof value === 'number' && value > Number(parse(dimension, max))) {
        value = `must be at most ${max}, not ${quoted(input)}`;
      }
      if (typeof value === 'number') return value;
      context.issues.push({ code: 'custom', message: value, input });
      return z.NEVER;
    });
}

/** In nanoseconds, which a double holds exactly for 104 days. */
export const time = (min = '0 s', max = '104 days'): z.ZodType<number, string> => quantity(TIME, min, max);

/** In bytes. */
export const size = (max = '1 GiB', min = '1 B'): z.ZodType<number, string> => quantity(SIZE, min, max);

/** In bytes a second. */
export const rate = (): z.ZodType<number, string> => quantity(RATE, '1 bit/s', '10 TB/s');

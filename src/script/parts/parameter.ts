// oxlint-disable typescript/explicit-module-boundary-types -- each gives a zod schema, whose type is inferred
import { flag, number, oneOf, whole } from '../../common/fields.ts';
import { rate, size, time } from '../../common/units.ts';

/** Schemas for a policy's own keys. A time becomes nanoseconds, a size bytes, and a rate bytes a second. */
export const parameter = {
  whole: (fallback: number, min = 0, max = Number.MAX_SAFE_INTEGER) => whole(min, max).prefault(fallback),
  number: (fallback: number, min = 0, max = Number.MAX_SAFE_INTEGER) => number(min, max).prefault(fallback),
  time: (fallback: string) => time().prefault(fallback),
  size: (fallback: string) => size().prefault(fallback),
  rate: (fallback: string) => rate().prefault(fallback),
  flag: (fallback: boolean) => flag.prefault(fallback),
  /** The first name is the default. */
  oneOf: <const Name extends string>(...names: [Name, ...Name[]]) => oneOf(names).prefault(names[0]),
};

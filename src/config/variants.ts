import { z } from 'zod';
import { depending, isSection, text } from '../common/fields.ts';

/** A set of names that a user chose. `z.record` would drop one that is called `__proto__`. */
export function namedSets<Value extends z.ZodType>(
  value: Value,
  message: string,
): z.ZodType<Record<string, z.output<Value>>, Record<string, z.input<Value>>> {
  const whole = z.custom<Record<string, unknown>>().transform((input, context) =>
    Object.fromEntries(
      Object.entries(input).map(([name, set]) => {
        const { data, error } = z.tuple([text, value]).safeParse([name, set]);
        for (const issue of error?.issues ?? [])
          context.issues.push({ ...issue, path: [name, ...issue.path.slice(1)] } as z.core.$ZodRawIssue);
        return [name, data?.[1]];
      }),
    ),
  );
  return depending([z.record(text, value, message)], (input) =>
    isSection(input) && Object.hasOwn(input, '__proto__') ? whole : 0,
  ) as z.ZodType<Record<string, z.output<Value>>, Record<string, z.input<Value>>>;
}

/** An object puts names that are whole numbers first. `written` has them as the file does, if that is known. */
export function inWrittenOrder<Value>(
  sets: Readonly<Record<string, Value>>,
  written: readonly string[] = [],
): [string, Value][] {
  const places = new Map(written.map((name, place) => [name, place]));
  const placeOf = (name: string): number => places.get(name) ?? written.length;
  return Object.entries(sets).sort(([a], [b]) => placeOf(a) - placeOf(b));
}

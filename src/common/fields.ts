import { distance } from 'fastest-levenshtein';
import { z } from 'zod';
import { grouped, quoted } from './printable.ts';

// Building blocks of the scenario schema, whose messages name a cause and a remedy.

function describe(input: unknown): string {
  if (typeof input === 'string') return quoted(input);
  if (Array.isArray(input)) return 'a list';
  if (input === null || input === undefined) return 'empty';
  return typeof input === 'number' || typeof input === 'boolean' ? String(input) : 'a set of keys';
}

/** The sentence that ends a message about an unknown name. */
export function suggest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 100).toLowerCase();
  const cost = (candidate: string): number => {
    const other = candidate.toLowerCase();
    const overlaps = typed.length >= 3 && (other.includes(typed) || typed.includes(other));
    // Two letters in each other's place count as two edits, but are the likelier slip.
    const isShuffled = typed.split('').sort().join() === other.split('').sort().join();
    return Math.min(distance(typed, other) - (isShuffled ? 0.5 : 0), overlaps ? 2 : Infinity);
  };
  const nearest = known.toSorted((a, b) => cost(a) - cost(b))[0];
  const isClose = nearest !== undefined && cost(nearest) <= Math.max(2, typed.length / 2);
  return `${isClose ? `Did you mean "${nearest}"? ` : ''}Known: ${known.join(', ')}`;
}

export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `unknown key. ${suggest(issue.keys[0] ?? '', keys)}`
        : `must be a set of keys (${keys.join(', ')}), not ${describe(issue.input)}`,
  });
}

export function list<Item extends z.ZodType>(item: Item, max: number): z.ZodArray<Item> {
  return z
    .array(item, { error: (issue) => `must be a list, each entry starting with "- ", not ${describe(issue.input)}` })
    .max(max, `must have at most ${grouped(max)} entries`);
}

function ranged(
  schema: z.ZodNumber,
  noun: string,
  min: number,
  max: number,
  reason: string,
): z.ZodType<number, number> {
  const range = `${grouped(min)} to ${grouped(max)}`;
  const bounded = schema.min(min).max(max);
  const type = noun === 'a number' ? 'number' : 'integer';
  return z
    .custom<number>()
    .meta({ type, minimum: min, maximum: max })
    .transform((input: unknown, context) => {
      // Forms and spreadsheets export numbers in quotes.
      const { data } = bounded.safeParse(typeof input === 'string' && input.trim() !== '' ? Number(input) : input);
      if (data !== undefined) return data;
      const message = `must be ${noun} from ${range}, not ${describe(input)}${reason && `: ${reason}`}`;
      context.issues.push({ code: 'custom', message, input });
      return z.NEVER;
    });
}

export const whole = (min: number, max: number, reason = ''): z.ZodType<number, number> =>
  ranged(z.int(), 'a whole number', min, max, reason);

export const number = (min: number, max: number): z.ZodType<number, number> =>
  ranged(z.number(), 'a number', min, max, '');

/** Without what people vary in a name: its letter case, spaces, hyphens and underscores. */
export const canonical = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** The known name that `input` spells, whatever its letter case and hyphens: C-SCAN is cscan. */
export function spelled<Name extends string>(input: unknown, names: readonly Name[]): Name | undefined {
  return typeof input === 'string' ? names.find((name) => canonical(name) === canonical(input)) : undefined;
}

/** A shipped name, which editors complete, or that of one of the scenario's own parts, which goes first. */
export const named = <const Name extends string>(
  shipped: readonly Name[],
  own: object = {},
): z.ZodType<Name | (string & {}), Name | (string & {})> =>
  oneOf([...shipped.filter((name) => !spelled(name, Object.keys(own))), ...Object.keys(own)]);

export function oneOf<const Name extends string>(names: readonly Name[]): z.ZodType<Name, Name> {
  return z
    .custom<Name>()
    .meta(names.length > 0 ? { enum: names } : { not: {} })
    .transform((input, context) => {
      const name = spelled(input, names);
      if (name !== undefined) return name;
      const message = `${input === undefined ? 'is missing' : `unknown value ${describe(input)}`}. ${suggest(typeof input === 'string' ? input : '', names)}`;
      context.issues.push({ code: 'custom', message, input });
      return z.NEVER;
    });
}

/** The members of each union made by `depending`, for the JSON Schema. */
export const unions = new WeakMap<object, readonly z.ZodType[]>();

/** A union that looks at the input to pick one member, so that a mistake is explained in that member's terms. */
export function depending<const Members extends readonly z.ZodType[]>(
  members: Members,
  pick: (input: unknown) => number | z.ZodType,
): z.ZodType<z.output<Members[number]>, z.input<Members[number]>> {
  const union = z.custom<z.input<Members[number]>>();
  unions.set(union, members);
  return union.transform((input, context) => {
    const picked = pick(input);
    const result = (typeof picked === 'number' ? members[picked]! : picked).safeParse(input);
    if (result.success) return result.data as z.output<Members[number]>;
    context.issues.push(...(result.error.issues as z.core.$ZodRawIssue[]));
    return z.NEVER;
  });
}

/** A union of sections, told apart by the value of one key. */
export function tagged<const Members extends Readonly<Record<string, z.ZodType>>>(
  key: string,
  members: Members,
): z.ZodType<z.output<Members[keyof Members]>, z.input<Members[keyof Members]>> {
  const tags = Object.keys(members);
  const untagged = z.looseObject(
    { [key]: oneOf(tags) },
    { error: ({ input }) => `must be a set of keys, not ${describe(input)}` },
  );
  return depending(Object.values(members) as Members[keyof Members][], (input) => {
    const tag = isSection(input) ? spelled(input[key], tags) : undefined;
    return tag === undefined ? untagged : tags.indexOf(tag);
  });
}

export const text = z.string({ error: ({ input }) => `must be text, not ${describe(input)}` }).max(1000, 'is too long');

export const isSection = (input: unknown): input is Record<string, unknown> =>
  typeof input === 'object' && input !== null && !Array.isArray(input);

export const filePath = z
  .custom<string>((input) => typeof input === 'string' && input.trim() !== '', {
    error: (issue) => `must be the path of a file, not ${describe(issue.input)}`,
  })
  .meta({ type: 'string' });

export const flag = z.boolean({ error: (issue) => `must be true or false, not ${describe(issue.input)}` });

export type KeyPath = readonly PropertyKey[];

/** Makes the error for a problem at a key. */
export type Refuse = (path: KeyPath, problem: string) => Error;

/** A later version explains all other problems, and a misspelt key explains the one that seems to be missing. */
export function firstProblem({ issues }: z.ZodError, refuse: Refuse): Error {
  const issue =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0]!;
  return refuse(issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path, issue.message);
}

/** The intersection of a union's members. */
export type AllOf<Union> = (Union extends unknown ? (member: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;

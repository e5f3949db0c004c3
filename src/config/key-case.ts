import { z } from 'zod';
import { isSection, unions, type KeyPath } from '../common/fields.ts';
import { quoted } from '../common/printable.ts';
import { scenarioError, type ScenarioSource } from './source.ts';

/** The schemas that a value may have to fit: a union is opaque until its keys are spelt right. */
function alternativesOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodPipe) return alternativesOf(schema.in);
  if (
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault ||
    schema instanceof z.ZodPrefault
  )
    return alternativesOf(schema.unwrap());
  return unions.get(schema)?.flatMap(alternativesOf) ?? [schema];
}

/** The keys that some schemas know at one place in a file. Names that a user makes up, as in a record, are not among them. */
export class KnownKeys {
  private readonly byLowerCase = new Map<string, string[]>();
  private readonly ofKey = new Map<string, z.core.$ZodType[]>();
  private readonly ofEntry: z.core.$ZodType[] = [];
  private readonly inner = new Map<z.core.$ZodType[], KnownKeys>();

  constructor(schemas: readonly z.core.$ZodType[]) {
    for (const schema of schemas.flatMap(alternativesOf)) {
      if (schema instanceof z.ZodArray) this.ofEntry.push(schema.element);
      if (!(schema instanceof z.ZodObject)) continue;
      for (const [key, value] of Object.entries<z.core.$ZodType>(schema.shape))
        this.ofKey.set(key, [...(this.ofKey.get(key) ?? []), value]);
    }
    for (const key of this.ofKey.keys())
      this.byLowerCase.set(key.toLowerCase(), [...(this.byLowerCase.get(key.toLowerCase()) ?? []), key]);
  }

  /** As the schemas spell it, or as it is if they have no such key or several. */
  spell(key: string): string {
    const known = this.ofKey.has(key) ? undefined : this.byLowerCase.get(key.toLowerCase());
    return known?.length === 1 ? known[0]! : key;
  }

  /** Those under a key, or in an entry of a list; undefined where the schemas end. */
  under(key: string | number): KnownKeys | undefined {
    const schemas = typeof key === 'number' ? this.ofEntry : this.ofKey.get(key);
    if (schemas === undefined || schemas.length === 0) return undefined;
    if (!this.inner.has(schemas)) this.inner.set(schemas, new KnownKeys(schemas));
    return this.inner.get(schemas);
  }
}

/** The keys of a path such as `Streams.0.Count`, as the schemas spell them. */
export function spelledPath(keys: readonly string[], known: KnownKeys | undefined): string[] {
  let here = known;
  return keys.map((written) => {
    const key = here?.spell(written) ?? written;
    here = here?.under(/^\d+$/.test(key) ? Number(key) : key);
    return key;
  });
}

/** The path as the file spells it, which is how its line is found. */
function writtenPath(content: unknown, path: KeyPath): KeyPath {
  let node = content;
  return path.map((key) => {
    const isWanted = (written: string): boolean => written.toLowerCase() === String(key).toLowerCase();
    const found = isSection(node) && !Object.hasOwn(node, key) ? (Object.keys(node).find(isWanted) ?? key) : key;
    node = (node as Record<PropertyKey, unknown> | null | undefined)?.[found];
    return found;
  });
}

/** The source with each key as the schemas spell it, whatever its letter case. What is spelt right is not copied. */
export function respelled(source: ScenarioSource, known: KnownKeys | undefined): ScenarioSource {
  const path: PropertyKey[] = [];
  const respellAt = (written: string | number, node: unknown, keys: KnownKeys | undefined): unknown => {
    path.push(written);
    const result = respell(node, keys);
    path.pop();
    return result;
  };
  const respell = (node: unknown, keys: KnownKeys | undefined): unknown => {
    if (keys === undefined || typeof node !== 'object' || node === null) return node;
    if (Array.isArray(node)) {
      const entries = node.map((entry, index) => respellAt(index, entry, keys.under(index)));
      return entries.every((entry, index) => entry === node[index]) ? node : entries;
    }
    const written = Object.entries(node);
    const entries = written.map(([asWritten, value]) => {
      const key = keys.spell(asWritten);
      return [key, respellAt(asWritten, value, keys.under(key))] as const;
    });
    if (entries.every(([key, value], at) => key === written[at]![0] && value === written[at]![1])) return node;
    const spellings = new Map<string, string>();
    for (const [at, [key]] of entries.entries()) {
      const [earlier, asWritten] = [spellings.get(key), written[at]![0]];
      if (earlier !== undefined)
        throw scenarioError(
          source,
          [...path, asWritten],
          `this key is given twice, once as ${quoted(earlier)}. Remove one`,
        );
      spellings.set(key, asWritten);
    }
    return Object.fromEntries(entries);
  };
  const content = respell(source.content, known);
  if (content === source.content) return source;
  return { ...source, content, placeOf: (keys) => source.placeOf(writtenPath(source.content, keys)) };
}

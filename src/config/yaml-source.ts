import { dirname, resolve } from 'pathe';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Document } from 'yaml';
import { InputError, messageOf } from '../common/errors.ts';
import { canonical, type KeyPath } from '../common/fields.ts';
import { grouped, printable, quoted } from '../common/printable.ts';
import type { FileReader } from '../formats/file-reader.ts';
import { readText } from '../formats/text.ts';
import type { ScenarioSource } from './source.ts';
import { TOO_DEEP, tooDeepByAlias, tooDeepInText } from './yaml-depth.ts';

const MAX_SCENARIO_BYTES = 1 << 20;
const MAX_ALIAS_COUNT = 10_000;

const OPTIONS = { merge: true, prettyErrors: false, logLevel: 'error', uniqueKeys: false } as const;

/** The offset of a key that its map has twice. The parser's own test takes quadratic time. */
function repeatedKey(document: Document): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Map(_, map): void {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) offset ??= key.range?.[0];
        seen.add(key.value);
      }
    },
  });
  return offset;
}

/** The offset of an alias that stands inside what it names, which would make a value without end. */
function circularAlias(document: Document): number | undefined {
  let offset: number | undefined;
  visit(document, {
    Alias(_, { source, range }, ancestors): void {
      if (ancestors.some((node) => isNode(node) && node.anchor === source)) offset ??= range?.[0];
    },
  });
  return offset;
}

/** The offset of the deepest key or entry on `path` that the document has. */
function offsetOf(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    const found: unknown = isSeq(node) ? node.items[Number(key)] : pair?.key;
    if (found === undefined) break;
    offset = (found as { range?: number[] }).range?.[0] ?? offset;
    node = pair ? pair.value : found;
  }
  return offset;
}

const pairsOf = (node: unknown): [string, unknown][] | undefined =>
  isMap(node) ? node.items.map(({ key, value }) => [String(isScalar(key) ? key.value : key), value]) : undefined;

/** Pasted text has no-break spaces for its indentation or Markdown's fences, and JSON often has lines of comment. */
const tidied = (text: string): string =>
  text
    .replace(/(?<=^|[:-])[ \u00a0]+/gm, (spaces) => ' '.repeat(spaces.length))
    .replace(/^[ \t]*\/\/ .*|^```\w*[ \t]*$/gm, '');

/** Reads YAML, and so JSON. Nothing in the file is ever run. */
export async function yamlSource(files: FileReader, path: string): Promise<ScenarioSource> {
  const name = printable(path);
  const lineCounter = new LineCounter();
  const text = tidied(await readText(files, path, MAX_SCENARIO_BYTES));
  const checkDepth = (offset?: number): void => {
    if (offset !== undefined) throw new InputError(`${name}:${text.slice(0, offset).split('\n').length}: ${TOO_DEEP}.`);
  };
  checkDepth(tooDeepInText(text));
  const document = parseDocument(text, { ...OPTIONS, lineCounter });
  const placeAt = (offset?: number): string =>
    offset === undefined ? name : `${name}:${lineCounter.linePos(offset).line}`;

  const [problem] = [...document.errors, ...document.warnings];
  if (problem !== undefined) {
    const cause =
      problem.code === 'MULTIPLE_DOCS' ? 'a file holds one scenario; remove this second document' : problem.message;
    throw new InputError(`${placeAt(problem.pos[0])}: not valid YAML or JSON: ${printable(cause).slice(0, 200)}`);
  }
  const repeated = repeatedKey(document);
  if (repeated !== undefined) throw new InputError(`${placeAt(repeated)}: this key is given twice. Remove one.`);
  const circular = circularAlias(document);
  if (circular !== undefined)
    throw new InputError(
      `${placeAt(circular)}: this alias stands inside the value that it names. Write the value out.`,
    );
  checkDepth(tooDeepByAlias(document));
  let content: unknown;
  try {
    content = document.toJS({ maxAliasCount: MAX_ALIAS_COUNT });
  } catch (error) {
    const cause = /alias count/i.test(messageOf(error))
      ? `its aliases expand to more than ${grouped(MAX_ALIAS_COUNT)} copies; write the values out`
      : printable(messageOf(error)).slice(0, 200);
    throw new InputError(`${name}: ${cause}`);
  }
  return {
    name,
    folder: dirname(resolve(path)),
    content,
    files,
    placeOf: (keys) => placeAt(offsetOf(document, keys)),
    isOverridden: () => false,
    keysAt(keys): string[] | undefined {
      const section = keys.reduce<unknown>(
        (node, key) => pairsOf(node)?.find(([name]) => canonical(name) === canonical(String(key)))?.[1],
        document.contents,
      );
      return pairsOf(section)?.map(([name]) => name);
    },
  };
}

/** The value of `--set`, read as it would be in a file. What is not valid YAML is taken as plain text. */
export function parseValue(text: string): unknown {
  const document = tooDeepInText(text) === undefined ? parseDocument(text, OPTIONS) : undefined;
  if (document === undefined || tooDeepByAlias(document) !== undefined)
    throw new InputError(`in the value ${quoted(text)}, ${TOO_DEEP}`);
  try {
    const isValid = document.errors.length === 0 && circularAlias(document) === undefined;
    return isValid ? document.toJS({ maxAliasCount: MAX_ALIAS_COUNT }) : text;
  } catch {
    return text;
  }
}

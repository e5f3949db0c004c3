import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { z } from 'zod';
import { firstProblem, isSection, oneOf, section } from '../../common/fields.ts';
import { printable } from '../../common/printable.ts';
import { KnownKeys } from '../../config/key-case.ts';
import { asScenario, plainSchema, withOverrides, type Overrides } from '../../config/parse.ts';
import { description, version } from '../../config/schema.ts';
import { objectSource, refuser, resolveFile, type ScenarioSource } from '../../config/source.ts';
import { parseJson } from '../../formats/json.ts';
import { readNamedRows } from '../../formats/named-rows.ts';
import { readOpening, readText } from '../../formats/text.ts';
import type { AdmissionTest, Verdict } from '../../model/admission/verdict.ts';
import { isFile, nodeFiles } from '../../node/files.ts';
import { readSource } from '../../node/load.ts';
import { shippedAdmissionFiles } from '../../node/shipped.ts';
import { ADMISSION_TESTS } from '../../systems/index.ts';

const MAX_JSON_BYTES = 256 * 2 ** 20;
/** Up to here a file goes through the YAML parser, which knows the line of every key. */
const SMALL_BYTES = 2 ** 20;
const MAX_ROWS = 1_000_000;

export interface Decision {
  readonly warnings?: readonly string[];
  readonly test: string;
  readonly verdict: Verdict;
  readonly rows: string[][];
}

const testName = oneOf(Object.keys(ADMISSION_TESTS));

const inputOf = ({ keys }: AdmissionTest) => section({ version, description, test: testName, ...keys });

async function readWritten(given: object | string): Promise<ScenarioSource> {
  const input =
    typeof given === 'string' && !isFile(given) ? (shippedAdmissionFiles().get(given.toLowerCase()) ?? given) : given;
  const isJson =
    typeof input === 'string' && /\.json(\.gz)?$/i.test(input) && statSync(input, { throwIfNoEntry: false })?.isFile();
  if (!isJson || (await readOpening(nodeFiles, input, MAX_JSON_BYTES, SMALL_BYTES)).length < SMALL_BYTES)
    return readSource(input);
  const content = await parseJson(input, await readText(nodeFiles, input, MAX_JSON_BYTES));
  return objectSource(nodeFiles, content, printable(input), dirname(resolve(input)));
}

/** The input of a test, or a scenario. */
export async function readAdmissionSource(input: object | string, overrides: Overrides): Promise<ScenarioSource> {
  const known = new KnownKeys([plainSchema(), ...Object.values(ADMISSION_TESTS).map(inputOf)]);
  return withOverrides(asScenario(await readWritten(input), known), overrides, '--set', known);
}

export const namesATest = ({ content }: ScenarioSource): boolean =>
  isSection(content) &&
  ('test' in content ||
    Object.values(ADMISSION_TESTS).some(({ keys }) => listKeys(keys).some(([key]) => key in content)));

/** The keys whose values are lists of sections, each with the keys of an entry. */
function listKeys(keys: z.ZodRawShape): [string, string[]][] {
  return Object.entries(keys).flatMap(([key, schema]): [string, string[]][] => {
    let inner = schema as z.ZodType;
    while (inner instanceof z.ZodOptional || inner instanceof z.ZodDefault) inner = inner.unwrap() as z.ZodType;
    return inner instanceof z.ZodArray && inner.element instanceof z.ZodObject
      ? [[key, Object.keys(inner.element.shape)]]
      : [];
  });
}

/** In place of a list, the file may name a table that holds it. */
async function withTables(original: ScenarioSource, { keys }: AdmissionTest): Promise<ScenarioSource> {
  let source = original;
  for (const [key, columns] of listKeys(keys)) {
    const outer = source;
    const content = outer.content as Record<string, unknown>;
    const file = content[key];
    if (typeof file !== 'string') continue;
    const { rows, lines } = await readNamedRows(nodeFiles, resolveFile(outer, [key], file), columns, MAX_ROWS);
    source = {
      ...outer,
      content: { ...content, [key]: rows },
      placeOf: (path) =>
        path[0] === key && path.length > 1 ? `${printable(file)}:${lines[Number(path[1])]}` : outer.placeOf(path),
    };
  }
  return source;
}

export async function decide(original: ScenarioSource): Promise<Decision> {
  const head = z.looseObject({ version, test: testName }).safeParse(original.content);
  if (!head.success) throw firstProblem(head.error, refuser(original));
  const test = ADMISSION_TESTS[head.data.test]!;
  const source = await withTables(original, test);
  const input = inputOf(test).safeParse(source.content);
  if (!input.success) throw firstProblem(input.error, refuser(source));
  const verdict = test.decide(input.data, refuser(source));
  return { test: head.data.test, verdict, rows: test.rows(verdict) };
}

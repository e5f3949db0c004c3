import { InputError } from '../common/errors.ts';
import { suggest } from '../common/fields.ts';
import { printable } from '../common/printable.ts';
import { asScenario, withOverrides, type Overrides } from '../config/parse.ts';
import type { Scenario } from '../config/schema.ts';
import { objectSource, type ScenarioSource } from '../config/source.ts';
import { yamlSource } from '../config/yaml-source.ts';
import { isFile, nodeFiles } from './files.ts';
import { scriptSource } from './script-source.ts';
import { shippedScenarios, shippedStudies } from './shipped.ts';

/** A file of that name goes before a shipped scenario. */
export function fileOf(name: string): string {
  if (isFile(name) || /[./\\]/.test(name)) return name;
  const shipped = shippedScenarios();
  const file = shipped.get(name.toLowerCase());
  if (file !== undefined) return file;
  if (shippedStudies().has(name.toLowerCase()))
    throw new InputError(`${name} is a study, not a scenario. Run it with: spindle sweep ${name} --out DIR`);
  throw new InputError(`${printable(name)}: no such file or shipped scenario. ${suggest(name, [...shipped.keys()])}`);
}

export const isScript = (file: string): boolean => /\.[cm]?[jt]s$/i.test(file);

/** `input` is an object, the path of a file, or the name of a shipped scenario. */
export async function readSource(input: object | string): Promise<ScenarioSource> {
  if (typeof input !== 'string') return objectSource(nodeFiles, input);
  const file = fileOf(input);
  return isScript(file) ? scriptSource(file) : yamlSource(nodeFiles, file);
}

export async function readScenario(scenario: Scenario | string, overrides: Overrides = {}): Promise<ScenarioSource> {
  return withOverrides(asScenario(await readSource(scenario)), overrides);
}

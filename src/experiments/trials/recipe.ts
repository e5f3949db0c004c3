import { resolve } from 'node:path';
import { asScenario, withOverrides, type Overrides } from '../../config/parse.ts';
import { resolveScenario, type ResolvedScenario } from '../../config/resolve.ts';
import type { Scenario } from '../../config/schema.ts';
import { objectSource, resolveFile, type Origin, type ScenarioSource } from '../../config/source.ts';
import { fileError } from '../../formats/file-error.ts';
import { isFile, nodeFiles, redirectedFiles } from '../../node/files.ts';
import { fileOf, isScript, readScenario } from '../../node/load.ts';
import { scriptSource } from '../../node/script-source.ts';
import { digestOf, fileDigest, scriptDigest, type FileDigest } from './digest.ts';

/** Values by the path of their key. */
export type Changes = Readonly<Record<string, unknown>>;

/** A path may be written in any letter case. */
export const hasPath = (set: Changes, path: string): boolean =>
  Object.keys(set).some((each) => each.toLowerCase() === path.toLowerCase());

/** A scenario as it was read, and the changes made to it since. */
export interface Draft {
  readonly source: ScenarioSource;
  readonly base: { readonly content: unknown } | { readonly script: string; readonly digest: string };
  readonly changes: readonly Changes[];
}

/** All that another thread or machine needs to build a scenario, as plain data. */
export interface Recipe extends Omit<Draft, 'source'> {
  readonly name: string;
  /** The file that each key names. */
  readonly paths: Readonly<Record<string, string>>;
  /** Every file that the scenario reads, those that other files include too. */
  readonly files: Readonly<Record<string, FileDigest>>;
  /** The folder that stands for the root of these paths, on a machine that has only copies. */
  readonly mirror?: string;
}

export const draftFrom = (source: ScenarioSource): Draft => ({
  source,
  base: { content: source.content },
  changes: [],
});

export async function readDraft(scenario: Scenario | string): Promise<Draft> {
  const draft = draftFrom(await readScenario(scenario));
  const file = typeof scenario === 'string' ? fileOf(scenario) : '';
  return isScript(file) ? { ...draft, base: { script: resolve(file), digest: await scriptDigest(file) } } : draft;
}

export const changed = (draft: Draft, set: Changes, origin: Origin): Draft => ({
  base: draft.base,
  source: withOverrides(draft.source, { set }, origin),
  changes: [...draft.changes, set],
});

export function overridden(draft: Draft, { set = {}, seed }: Overrides): Draft {
  const withSet = changed(draft, set, '--set');
  return seed === undefined ? withSet : changed(withSet, { seed }, '--seed');
}

/** Expectations and variants are about one setting, so a study leaves them out. */
const LEFT_OUT = { expect: null, variants: null, description: null };

/** Checks the scenario, and notes which files it reads. */
export async function prepare(draft: Draft): Promise<{ recipe: Recipe; resolved: ResolvedScenario }> {
  const { source, base, changes } = changed(draft, LEFT_OUT, 'a study');
  const paths: Record<string, string> = {};
  const opened = new Set<string>();
  const locate: ScenarioSource['locate'] = (key, file) => (paths[key.join('.')] = resolveFile(source, key, file));
  const note = (path: string): string => (opened.add(resolve(path)), path);
  const resolved = await resolveScenario({ ...source, locate, files: redirectedFiles(note) });
  const files: Record<string, FileDigest> = {};
  for (const path of [...Object.values(paths), ...opened].filter(isFile)) files[path] = await fileDigest(path);
  return { resolved, recipe: { name: source.name, base, changes, paths, files } };
}

/** The same for the same inputs, wherever their files are. */
export function recipeDigest({ base, changes, files }: Recipe): string {
  const scenario =
    'script' in base ? [base.digest, changes] : applied(objectSource(nodeFiles, base.content), changes).content;
  return digestOf([scenario, Object.values(files).map(({ sha256 }) => sha256)]);
}

/** Where a mirror keeps its copy of a file. No path can lead out of it. */
export const mirrored = (mirror: string, path: string): string =>
  resolve(mirror, ...path.split(/[\\/:]/).filter((part) => part !== '..'));

const applied = (source: ScenarioSource, changes: readonly Changes[]): ScenarioSource =>
  changes.reduce((earlier, set) => withOverrides(earlier, { set }, 'a point'), source);

const CHANGED = 'the file changed while the study ran. Put it back, or run the study again into another folder.';

/** A script is loaded afresh each time, so that no run sees what an earlier one left in its variables. */
export async function resolveRecipe(recipe: Recipe, last: Changes): Promise<ResolvedScenario> {
  const { name, base, paths, files, mirror } = recipe;
  const here = (path: string): string => (mirror === undefined ? path : mirrored(mirror, path));
  if ('script' in base && (await scriptDigest(base.script)) !== base.digest) throw fileError(base.script, CHANGED);
  for (const [path, { sha256 }] of Object.entries(files))
    if ((await fileDigest(here(path))).sha256 !== sha256) throw fileError(path, CHANGED);

  const read = 'script' in base ? await scriptSource(base.script) : objectSource(nodeFiles, base.content);
  const source: ScenarioSource = {
    ...applied(asScenario(read), [...recipe.changes, last]),
    name,
    placeOf: () => name,
    locate: (key, file) => here(paths[key.join('.')] ?? file),
  };
  if (mirror === undefined) return resolveScenario(source);
  const copies = new Set(Object.keys(files).map(here));
  const copyOf = (path: string): string => {
    const copy = [resolve(path), here(path)].find((candidate) => copies.has(candidate));
    if (copy === undefined) throw fileError(path, 'the job did not bring this file, and a worker reads no others.');
    return copy;
  };
  return resolveScenario({ ...source, files: redirectedFiles(copyOf) });
}

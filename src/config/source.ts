import { resolve } from 'pathe';
import { InputError } from '../common/errors.ts';
import { isSection, type KeyPath, type Refuse } from '../common/fields.ts';
import { printable } from '../common/printable.ts';
import type { FileReader } from '../formats/file-reader.ts';

/** A scenario as it was read, with what is needed to say where a key came from. */
export interface ScenarioSource {
  /** The file, or "scenario" for an object. */
  readonly name: string;
  /** Paths in the scenario are relative to this folder. */
  readonly folder: string;
  readonly content: unknown;
  /** Every file that the scenario names is read through this. */
  readonly files: FileReader;
  /** `file:line`, or the flag that set the key. */
  placeOf(path: KeyPath): string;
  isOverridden(path: KeyPath): boolean;
  /** The keys of a section in the order of the file, which an object does not keep. */
  readonly keysAt?: (path: KeyPath) => readonly string[] | undefined;
  /** Where a file that a key names is, for a scenario put together from several places. */
  readonly locate?: (key: KeyPath, file: string) => string;
}

export function scenarioError(source: ScenarioSource, path: KeyPath, problem: string): InputError {
  const key = printable(path.map(String).join('.')).slice(0, 200);
  return new InputError([source.placeOf(path), key, problem].filter((part) => part !== '').join(': '));
}

export const refuser =
  (source: ScenarioSource, ...prefix: KeyPath): Refuse =>
  (path, problem) =>
    scenarioError(source, [...prefix, ...path], problem);

/** A path given with `--set` may also be relative to the current folder, where the user's shell completed it. */
export function resolveFile(source: ScenarioSource, key: KeyPath, file: string): string {
  if (source.locate) return source.locate(key, file);
  const beside = resolve(source.folder, file);
  return source.isOverridden(key) && source.files.status(beside) === undefined ? resolve(file) : beside;
}

export function objectSource(
  files: FileReader,
  content: unknown,
  name = 'scenario',
  folder = resolve(),
): ScenarioSource {
  return { name, folder, content, files, placeOf: () => name, isOverridden: () => false };
}

/** Where a setting came from: a flag, or a line of another file, whose paths are relative to its own folder. */
export type Origin = string | { readonly place: string; readonly folder: string };

/** Those of a path such as `streams.0.count` or `streams[0].count`. */
export const keysOf = (dottedPath: string): string[] =>
  dottedPath
    .replace(/\[(\d+)\]/g, '.$1')
    .split('.')
    .map((key) => key.trim());

/** The source with one key replaced, and the sections above it made if they are missing. A value of null removes the key. */
export function withSetting(
  source: ScenarioSource,
  keys: readonly string[],
  value: unknown,
  origin: Origin,
): ScenarioSource {
  const place = typeof origin === 'string' ? `${source.name}: ${printable(origin).slice(0, 200)}` : origin.place;
  if (keys.includes('') || keys.includes('__proto__') || keys.length > 10) {
    throw new InputError(
      `${place}: this is not the path of a key. Write one such as scheduler.policy or streams.0.count.`,
    );
  }
  let depthOfChange = keys.length;
  const replace = (node: unknown, depth: number): unknown => {
    const key = keys[depth];
    if (key === undefined) return value ?? undefined;
    const isIndex = /^\d+$/.test(key);
    if (node === undefined) depthOfChange = Math.min(depthOfChange, depth);
    if (!Array.isArray(node) && !(isIndex && (node ?? null) === null)) {
      const section = isSection(node) ? node : {};
      return { ...section, [key]: replace(Object.hasOwn(section, key) ? section[key] : undefined, depth + 1) };
    }
    const entries: readonly unknown[] = Array.isArray(node) ? node : [];
    if (!isIndex || Number(key) > entries.length) {
      const list = keys.slice(0, depth).join('.');
      throw new InputError(
        `${place}: ${printable(list)} is a list of ${entries.length}, so it takes an index from 0 to ${entries.length}` +
          `, as in ${printable(list)}.0. The last adds an entry.`,
      );
    }
    const entry = replace(entries[Number(key)], depth + 1);
    return entries.toSpliced(Number(key), 1, ...(entry === undefined ? [] : [entry]));
  };
  const content = replace(source.content, 0);
  const isChanged = (path: KeyPath): boolean =>
    path.length >= depthOfChange && keys.every((key, depth) => depth >= path.length || String(path[depth]) === key);
  const changed: ScenarioSource = {
    ...source,
    content,
    placeOf: (path) => (isChanged(path) ? place : source.placeOf(path)),
    isOverridden: (path) => isChanged(path) || source.isOverridden(path),
    locate(key, file) {
      if (!isChanged(key)) return resolveFile(source, key, file);
      if (typeof origin !== 'string') return resolve(origin.folder, file);
      return resolveFile({ ...changed, locate: undefined }, key, file);
    },
  };
  return changed;
}

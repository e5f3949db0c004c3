import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { resolveScenario, type ResolvedScenario } from '../config/resolve.ts';
import type { ScenarioSource } from '../config/source.ts';
import { isFile, redirectedFiles } from './files.ts';
import { isScript } from './load.ts';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.\.?\/[^'"\n]+)['"]/g;
const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.cts', '.cjs', '.json', '/index.ts', '/index.js'];

/** A script, and the modules that it reaches by relative paths. */
export function modulesOf(script: string): string[] {
  const modules = new Set([resolve(script)]);
  for (const module of modules) {
    for (const [, specifier = ''] of readFileSync(module, 'utf8').matchAll(RELATIVE_IMPORT)) {
      const path = resolve(dirname(module), specifier);
      const found = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')].find(isFile);
      if (found !== undefined) modules.add(found);
    }
  }
  return [...modules];
}

/** Resolves a scenario, and lists every file that it is made from, so that no output replaces one. */
export async function resolveWithInputs(
  source: ScenarioSource,
): Promise<{ resolved: ResolvedScenario; inputs: string[] }> {
  const { name } = source;
  const inputs = new Set(isScript(name) && isFile(name) ? modulesOf(name) : [name]);
  const files = redirectedFiles((path) => (inputs.add(resolve(path)), path));
  return { resolved: await resolveScenario({ ...source, files }), inputs: [...inputs] };
}

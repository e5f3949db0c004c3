import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function packageFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) folder = dirname(folder);
  return folder;
}

/** A file that ships with the package, which may be running from src/ or from dist/. */
export const packageFile = (...path: string[]): string => join(packageFolder(), ...path);

/** The shipped scenarios' files, by name, in alphabetical order. */
export function shippedScenarios(): Map<string, string> {
  const files = readdirSync(packageFile('scenarios'), { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => /\.(yaml|ts)$/.test(file))
      .map((file) => [basename(file, extname(file)), packageFile('scenarios', file)] as const)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

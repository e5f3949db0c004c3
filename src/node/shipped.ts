import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function packageFolder(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) folder = dirname(folder);
  return folder;
}

/** A file that ships with the package, which may be running from src/ or from dist/. */
export const packageFile = (...path: string[]): string => join(packageFolder(), ...path);

function shipped(ending: RegExp): Map<string, string> {
  const files = readdirSync(packageFile('scenarios'), { recursive: true, encoding: 'utf8' });
  return new Map(
    files
      .filter((file) => ending.test(file))
      .map((file) => [basename(file).replace(ending, ''), packageFile('scenarios', file)] as const)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

/** The shipped scenarios' files, by name, in alphabetical order. */
export const shippedScenarios = (): Map<string, string> => shipped(/(?<!\.study)\.(yaml|ts)$/);

/** The shipped inputs of admission tests, by name. */
export const shippedAdmissionFiles = (): Map<string, string> => shipped(/\.json$/);

/** The shipped studies' files, by name, in alphabetical order. */
export const shippedStudies = (): Map<string, string> => shipped(/\.study\.yaml$/);

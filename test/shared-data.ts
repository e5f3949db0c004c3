import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const sharedFolder = fileURLToPath(new URL('../../shared', import.meta.url));

/** A file in the `shared` folder beside the checkout, which holds data that the project may not redistribute. */
export function sharedPath(relative: string): string {
  return join(sharedFolder, relative);
}

export const hasShared: boolean = existsSync(sharedPath('data'));

// Vitest drops console output from a file whose tests all skip.
if (!hasShared) process.stderr.write('Skipping the tests on real traces: ../shared/data is not beside the checkout.\n');

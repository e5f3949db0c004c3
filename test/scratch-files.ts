import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { InputError } from '../src/common/errors.ts';

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-formats-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function scratchFile(content: string | Uint8Array, name = 'input'): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** The message of the InputError that `reading` must end in. */
export async function refusal(reading: Promise<unknown>): Promise<string> {
  const outcome = await reading.catch((error: unknown) => error);
  expect(outcome).toBeInstanceOf(InputError);
  return outcome instanceof InputError ? outcome.message : '';
}

import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { makeFolder } from '../../src/experiments/sweep/store.ts';
import { scratchFile, scratchFolder } from '../scratch-files.ts';

it('makes every level, and takes a folder that is there', () => {
  const path = join(scratchFolder(), 'a', 'b');
  makeFolder(path);
  makeFolder(path);
  expect(fs.statSync(path).isDirectory()).toBe(true);
  for (const blocked of [scratchFile(''), join(scratchFile(''), 'a', 'b')])
    expect(() => makeFolder(blocked)).toThrow('a file is in the way');
});

// The codes are those of mkdir(2). On a read-only mount, Node 20's recursive mkdir gives ENOENT in their place.
it.each([
  ['EROFS', 'the drive is read-only'],
  ['ENOSPC', 'the drive is full'],
  ['EACCES', 'permission is denied'],
])('names the cause of %s', (code, cause) => {
  const path = join(scratchFolder(), 'a', 'b');
  const mkdir = vi.spyOn(fs, 'mkdirSync').mockImplementation((_, options: any) => {
    throw Object.assign(new Error(), { code: options?.recursive ? 'ENOENT' : code });
  });
  syncBuiltinESMExports();
  onTestFinished(() => (mkdir.mockRestore(), syncBuiltinESMExports()));
  expect(() => makeFolder(path)).toThrow(`${path}: the folder cannot be made: ${cause}.`);
});

import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFile, scratchFolder } from '../../scratch-files.ts';
import { spindle } from './spindle.ts';

it('describes a drive of the catalogue, in any letter case', () => {
  const { json } = spindle(['describe', 'Exos-X24', '--json'], scratchFolder());
  expect(json).toMatchObject({ kind: 'drive', format: 'catalogue', name: 'exos-x24' });
  // It is sold as 24 TB.
  expect(json.bytes / 1e12).toBeCloseTo(24, 1);
});

it('a file of that name goes first', () => {
  const folder = dirname(scratchFile('100\n200\n', 'exos-x24'));
  expect(spindle(['describe', 'exos-x24', '--json'], folder).json).toMatchObject({ frames: 2, bytes: 300 });
});

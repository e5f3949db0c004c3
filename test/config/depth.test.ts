import { expect, it } from 'vitest';
import { parseValue, yamlSource } from '../../src/config/yaml-source.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

const nested = (levels, inside = '') => '['.repeat(levels) + inside + ']'.repeat(levels);
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const read = (text) => yamlSource(nodeFiles, scratchFile(text, 'deep.yaml'));

it.each([
  ['brackets', `seed: 1\nx: ${nested(400_000)}`, 2],
  ['brackets that never close', `\n\n${'{a: '.repeat(200_000)}`, 3],
  ['dashes', `\n${'- '.repeat(400_000)}x`, 2],
  ['indentation', lines(1000, (level) => `${' '.repeat(level)}a:`), 101],
  // The top map and two values of 40 levels fit, and a third does not.
  ['aliases', lines(500, (n) => `a${n}: &a${n} ${nested(40, n === 0 ? '' : `*a${n - 1}`)}`), 3],
])('nesting by %s is refused at the line that passes the limit', async (_, text, line) => {
  expect(await refusal(read(text))).toContain(`deep.yaml:${line}: lists and maps are nested more than 100 levels deep`);
});

it('100 levels are read, and 101 are not', async () => {
  expect((await read(nested(100, '1'))).content).toEqual(JSON.parse(nested(100, '1')));
  expect(parseValue(nested(100))).toEqual(JSON.parse(nested(100)));
  await refusal(read(nested(101)));
});

it('a value of --set has the same limit', () => {
  const { status, stderr } = spindle(['run', 'one-read', '--set', `seed=${nested(5000)}`]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^spindle: in the value "\[+…", lists and maps are nested more than 100 levels deep.*\n$/);
});

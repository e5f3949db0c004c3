import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { openSource } from '../../src/trace/open-source.ts';
import { requestKeys } from '../../src/trace/request-keys.ts';
import { scratchFile } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

// Requests are numbered from 1 in order of issue, so the one named "3" is number 1.
const scenario = JSON.stringify({
  duration: '1 s',
  requests: ['3', 'a,b', 'a', 'b', '-5', '#x'].map((name) => ({ name })),
  timeline: [{ at: '500 ms', do: 'request', name: '12' }],
});

test.each(['named.json', 'named.jsonl'])('a name goes before a number and before a list, in %s', async (file) => {
  const folder = dirname(scratchFile(scenario, 'named.json'));
  spindle(['run', 'named.json', '--trace', 'named.jsonl'], folder);
  const source = await openSource(`${folder}/${file}`, {}, () => {});
  expect(await requestKeys(source, ['3', '#3', '2', '12', 'a,b', 'b, a', '-5', '#x', '3,4'])).toEqual([
    '3',
    3,
    2,
    '12',
    'a,b',
    'b',
    'a',
    '-5',
    '#x',
    '3',
    4,
  ]);
  await expect(requestKeys(source, ['-6'])).rejects.toThrow('no request is named "-6"');

  expect(spindle(['why', file, '12'], folder).stdout).toContain('Request #7 (12)');
  const { stdout } = spindle(['trace', file, '--request', 'a,b', '--request', '3', '--from', '0', '--json'], folder);
  expect(new Set(stdout.match(/(?<="request":\s*)\d+/g))).toContain('2');
  expect(stdout).toBe(spindle(['trace', file, '--request', '#2,#1', '--from', '0', '--json'], folder).stdout);
});

test("a script's request is found by a name that is a number", () => {
  const script = "export default { duration: '1 s', script: ({ at }) => at('1 ms', { do: 'request', name: '12' }) };";
  expect(spindle(['why', scratchFile(script, 'named.mjs'), '12']).stdout).toContain('Request #1 (12)');
});

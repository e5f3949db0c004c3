import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFile, scratchFolder } from '../../scratch-files.ts';
import { program, spindle } from './spindle.ts';

/** Gives the last command in some output to a real shell. */
function pasted(output: string, cwd: string, more = '') {
  const command = output.match(/spindle (inspect|run) .*/g)!.at(-1);
  const script = `spindle() { "$NODE" "$PROGRAM" "$@"; }; ${command} ${more}`;
  const env = { ...process.env, NODE: process.execPath, PROGRAM: program };
  return spawnSync('sh', ['-c', script], { cwd, env, encoding: 'utf8' });
}

it.each(['-x.yaml', "-it's late.yaml"])('the command after a failed expectation runs for %s', (name) => {
  const late = 'requests: [{ deadline: 1 us }]\nexpect: [{ value: realtime.missed, equals: 0 }]';
  const folder = dirname(scratchFile(late, name));
  expect(pasted(spindle(['run', '--', name], folder).stdout, folder, '--out page.html').status).toBe(0);
});

it('the command that init suggests runs', () => {
  const folder = scratchFolder();
  expect(pasted(spindle(['init', '--', '-x.yaml'], folder).stdout, folder).status).toBe(0);
});

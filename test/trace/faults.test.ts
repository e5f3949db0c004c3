import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from '../scratch-files.ts';
import { spindle } from '../ui/cli/spindle.ts';

function recorded(scenario) {
  const file = join(scratchFolder(), 'run.jsonl');
  const result = spindle(['run', scenario, '--trace', file, '--json']).json;
  const records = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const phases = (actor) =>
    records
      .filter(({ to, facts }) => to === actor && facts?.phase)
      .map(({ timeNs, facts }) => `${timeNs / 1e9} ${facts.phase}`);
  return { file, result, records, phases };
}

it('a trace shows a failure and a reset, and a failed request is a miss to explain', () => {
  const { file, result, records, phases } = recorded('disk-failure');
  expect(phases('mechanism:0.1')).toEqual(expect.arrayContaining(['2 failed', '5 idle']));
  expect(phases('bus:0')).toContain('7 reset');
  expect(records.flatMap(({ failed = [] }) => failed)).toHaveLength(result.realtime.failed);
  for (const source of [file, 'disk-failure'])
    expect(spindle(['why', source]).stdout).toMatch(/^Request #\d+ failed after/);
});

it('the wait for a recalibration counts as queueing, and is named', () => {
  const { stdout } = spindle(['why', 'recalibration']);
  expect(stdout).toMatch(/largest part .* is queue/);
  expect(stdout).toContain('waits for the disk to recalibrate');
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { scratchFolder } from '../../scratch-files.ts';
import { spindle } from '../../ui/cli/spindle.ts';

it('admit gives a scenario the answer that its run gives at time 0', async () => {
  const { status, stdout } = spindle(['admit', 'clockwise-server', '--set', 'streams.0.count=30', '--json']);
  const { admission, clockwise } = await simulate('clockwise-server', {
    set: { 'streams.0.count': 30, duration: '1 ms' },
  });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    streams: { offered: 54, admitted: admission!.admitted },
    refusal: { message: admission!.refusals[0].message },
    slackMs: clockwise!.slackMs,
  });
});

it("a trace has the scheduler's remaining slack and its plan", () => {
  const file = join(scratchFolder(), 'run.jsonl');
  spindle(['run', 'printed-slack', '--trace', file]);
  const records = readFileSync(file, 'utf8').trim().split('\n');
  const facts = records.flatMap((line) => JSON.parse(line).facts ?? []);
  expect(facts.flatMap(({ slackNs }) => slackNs ?? []).slice(0, 3)).toContain(2e6);
  expect(facts).toContainEqual(expect.objectContaining({ phase: 'servingRealTime', slackNs: 0 }));
  expect(facts).toContainEqual({ plan: ['#2, due at 7.0 ms'] });
});

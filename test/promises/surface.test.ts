// What has been released keeps working. A name may be added to surface.json, and none may ever leave it. The files in
// version-1 were written by the release that introduced their format, and are never made again.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import * as machines from '../../machines/index.ts';
import * as library from '../../src/index.ts';
import * as matchers from '../../src/matchers.ts';
import { createProgram } from '../../src/ui/cli/program.ts';
import { scratchFolder } from '../scratch-files.ts';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const pinned = JSON.parse(readFileSync(here('surface.json'), 'utf8'));

it('the exports are those that are pinned', () => {
  const modules = { 'spindle-sim': library, 'spindle-sim/machines': machines, 'spindle-sim/matchers': matchers };
  const names = Object.entries(modules).map(([name, exports]) => [name, Object.keys(exports).sort()]);
  expect(Object.fromEntries(names)).toEqual(pinned.exports);
});

it('the commands and their flags are those that are pinned', () => {
  const flags = createProgram().commands.map((command) => [
    command.name(),
    command.options.map(({ long }) => String(long)).sort(),
  ]);
  expect(Object.fromEntries(flags)).toEqual(pinned.commands);
});

it('a scenario of version 1 runs event for event as it did', async () => {
  expect(await library.simulate(here('version-1/scenario.yaml'))).toMatchObject({
    events: 13037,
    fingerprint: '4a2f659c3c5a274d',
  });
});

it('an admission file of version 1 gets its answer', async () => {
  expect(await library.admit(here('version-1/tasks.yaml'))).toMatchObject({ admitted: true, slackMs: 80 });
});

it("a study and its sweep's folder of version 1 open whole, with a warning that another build made them", async () => {
  const out = scratchFolder();
  cpSync(here('version-1/folder'), out, { recursive: true });
  writeFileSync(join(out, 'results.csv'), '');
  const notices = [];
  const { resumed } = await library.runStudy(here('version-1/policies.study.yaml'), {
    out,
    jobs: 0,
    onNotice: (text) => notices.push(text),
  });
  expect([resumed, notices]).toEqual([2, [expect.stringContaining('Its stored runs are kept')]]);
  expect(readFileSync(join(out, 'results.csv'), 'utf8')).toBe(
    readFileSync(here('version-1/folder/results.csv'), 'utf8'),
  );
});

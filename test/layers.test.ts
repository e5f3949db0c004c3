// The linter holds the layers. These tests show that its rules bite, on a made-up tree with the project's settings.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFolder } from './scratch-files.ts';
import { root } from './ui/cli/spindle.ts';

/** As docs/architecture.md lists them, the lowest first. */
const LAYERS = [...readFileSync(`${root}docs/architecture.md`, 'utf8').matchAll(/^ {2}([a-z]+)\/ /gm)].map(
  ([, name]) => name,
);

/** The files that the linter faults, each with the rule. */
function faults(files: Record<string, string>): string[] {
  const folder = scratchFolder();
  copyFileSync(`${root}.oxlintrc.json`, join(folder, '.oxlintrc.json'));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const oxlint = `${root}node_modules/oxlint/bin/oxlint`;
  const { stdout } = spawnSync(process.execPath, [oxlint, '--format', 'json'], { cwd: folder, encoding: 'utf8' });
  return JSON.parse(stdout)
    .diagnostics.map(({ filename, code }) => `${filename} ${/\((.*)\)/.exec(code)[1]}`)
    .sort();
}

const TYPE = 'export type Thing = number;';
const importing = (path: string): string =>
  `import type { Thing as Other } from '${path}';\nexport type Thing = Other[];`;

it('the manual lists every folder of src', () => {
  const folders = readdirSync(`${root}src`, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(LAYERS.toSorted()).toEqual(folders.map(({ name }) => name).sort());
});

it('a layer may import those below it and none above, not even a type', () => {
  const files: Record<string, string> = {};
  const expected: string[] = [];
  for (const [level, from] of LAYERS.entries()) {
    files[`src/${from}/thing.ts`] = TYPE;
    for (const [otherLevel, to] of LAYERS.entries()) {
      files[`src/${from}/uses-${to}.ts`] = importing(`../${to}/thing.ts`);
      if (otherLevel > level) expected.push(`src/${from}/uses-${to}.ts no-restricted-imports`);
    }
  }
  expect(faults(files)).toEqual(expected.sort());
});

it('a cycle of type imports, an API of Node in a run, and a reach into a system or into SCSI are all faults', () => {
  expect(
    faults({
      'src/model/a.ts': importing('./b.ts'),
      'src/model/b.ts': importing('./a.ts'),
      'src/runtime/files.ts': "export { readFileSync } from 'node:fs';",
      'src/formats/folder.ts': 'export const folder = process.cwd();',
      'src/trace/sessions.ts': importing('../systems/cmfs/session.ts'),
      'src/check/core/bus.ts': importing('../scsi/rules.ts'),
      'machines/host/clock.ts': importing('../../src/kernel/clock.ts'),
    }),
  ).toEqual([
    'machines/host/clock.ts no-restricted-imports',
    'src/check/core/bus.ts no-restricted-imports',
    'src/formats/folder.ts no-restricted-globals',
    'src/model/a.ts no-cycle',
    'src/model/b.ts no-cycle',
    'src/runtime/files.ts no-nodejs-modules',
    'src/trace/sessions.ts no-restricted-imports',
  ]);
});

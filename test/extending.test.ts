import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { scratchFile, scratchFolder } from './scratch-files.ts';
import { root } from './ui/cli/spindle.ts';

it("the manual's new system is two folders and one line, and then works in every command", () => {
  const cwd = scratchFolder();
  for (const name of ['src', 'machines', '.ci', 'package.json', 'package-lock.json', 'tsconfig.json', '.oxlintrc.json'])
    cpSync(join(root, name), join(cwd, name), { recursive: true });
  for (const name of ['node_modules', 'scenarios']) symlinkSync(join(root, name), join(cwd, name));
  const steps = [...readFileSync(join(root, 'docs/extending.md'), 'utf8').matchAll(/^```ts (\S+)\n(.*?)^```/gms)];
  expect(steps.map(([, path]) => dirname(path))).toEqual(['machines/paced', 'src/systems/paced', 'src/systems']);
  for (const [, path, code] of steps) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    appendFileSync(join(cwd, path), code);
  }
  const node = (...args: string[]): string => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  node('node_modules/oxlint/bin/oxlint', '--deny-warnings', 'src', 'machines');
  node('.ci/ready.mjs');

  // Three reads at once on a 10 ms disk that rests for 2 ms.
  const scenario = {
    duration: '1 s',
    channels: { rate: 'unlimited' },
    disks: { model: { kind: 'fixed', service: '10 ms' } },
    scheduler: { policy: 'paced', rest: '2 ms' },
    requests: ['a', 'b', 'c'].map((name) => ({ name, sector: 0 })),
  };
  const file = scratchFile(JSON.stringify(scenario), 'paced.json');
  const spindle = (...args: string[]): string => node('dist/src/cli/main.js', ...args);
  for (const engine of ['compiled', 'xstate']) {
    const { named, paced } = JSON.parse(spindle('run', file, '--json', '--check-invariants', '--engine', engine));
    expect([named.map(({ endedMs }) => endedMs), paced]).toEqual([[10, 22, 34], { restedMs: 6 }]);
  }
  expect(JSON.parse(spindle('why', file, 'c', '--json')).partsNs).toMatchObject({ queue: 24e6, media: 10e6 });
  expect(spindle('run', file)).toMatch(/paced\.restedMs +6/);
  expect(spindle('list', 'policies')).toContain('rests the disk after each request');
});

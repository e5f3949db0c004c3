import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { simulate } from '../../../src/index.ts';
import { scratchFile } from '../../scratch-files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';
import { spindle } from './spindle.ts';

describe('run', () => {
  it("--json prints the library's result and nothing else, under the documented keys", async () => {
    const run = spindle([
      'run',
      'read-tokens',
      '--json',
      '--seed',
      '5',
      '--set',
      'scheduler.policy=edf',
      '--set',
      'streams.0.count=9',
    ]);
    expect([run.status, run.stderr]).toEqual([0, '']);
    expect(run.json).toEqual(
      await simulate('read-tokens', { seed: 5, set: { 'scheduler.policy': 'edf', 'streams.0.count': 9 } }),
    );
    const spread = {
      mean: expect.any(Number),
      p50: expect.any(Number),
      p99: expect.any(Number),
      max: expect.any(Number),
    };
    expect(run.json).toMatchObject({
      version: 1,
      engine: 'compiled',
      seed: 5,
      fingerprint: expect.stringMatching(/^[0-9a-f]{16}$/),
      simulatedMs: 2000,
      realtime: { missed: 0, responseMs: spread },
      bestEffort: { requests: 0, bytes: 0, responseMs: spread },
      disks: [0, 1, 2, 3].map((id) => ({ channel: 0, id, missed: 0, busWaitMs: spread })),
      channels: [{ utilization: expect.any(Number) }],
    });
  });

  it('--engine xstate prints the same but for its name', () => {
    const compiled = spindle(['run', 'one-read']).stdout;
    expect(spindle(['run', 'one-read', '--engine', 'xstate']).stdout).toBe(
      compiled.replace('compiled engine', 'xstate engine'),
    );
  });

  it('exits 0 with missed deadlines', () => {
    const { status, json } = spindle(['run', 'plain-scsi', '--json']);
    expect([status, json.realtime.missed > 0]).toEqual([0, true]);
  });

  it('runs a TypeScript scenario where no package is installed', async () => {
    const script =
      "import { defineScenario } from 'spindle-sim';\nconst count: number = 3;\nexport default defineScenario({ duration: '1 s', streams: [{ count }] });";
    expect(spindle(['run', scratchFile(script, 'server.ts'), '--json']).json).toEqual(
      await simulate({ duration: '1 s', streams: [{ count: 3 }] }),
    );
  });

  it('finds a trace given with --set in the current folder', () => {
    const folder = dirname(scratchFile('9000\n'.repeat(100), 'movie.dat'));
    expect(spindle(['run', 'read-tokens', '--set', 'streams.0.trace=movie.dat'], folder).status).toBe(0);
  });

  it.skipIf(!hasShared)('plays all the real movies at once', () => {
    const traces = readdirSync(sharedPath('data/video')).map((name) => sharedPath(`data/video/${name}`));
    const set = [
      `streams.0.trace=${JSON.stringify(traces)}`,
      'streams.0.count=60',
      'streams.0.buffer=4 MiB',
      'duration=20 s',
    ];
    const { json } = spindle(['run', 'video-server', '--json', ...set.flatMap((setting) => ['--set', setting])]);
    expect([json.realtime.requests > 1000, json.realtime.missed]).toEqual([true, 0]);
  });
});

it.each([
  [['run', 'one-read', '--set', 'disks.perChannel=16'], 'disks.perChannel'],
  [['run', 'one-read', '--set', 'duration'], 'PATH=VALUE'],
  [['run', 'one-read', '--seed', 'x'], 'whole number'],
  [['run', 'one-read', '--engine', 'fast'], 'compiled, xstate'],
  [['run', 'one-read', '--jsno'], 'Did you mean --json'],
  [['run', 'absent.yaml', '--json'], 'absent.yaml'],
  [['run'], 'scenario'],
  [['describe', 'LICENSE'], 'LICENSE'],
  [['rnu'], 'Did you mean run'],
])('%j exits 2 with one line', (args, cause) => {
  const { status, stdout, stderr } = spindle(args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^spindle: [^\n]+\n$/);
  expect(stderr).toContain(cause);
});

it('a mistake in a script is reported with its line', () => {
  const { status, stderr } = spindle(['run', scratchFile('const a: number = 1;\nmissing(a);\n', 'server.ts')]);
  expect(status).toBe(2);
  expect(stderr).toContain('server.ts:2: missing is not defined');
});

it('demo shows the low ids wait and miss, and the tokens cure it', () => {
  const { stdout } = spindle(['demo']);
  const row = (label) =>
    stdout
      .split('\n')
      .find((line) => line.startsWith(label))
      .slice(label.length)
      .trim()
      .split(/ +/)
      .map(Number);
  const [highWait, highMissed, highWaitWithTokens] = row('5 (highest)');
  const [lowWait, lowMissed, lowWaitWithTokens] = row('0 (lowest)');
  expect(lowWait / highWait).toBeGreaterThan(5);
  expect(lowWaitWithTokens / highWaitWithTokens).toBeLessThan(1.5);
  expect([highMissed, lowMissed > 10]).toEqual([0, true]);
  expect(row('missed').slice(1)).toEqual([0, 0]);
});

it('describe counts frames and bytes', () => {
  expect(spindle(['describe', scratchFile('100\n300\n'), '--json', '--fps', '30000/1001']).json).toMatchObject({
    version: 1,
    kind: 'video',
    format: 'tu-berlin-terse',
    frames: 2,
    bytes: 400,
    fps: 30_000 / 1001,
  });
});

it('list names the scenarios, drives and policies', () => {
  const { stdout } = spindle(['list']);
  for (const name of ['video-server', 'hp-c2247', 'ibm-dfhs', 'fd-scan', 'threshold']) expect(stdout).toContain(name);
  expect(stdout).not.toContain('undefined');
});

it.each([[[]], [['run']], [['describe']], [['list']], [['demo']]])('%j --help has examples', (command) => {
  const { status, stdout } = spindle([...command, '--help']);
  expect([status, stdout]).toEqual([0, expect.stringContaining('Examples:\n  spindle ')]);
});

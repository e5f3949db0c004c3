import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../scratch-files.ts';
import { program } from '../ui/cli/spindle.ts';

/** Each stream asks for a block a second, and the disk serves ten. */
export const TEN_A_SECOND = {
  duration: '100 s',
  channels: { rate: 'unlimited', hostLatency: '0 s' },
  disks: { model: { kind: 'fixed', service: '100 ms' } },
  scheduler: { policy: 'edf' },
  layout: { blockSize: '100 kB' },
  streams: [{ count: 3, rate: '100 kB/s' }],
} as const;

export const frames = (bytes: number) => `${bytes}\n`.repeat(500);

/** A folder with these files. Objects are written as JSON. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );

export const until = (condition) => vi.waitUntil(condition, { timeout: 120_000, interval: 20 });

/** A process that is killed when the test ends. */
export function started(command, args, options = {}) {
  const child = spawn(command, args, options);
  const ended = once(child, 'close').then(([status]) => status);
  const running = {
    output: '',
    ended,
    kill: (signal: NodeJS.Signals = 'SIGKILL') => (child.kill(signal), ended),
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (running.output += text));
  onTestFinished(() => running.kill());
  return running;
}

export const startSpindle = (args, cwd) =>
  started(process.execPath, [program, ...args], { cwd, env: { ...process.env, TMPDIR: cwd } });

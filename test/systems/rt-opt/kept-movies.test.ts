import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { resolveScenario } from '../../../src/config/resolve.ts';
import { readScenario } from '../../../src/node/load.ts';

async function firstMovie(group, set = {}) {
  const resolved = await resolveScenario(await readScenario({ streams: [{ count: 1, ...group }] }, { set }));
  return resolved.groups[0].library.movies[0].timetable;
}

it('generates a movie once, and again for any change that it depends on', async () => {
  const group = { frames: 'mpeg', movies: { length: '1 min' } };
  const first = await firstMovie(group);
  expect(await firstMovie(group, { 'streams.0.count': 2 })).toBe(first);
  const changes = {
    seed: 2,
    'layout.blockSize': '24 KiB',
    'streams.0.rate': '1 Mbit/s',
    'streams.0.fps': 30,
    'streams.0.movies.length': '2 min',
  };
  for (const [path, value] of Object.entries(changes))
    expect(await firstMovie(group, { [path]: value })).not.toBe(first);
});

it('reads a trace again while it is new, and once it has changed', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'spindle-'));
  onTestFinished(() => (vi.useRealTimers(), rmSync(folder, { recursive: true })));
  const group = { trace: join(folder, 'movie.dat'), fps: 25, blockSize: '1 KiB' };
  writeFileSync(group.trace, '1024\n'.repeat(10));
  vi.setSystemTime(Date.now());
  expect(await firstMovie(group)).not.toBe(await firstMovie(group));
  vi.setSystemTime(Date.now() + 60_000);
  expect(await firstMovie(group)).toBe(await firstMovie(group));
  writeFileSync(group.trace, '1024\n'.repeat(20));
  expect((await firstMovie(group)).blocks).toBe(20);
});

import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { simulate } from '../../../src/index.ts';
import { spindle } from '../../ui/cli/spindle.ts';
import { folderWith, frames } from '../fixtures.ts';
import { tenASecond } from './fixtures.ts';

it('writes a scenario that runs from another folder, and prints the same with any number of threads', async () => {
  const scenario = tenASecond({ bufferBlocks: [2, 4], prices: {} }, { streams: [{ trace: 'movie.txt', fps: 25 }] });
  const folder = folderWith({ 'a/in/server.json': scenario, 'a/in/movie.txt': frames(4000), 'a/out/keep': '' });
  const args = ['plan', 'a/in/server.json', '--streams', '5', '--disk-price', '7', '--json'];
  const one = spindle([...args, '--jobs', '1', '--out', 'a/out/best.yaml'], folder);
  expect(one.status).toBe(0);
  expect(spindle([...args, '--jobs', '2'], folder).stdout).toBe(one.stdout);
  const { best, placeholders } = one.json;
  expect(placeholders).toEqual(['channel', 'memory']);
  expect(best.costs.disks).toBe(7 * best.channels * best.perChannel);
  const direct = await simulate(best.scenario);
  expect(direct.realtime.missed).toBe(0);

  renameSync(join(folder, 'a'), join(folder, 'b'));
  const written = join(folder, 'b/out/best.yaml');
  expect(parse(readFileSync(written, 'utf8')).streams).toMatchObject([{ count: 5, trace: '../in/movie.txt' }]);
  expect((await simulate(written)).fingerprint).toBe(direct.fingerprint);
});

it('exits 1 with the bound in the way, and writes nothing', () => {
  const folder = folderWith({});
  const { status, stdout } = spindle(
    ['plan', 'starter', '--streams', '9', '--storage', '9TB', '--out', 'x.yaml'],
    folder,
  );
  expect(status).toBe(1);
  expect(stdout).toContain('The bound in the way is storage');
  expect(readdirSync(folder)).toEqual([]);
});

it('never writes over its input', () => {
  const folder = folderWith({ 'server.json': tenASecond() });
  const { status, stderr } = spindle(['plan', 'server.json', '--streams', '9', '--out', './server.json'], folder);
  expect([status, stderr]).toEqual([2, expect.stringContaining('this is an input of the command')]);
  expect(JSON.parse(readFileSync(join(folder, 'server.json'), 'utf8'))).toEqual(tenASecond());
});

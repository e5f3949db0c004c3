import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFile, scratchFolder } from '../scratch-files.ts';
import { program, spindle } from '../ui/cli/spindle.ts';
import { recordsIn } from './records.ts';

const sample = readFileSync(new URL('version-1.jsonl', import.meta.url), 'utf8');

test('recording a window changes nothing in the result, and gzip holds the same bytes', () => {
  const folder = scratchFolder();
  const run = (...flags: string[]) => spindle(['run', 'read-tokens', '--json', ...flags], folder);
  const window = ['--from', '0.5 s', '--to', '1100ms'];
  expect(run('--trace', 'a.jsonl', ...window).stdout).toBe(run().stdout);
  run('--trace', 'a.jsonl.gz', ...window);
  const text = readFileSync(join(folder, 'a.jsonl'), 'utf8');
  expect(text.length).toBeGreaterThan(2 ** 20);
  expect(gunzipSync(readFileSync(join(folder, 'a.jsonl.gz'))).toString()).toBe(text);
  expect(recordsIn(text)[0]).toMatchObject({ fromNs: 0.5e9 });
  expect(spindle(['trace', 'a.jsonl.gz'], folder).stdout).toBe(spindle(['trace', 'read-tokens', ...window]).stdout);
});

test('a trace converts to the same Perfetto file as its run writes', () => {
  const folder = scratchFolder();
  spindle(['run', 'one-read', '--trace', 'run.json', '--trace-format', 'perfetto'], folder);
  spindle(['run', 'one-read', '--trace', 'run.jsonl'], folder);
  spindle(['trace', 'run.jsonl', '--out', 'converted.json', '--trace-format', 'perfetto'], folder);
  const [written, converted] = ['run.json', 'converted.json'].map((name) => readFileSync(join(folder, name), 'utf8'));
  expect(converted).toBe(written);
  expect(JSON.parse(written!).traceEvents).toContainEqual(expect.objectContaining({ name: 'command', dur: 35 }));
});

test('trace filters by actor, type and request', () => {
  const listed = (...flags: string[]) =>
    spindle(['trace', 'read-tokens', '--to', '300 ms', '--json', ...flags]).json.events;
  const all: { from: string; to: string; type: string; request?: number }[] = listed();
  expect(all.filter(({ request }) => request === 15).length).toBeGreaterThan(20);
  const isToken = (name: string): boolean => name.startsWith('token:');
  expect(listed('--actor', 'token')).toEqual(all.filter(({ from, to }) => isToken(from) || isToken(to)));
  expect(listed('--type', 'pre-fetch,READ', '--actor', '*:0.2', '--limit', '5')).toEqual(
    all.filter(({ type, to }) => ['PRE_FETCH', 'READ'].includes(type) && to === 'controller:0.2').slice(0, 5),
  );
  expect(listed('--request', '#15')).toEqual(all.filter(({ request }) => request === 15));
});

test('why explains the first miss, and says so when there is none', () => {
  const { stdout } = spindle(['why', 'plain-scsi']);
  const { request, lateByNs, doneNs } = spindle(['why', 'plain-scsi', '--json']).json;
  expect(request.disk).toBe(0);
  expect(lateByNs).toBe(doneNs - request.deadlineNs);
  expect(stdout).toMatch(new RegExp(`^Request #${request.id} was .* late`));
  expect(stdout).toMatch(
    /queue .*\n.*seek .*\n.*rotation .*\n.*media .*\n.*token wait .*\n.*bus wait .*\n.*transfer .*\n.*100\.0%/,
  );
  expect(spindle(['why', 'one-read', '--json'])).toMatchObject({ status: 0, json: { version: 1, request: null } });
});

test('a cut-off trace is listed with a warning, and its names cannot steer the terminal', () => {
  const hostile = sample.replaceAll('background:0', 'back\\u001b[2Jground');
  const file = scratchFile(hostile.slice(0, hostile.indexOf('"sequence":20,')));
  for (const { status, stdout, stderr } of [spindle(['trace', file]), spindle(['why', file, '1'])]) {
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^spindle: warning: .*cut off.*\n$/)]);
    expect(stdout).toContain('back\\u001b[2Jground');
    expect(stdout).not.toContain('\u001b');
  }
});

test.each([
  ['run server.yaml --trace link.yaml', /link\.yaml: this is an input/],
  ['trace run.jsonl --out ./run.jsonl', /run\.jsonl: this is an input/],
  ['inspect run.jsonl --out run.jsonl', /run\.jsonl: this is an input/],
  ['run server.yaml --trace .', /this is a folder/],
  ['run server.yaml --trace no/where.jsonl', /its folder does not exist/],
  ['run server.yaml --trace t.jsonl --from 2s', /the run ends at 1\.000000 s/],
  ['run server.yaml --trace t.jsonl --from 1s --to 5ms', /--to is before --from/],
  ['run server.yaml --from 1s', /--from needs --trace/],
  ['trace server.yaml --from 5', /needs a unit/],
  ['trace run.jsonl --seed 2', /a trace is a finished run/],
  ['trace run.jsonl --actor buss', /no actor matches "buss"/],
  ['trace run.jsonl --type REED', /Did you mean "READ"/],
  ['why run.jsonl 2', /there is no request 2/],
  ['inspect missing.jsonl', /missing\.jsonl: there is no such file/],
  ['inspect run.jsonl --stately', /needs live actors/],
])('spindle %s is refused in one line, and leaves the folder as it was', (command, message) => {
  const scenario = 'duration: 1 s\nstreams: [{ count: 1 }]\n';
  const folder = dirname(scratchFile(scenario, 'server.yaml'));
  writeFileSync(join(folder, 'run.jsonl'), sample);
  symlinkSync('server.yaml', join(folder, 'link.yaml'));
  const { status, stdout, stderr } = spindle(command.split(' '), folder);
  expect([status, stdout, stderr.trimEnd().split('\n')]).toEqual([2, '', [expect.stringMatching(message)]]);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    scenario,
    sample,
    scenario,
  ]);
});

test('Ctrl-C leaves the old file, and no part of the new one', async () => {
  const path = scratchFile('old', 'run.jsonl');
  const child = spawn(process.execPath, [program, 'run', 'video-server', '--set', 'duration=1 day', '--trace', path]);
  const exit = once(child, 'exit');
  try {
    await expect.poll(() => readdirSync(dirname(path)).length, { timeout: 60_000 }).toBe(2);
  } finally {
    child.kill('SIGINT');
  }
  expect(await exit).toEqual([null, 'SIGINT']);
  expect(readdirSync(dirname(path))).toEqual(['run.jsonl']);
  expect(readFileSync(path, 'utf8')).toBe('old');
});

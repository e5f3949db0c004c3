import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseValue } from '../../src/config/yaml-source.ts';
import { simulate } from '../../src/index.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';

const STREAMS = 'duration: 1 s\nstreams:\n  - count: 2\n';
const file = (content, name = 'server.yaml') => scratchFile(content, name);
const fingerprint = async (scenario, options?) => (await simulate(scenario, options)).fingerprint;

const aliasBomb = Array.from({ length: 12 }, (_, level) =>
  level === 0
    ? 'a0: &a0 [x, x]'
    : `a${level}: &a${level} [${Array(9)
        .fill(`*a${level - 1}`)
        .join(', ')}]`,
).join('\n');

describe('bad input names the file, the line, the key and the cause', () => {
  it.each([
    ['disks:\n  perChanel: 3', ':5: disks.perChanel: unknown key. Did you mean "perChannel"?'],
    ['warmup: 10', ':4: warmup: 10 needs a unit'],
    ['warmup: 1 s', ':4: warmup: must be shorter than the duration'],
    ['layout:\n  blockSize: 0 KiB', ':5: layout.blockSize: must be at least 1 B'],
    ['background:\n  - every: 1 s\n    size: -4 KiB', ':6: background.0.size: must be at least 1 B'],
    ['background:\n  - size: 4 KiB', ':5: background.0.every: is missing'],
    ['disks:\n  perChannel: 16', ':5: disks.perChannel: must be a whole number from 1 to 15, not 16'],
    ['    buffer: 255 KiB', ':4: streams.0.buffer: 261,120 bytes must hold at least two blocks'],
    [
      'channels:\n  maxOutstanding: 2\ndisks: { transfer: unbuffered }',
      ':5: channels.maxOutstanding: a drive with no buffer takes one command',
    ],
    ['channels: { access: read-tokens, tokens: 0 }', ':4: channels.tokens: must be 1 or more'],
    ['    trace: absent.dat', ':4: streams.0.trace: '],
    ['    trace: a.dat\n    rate: 1 Mbit/s', ':5: streams.0.rate: a group has either'],
    ['disks: { model: hp2247 }', ':4: disks.model: unknown value "hp2247". Did you mean "hp-c2247"?'],
    ['disks: { model: { kind: fixed, mean: 1 ms } }', ':4: disks.model.mean: unknown key. Known: kind, service'],
    ['disks: { model: { kind: uniform, min: 2 ms, max: 1 ms } }', ':4: disks.model.min: must not be above'],
    ['novelty: 1\nversion: 2', ':5: version: must be 1'],
    ['duration: 2 s', ':4: this key is given twice'],
    ['\tseed: 1', ':4: not valid YAML or JSON'],
    ['"\\e[31m": 1', ':4: \\u001b[31m: unknown key'],
    ['variants:\n  a: { x: &a [*a] }', ':5: this alias stands inside the value that it names'],
    [aliasBomb, ': its aliases expand to more than 10,000 copies'],
  ])('%j', async (tail, message) => {
    expect(await refusal(simulate(file(STREAMS + tail)))).toContain(`server.yaml${message}`);
  });

  it('an empty trace, in a list', async () => {
    const traces = [scratchFile('100\n200\n'), scratchFile('', 'empty.dat')];
    expect(await refusal(simulate({ streams: [{ trace: traces }] }))).toMatch(
      /streams\.0\.trace\.1: .*empty\.dat: the file is empty/,
    );
  });

  it('a value of --set that contains itself is plain text', () => {
    expect(parseValue('&a [*a]')).toBe('&a [*a]');
  });

  it('a scenario with no load', async () => {
    expect(await refusal(simulate(file('duration: 1 s')))).toContain('there is no load');
  });

  it('a key given with --set', async () => {
    expect(await refusal(simulate(file(STREAMS), { set: { 'schedular.policy': 'edf' } }))).toContain(
      '--set: schedular: unknown key. Did you mean "scheduler"?',
    );
    expect(await refusal(simulate(file(STREAMS), { set: { 'streams.3.count': 1 } }))).toContain(
      'streams is a list of 1',
    );
    expect(await refusal(simulate(file(STREAMS), { set: { '__proto__.polluted': 1 } }))).toContain(
      'not the path of a key',
    );
  });

  it('a name that is neither a file nor shipped', async () => {
    expect(await refusal(simulate('video-servr'))).toContain('Did you mean "video-server"?');
  });
});

describe('the same scenario, however it is saved', () => {
  const clean = `# Caf\u00e9\n${STREAMS}scheduler:\n  policy: cscan\n`;
  it.each([
    ['with a BOM and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    [
      'with no-break spaces and numbers in quotes',
      `version: '1'\n${clean.replace('2', '"2"')}`.replaceAll(' ', '\u00a0'),
    ],
    ['in UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['in Latin-1', Buffer.from(clean, 'latin1')],
    ['with names in other letter case', clean.replace('cscan', 'C-SCAN').replace('1 s', '1000MS')],
    ['with empty headings', `${clean}background:\n#  - every: 1 s\nchannels:\n`],
    ['with the keys of another policy, and tokens under direct access', `${clean}  window: 9\nchannels: { tokens: 7 }`],
    ['as JSON indented with tabs', JSON.stringify({ duration: '1 s', streams: [{ count: 2 }] }, null, '\t')],
  ])('%s', async (_, content) => {
    expect(await fingerprint(file(content))).toBe(await fingerprint({ duration: '1 s', streams: [{ count: 2 }] }));
  });
});

describe('--set', () => {
  it('replaces, adds and removes, and leaves the object alone', async () => {
    const scenario = { duration: '1 s', streams: [{ count: 2 }], background: [{ every: '1 ms' }] };
    const before = structuredClone(scenario);
    const set = { 'streams.0.count': 3, 'streams.1.count': 1, 'disks.perChannel': 2, background: null };
    expect(await fingerprint(scenario, { set })).toBe(
      await fingerprint({ duration: '1 s', streams: [{ count: 3 }, { count: 1 }], disks: { perChannel: 2 } }),
    );
    expect(scenario).toEqual(before);
  });

  it('a trace takes the place of the rate', async () => {
    const trace = scratchFile('9000\n'.repeat(100));
    expect(await fingerprint({ streams: [{ rate: '1 Mbit/s' }] }, { set: { 'streams.0.trace': trace } })).toBe(
      await fingerprint({ streams: [{ trace }] }),
    );
  });
});

it('a path is relative to the scenario file', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'movie.dat'), '9000\n'.repeat(100));
  writeFileSync(join(folder, 'server.yaml'), 'streams:\n  - trace: movie.dat\n');
  // 900,000 bytes play for 4 s, so a minute reads 15 times as much.
  expect((await simulate(join(folder, 'server.yaml'))).realtime.bytes / 13.5e6).toBeCloseTo(1, 1);
});

import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readLines, readText } from '../../src/formats/text.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';

const LIMIT = 2 ** 26;
const TEXT = 'title: Amélie\nservice: 250 µs\n';
const windows = process.platform === 'win32';

async function linesOf(content: string | Uint8Array): Promise<[string, number][]> {
  const lines: [string, number][] = [];
  await readLines(nodeFiles, scratchFile(content), LIMIT, (text, line) => lines.push([text, line]));
  return lines;
}

describe('readText', () => {
  describe.each(['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])('in %s', (encoding) => {
    it('drops the byte-order mark', async () => {
      expect(await readText(nodeFiles, scratchFile(iconv.encode(`\ufeff${TEXT}`, encoding)), LIMIT)).toBe(TEXT);
    });
  });

  it.each<[string, string | Uint8Array]>([
    ['UTF-16 LE without a mark', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16 BE without a mark', Buffer.from(TEXT, 'utf16le').swap16()],
    ['Windows-1252', Buffer.from(TEXT, 'latin1')],
    ['CRLF', TEXT.replaceAll('\n', '\r\n')],
    ['CR', TEXT.replaceAll('\n', '\r')],
    ['a final Ctrl-Z', `${TEXT}\x1a`],
    ['gzip', gzipSync(TEXT)],
    ['gzip around UTF-16', gzipSync(Buffer.from(`\ufeff${TEXT}`, 'utf16le'))],
  ])('reads %s', async (_, content) => {
    expect(await readText(nodeFiles, scratchFile(content), LIMIT)).toBe(TEXT);
  });

  it.each([
    ['windows-1251', '# Это описание сервера, который показывает фильмы по запросу зрителей\nseed: 1\n'],
    ['shift_jis', '# これはビデオサーバーのシナリオです。ディスクの数を変えて試してください。\nseed: 1\n'],
    ['windows-1252', 'service: 250 µs\n'],
    ['windows-1252', '# café'],
  ])('recognises %s', async (encoding, text) => {
    expect(await readText(nodeFiles, scratchFile(iconv.encode(text, encoding)), LIMIT)).toBe(text);
  });

  it('keeps characters and line endings whole across chunks', async () => {
    const line = 'µ€🎬';
    const text = await readText(nodeFiles, scratchFile(`${line}\r\n`.repeat(70_000)), LIMIT);
    expect(text === `${line}\n`.repeat(70_000)).toBe(true);
  });

  it('reads a code page that first shows late in the file', async () => {
    const text = await readText(nodeFiles, scratchFile(Buffer.from('1\n'.repeat(100_000) + TEXT, 'latin1')), LIMIT);
    expect(text.slice(200_000)).toBe(TEXT);
  });

  it.each<[string, string | Uint8Array, RegExp]>([
    ['an empty file', '', /is empty/],
    ['only a mark and blank lines', '\ufeff\n \n', /is empty/],
    ['binary data', Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), /binary/],
    ['a zero byte, by its line', 'first line\nsecond line\nthi\0rd', /line 3: .*binary/],
    ['a gzip file cut short', gzipSync(TEXT).subarray(0, 20), /damaged or cut short/],
    ['a gzip bomb', gzipSync(Buffer.alloc(2 ** 25, 'a')), /unpacks to over 200 times/],
  ])('refuses %s', async (_, content, cause) => {
    const path = scratchFile(content);
    const message = await refusal(readText(nodeFiles, path, LIMIT));
    expect(message).toMatch(cause);
    expect(message).toContain(path);
  });

  it('holds a file, and what it unpacks to, to the limit', async () => {
    expect(await readText(nodeFiles, scratchFile('a'.repeat(1024)), 1024)).toHaveLength(1024);
    expect(await refusal(readText(nodeFiles, scratchFile('a'.repeat(1025)), 1024))).toContain('limit of 1 KiB');
    expect(await refusal(readText(nodeFiles, scratchFile(gzipSync('a'.repeat(1025))), 1024))).toContain(
      'limit of 1 KiB',
    );
  });

  it('refuses a missing file, with control characters in its name escaped', async () => {
    expect(await refusal(readText(nodeFiles, join(scratchFolder(), 'a\x1bb'), LIMIT))).toMatch(/a\\u001bb: /);
    expect(await refusal(readText(nodeFiles, join(scratchFolder(), 'absent'), LIMIT))).toContain('no such file');
  });

  it('refuses a folder', async () => {
    expect(await refusal(readText(nodeFiles, scratchFolder(), LIMIT))).toContain('is a folder');
  });

  it.skipIf(windows)('refuses a FIFO without waiting for a writer', async () => {
    const path = join(scratchFolder(), 'fifo');
    execFileSync('mkfifo', [path]);
    expect(await refusal(readText(nodeFiles, path, LIMIT))).toContain('not a regular file');
  });

  it.skipIf(windows)('refuses a file that it may not read', async () => {
    const path = scratchFile(TEXT);
    chmodSync(path, 0);
    // Root may read anything, so it becomes nobody for a moment.
    const user = process.geteuid();
    if (user === 0) process.seteuid(65534);
    try {
      expect(await refusal(readText(nodeFiles, path, LIMIT))).toContain('permission');
    } finally {
      process.seteuid(user);
    }
  });
});

describe('readLines', () => {
  it('numbers every line, blank or unfinished', async () => {
    expect(await linesOf('a\r\n\rb\nc\x1a')).toEqual([
      ['a', 1],
      ['', 2],
      ['b', 3],
      ['c', 4],
    ]);
  });

  it('refuses an endless line', async () => {
    expect(await refusal(linesOf(`1\n${'9'.repeat(200_000)}`))).toMatch(/line 2: .*limit of 65536 characters/);
  });
});

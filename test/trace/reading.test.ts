import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FileSource } from '../../src/trace/file-source.ts';
import { explain } from '../../src/trace/why.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { recordsIn, textOf, traceOf } from './records.ts';

// Every later release must open this file as it is, so it is never recorded again.
const sample = readFileSync(new URL('version-1.jsonl', import.meta.url), 'utf8');
const lines = sample.trimEnd().split('\n');
const lineOfEvent = (sequence: number): number =>
  lines.findIndex((line) => line.includes(`"sequence":${sequence},`)) + 1;

function open(content: string | Uint8Array, warnings: string[] = []): FileSource {
  return new FileSource(scratchFile(content, 'run.jsonl'), (warning) => warnings.push(warning));
}

test('a trace of version 1 opens alone', async () => {
  const trace = await traceOf(open(sample));
  expect(trace.events.length).toBe(lines.filter((line) => line.includes('"kind":"event"')).length);
  expect(
    explain(trace, trace.operations.get(1)!)
      .stages.map(({ stage }) => stage)
      .join(' '),
  ).toBe(
    'ioQueue commandWait command seek rotation media statusWait status readWait read gap dataWait data completion',
  );
});

test.each<[string, string | Uint8Array]>([
  ['a byte-order mark', `\ufeff${sample}`],
  ['CRLF', sample.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\ufeff${sample}`, 'utf16le')],
  ['blank lines', `\n \n${sample.replaceAll('\n', '\n\n')}`],
  ['no last line break', sample.trimEnd()],
  ['gzip', gzipSync(sample)],
  [
    'keys and records of a later release',
    sample.replaceAll('"kind":"event"', '"kind":"event","new":1').replace('\n', '\n{"kind":"note"}\n'),
  ],
])('a trace saved with %s reads the same', async (_, content) => {
  const warnings: string[] = [];
  expect(recordsIn(await textOf(open(content, warnings)))).toEqual(recordsIn(sample));
  expect(warnings).toEqual([]);
});

test('a trace that is cut off anywhere opens up to its last whole event, with one warning', async () => {
  for (let length = sample.indexOf('"sequence":2,'); length < sample.length - 2; length += 211) {
    const kept = sample.slice(0, length + (sample[length] === '\n' ? 1 : 0));
    const warnings: string[] = [];
    const trace = await traceOf(open(kept, warnings));
    expect(trace.events.length).toBe(kept.match(/"kind":"event".*\n/g)!.length);
    expect(trace.end.cutOff).toBe(true);
    expect(warnings).toEqual([expect.stringMatching(/run\.jsonl: the trace is cut off/)]);
  }
});

test('so does one whose gzip is cut off', async () => {
  const warnings: string[] = [];
  // Stored without compression, the cut falls at a known place in the text.
  const packed = gzipSync(sample, { level: 0 });
  const trace = await traceOf(open(packed.subarray(0, packed.indexOf('"sequence":31,')), warnings));
  expect(trace.events.length).toBe(30);
  expect(warnings.length).toBe(1);
});

const changed = (line: number, change: (text: string) => string): string =>
  lines.with(line - 1, change(lines[line - 1]!)).join('\n');
const ninth = lineOfEvent(9);

test.each<[string, string | Uint8Array, RegExp]>([
  ['other JSON Lines', '{"level":"info"}\n', /line 1: this is not a Spindle event trace/],
  ['prose', '\nhello\n', /line 2: this is not a Spindle event trace/],
  ['a Perfetto export', '{"traceEvents":[\n]}', /line 1: this is an export for Perfetto/],
  ['binary data', Uint8Array.of(0x7f, 69, 76, 70, 2, 1, 1, 0, 0), /binary data/],
  ['nothing', '', /is empty/],
  ['a newer version', sample.replace('"version":1', '"version":2'), /line 1: .*version 2 .*Upgrade Spindle/],
  ['half a header', sample.slice(0, 60), /line 1: the trace's header is damaged/],
  ['no events', lines.slice(0, 3).join('\n'), /cut off before its first event/],
  ['a broken line', changed(ninth, (text) => text.slice(0, 40)), new RegExp(`line ${ninth}: the line is not a JSON`)],
  ['a lost line', changed(ninth, () => ''), new RegExp(`line ${ninth + 1}: event 10 follows event 8`)],
  ['a time that is text', changed(ninth, (text) => text.replace(/"timeNs":\d+/, '"timeNs":"x"')), /timeNs: .*number/],
  ['time going back', changed(ninth, (text) => text.replace(/"timeNs":\d+/, '"timeNs":1')), /goes back in time/],
  [
    'an unknown actor',
    changed(ninth, (text) => text.replace('"to":"', '"to":"\\u001b')),
    /actor "\\u001bbus:0" is not/,
  ],
  ['an unknown request', changed(ninth, (text) => text.replace('"request":1', '"request":5')), /request 5 is not/],
  ['a circle of causes', changed(ninth, (text) => text.replace(/"cause":\d+/, '"cause":9')), /before its cause/],
  [
    'an unknown transition',
    changed(ninth, (text) => text.replace('"transitions":[', '"transitions":[99,')),
    /transition/,
  ],
  ['two traces', sample + sample, new RegExp(`line ${lines.length + 1}: a second trace`)],
])('a file that holds %s is refused, with its name and the cause', async (_, content, message) => {
  const said = await refusal(textOf(open(content)));
  expect(said).toMatch(message);
  expect(said).toContain('run.jsonl');
});

test('a window outside a trace is refused', async () => {
  expect(await refusal(textOf(open(sample), { fromNs: 5e9 }))).toMatch(/outside the trace, which ends at 0\.200000 s/);
});

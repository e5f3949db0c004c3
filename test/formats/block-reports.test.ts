// The forms of block trace that people have, and what must be said when one could be read in two ways.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readBlockTrace } from '../../src/formats/block.ts';
import { TABLES } from '../../src/formats/block/tables.ts';
import { simulate } from '../../src/index.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { describeBlockTrace } from '../../src/ui/report/block-trace.ts';
import { refusal, scratchFile } from '../scratch-files.ts';
import { hasShared, sharedPath } from '../shared-data.ts';
import { spindle } from '../ui/cli/spindle.ts';
import { SAMPLES } from './block-samples.ts';

const describeFile = async (path, options = {}): Promise<any> =>
  describeBlockTrace(await readBlockTrace(nodeFiles, path, options)).document;
const read = (content, options = {}) => describeFile(scratchFile(content), options);
const rows = (count, row) => Array.from({ length: count }, (_, at) => `${row(at)}\n`).join('');
const saying = (pattern) => [expect.stringMatching(pattern)];

describe.skipIf(!hasShared)('the reported files', () => {
  const pathOf = (name) => sharedPath(`data/reports/${name}`);

  it.each<[string, RegExp?, object?]>([
    ['tencent-cbs.csv'],
    ['ssd-nanoseconds.trace', undefined, { timeUnit: 'ns' }],
    ['fio-latency-offsets.log'],
    ['fio-name-with-space.iolog'],
    ['fio-two-runs.iolog', /2 runs/],
    ['systor-blank-type.csv', /blank.* 1\./],
    ['biosnoop.txt'],
    ['biosnoop-name-with-space.txt'],
    ['fiu.txt'],
    ['thesios.csv'],
    ['scsi-opcodes.csv'],
    ['rwbs-discard.csv'],
    ['blkparse-driver-note.txt'],
    ['blkparse-requeue.txt'],
  ])('%s has its totals', async (name, warning, options = {}) => {
    const { orMessageNames: _, ...totals } = JSON.parse(readFileSync(pathOf('expected.json'), 'utf8'))[name];
    const warnings = warning ? saying(warning) : [];
    expect(await describeFile(pathOf(name), options)).toMatchObject({ ...totals, warnings });
  });

  it('a trace in nanoseconds gets a warning', async () => {
    expect((await describeFile(pathOf('ssd-nanoseconds.trace'))).warnings).toEqual(saying(/nanoseconds.*--time-unit/));
  });

  it.each([
    ['fio-latency.log', /latency.*no offsets.*log_offset=1/],
    ['fio-only-trims.iolog', /only trims/],
    ['binary.blktrace.0', /binary output of blktrace.*blkparse -i/],
  ])('%s is refused for its cause', async (name, message) => {
    expect(await refusal(describeFile(pathOf(name)))).toMatch(message);
  });
});

it("the manual's table of columns is the reader's", () => {
  const manual = readFileSync(new URL('../../docs/block-traces.md', import.meta.url), 'utf8');
  const table = /^\| Format \| Columns .*?\n\n/ms.exec(manual)![0].replaceAll('\\|', '|');
  const listed = [...table.matchAll(/^\| `(.+?)` \| `(.+?)`/gm)].map(([, format, columns]) => [format, columns]);
  expect(listed).toEqual([...TABLES].map(([format, { columns }]) => [format, columns]));
});

describe('bare numbers', () => {
  it.each([
    ['whole milliseconds close together', rows(99, (at) => `${5 * at} 0 64 8 1`)],
    ['a late fraction', `${rows(99, (at) => `${500 * at} 0 64 8 1`)}50000.5 0 64 8 1`],
    ['a late row that fio could not write', `${rows(99, (at) => `${at} 1 0 1024 1`)}99 1 1024 1024 1`],
    ['decimal commas', rows(9, (at) => `${at},25;0;1024;8;1`)],
    ['a header that gives the unit', `time_ms device blkno size flags\n${rows(9, (at) => `${500 * at} 0 64 8 1`)}`],
  ])("are DiskSim's beyond doubt with %s", async (_, text) => {
    expect(await read(text)).toMatchObject({ format: 'disksim-ascii', warnings: [] });
  });

  it.each([
    [rows(99, (at) => `${at}, 90, 0, 4096, 0`), /disksim-ascii.*also fits fio-latency.*--format/],
    [rows(99, (at) => `${1_538_400_000 + at},8,8,1,1`), /disksim-ascii.*also fits tencent-cbs.*--format/],
    [`${rows(99, (at) => `${at} 0 64 8 1`)}99 70000 64 8 1`, /unlike DiskSim's.*--format/],
    [rows(99, (at) => `${at}.5 0 64 8 ${at}`), /unlike DiskSim's/],
    [rows(99, (at) => `${at < 70 ? at : 9000 * at} 0 64 8 1`), /nanoseconds.*milliseconds.*--time-unit/],
    ['time_ms,disk,lbn,sectors,op\n1,0,64,8,1\n', /1, which is a read there.*--operations/],
  ])('get a warning in case %#, which the format ends', async (text, warning) => {
    expect((await read(text)).warnings).toEqual(saying(warning));
    expect((await read(text, { format: 'disksim-ascii' })).warnings).toEqual([]);
  });

  it.each([
    [`${rows(99, () => '1538400000,8000,8,0,1101')}7,8000,8,0,1101`, /line 100: .*looks like tencent-cbs.*--format/],
    [rows(9, (at) => `${at}, 90000, 0, 4096`), /no offsets/],
    [rows(9, (at) => `${at}, 90000, 0, 4096, 0x4004`), /no offsets/],
    [rows(9, (at) => `${500 * at}, 90000, 1, 0, 0, 0`), /no offsets.*log_avg_msec/],
    [Uint8Array.of(0x65, 0x61, 0x74, 7, 0, 0, 0, 1), /blkparse/],
  ])('are refused in case %#', async (text, message) => {
    expect(await refusal(read(text))).toMatch(message);
  });

  it("keep Tencent's sectors under its own header", async () => {
    const text = 'Timestamp,Offset,Size,IOType,VolumeID\n1538400000,8,8,1,5\n';
    expect(await read(text)).toMatchObject({ format: 'tencent-cbs', writes: 1, bytes: 4096 });
  });
});

it('a requeued request counts once, however often it returns, and even if it was not yet issued', async () => {
  const events = (actions, at) => [...actions].map((action) => `8,0 1 1 0.000001000 7 ${action} W ${at} + 8 [0]`);
  const text = rows(300, (at) => events(['DC', 'DRDRDC', 'RDC', 'DCDC'][at % 4], 8 * at).join('\n'));
  expect((await read(text)).requests).toBe(75 * 5);
});

it.each([
  [SAMPLES.thesios.replace('1705400000.004000', ''), /line 4: the time "" is not a number/],
  [`${SAMPLES.systor}seconds,,,,bytes,bytes\n`, /line 6: the address "bytes"/],
  [SAMPLES.systor.replace(/\n.*/s, ''), /no row under the header/],
])("empty cells and missing rows under a publisher's header are refused in case %#", async (text, message) => {
  expect(await refusal(read(text))).toMatch(message);
});

it('biosnoop needs no header, and its flushes are no requests', async () => {
  const text = `${SAMPLES.biosnoop.replace(/.*\n/, '')}2.000000 jbd2 9 sda W 18446744073709551615 0 0.10\n`;
  expect(await read(text)).toMatchObject({ format: 'biosnoop', requests: 4, otherOperations: 1 });
});

describe("fio's log", () => {
  const waiting = 'fio version 2 iolog\nf read 0 512\nf wait 100 0\nf read 0 512\nf wait 300 0\nf read 0 512\n';

  it('waits as in the manual and says so, or as fio does', async () => {
    const warnings = saying(/manual.*ms from the start.*--wait/);
    expect(await read(waiting)).toMatchObject({ durationMs: 0.4, wait: 'manual', warnings });
    expect(await read(waiting, { wait: 'manual' })).toMatchObject({ durationMs: 0.4, warnings: [] });
    expect(await read(waiting.repeat(2), { wait: 'fio' })).toMatchObject({ durationMs: 600, warnings: [] });
  });

  it('takes a name with spaces only once it was added', async () => {
    const text = 'fio version 2 iolog\n1 read me too add\n1 read me too write 0 512\n';
    expect(await read(text)).toMatchObject({ writes: 1, devices: [{ name: '1 read me too' }] });
    expect(await refusal(read(`${text}f read 0 512 f read 0 512\n`))).toMatch(/line 4: .*too many columns/);
  });

  it('is refused where its version changes', async () => {
    expect(await refusal(read(`${waiting}fio version 3 iolog\n`))).toMatch(/line 7: .*version 3 is joined/);
  });

  it('has its warning and its key in a run, and both in `describe`', async () => {
    const trace = scratchFile(waiting);
    expect((await simulate({ background: [{ trace }] })).warnings).toEqual(saying(/--wait/));
    expect((await simulate({ background: [{ trace, wait: 'fio' }] })).warnings).toEqual([]);
    expect(spindle(['describe', trace]).stderr).toContain('--wait');
    expect(spindle(['describe', trace, '--wait', 'fio', '--json']).json.durationMs).toBe(300);
  });
});

describe('codes of operations', () => {
  const csv = (...codes) => `time_s,op,offset,size\n${codes.map((code) => `1,${code},0,512\n`).join('')}`;

  it('0 and 1 get a warning until they are mapped', async () => {
    expect(await read(csv(0, 1, 1))).toMatchObject({ writes: 2, warnings: saying(/DiskSim.*--operations/) });
    expect(await read(csv(0, 1, 1), { operations: { 0: 'write', 1: 'read' } })).toMatchObject({
      writes: 1,
      warnings: [],
    });
    expect(await refusal(read(csv(0, 1), { operations: { 0: 'write' } }))).toMatch(/line 3: "1"/);
  });

  it("may be rwbs letters where the columns are in Alibaba's order", async () => {
    const text = 'disk,rwbs,offset,size,time_us\n0,DS,0,512,1\n0,WS,0,512,2\n';
    expect(await read(text)).toMatchObject({ writes: 1, otherOperations: 1 });
  });

  it('42 alone is not guessed at', async () => {
    expect(await refusal(read(csv(42)))).toMatch(/line 2: "42".*--operations/);
  });

  it('are mapped by the flag and by the key', async () => {
    const trace = scratchFile(csv('GET', 'put', 'stat', 'R'));
    const { json } = spindle(['describe', trace, '--operations', 'get=read, PUT=Write,stat=skip', '--json']);
    expect(json).toMatchObject({ reads: 2, writes: 1, otherOperations: 1 });
    const operations = { get: 'read', put: 'write', stat: 'skip' } as const;
    expect((await simulate({ background: [{ trace, operations }] })).bestEffort.requests).toBe(3);
  });
});

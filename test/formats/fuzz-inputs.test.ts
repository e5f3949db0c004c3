// The readers of all that is neither a trace of requests or frames, nor a drive file.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stringify } from 'yaml';
import { rate, size, time } from '../../src/common/units.ts';
import { parseValue } from '../../src/config/yaml-source.ts';
import { prune } from '../../src/experiments/plan/bounds.ts';
import { candidatesOf } from '../../src/experiments/plan/candidates.ts';
import { readProblem } from '../../src/experiments/plan/problem.ts';
import { parseVary } from '../../src/experiments/sweep/values.ts';
import { validateDrive } from '../../src/experiments/validation.ts';
import { admit, createSimulation, readStudy, runStudy } from '../../src/index.ts';
import { explainFound, findRequest } from '../../src/trace/explain-found.ts';
import { openSource } from '../../src/trace/open-source.ts';
import { writeTrace } from '../../src/trace/write-trace.ts';
import { packWindow } from '../../src/ui/inspector/packed-window.ts';
import { listEvents } from '../../src/ui/inspector/terminal/listing.ts';
import { whyReport } from '../../src/ui/inspector/terminal/why-report.ts';
import { scratchFolder } from '../scratch-files.ts';
import { altered, damaged, fuzz, fuzzFile, ODD_VALUES } from './fuzz.ts';

const stored = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Damaged as text, or altered as a document. */
const spoiled = (samples: object[]) =>
  fc.oneof(
    damaged(samples.map((sample) => stringify(sample))),
    altered(samples).map((each) => JSON.stringify(each)),
  );

const strung = (pieces: string[]) => fc.array(fc.constantFrom(...pieces), { maxLength: 3 }).map((all) => all.join(''));

const SERVER = { duration: '1 s', streams: [{ count: 2, rate: '3 Mbit/s' }], background: [{ every: '50 ms' }] };

it('a damaged event trace, packed or not, is refused, or is listed, explained, packed for the page and converted', async () => {
  const text = readFileSync(stored('trace/version-1.jsonl'), 'latin1');
  const records = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const traces = fc.oneof(
    damaged([text]),
    altered([records]).map((each: object[]) => each.map((record) => JSON.stringify(record)).join('\n')),
  );
  const out = join(scratchFolder(), 'perfetto.json');
  await fuzzFile(
    traces,
    60,
    async (path) => {
      const source = await openSource(path, {}, () => {});
      await listEvents(source, {}, {}, (line) => expect(line).not.toMatch(/[^\P{Cc}\n]/u));
      await packWindow(source, { fromNs: 1e6 });
      await writeTrace(out, 'perfetto', [], (sink) => source.read({}, sink));
      whyReport(await explainFound(source, await findRequest(source, path, 1)));
    },
    'run.jsonl',
  );
});

it('a damaged study is refused, or has points', async () => {
  const study = {
    title: 'All keys',
    scenario: SERVER,
    set: { 'disks.perChannel': 2 },
    variants: { plain: null, tokens: { 'channels.access': 'read-tokens' } },
    vary: { 'layout.blockSize': '32KiB..64KiB:x2' },
    exclude: [{ variant: 'plain', 'layout.blockSize': ['64 KiB'] }],
    seeds: 2,
    capacity: { maxMiss: 0.01, groups: [0] },
    columns: ['max(disks.*.missed)'],
    labels: { streams: 'Streams' },
    plots: [
      { name: 'a', x: 'layout.blockSize', y: 'streams', where: { variant: 'tokens' }, marks: [{ x: '32 KiB', y: 1 }] },
    ],
    full: { set: { duration: '2 s' }, vary: { 'channels.tokens': [1] }, seeds: 3 },
  };
  await fuzzFile(
    spoiled([study]),
    100,
    async (path) => expect((await readStudy(path, { full: true })).points).not.toEqual([]),
    'a.study.yaml',
  );
});

it("a damaged sweep's folder is refused, or gives the results that it gave", async () => {
  const [out, folder] = [scratchFolder(), stored('promises/version-1/folder')];
  const study = await readStudy(stored('promises/version-1/policies.study.yaml'));
  const textOf = (path: string) => readFileSync(path, 'utf8');
  const answer = JSON.parse(textOf(join(folder, 'runs/1-seed-3.json'))).answer;
  const pool: any = { width: 1, run: async () => answer };
  const files = ['study.json', 'runs/1-seed-3.json'].map((name) => {
    const text = textOf(join(folder, name));
    const contents = fc.oneof(
      damaged([text]),
      altered([JSON.parse(text)]).map((each) => JSON.stringify(each)),
    );
    return fc.tuple(fc.constant(name), contents);
  });
  await fuzz(fc.oneof(...files), 12, async ([name, content]) => {
    cpSync(folder, out, { recursive: true });
    writeFileSync(join(out, name), content);
    await runStudy(study, { out, pool });
    expect(textOf(join(out, 'results.csv'))).toBe(textOf(join(folder, 'results.csv')));
  });
});

it('a damaged admission file is refused, or gets an answer', async () => {
  const tasks = [
    { cost: '3 ms', period: '7 ms' },
    { cost: '2 ms', period: '11 ms' },
  ];
  const blocks = [
    { disk: 0, ioTime: '1 ms', deadline: '1 ms' },
    { disk: 1, ioTime: '1 ms', deadline: '3 ms' },
  ];
  const files = [
    ...['delta-l', 'jeffay'].map((test) => ({ version: 1, test, tasks })),
    ...['rt-opt', 'greed-edf'].map((test) => ({ test, bufferBlocks: 2, blocks })),
    {
      test: 'workahead',
      blockSize: '512 B',
      buffer: '2 MB',
      disk: {
        maxSeek: '39 ms',
        transferRate: '11.8 Mbit/s',
        rotation: '16 ms',
        trackSeek: '5 ms',
        blocksPerCylinder: 432,
      },
      sessions: [{ rate: '1.4 Mbit/s', cushion: '16 KiB' }, { rate: '64 kbit/s' }],
    },
  ];
  await fuzzFile(spoiled(files), 200, async (path) => expect((await admit(path)).admitted).toBeTypeOf('boolean'));
});

it("a damaged table of a test's tasks is refused, or gets an answer", async () => {
  const tables = ['cost,period\n3 ms,7 ms\n"2 ms",11 ms\n', 'Tasks\nnote;Cost (ms);period_ms\n"a; b";2,5;7\nc;2;11\n'];
  await fuzzFile(damaged(tables), 200, async (tasks) =>
    expect((await admit({ test: 'delta-l', tasks })).admitted).toBeTypeOf('boolean'),
  );
});

it('a damaged planning problem is refused, or has servers with a cost', async () => {
  const plan = {
    drives: [{ model: 'hp-c2247', price: 700, name: 'slow' }, { model: { kind: 'fixed', service: '5 ms' } }],
    prices: { disk: 1, channel: 400, memory: 30 },
    storage: '2 GB',
    maxStartup: '2 s',
    maxResponse: '1 s',
    channels: '1..2',
    perChannel: [1, 3],
    blockSize: '64KiB..128KiB:x2',
    bufferBlocks: 2,
    policy: ['cscan'],
    access: 'direct',
    seeds: 1,
    outlast: 5,
  };
  await fuzzFile(spoiled([{ ...SERVER, plan }]), 100, async (path) => {
    const problem = await readProblem(path, { streams: 10 });
    const candidates = candidatesOf(problem);
    expect(candidates.every(({ cost }) => Number.isFinite(cost))).toBe(true);
    const { left, obstacle } = prune(problem, candidates);
    expect(left.length === 0).toBe(obstacle !== undefined);
  });
});

it('a damaged log of a measured drive is refused, or has a demerit', async () => {
  const log = 'R Doub 1000 8 15023.5 1200.25\nW Miss 2048 16 9100 0\nR Hit 1008 8 1900.75 40000\n';
  await fuzzFile(damaged([log]), 40, async (path) => {
    expect((await validateDrive('hp-c2247', path)).validation.demeritMs).toBeLessThan(Infinity);
  });
});

const NUMBERS = ['1', '0', '25', '.', ',', '-', 'e', 'e999', '9'.repeat(30), '\x1b', ' '];
const UNITS = ['ms', 'days', 'K', 'iB', 'MB', 'bit', '/s', 'ps', ' ', '\n', 'constructor'];

it('any text is refused as a quantity, or is a finite amount', () => {
  const property = fc.property(strung(NUMBERS), strung(UNITS), (number, unit) => {
    for (const { data, error } of [time(), size(), rate()].map((schema) => schema.safeParse(number + unit))) {
      if (error) expect(error.issues[0].message).not.toMatch(/\p{Cc}/u);
      else expect(data >= 0 && data < Infinity).toBe(true);
    }
  });
  fc.assert(property, { seed: 8, numRuns: Number(process.env['SPINDLE_FUZZ_RUNS'] ?? 300) });
});

it('a damaged --vary is refused, or has values', async () => {
  const flags = damaged(['a=1..4', 'a=500ms..1s:250ms,2s', 'a,b=32KiB..1MiB:x2', 'a=cscan,{ b: [1] }', 'a=&b [*b]']);
  await fuzz(flags, 300, (text) => expect(parseVary(text.toString('latin1'))[1]).not.toEqual([]));
});

it('any --set is refused, or starts', async () => {
  const keys = [
    'duration',
    'seed',
    'description',
    'streams',
    'streams.0.count',
    'background.0.size',
    'disks.model',
    'expect',
  ];
  const steps = [
    '.0',
    '.1',
    '.-1',
    '.99999999999',
    '.',
    '.*',
    '.length',
    '.__proto__',
    '.constructor.prototype.x',
    '\x1b',
  ];
  const paths = fc.oneof(
    fc.constantFrom(...keys),
    fc.tuple(fc.constantFrom('', ...keys), strung(steps)).map((parts) => parts.join('')),
  );
  const values = fc.oneof(
    fc.constantFrom(...ODD_VALUES.map((value) => String(JSON.stringify(value)))),
    strung(['1', ' s', '[', ']', '{', '}', ': ', '*a', '&a ', '!!binary ', '!!set ', '"', '.nan', '\n']),
  );
  await fuzz(fc.tuple(paths, values), 200, async ([path, value]) => {
    (await createSimulation(SERVER, { set: Object.fromEntries([[path, parseValue(value)]]) })).run(100);
  });
  expect('x' in {}).toBe(false);
});

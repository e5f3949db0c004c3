import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { PAPERS } from '../../src/experiments/reproduce/papers.ts';
import { readStudy } from '../../src/experiments/sweep/study.ts';
import { plotsOf } from '../../src/experiments/sweep/study-plots.ts';
import { parseVary } from '../../src/experiments/sweep/values.ts';
import { simulate } from '../../src/index.ts';
import { shippedScenarios, shippedStudies } from '../../src/node/shipped.ts';
import { progressText } from '../../src/ui/cli/progress.ts';
import { csv } from '../../src/ui/report/csv.ts';
import { linePlot } from '../../src/ui/report/line-plot.ts';
import { runStudy } from '../../src/ui/report/run-study.ts';
import { refusal, scratchFolder } from '../scratch-files.ts';
import { root, spindle } from '../ui/cli/spindle.ts';
import { contentsOf, folderWith, frames, startSpindle, TEN_A_SECOND, until } from './fixtures.ts';

const here = { jobs: 0 };
const SMALL = { duration: '3 s', disks: { perChannel: 2 }, streams: [{ count: 4 }] };
const rowsIn = (out) => parse(readFileSync(join(out, 'results.csv')), { columns: true });

describe('lists and ranges', () => {
  it.each([
    ['cscan,edf', ['cscan', 'edf']],
    ['1..3,10', [1, 2, 3, 10]],
    ['10..35:10', [10, 20, 30]],
    ['0.1..0.3 step 0.1', [0.1, 0.2, 0.3]],
    ['256KiB..1MiB:x2', ['256 KiB', '512 KiB', '1024 KiB']],
    ['500ms..1s:0.25s', ['500 ms', '750 ms', '1000 ms']],
    ['1..2 Mbit/s', ['1 Mbit/s', '2 Mbit/s']],
    ['../a.txt,1..2.txt', ['../a.txt', '1..2.txt']],
  ])('%s', (text, values) => expect(parseVary(`key=${text}`)).toEqual(['key', values]));

  it.each([
    ['5..1', 'ends below'],
    ['1..5:0', 'never reaches'],
    ['0..5:x2', 'never reaches'],
    ['1s..5MB', 'mixes units'],
    ['1..1e12', 'more than 10,000'],
    ['1..3,2', 'given twice'],
  ])('%s is refused', (text, words) => expect(() => parseVary(`key=${text}`)).toThrow(words));
});

describe('a study', () => {
  const STUDY = `scenario: base/server.json
set:
  duration: 2 s
variants:
  plain:
  tokens: { channels.access: read-tokens, scheduler.policy: edf }
vary:
  streams.0.count: 2..6:2
exclude:
  - { variant: plain, streams.0.count: [6, 8] }
seeds: 2
columns: [realtime.requests, max(disks.*.requests)]
plots:
  - { name: served, y: realtime.requests }
full:
  vary:
    streams.0.count: [8]
  seeds: 3
`;
  const fileWith = (text) => join(folderWith({ 'a.study.yaml': text, 'base/server.json': SMALL }), 'a.study.yaml');

  it('has a row for each point and seed, in order, with what a plain run gives', async () => {
    const out = scratchFolder();
    const result = await runStudy(fileWith(STUDY), { ...here, out });
    const rows = rowsIn(out);
    expect(rows.map((row) => `${row.variant[0]}${row['streams.0.count']}.${row.seed}`).join(' ')).toBe(
      'p2.1 p2.2 p4.1 p4.2 t2.1 t2.2 t4.1 t4.2 t6.1 t6.2',
    );
    const set = { duration: '2 s', 'channels.access': 'read-tokens', 'scheduler.policy': 'edf', 'streams.0.count': 6 };
    const plain = await simulate(SMALL, { set, seed: 2 });
    expect(result.points[4].runs[1].answer.result).toEqual(plain);
    expect(rows[9]).toMatchObject({
      fingerprint: plain.fingerprint,
      'max(disks.*.requests)': String(Math.max(...plain.disks.map(({ requests }) => requests))),
    });
    // With two samples, the interval is t = 12.706 times half their difference.
    const [a, b] = rows.slice(8).map((row) => Number(row['realtime.requests']));
    const { x, y, high } = plotsOf(result).get('served').series[1].points[2];
    expect([x, y, a === b]).toEqual([6, (a + b) / 2, false]);
    expect(high - y).toBeCloseTo((12.706 * Math.abs(a - b)) / 2, 2);
  });

  it('may have its keys in any letter case', async () => {
    const { points, seeds } = await readStudy(fileWith(STUDY.replace(/^\w+:|\bname:/gm, (key) => key.toUpperCase())));
    expect([points.length, seeds]).toEqual([5, [1, 2]]);
  });

  it('takes its full form, and a choice among its variants', async () => {
    const full = await readStudy(fileWith(STUDY), { full: true });
    expect([full.points.map(({ at }) => at), full.seeds]).toEqual([
      [{ variant: 'tokens', 'streams.0.count': 8 }],
      [1, 2, 3],
    ]);
    expect((await readStudy(fileWith(STUDY), { vary: { variant: ['plain'] } })).points).toHaveLength(2);
  });

  it.each([
    ['duration: 2 s', 'duration: 2', /a.study.yaml:3: duration: 2 needs a unit/],
    ['policy: edf', 'policy: edg', /a.study.yaml:6: scheduler.policy: .*"edf".*variant=tokens/],
    ['2..6:2', '[2, 6, -1]', /a.study.yaml:8: streams.0.count: must be/],
    ['2..6:2', '6..2', /a.study.yaml:8: .*ends below/],
    ['variant: plain', 'variant: plane', /a.study.yaml:10: .*Did you mean "plain"/],
    ['seeds: 2', 'seed: 2', /a.study.yaml:11: seed: unknown key/],
    ['[realtime.requests,', '[realtime.request,', /a.study.yaml:12: .*Did you mean "requests"/],
    ['name: served', 'name: ../served', /a.study.yaml:14: plots.0.name/],
    ['name: served', 'facet: policy', /a.study.yaml:14: .*no axis "policy"/],
    ['base/server.json', 'base/none.json', /a.study.yaml:1: scenario: no such file/],
    ['seeds: 2', 'version: 2', /later Spindle/],
  ])('names the line where %s becomes %s', async (right, wrong, message) => {
    expect(await refusal(readStudy(fileWith(STUDY.replace(right, wrong))))).toMatch(message);
  });

  it.each([
    [{ vary: { 'scheduler.polcy': ['edf'] } }, 'Did you mean "policy"'],
    [{ vary: { 'disks.perChannel': [1, 99] } }, 'disks.perChannel=99'],
    [{ vary: { 'streams.0.count': '1..1000', 'channels.count': '1..1000' } }, '1,000,000 points'],
    [{ vary: { 'streams.0.count': '1..1000' }, seeds: 1000 }, '100,000 runs'],
    [{ vary: { seed: [1, 2] } }, 'same seeds'],
    [{ vary: { Seed: [1, 2] } }, 'same seeds'],
    [{ vary: { 'Streams.0.Count': [1] }, capacity: true }, 'what a capacity search finds'],
    [{ vary: { Duration: ['1 s'] }, set: { duration: '2 s' } }, 'this key is varied'],
    [{ vary: { 'streams.0.count': [1] }, capacity: true }, 'what a capacity search finds'],
    [{ vary: { duration: ['1 s'] }, set: { duration: '2 s' } }, 'this key is varied'],
  ])('refuses %j before it makes its folder', async (options, words) => {
    const out = join(scratchFolder(), 'out');
    expect(await refusal(runStudy({ scenario: SMALL }, { ...here, ...options, out }))).toContain(words);
    expect(existsSync(out)).toBe(false);
  });

  it('searches for the capacity of each point', async () => {
    const out = scratchFolder();
    await runStudy(
      { scenario: TEN_A_SECOND, vary: { 'disks.model.service': ['100 ms', '200 ms'] }, capacity: true },
      { ...here, out },
    );
    expect(rowsIn(out)).toMatchObject([{ streams: '10', limit: 'disks' }, { streams: '5' }]);
  });

  it("on the manual's page is valid", async () => {
    const [, text] = /```yml\n(.*?)```/s.exec(readFileSync(join(root, 'docs/sweeps.md'), 'utf8'));
    expect((await readStudy(fileWith(text))).points).toHaveLength(2 * (2 * 5 - 2));
  });

  it('is among what spindle list shows', () => {
    expect(spindle(['list', 'studies']).stdout).toMatch(/block-size +Capacity against block size/);
  });

  // Those of the papers are read in test/experiments/reproduce.
  const ofPapers = Object.values(PAPERS).flatMap(({ studies }) => studies);
  it.each([...shippedStudies().keys()].filter((name) => !ofPapers.includes(name)))(
    '%s is shipped, and valid in both forms',
    async (name) => {
      expect(shippedScenarios().has(name)).toBe(false);
      for (const full of [false, true]) expect((await readStudy(name, { full })).points.length).toBeGreaterThan(0);
    },
  );
});

describe("a study's folder", () => {
  const traced = () =>
    folderWith({
      'in/a.study.yaml': { scenario: 'base/server.json', set: { 'streams.1': { trace: 'b.txt', fps: 25 } }, seeds: 3 },
      'in/base/server.json': { ...SMALL, streams: [{ trace: 'a.txt', fps: 25 }] },
      'in/base/a.txt': frames(9000),
      'in/b.txt': frames(12_000),
    });

  it('keeps its runs when the inputs move or the columns change, and repeats a damaged one', async () => {
    const folder = traced();
    const out = join(folder, 'out');
    await runStudy(join(folder, 'in/a.study.yaml'), { ...here, out });
    const before = contentsOf(out);
    renameSync(join(folder, 'in'), join(folder, 'moved'));
    const file = join(folder, 'moved/a.study.yaml');
    writeFileSync(
      join(out, 'runs/1-seed-2.json'),
      before[join('runs', '1-seed-2.json')].replace('"events":', '"events":1'),
    );
    expect((await runStudy(file, { ...here, out })).resumed).toBe(2);
    expect(contentsOf(out)).toEqual(before);
    expect((await runStudy(file, { ...here, out, columns: ['backlog'] })).resumed).toBe(3);
  });

  it('is refused, and left as it is, for other settings, seeds or traces, or a later format', async () => {
    const folder = traced();
    const [file, out] = [join(folder, 'in/a.study.yaml'), join(folder, 'out')];
    await runStudy(file, { ...here, out });
    const before = contentsOf(out);
    for (const other of [{ set: { duration: '4 s' } }, { seeds: 2 }, { capacity: true }])
      expect(await refusal(runStudy(file, { ...here, out, ...other }))).toContain('different study');
    writeFileSync(join(folder, 'in/base/a.txt'), frames(9001));
    expect(await refusal(runStudy(file, { ...here, out }))).toContain('different study');
    expect(contentsOf(out)).toEqual(before);
    writeFileSync(join(out, 'study.json'), before['study.json'].replace('"version": 1', '"version": 2'));
    expect(await refusal(runStudy(file, { ...here, out }))).toContain('another version');
    expect(await refusal(runStudy(file, { ...here, out: folderWith({ 'results.csv': 'mine' }) }))).toContain(
      'results.csv',
    );
  });

  it('has the same bytes after kill -9 on two threads as after one go on none', async () => {
    const cwd = folderWith({ 'server.json': { ...SMALL, duration: '30 s' } });
    const args = ['sweep', 'server.json', '--vary', 'streams.0.count=3..14', '--seeds', '2', '--out', 'out', '--jobs'];
    const first = startSpindle([...args, '2'], cwd);
    const runs = join(cwd, 'out/runs');
    await until(() => existsSync(runs) && readdirSync(runs).filter((name) => name.endsWith('.json')).length >= 2);
    await first.kill();
    expect(existsSync(join(cwd, 'out/results.csv'))).toBe(false);
    const second = startSpindle([...args, '1'], cwd);
    expect(await second.ended).toBe(0);
    expect(second.output).toMatch(/\d+ of 24 runs are in the folder already/);
    const out = join(cwd, 'plain');
    await runStudy(join(cwd, 'server.json'), { ...here, out, vary: { 'streams.0.count': '3..14' }, seeds: 2 });
    expect(contentsOf(join(cwd, 'out'))).toEqual(contentsOf(out));
  });

  it('records a point that fails, and has the rest', async () => {
    const script = (simulation) =>
      simulation.at('1 s', () => {
        if (simulation.channels.length === 2) throw new Error('two is too many');
      });
    const out = scratchFolder();
    const study = { scenario: { ...SMALL, script }, vary: { 'channels.count': '1..3' } };
    const { failures } = await runStudy(study, { out });
    expect(failures).toMatchObject([{ at: { 'channels.count': 2 }, seed: 1, isBug: false }]);
    expect(rowsIn(out).map((row) => [row.fingerprint !== '', /two is too many/.test(row.error)])).toEqual([
      [true, false],
      [false, true],
      [true, false],
    ]);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('1 run failed');
  });
});

describe('what is written', () => {
  it('has no formula in a cell, and keeps negative numbers', () => {
    const cells = ['=1+1', ' +A1', '-x', '@SUM(A1)', '\t=1', 'a;=1', 'a,"b"\nc', -1.5];
    expect(parse(csv([cells]))).toEqual([
      ["'=1+1", "' +A1", "'-x", "'@SUM(A1)", "'\t'=1", "a;'=1", 'a,"b"\nc', '-1.5'],
    ]);
  });

  it('has no response time for requests that starve', async () => {
    const out = scratchFolder();
    const scenario = { ...TEN_A_SECOND, duration: '10 s', warmup: '5 s', background: [{ every: '500 ms' }] };
    const result = await runStudy({ scenario, vary: { 'streams.0.count': [3, 30] } }, { ...here, out });
    expect(
      rowsIn(out).map((row) => [row['bestEffort.requests'] > 0, row['bestEffort.responseMs.mean'] !== '']),
    ).toEqual([
      [true, true],
      [false, false],
    ]);
    expect(
      plotsOf(result)
        .get('bestEffort-responseMs-mean')
        .series[0].points.map(({ x }) => x),
    ).toEqual([3]);
  });

  it("keeps users' names as text, and loads nothing", async () => {
    const name = '</text></svg><img src=x>&"';
    const out = scratchFolder();
    const plots = [
      { title: name, x: 'variant', y: 'events', xLabel: name, marks: [{ x: name, y: 1, label: name }] },
      { y: 'events', x: 'seed', facet: 'variant' },
    ];
    await runStudy(
      { title: name, description: name, scenario: SMALL, variants: { [name]: {}, '=b': {} }, plots },
      { ...here, out },
    );
    for (const file of ['report.html', 'plots/events.svg', 'plots/events-2.svg'])
      expect(readFileSync(join(out, file), 'utf8')).not.toContain('<img');
    const { document } = parseHTML(readFileSync(join(out, 'report.html'), 'utf8'));
    expect([document.querySelector('h1').textContent, document.querySelector('td').textContent]).toEqual([name, name]);
    expect(document.querySelectorAll('script, link, [src]')).toHaveLength(0);
    expect(rowsIn(out)[1].variant).toBe("'=b");
  });

  it('draws a band for each line, and no NaN for zeros on a log scale or for no data', () => {
    const points = [0, 1, 10].map((y, x) => ({ x, y, low: y - 2, high: y + 2 }));
    const labels = { xLabel: 'x', yLabel: 'y' };
    const svg = linePlot({
      ...labels,
      log: 'y',
      series: [
        { name: 'a', points },
        { name: 'b', points },
      ],
    });
    expect(svg.match(/aria-label="area"/g)).toHaveLength(2);
    expect(svg).toContain('Zeros are not shown');
    expect(svg + linePlot({ ...labels, series: [] })).not.toMatch(/NaN|Infinity/);
  });

  it('reckons the time left from the work of this sitting', () => {
    const progress = { total: 100, done: 60, failed: 1, resumed: 50, work: 60 };
    expect(progressText(progress, 'runs', 30)).toBe('60 of 100 runs, 1 failed, 2 min left');
  });
});

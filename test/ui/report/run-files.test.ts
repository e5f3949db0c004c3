import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { parseHTML } from 'linkedom';
import { describe, expect, it } from 'vitest';
import { compare, runStudy, simulate, summaryOf } from '../../../src/index.ts';
import { scratchFile, scratchFolder } from '../../scratch-files.ts';
import { program, spindle } from '../cli/spindle.ts';

const HOSTILE = '=cmd|"<script>a,b</script>';
const BUSY = {
  duration: '20 s',
  disks: { perChannel: 3 },
  streams: [
    { name: HOSTILE, count: 14, movies: { length: '6 s' }, viewers: { think: '1 s' } },
    { name: 'low', count: 8, rate: '1 Mbit/s' },
  ],
  background: [{ every: '50 ms', writes: 0.5 }],
  timeline: [
    { at: '5 s', do: 'slow-disk', disk: 1, factor: 4, for: '4 s' },
    { at: '12 s', do: 'fail-disk', disk: 2, for: '300 ms' },
  ],
};

function run(scenario: object, ...flags: string[]) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'server.json'), JSON.stringify(scenario));
  const textOf = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const rowsOf = (name: string): Record<string, any>[] => parse(textOf(name), { columns: true, cast: true });
  const outcome = spindle(['run', 'server.json', '--json', ...flags], folder);
  return { folder, outcome, textOf, rowsOf };
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]): number => sum(values) / values.length;
const jain = (values: number[]): number => sum(values) ** 2 / (values.length * sum(values.map((value) => value ** 2)));
const times = (rows): number[] => rows.map(({ responseMs }) => responseMs);
const meansBy = (rows, key: string): number[] =>
  [...new Set(rows.map((row) => row[key]))].map((value) => mean(times(rows.filter((row) => row[key] === value))));

describe('--requests', () => {
  it("has the rows from which a spreadsheet gets the run's own figures", () => {
    const { outcome, rowsOf } = run(BUSY, '--requests', 'requests.csv');
    const { realtime, bestEffort, groups, fairness, worstStream } = outcome.json;
    const all = rowsOf('requests.csv');
    const served = all.filter(({ outcome: end }) => end !== 'failed');
    const ofStreams = served.filter(({ group }) => group !== '');
    expect(new Set(all.map(({ outcome: end }) => end))).toEqual(new Set(['served', 'late', 'failed']));
    expect([served.length, all.length - served.length]).toEqual([
      realtime.requests + bestEffort.requests,
      realtime.failed + bestEffort.failed,
    ]);
    for (const row of all) expect(row.endedMs - row.issuedMs).toBeCloseTo(row.responseMs, 5);
    // A spreadsheet must not run the name.
    expect(ofStreams.filter(({ group }) => group === `'${HOSTILE}`)).toHaveLength(groups[0].requests);

    const sorted = times(ofStreams).sort((a, b) => a - b);
    for (const [key, share] of Object.entries({ p95: 0.95, p999: 0.999 }))
      expect(realtime.responseMs[key] / sorted[Math.ceil(share * sorted.length) - 1]).toBeCloseTo(1, 2);
    expect(fairness.disks).toBeCloseTo(jain(meansBy(served, 'disk')), 6);
    expect(fairness.streams).toBeCloseTo(jain(meansBy(ofStreams, 'stream')), 6);
    const missesOf = (name: string) => all.filter((row) => row.stream === name && row.outcome !== 'served').length;
    expect(worstStream.missed).toBe(Math.max(...ofStreams.map(({ stream }) => missesOf(stream))));
    expect(missesOf(worstStream.stream)).toBe(worstStream.missed);
  });

  it('changes nothing in the run', () => {
    const flags = [
      '--requests',
      'a.csv',
      '--series',
      'b.csv',
      '--report',
      'c.html',
      '--trace',
      'd.jsonl',
      '--to',
      '1s',
    ];
    expect(run(BUSY, ...flags).outcome.json).toEqual(run(BUSY).outcome.json);
  });
});

it('--series has each step, with the mean depth of the queues', () => {
  // Four requests at once on a disk of 10 ms: 4, 3, 2 and 1 are there for 10 ms each. The last is late.
  const requests = Array.from({ length: 4 }, () => ({ size: '1000 B', deadline: '35 ms' }));
  const disks = { model: { kind: 'fixed', service: '10 ms' } };
  const { rowsOf } = run(
    { duration: '50 ms', channels: { rate: 'unlimited' }, disks, requests },
    '--series',
    's.csv',
    '--step',
    '20ms',
  );
  expect(rowsOf('s.csv').map(Object.values)).toEqual([
    [0, 20, 100_000, 0, 3.5, 0],
    [20, 40, 100_000, 0, 1.5, 1],
    [40, 50, 0, 0, 0, 0],
  ]);
});

it('--report is one page with the answer, the faults and the settings, in which names stay text', () => {
  const { outcome, textOf } = run(BUSY, '--report', 'page.html');
  const { document } = parseHTML(textOf('page.html'));
  expect(document.querySelector('.answer').textContent).toContain(
    `${outcome.json.realtime.missed} deadlines were missed`,
  );
  expect(document.querySelectorAll('script, img, link')).toHaveLength(0);
  expect(document.querySelectorAll('figure > svg')).toHaveLength(4);
  expect(document.querySelectorAll('figure')[1].textContent).toMatch(/slow-disk.*fail-disk/s);
  expect(document.body.textContent).toContain('The run lasted 20 s');
  expect(document.querySelector('table').textContent).toContain(HOSTILE);
});

describe('no output replaces', () => {
  it('a module that the script imports, or a file that a drive file includes', () => {
    const folder = scratchFolder();
    const files = {
      'server.ts': "import { drive } from './part.ts';\nexport default { disks: { model: drive }, requests: [{}] };",
      'part.ts': "export const drive = './drive.yaml';",
      'drive.yaml': '{ kind: flash, capacity: 1 TB, readLatency: 1 ms, readRate: 1 MB/s }',
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    for (const flag of ['--trace', '--requests', '--series', '--report'])
      for (const name of ['part.ts', 'drive.yaml'])
        expect(spindle(['run', 'server.ts', flag, name], folder).stderr).toContain('this is an input');
    expect(
      readdirSync(folder)
        .map((name) => readFileSync(join(folder, name), 'utf8'))
        .sort(),
    ).toEqual(Object.values(files).sort());
  });

  it('another output', () => {
    expect(run(BUSY, '--requests', 'a.csv', '--series', './a.csv').outcome).toMatchObject({ status: 2, stdout: '' });
  });
});

it('a closed pipe leaves the status of a failed expectation', () => {
  const scenario = {
    disks: { perChannel: 15 },
    channels: { count: 40 },
    duration: '1 s',
    requests: [{}],
    expect: [{ value: 'backlog', equals: 7 }],
  };
  const line = `"${process.execPath}" "${program}" run "${scratchFile(JSON.stringify(scenario), 'server.json')}" --json | head -1`;
  expect(spawnSync('bash', ['-o', 'pipefail', '-c', line]).status).toBe(1);
});

it('the start-up delay is the time that all the buffer but one block takes to play', async () => {
  const viewers = { start: 'thinking', think: '1 s' };
  const { groups } = await simulate({ streams: [{ rate: '128 KiB/s', buffer: '768 KiB', viewers }, {}] });
  expect(groups.map(({ startupMs }) => startupMs?.max)).toEqual([5000, undefined]);
});

it.each(['clockwise-server', 'cmfs-server', 'shared-buffer', 'lst-miss'])(
  'the groups of %s add up to its totals',
  async (name) => {
    const { groups, realtime, viewers } = await simulate(name);
    const total = (key: string): number => sum(groups.map((group) => group[key]));
    expect(['requests', 'missed', 'glitches'].map(total)).toEqual([
      realtime.requests,
      realtime.missed,
      viewers.glitches,
    ]);
  },
);

describe('a comparison', () => {
  const server = { duration: '10 s', streams: [{ count: 6 }], background: [{ every: '100 ms' }] };
  const variants = { edf: { 'scheduler.policy': 'edf' }, scan: { 'scheduler.policy': 'scan-edf' } };

  it('says when a policy changes the workload, unless the scenario has settled that', async () => {
    expect((await compare(server, { variants, seeds: 1 })).warnings).toEqual([
      expect.stringContaining('release their requests together'),
      expect.stringContaining('a deadline of 100 ms'),
    ]);
    const set = { 'streams.0.release': 'random', 'aperiodic.deadline': 'none' };
    expect((await compare(server, { variants, seeds: 1, set })).warnings).toEqual([]);
    expect((await runStudy({ scenario: server, variants }, { jobs: 0 })).study.warnings).toHaveLength(2);
  });

  it('is the same on threads, and has the distribution of all its seeds', async () => {
    const here = await compare(server, { variants, seeds: 2 });
    expect(await compare(server, { variants, seeds: 2, jobs: 2 })).toEqual(here);
    const [{ distributions, metrics }] = here.variants;
    expect(distributions.realtime[0][1]).toBe(1);
    expect(distributions.realtime.at(-1)[0] / Math.max(...metrics['realtime.responseMs.max'].samples)).toBeCloseTo(
      1,
      2,
    );
  });

  it('keeps the names and the order of its file, and draws a PNG', () => {
    const text =
      'duration: 1 s\nstreams: [{}]\nvariants: { baseline: {}, 2024: {}, 1996: {}, __proto__: { streams.0.count: 2 } }';
    const plot = join(scratchFolder(), 'plot.png');
    const { json } = spindle(['compare', scratchFile(text, 'server.yaml'), '--json', '--plot', plot]);
    expect(json.variants.map(({ name }) => name)).toEqual(['baseline', '2024', '1996', '__proto__']);
    expect(readFileSync(plot).subarray(1, 4).toString()).toBe('PNG');
  });
});

it('a response time is marked where its class was starved', async () => {
  const scenario = {
    duration: '20 s',
    streams: [{ count: 12 }],
    background: [{ every: '30 ms' }],
    timeline: [{ at: '0 s', do: 'pause', for: '1 s' }],
  };
  const variants = { edf: { 'scheduler.policy': 'edf' }, fcfs: { 'scheduler.policy': 'fcfs' } };
  const figure = 'bestEffort.responseMs.mean';
  const out = scratchFolder();
  const { points } = await runStudy({ scenario, variants, seeds: 2 }, { jobs: 0, out });
  expect(points.map((point) => summaryOf(point, figure).doubt)).toEqual(['mostly-unserved', undefined]);
  expect(readFileSync(join(out, 'plots/bestEffort-responseMs-mean.svg'), 'utf8')).toContain('A hollow point');
  const compared = await compare(scenario, { variants, seeds: 2 });
  expect(compared.variants.map(({ metrics }) => metrics[figure].starvedSeeds !== undefined)).toEqual([true, false]);
});

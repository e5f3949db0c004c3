import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fioJob as measuringJob } from '../../src/experiments/calibrate/fio-job.ts';
import { readFioPoints } from '../../src/formats/fio/points.ts';
import { nodeFiles } from '../../src/node/files.ts';
import { refusal, scratchFile, scratchFolder } from '../scratch-files.ts';
import { fioFile, fioJob, fioText } from './fio-samples.ts';

async function read(path) {
  const warnings = [];
  return { points: await readFioPoints(nodeFiles, path, (warning) => warnings.push(warning)), warnings };
}

const hasFio = spawnSync('fio', ['--version']).status === 0;
if (!hasFio) console.warn('The tests on real output of fio are skipped. Install it with: apt-get install fio');

describe.skipIf(!hasFio)('the output of a real fio', () => {
  const COMMON = [
    '--filename=scratch',
    '--size=8m',
    '--direct=1',
    '--ioengine=libaio',
    '--time_based',
    '--runtime=200ms',
  ];
  const fio = (format, ...jobs) =>
    execFileSync('fio', [`--output-format=${format}`, ...COMMON, ...jobs.join(' ').split(' ')], {
      cwd: scratchFolder(),
      encoding: 'utf8',
      stdio: 'pipe',
    });
  const pointsIn = async (text) => (await read(scratchFile(text, 'real.json'))).points;
  const shapes = (points) => points.map(({ rw, depth, bytes }) => [rw, depth, bytes]);

  it('with several jobs gives a point for each, with the figures in its report', async () => {
    const text = fio(
      'json',
      '--stonewall',
      '--name=a --rw=randread --iodepth=4',
      '--name=b --rw=write --bs=128k',
      '--name=c --rw=randrw --rwmixread=70 --iodepth=2',
    );
    const [points, [a, b, c]] = [await pointsIn(text), JSON.parse(text).jobs];
    expect(shapes(points)).toEqual([
      ['randread', 4, 4096],
      ['write', 1, 131_072],
      ['randrw', 2, 4096],
    ]);
    expect(points.map(({ iops }) => iops)).toEqual([a.read.iops, b.write.iops, c.read.iops + c.write.iops]);
    expect(points[0].latencyMs.p99).toBe(a.read.clat_ns.percentile['99.000000'] / 1e6);
    expect(points[2].writes).toBeCloseTo(c.write.total_ios / (c.read.total_ios + c.write.total_ios), 2);
  });

  it.each([
    ['json+', '--iodepth=2', 2],
    ['normal,json', '--iodepth=2', 2],
    ['json', '--iodepth=2 --numjobs=3', 6],
    ['json', '--iodepth=2 --numjobs=3 --group_reporting', 6],
    ['json', '--iodepth=2 --status-interval=50ms', 2],
    ['json', '--iodepth=2 --gtod_reduce=1', 2],
    ['json', '--iodepth=2 --unified_rw_reporting=1', 2],
  ])('as %s with %s is one point of depth %d', async (format, options, depth) => {
    expect(shapes(await pointsIn(fio(format, `--name=a --rw=randread ${options}`)))).toEqual([
      ['randread', depth, 4096],
    ]);
  });

  it('with a note before the JSON, that a synchronous engine has no queue, is of depth 1', async () => {
    const text = fio('json', '--name=a --rw=randread --ioengine=psync --iodepth=8');
    expect([text.startsWith('note:'), shapes(await pointsIn(text))]).toEqual([true, [['randread', 1, 4096]]]);
  });

  it.each([
    ['json', '--name=a --rw=randread --direct=0', 'was buffered'],
    ['json', '--name=a --rw=randread --buffered=1', 'was buffered'],
    ['json', '--name=a --rw=randread --rate_iops=100', 'has the option rate_iops'],
    ['json', '--name=a --rw=randread --name=b --rw=write', 'ran at the same time as "b"'],
    ['normal', '--name=a --rw=randread', 'another format than JSON'],
    ['terse', '--name=a --rw=randread', 'another format than JSON'],
  ])('as %s of %s is refused: %s', async (format, job, words) => {
    expect(await refusal(pointsIn(fio(format, job)))).toContain(words);
  });

  it('of the job that calibrate prints has every point, and fio takes that job as one that only reads', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'drive'), Buffer.alloc(2 ** 23, 1));
    const run = (writes) => {
      const job = measuringJob('drive', writes).replace('ramp_time=2\nruntime=30', 'runtime=50ms');
      writeFileSync(join(folder, 'drive.fio'), job);
      return spawnSync('fio', ['--readonly', '--output-format=json', 'drive.fio'], { cwd: folder, encoding: 'utf8' });
    };
    expect(shapes(await pointsIn(run(false).stdout))).toEqual([
      ...[1, 2, 4, 8, 16, 32].map((depth) => ['randread', depth, 4096]),
      ['read', 4, 2 ** 20],
    ]);
    expect(run(true).stderr).toContain('read-only');
  });
});

it('an older fio gives microseconds, and the oldest no options', async () => {
  const direction = {
    iops: 100,
    bw: 400,
    lat: { min: 3000, mean: 40_000, max: 90_000 },
    clat: { percentile: { '99.000000': 80_000, '0.00': 0 } },
  };
  const [job, expected] = [
    { ...fioJob('randread', 4, 100), read: direction },
    { rw: 'randread', depth: 4, bytes: 4096, latencyMs: { min: 3, mean: 40, p99: 80, max: 90 } },
  ];
  expect(await read(fioFile([job]))).toMatchObject({ points: [expected], warnings: [] });
  expect(await read(fioFile([{ ...job, 'job options': undefined }]))).toMatchObject({
    points: [expected],
    warnings: [expect.stringContaining("does not report a job's options")],
  });
});

it('runs that were appended, or gathered in a list, or made by a client, are all read', async () => {
  const [a, b] = [fioText([fioJob('randread', 1, 80)]), fioText([fioJob('randread', 8, 140)])];
  const client = JSON.stringify({
    client_stats: [...JSON.parse(a).jobs, { ...JSON.parse(b).jobs[0], groupid: 1 }, { jobname: 'All clients' }],
  });
  for (const text of [`fio: warning {x}\n${a}\n${b}`, `[${a},${b}]`, client])
    expect((await read(scratchFile(text, 'runs.json'))).points.map(({ iops }) => iops)).toEqual([80, 140]);
});

it.each([
  [fioText([fioJob('randread', 1, 80)]).slice(0, -40), 'cut short'],
  [fioText([fioJob('randread', 1, 80, {}, { error: 5 })]), 'ended with error 5'],
  [fioText([fioJob('randread', 1, 80, { filename: '/dev/sda:/dev/sdb' })]), 'several files or devices'],
  [fioText([fioJob('randread', 1, 80, { iodepth: 'many' })]), 'must have 1 to 10000 requests in flight'],
  [fioText([fioJob('randread', 1, 0)]), 'no job in it has read or written'],
  ['{"duration": "1 s"}', 'holds no JSON report'],
])('a file is refused with its name and the cause: %#', async (text, words) => {
  expect(await refusal(read(scratchFile(text, 'bad.json')))).toMatch(new RegExp(`bad.json.*${words}`));
});

it('a job that did not keep its queue full is warned of', async () => {
  const { warnings } = await read(fioFile([fioJob('randread', 2, 90_000, { iodepth: '32' })]));
  expect(warnings).toEqual([
    expect.stringContaining('kept 2.0 requests in flight on average, and its options ask for 32'),
  ]);
});

it('the words of rw and ioengine may be in any case, and a file keeps its name', async () => {
  const { points } = await read(fioFile([fioJob('RandRead', 8, 75, { ioengine: 'PSYNC', filename: '/dev/sdB' })]));
  expect(points).toMatchObject([{ rw: 'randread', depth: 1, device: 'sdB' }]);
});

it.each(['nan', '-nan', 'inf', '-inf'])('a bare %s is a figure that was not measured', async (word) => {
  const text = fioText([fioJob('randread', 1, 75, {}, { jobname: 'a": nan, b' })]).replace(/(?<="mean": )[\d.]+/, word);
  const { points } = await read(scratchFile(text, 'fio.json'));
  expect(points).toMatchObject([{ iops: 75, latencyMs: { mean: undefined }, place: expect.stringContaining('nan') }]);
});

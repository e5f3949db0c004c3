import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { calibrate, simulate } from '../../src/index.ts';
import { fioFile, fioJob } from '../formats/fio-samples.ts';
import { refusal, scratchFolder } from '../scratch-files.ts';
import { hasShared, sharedPath } from '../shared-data.ts';
import { spindle } from '../ui/cli/spindle.ts';

const ROTATING = { rpm: 7200, capacity: '1 TB' };
const runs = (drive, depths) =>
  ['randread', 'randwrite'].flatMap((rw) =>
    depths.map((depth) => sharedPath(`data/fio/${drive}/${rw}-${depth}-1.json`)),
  );
const errorOf = ({ modelIops, measuredIops }) => Math.abs(modelIops / measuredIops - 1);

describe.skipIf(!hasShared)('the measured drives', () => {
  it.each([
    ['samsung-f1-1tb', ['--rpm', '7200', '--capacity', '1TB']],
    ['intel-d3-s4610', ['--flash']],
  ])(
    'the file for %s, fitted to depths 1, 4 and 32, gives those within 8%% and the others within 15%%',
    async (drive, flags) => {
      const [model, plot] = ['drive.yaml', 'drive.svg'].map((name) => join(scratchFolder(), name));
      const { json, stderr } = spindle([
        'calibrate',
        ...runs(drive, [1, 4, 32]),
        ...flags,
        '--out',
        model,
        '--plot',
        plot,
        '--json',
      ]);
      expect([json.points.length, json.warnings, stderr]).toEqual([6, [], '']);
      expect(readFileSync(plot, 'utf8')).toContain('Requests in flight');
      for (const outstanding of [1, 2, 4, 8, 16, 32]) {
        for (const [writes, file] of runs(drive, [outstanding]).entries()) {
          const { iops } = JSON.parse(readFileSync(file, 'utf8')).jobs[0][writes ? 'write' : 'read'];
          const [warmup, duration] = [500, 6500].map((requests) => `${requests / iops} s`);
          const background = [{ random: true, outstanding, writes }];
          const { bestEffort } = await simulate({
            seed: 7,
            warmup,
            duration,
            channels: { link: 'sata-600' },
            disks: { model },
            background,
          });
          expect(Math.abs(bestEffort.requests / 6000 - 1), file).toBeLessThan(
            [1, 4, 32].includes(outstanding) ? 0.08 : 0.15,
          );
        }
      }
    },
  );

  it('two of them together are refused', async () => {
    const both = [...runs('samsung-f1-1tb', [1]), ...runs('intel-d3-s4610', [32])];
    expect(await refusal(calibrate(both, ROTATING))).toMatch(/measured the device sda, and .* the device sdb/);
  });

  it('flash that is called a rotating drive is refused', async () => {
    expect(await refusal(calibrate(runs('intel-d3-s4610', [1]), ROTATING))).toContain(
      'half a turn alone takes 4.17 ms',
    );
  });

  it('an array is named as one, and its fit misses', async () => {
    const { warnings } = await calibrate(runs('md-raid5-8x2tb', [1, 32]), { rpm: 7200, capacity: '14 TB' });
    expect(warnings).toEqual(
      ['md6 is an array', 'used only 0.8% of the drive', 'the fit misses'].map((words) =>
        expect.stringContaining(words),
      ),
    );
  });
});

const curve = (byDepth: Record<number, number>, rw = 'randread', options = {}) =>
  Object.entries(byDepth).map(([depth, iops]) => fioJob(rw, Number(depth), iops, options));

// Other drives, from formulas that the model does not use: a power of the depth, and a smooth approach to a limit.
const rising = (first, power) => (depth) => first * depth ** power;
const saturating = (first, most, sharpness) => (depth) =>
  ((first * depth) ** -sharpness + most ** -sharpness) ** (-1 / sharpness);

it.each([
  ['a 15,000 rpm drive', { rpm: 15_000, capacity: '600 GB' }, rising(180, 0.22)],
  ['a 5,400 rpm drive that gains little', { rpm: 5400, capacity: '4 TB' }, rising(58, 0.12)],
  ['a drive with no queue', { rpm: 5900, capacity: '2 TB' }, rising(61, 0)],
  ['flash on SATA', { flash: true }, saturating(11_000, 95_000, 2)],
  ['slow flash', { flash: true }, saturating(2500, 9000, 1.5)],
  ['flash that is far from its limit', { flash: true }, saturating(5000, 900_000, 2)],
])('%s fits as well', async (_, options, iopsAt) => {
  const fileOf = (depths) => fioFile(depths.map((depth) => fioJob('randread', depth, iopsAt(depth))));
  const { points } = await calibrate(fileOf([1, 4, 32]), { ...options, predict: [fileOf([2, 8, 16])] });
  expect(points.map(({ depth, predicted }) => predicted && depth)).toEqual([false, 2, false, 8, 16, false]);
  expect(points.filter((point) => errorOf(point) > (point.predicted ? 0.15 : 0.08))).toEqual([]);
});

it("the data sheet's two points of the Ultrastar DC HC690 fit", async () => {
  const { points } = await calibrate(fioFile(curve({ 1: 81, 4: 117 })), { rpm: 7200, capacity: '32 TB' });
  expect(Math.max(...points.map(errorOf))).toBeLessThan(0.08);
});

it.each([
  [ROTATING, { 1: 75 }, 150, 'outerRate'],
  [{ flash: true }, { 1: 9000, 32: 80_000 }, 400, 'readRate'],
])(
  'a sequential run gives the rate, which is otherwise said to be assumed: %j',
  async (options, reads, mebibytes, key) => {
    const sourceOf = ({ figures }) => figures.find((figure) => figure.key === key).source;
    expect(sourceOf(await calibrate(fioFile(curve(reads)), options))).toBe('assumed');
    const fitted = await calibrate(
      fioFile([...curve(reads), ...curve({ 4: mebibytes }, 'read', { bs: '1m' })]),
      options,
    );
    expect([sourceOf(fitted), errorOf(fitted.points.at(-1)) < 0.02]).toEqual(['fitted', true]);
  },
);

it.each([
  [{ offset: '95%' }, 'assumed', ['has the option offset,']],
  [{ offset_increment: '25%', numjobs: '4', iodepth: '1' }, 'assumed', ['has the option offset_increment,']],
  [{ offset: '0' }, 'fitted', []],
])('with %j a sequential run leaves the outer rate %s', async (options, source, words) => {
  const jobs = [...curve({ 1: 75 }), ...curve({ 4: 85 }, 'read', { bs: '1m', ...options })];
  const { figures, warnings } = await calibrate(fioFile(jobs), ROTATING);
  expect(figures.find(({ key }) => key === 'outerRate').source).toBe(source);
  expect(warnings).toEqual(words.map((each) => expect.stringContaining(each)));
});

it('flash is not assumed to write faster than it reads, and its assumed capacity is said to matter', async () => {
  const jobs = [...curve({ 1: 9000 }), ...curve({ 4: 400 }, 'read', { bs: '1m' }), ...curve({ 1: 3000 }, 'randwrite')];
  const { model, figures } = await calibrate(fioFile(jobs), { flash: true });
  expect(parseFloat(String(model.writeRate))).toBeLessThanOrEqual(parseFloat(String(model.readRate)));
  expect(figures.find(({ key }) => key === 'capacity').note).toContain('space and plans depend on it');
});

it('writes that are no quicker than reads turn the write cache off', async () => {
  const { model, points } = await calibrate(
    fioFile([...curve({ 1: 75, 32: 170 }), ...curve({ 1: 70 }, 'randwrite')]),
    ROTATING,
  );
  expect([model.writeCache, errorOf(points.at(-1)) < 0.03]).toEqual([false, true]);
});

it('a drive that is faster than every link is fitted on a channel that takes no time', async () => {
  const { channels, warnings, points } = await calibrate(fioFile(curve({ 1: 14_000, 16: 200_000, 128: 700_000 })), {
    flash: true,
  });
  expect([channels.rate, warnings]).toEqual(['unlimited', [expect.stringContaining('NVMe')]]);
  expect(Math.max(...points.map(errorOf))).toBeLessThan(0.08);
});

it.each([
  [curve({ 1: 75 }, 'randread', { size: '256m' }), ROTATING, 'used only 268.4 MB, which fits in a cache'],
  [[...curve({ 1: 75 }), ...curve({ 1: 150 })], ROTATING, 'two different devices, or one run was disturbed'],
  [curve({ 1: 900 }, 'read'), ROTATING, 'no job makes random reads'],
  [curve({ 1: 75 }), { rpm: 7200 }, 'either rpm and capacity, or flash'],
  [curve({ 1: 75 }), { rpm: 7200, capacity: '4' }, 'capacity: 4 needs a unit'],
])('is refused with the cause: %#', async (jobs, options, words) => {
  expect(await refusal(calibrate(fioFile(jobs), options))).toContain(words);
});

it.each([
  [curve({ 1: 9000 }, 'randread', { size: '64m' }), { flash: true }, 'may fit in a cache'],
  [curve({ 1: 75 }), { flash: true }, "as slow as a rotating drive's"],
  [curve({ 1: 75, 4: 40, 32: 900 }), ROTATING, 'the fit misses 2 of its 3 points'],
  [
    [...curve({ 1: 75 }), ...curve({ 1: 20 }, 'randread', { bs: '64k' })],
    ROTATING,
    'at depth 1 with requests of 64 KiB the model is',
  ],
  [
    [...curve({ 1: 52 }), ...curve({ 4: 520 }, 'read', { bs: '1m' })],
    { rpm: 5400, capacity: '8 TB' },
    'gives 545.3 MB/s, and about',
  ],
  [[...curve({ 1: 75 }), ...curve({ 4: 20 }, 'read', { bs: '1m' })], ROTATING, 'may have held it back'],
  // 4 KiB at 1,200 MB/s and 3.2 µs beside them allow 151,000 a second.
  [
    curve({ 1: 9000, 32: 200_000 }),
    { flash: true, link: 'sas-1200' as const },
    'sas-1200 link cannot carry 1 of the points',
  ],
])('is warned of with the cause: %#', async (jobs, options, words) => {
  expect((await calibrate(fioFile(jobs), options)).warnings).toEqual([expect.stringContaining(words)]);
});

it('a refusal leaves no drive file', () => {
  const out = join(scratchFolder(), 'drive.yaml');
  const { status } = spindle([
    'calibrate',
    fioFile(curve({ 1: 75 }, 'randread', { direct: '0' })),
    '--flash',
    '--out',
    out,
  ]);
  expect([status, existsSync(out)]).toEqual([2, false]);
});

it('the job writes only when asked to, and then says that this destroys data', () => {
  const [reading, writing] = [[], ['--destructive-writes']].map((flags) =>
    spindle(['calibrate', '--job', '/dev/sdq', ...flags]),
  );
  expect([/^rw=.*write/m.test(reading.stdout), reading.stdout.includes('filename=/dev/sdq'), reading.stderr]).toEqual([
    false,
    true,
    '',
  ]);
  for (const text of [writing.stdout, writing.stderr]) expect(text).toContain('DESTROYS ALL DATA');
});

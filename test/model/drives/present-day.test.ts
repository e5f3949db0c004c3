// The figures are those of shared/notes/present-day.md and of the makers' data sheets.
import { describe, expect, it } from 'vitest';
import { admit, capacity, planServer, simulate } from '../../../src/index.ts';
import { refusal, scratchFile } from '../../scratch-files.ts';
import { spindle } from '../../ui/cli/spindle.ts';

const SATA = { link: 'sata-600' };

/** What a closed loop gets in the last four fifths of a run. */
async function measured(disks, load, seconds, channels: object = SATA) {
  const scenario = { duration: `${seconds} s`, warmup: `${seconds / 5} s`, channels, disks, background: [load] };
  const { bestEffort, warnings } = await simulate(scenario);
  const perSecond = (amount) => amount / (0.8 * seconds);
  return { iops: perSecond(bestEffort.requests), rate: perSecond(bestEffort.bytes), warnings };
}

const SHEET = {
  kind: 'datasheet',
  capacity: '4 TB',
  rpm: 7200,
  trackToTrackSeek: '0.5 ms',
  averageSeek: '8.5 ms',
  fullSeek: '17 ms',
  innerRate: '90 MB/s',
  outerRate: '180 MB/s',
};

describe('exos-x24 on sata-600', () => {
  const model = 'exos-x24';

  it('makes 75 to 88 random reads a second at depth 1, and within a tenth of 168 at depth 16', async () => {
    const at = async (outstanding) => (await measured({ model }, { random: true, outstanding }, 60)).iops;
    const [shallow, deep] = [await at(1), await at(16)];
    expect([shallow > 75, shallow < 88, Math.abs(deep / 168 - 1) < 0.1]).toEqual([true, true, true]);
  });

  it('loses a turn at each sequential request with its caches off', async () => {
    const perTurn = 128 * 1024 * 120;
    const load = { sequential: true, size: '128 KiB' };
    expect((await measured({ model, cache: false }, load, 2)).rate).toBeLessThan(perTurn);
    expect((await measured({ model, writeCache: false }, { ...load, writes: 1 }, 2)).rate).toBeLessThan(perTurn);
  });
});

describe.each([
  ['exos-x24', 285e6],
  ['cheetah-15k7', 204e6],
  ['intel-s4500', 490e6],
  [{ ...SHEET, cacheSize: '64 MiB' }, 180e6],
])('sequential requests at depth 1 on %j', (model, rate) => {
  it.each([
    ['128 KiB', 0],
    ['1 MiB', 0],
    ['128 KiB', 1],
    ['1 MiB', 1],
  ])('reach nine tenths of its rate, and no more than all: %s, writes %d', async (size, writes) => {
    const share = (await measured({ model }, { sequential: true, size, writes }, 5)).rate / rate;
    expect([share > 0.9, share < 1.03]).toEqual([true, true]);
  });
});

it('a long run of small sequential requests loses no turn to rounding', async () => {
  const { rate } = await measured({ model: 'cheetah-15k7' }, { sequential: true, size: '4 KiB' }, 0.5);
  expect(rate / 204e6).toBeGreaterThan(0.97);
});

it('the caches work on a bus too, where the drive has no queue', async () => {
  const bus = { rate: '600 MB/s', readGap: '20 us', timing: { dataOverhead: '2 us' } };
  for (const writes of [0, 1]) {
    const { rate } = await measured({ model: 'exos-x24' }, { sequential: true, size: '128 KiB', writes }, 2, bus);
    expect(rate / 285e6).toBeGreaterThan(0.9);
  }
});

it('a data sheet with no cache has none, and is warned of on a present-day link', async () => {
  const { rate, warnings } = await measured({ model: SHEET }, { sequential: true, size: '128 KiB' }, 2);
  expect([rate < 128 * 1024 * 120, warnings]).toEqual([true, [expect.stringContaining('has no cacheSize')]]);
});

describe('flash', () => {
  const model = 'intel-s4500';

  it.each([
    [{ outstanding: 1 }, 1 / 122e-6],
    [{ outstanding: 32 }, 72_000],
    [{ outstanding: 32, writes: 1 }, 33_000],
    [{ outstanding: 32, size: '256 KiB' }, 500e6 / 2 ** 18],
  ])('under %j serves %d requests a second', async (load, iops) => {
    expect((await measured({ model }, { random: true, ...load }, 0.25)).iops / iops).toBeCloseTo(1, 1);
  });

  it('with one unit serves one request at a time', async () => {
    const one = {
      kind: 'flash',
      capacity: '1 TB',
      readLatency: '1 ms',
      readRate: '500 MB/s',
      readIops: 9000,
      readUnits: 1,
    };
    expect((await measured({ model: one }, { random: true, outstanding: 8 }, 1)).iops).toBeCloseTo(1000, -1);
  });

  it('is slower by the factor of slow-disk, however deep its queue', async () => {
    const background = [{ random: true, outstanding: 32 }];
    const timeline = [{ at: '0 s', do: 'slow-disk', factor: 4 }];
    const { bestEffort } = await simulate({
      duration: '0.5 s',
      channels: SATA,
      disks: { model },
      background,
      timeline,
    });
    expect(bestEffort.requests / (0.5 * 18_000)).toBeCloseTo(1, 1);
  });

  it('on a bus with no queueDepth serves in order, and says so', async () => {
    const channels = { rate: 'unlimited', maxOutstanding: 32 };
    const { iops, warnings } = await measured({ model }, { random: true, outstanding: 32 }, 0.25, channels);
    expect([Math.round(iops / 10), warnings]).toEqual([909, [expect.stringContaining('Set disks.queueDepth')]]);
  });
});

describe('slow-disk', () => {
  const slowed = (disks, load, action, channels: object = SATA) =>
    simulate({
      duration: '4 s',
      channels,
      disks,
      background: [load],
      timeline: [{ at: '0 s', do: 'slow-disk', ...action }],
    });

  describe.each([
    ['exos-x24', '1 MiB', 0, 285e6],
    ['exos-x24', '128 KiB', 1, 285e6],
    ['intel-s4500', '128 KiB', 0, 500e6],
  ])('on %s, with sequential requests of %s and writes %d,', (model, size, writes, rate) => {
    it.each([
      [{ factor: 1.01 }, 1 / 1.01],
      [{ factor: 3 }, 1 / 3],
      [{ factor: 2, at: '1 s', for: '2 s' }, 3 / 4],
    ])('%j leaves %d of the rate', async (action, share) => {
      const { bestEffort, warnings } = await slowed({ model }, { sequential: true, size, writes }, action);
      expect(Math.abs(bestEffort.bytes / (4 * rate * share) - 1)).toBeLessThan(0.04);
      expect(warnings).toEqual([]);
    });
  });

  it("leaves a drive the gain from its queue: half of the data sheet's 168 reads a second", async () => {
    const { bestEffort } = await slowed({ model: 'exos-x24' }, { random: true, outstanding: 16 }, { factor: 2 });
    expect(Math.abs(bestEffort.requests / (4 * 84) - 1)).toBeLessThan(0.1);
  });

  it.each([
    [{ model: 'exos-x24' }, { rate: '600 MB/s' }, 'has no queue, so under slow-disk'],
    [{ model: 'exos-x24', cache: false }, SATA, 'has no cache, so under slow-disk'],
  ])('is warned of where it is out of proportion: %j on %j', async (disks, channels, words) => {
    const { warnings } = await slowed(disks, { random: true }, { factor: 2 }, channels);
    expect(warnings).toEqual([expect.stringContaining(words)]);
  });
});

describe('links', () => {
  const six = {
    duration: '5 s',
    disks: { perChannel: 6, model: 'exos-x24' },
    layout: { blockSize: '1 MiB' },
    streams: [{ count: 4, rate: '8 Mbit/s' }],
  };
  const tooFast =
    /"exos-x24" gives up to 285 MB\/s, and its channel, a scsi-2 bus, carries only 20 MB\/s.*sata-600 or sas-1200/;

  it('a drive that is faster than its channel is warned of in every kind of result', async () => {
    const plan = { channels: 1, perChannel: 6, blockSize: '1 MiB', bufferBlocks: 2, policy: 'cscan', access: 'direct' };
    const results = [
      await simulate(six),
      await capacity(six, { jobs: 0 }),
      await planServer({ ...six, plan }, { streams: 2, jobs: 0 }),
      await admit({ ...six, scheduler: { policy: 'delta-l' } }),
    ];
    for (const { warnings } of results) expect(warnings).toEqual([expect.stringMatching(tooFast)]);
    expect(spindle(['sweep', scratchFile(JSON.stringify(six), 'six.json'), '--dry-run']).stderr).toMatch(tooFast);
  });

  it.each([
    ['sata-600', [0, 1, 2, 3, 4, 5]],
    ['sas-1200', [0, 0, 0, 0, 0, 0]],
  ])('%s puts the disks on the channels %j, and its table lists them by index', async (link, channels) => {
    const { disks, warnings } = await simulate({ ...six, channels: { link } });
    expect([disks.map(({ channel }) => channel), warnings]).toEqual([channels, []]);
    const { stdout } = spindle(['run', scratchFile(JSON.stringify(six), 'six.json'), '--set', `channels.link=${link}`]);
    expect([/^5 +exos-x24/m.test(stdout), stdout.includes('SCSI')]).toEqual([true, false]);
  });

  it.each([
    [{ link: 'sata-600' }, 600e6],
    [{ link: 'SAS 1200' }, 1200e6],
    [{ link: 'sas-1200', rate: '300 MB/s' }, 300e6],
  ])('%j carries %d bytes a second', async (channels, rate) => {
    const disks = { model: { kind: 'fixed', service: '1 us' } };
    const load = { sequential: true, size: '1 MiB', outstanding: 4 };
    expect((await measured(disks, load, 1, channels)).rate / rate).toBeCloseTo(1, 1);
  });

  it('a plan on sata-600 gives each disk a channel', async () => {
    const plan = { blockSize: '1 MiB', bufferBlocks: 3, policy: 'cscan', access: 'direct', storage: '50 TB' };
    const { best } = await planServer({ ...six, channels: SATA, plan }, { streams: 4, jobs: 0 });
    expect([best.channels, best.perChannel]).toEqual([3, 1]);
    expect(await refusal(planServer({ ...six, channels: SATA, plan: { perChannel: 4 } }, { streams: 4 }))).toContain(
      'plan.perChannel',
    );
  });
});

describe('an admission test', () => {
  const server = {
    duration: '20 s',
    channels: SATA,
    disks: { model: 'exos-x24' },
    admission: 'delta-l',
    scheduler: { policy: 'delta-l' },
    layout: { blockSize: '1 MiB' },
    streams: [
      { count: 10, rate: '8 Mbit/s' },
      { count: 8, rate: '8 Mbit/s', records: true },
    ],
    background: [{ random: true, outstanding: 32, writes: 0.5 }],
  };

  it('keeps its promise on a drive with a queue and read-ahead', async () => {
    const { admission, realtime, bestEffort } = await simulate(server);
    expect([admission.admitted, bestEffort.requests > 100, realtime.missed]).toEqual([18, true, 0]);
  });

  it('refuses by name to promise anything behind a write cache', async () => {
    const { admitted, refusal: why } = await admit(server, { set: { 'disks.writeCache': true } });
    expect([admitted, why.message]).toEqual([false, expect.stringContaining('Set writeCache to false')]);
  });
});

describe('a drive file in YAML', () => {
  const run = (text) =>
    simulate({ duration: '2 s', disks: { model: scratchFile(text, 'drive.yaml') }, background: [{ every: '30 ms' }] });
  const lines = Object.entries(SHEET).map(([key, value]) => `${key}: ${value}`);

  it('is the drive that its keys make in a scenario, in any letter case', async () => {
    const inline = await simulate({ duration: '2 s', disks: { model: SHEET }, background: [{ every: '30 ms' }] });
    const text = `\ufeffVersion: 1\r\n${lines.join('\r\n').replace('rpm', 'RPM')}`;
    expect((await run(text)).fingerprint).toBe(inline.fingerprint);
  });

  it.each([
    [[...lines, 'version: 2'], /drive.yaml:9: version: must be 1/],
    [[...lines, 'cachSize: 1 GB'], /drive.yaml:9: cachSize: unknown key. Did you mean "cacheSize"/],
    [lines.with(6, 'innerRate: 200 MB/s'), /drive.yaml:7: innerRate: must not be above/],
    [['duration: 1 s'], /drive.yaml: this is not a drive file/],
  ])('names the line of a mistake: %#', async (text, message) => {
    expect(await refusal(run(text.join('\n')))).toMatch(message);
  });
});

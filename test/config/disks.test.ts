import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { admit, capacity, createSimulation, simulate } from '../../src/index.ts';
import { READING_AHEAD, toyFile } from '../model/drives/toy-file.ts';
import { scratchFile, scratchFolder } from '../scratch-files.ts';
import { recordsIn, simulated, textOf } from '../trace/records.ts';
import { spindle } from '../ui/cli/spindle.ts';

const fixed = (ms: number) => ({ kind: 'fixed', service: `${ms} ms` });
/** On servers whose full channels have three disks. */
const readOnEach = (count: number, more = {}) =>
  Array.from({ length: count }, (_, index) => ({
    name: `${index}`,
    at: `${index} s`,
    channel: Math.floor(index / 3),
    disk: index % 3,
    sector: 0,
    ...more,
  }));
const responses = ({ named }) => named.map(({ issuedMs, endedMs }) => endedMs - issuedMs);

it('"count" is spread over the channels, the first taking what is left over', async () => {
  const { disks } = await simulate({
    duration: '9 s',
    channels: { count: 3 },
    disks: { count: 8 },
    requests: readOnEach(8),
  });
  expect(disks.map(({ channel, id }) => `${channel}.${id}`).join(' ')).toBe('0.0 0.1 0.2 1.0 1.1 1.2 2.0 2.1');
  expect(disks.map(({ requests }) => requests)).toEqual(Array(8).fill(1));
});

it('the same server is the same run, however it is written', async () => {
  const run = async (disks: object) =>
    simulate({
      duration: '3 s',
      channels: { count: 2 },
      disks,
      streams: [{ count: 12, rate: '3 Mbit/s' }],
      background: [{ every: '30 ms' }],
    });
  const usual = await run({ perChannel: 2, model: 'ibm-dfhs' });
  expect(await run({ count: 4, model: 'ibm-dfhs' })).toEqual(usual);
  expect(await run({ count: 4, perChannel: 2, others: [{ disks: [3, 0, 1, 2], model: 'ibm-dfhs' }] })).toEqual(usual);
});

it('each disk takes the time of its own drive', async () => {
  const others = [
    { disks: [1, 4], model: fixed(30) },
    { disks: 2, model: fixed(7) },
  ];
  const result = await simulate({
    duration: '6 s',
    channels: { count: 2, rate: 'unlimited' },
    disks: { count: 5, model: fixed(10), others },
    requests: readOnEach(5),
  });
  expect(responses(result)).toEqual([10, 30, 7, 10, 30]);
});

it.each(['direct', 'read-tokens'])(
  'drives from a file and from the catalogue share a bus, each as it is alone (%s)',
  async (access) => {
    const file = toyFile({ disk: READING_AHEAD });
    const run = async (disks: object) =>
      responses(
        await simulate({
          duration: '3 s',
          channels: { access },
          disks: { count: 2, ...disks },
          requests: readOnEach(2, { size: '4 KiB' }),
        }),
      );
    const [fromFile, fromCatalogue] = [await run({ model: file }), await run({ model: 'ibm-dfhs' })];
    expect(await run({ model: file, others: [{ disks: [1], model: 'ibm-dfhs' }] })).toEqual([
      fromFile[0],
      fromCatalogue[1],
    ]);
    expect(await run({ model: 'ibm-dfhs', others: [{ disks: [1], model: file }] })).toEqual([
      fromCatalogue[0],
      fromFile[1],
    ]);
  },
);

describe('one slow disk in a stripe', () => {
  // A stream asks for a block a second, so three disks that take 100 ms each carry under 30, and with one of 250 ms under 12.
  const server = {
    duration: '60 s',
    channels: { rate: 'unlimited' },
    disks: { count: 3, model: fixed(100), others: [{ disks: [2], model: fixed(250) }] },
    layout: { blockSize: '100 kB' },
    streams: [{ count: 6, rate: '100 kB/s', buffer: '600 kB' }],
  };

  it('sets the capacity', async () => {
    const { streams } = await capacity(server, { jobs: 0, seeds: 1 });
    expect(streams).toBeGreaterThanOrEqual(10);
    expect(streams).toBeLessThanOrEqual(12);
  });

  it('can be swept', () => {
    const [scenario, out] = [scratchFile(JSON.stringify(server), 'server.json'), join(scratchFolder(), 'out')];
    const vary = ['--vary', 'disks.count=3,4', '--vary', 'disks.others.0.model.service=100 ms,900 ms'];
    expect(spindle(['sweep', scenario, ...vary, '--seeds', '1', '--out', out])).toMatchObject({ status: 0 });
    const [header, ...rows] = readFileSync(join(out, 'results.csv'), 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((row) => row.split(','));
    const missed = header.findIndex((name) => name.includes('missed'));
    expect(rows.map((row) => Number(row[missed]) > 0)).toEqual([false, true, false, true]);
  });
});

it("a trace has each disk's own drive", async () => {
  const disks = { count: 2, model: 'hp-c2247', others: [{ disks: [1], model: toyFile() }] };
  const records = recordsIn(await textOf(await simulated({ duration: '2 s', disks, requests: readOnEach(2) })));
  expect(records.flatMap(({ drive }) => drive ?? [])).toMatchObject([
    { name: 'hp-c2247', cylinders: 2051 },
    { name: 'toy.diskspecs', cylinders: 100 },
  ]);
  expect(JSON.stringify(records)).not.toContain('spindle-formats-');
});

it.each([
  [
    '  count: 4\n  others:\n    - disks: [1, 4]',
    7,
    "disks.others.0.disks.1: there is no disk 4. The server's 4 disks count from 0 to 3",
  ],
  [
    '  count: 4\n  others:\n    - disks: [1]\n    - disks: [0, 1]',
    8,
    'disks.others.1.disks.1: disk 1 is named twice, once in disks.others.0',
  ],
  ['  count: 4\n  others:\n    - disks: [2, 2]', 7, 'disks.others.0.disks.1: disk 2 is named twice. Remove one'],
  ['  perChannel: 3\n  count: 5', 6, 'disks.count: is 5, but "perChannel: 3" on 2 channels makes 6 disks'],
  ['  count: 1', 5, 'disks.count: 1 disk would leave some of the 2 channels empty'],
  ['  count: 31', 5, 'disks.count: 31 disks do not fit on 2 channels'],
  [
    '  count: 2\n  others:\n    - disks: [1]\n      arm: 99999',
    8,
    "disks.others.0.arm: must be one of the drive's cylinders",
  ],
])('%j exits 2 with its place', (disks, line, message) => {
  const file = scratchFile(
    `duration: 1 s\nchannels: { count: 2 }\nbackground: [{ every: 1 s }]\ndisks:\n${disks}\n`,
    'server.yaml',
  );
  const { status, stderr } = spindle(['run', file]);
  expect(status).toBe(2);
  expect(stderr).toContain(`server.yaml:${line}: ${message}`);
});

describe("an admission test uses each disk's own worst case", () => {
  const admitted = async (scenario: object, disks: object) => {
    const { admission, realtime } = await simulate({
      duration: '30 s',
      channels: { rate: 'unlimited' },
      ...scenario,
      disks,
    });
    expect(realtime.missed).toBe(0);
    return admission.admitted;
  };
  const streamsOn = (disk: number) => [{ count: 40, rate: '100 kB/s', disk, movies: { count: 1, length: '1 min' } }];
  const SYSTEMS = {
    Clockwise: { admission: 'delta-l', scheduler: { policy: 'delta-l' }, layout: { blockSize: '100 kB' } },
    CMFS: {
      admission: 'workahead',
      scheduler: { policy: 'cyclical-plan', buffer: '4 MB' },
      layout: { placement: 'contiguous', blockSize: '512 B' },
    },
    'RT-OPT': {
      admission: 'rt-opt',
      scheduler: { policy: 'rt-opt', bufferBlocks: 400, lead: '2 s' },
      layout: { blockSize: '100 kB' },
    },
  };

  it.each(Object.entries(SYSTEMS))('%s', async (_, system) => {
    const mixed = { count: 2, model: 'ibm-dfhs', others: [{ disks: [1], model: 'wren-v' }] };
    const on = (disk: number, disks: object) => admitted({ ...system, streams: streamsOn(disk) }, disks);
    const alone = [await on(0, { count: 2, model: 'ibm-dfhs' }), await on(1, { count: 2, model: 'wren-v' })];
    expect(alone[0]).toBeGreaterThan(alone[1]);
    expect([await on(0, mixed), await on(1, mixed)]).toEqual(alone);
  });

  it.each(Object.entries(SYSTEMS))(
    '%s promises nothing beside a drive that keeps even a bus of no limit',
    async (_, system) => {
      const disks = { count: 2, model: 'ibm-dfhs', others: [{ disks: [1], model: toyFile() }] };
      const verdict = await admit({ channels: { rate: 'unlimited' }, ...system, disks, streams: streamsOn(0) });
      expect(verdict.streams.admitted).toBe(0);
      expect(verdict.refusal.message).toContain('the drive "toy.diskspecs" under disks.others.0');
    },
  );

  it.each(Object.entries(SYSTEMS))('%s refuses by name a drive that has none', async (_, system) => {
    const disks = { count: 2, model: 'ibm-dfhs', others: [{ disks: [1], model: 'ibm-dfhs', transfer: 'unbuffered' }] };
    const verdict = await admit({ channels: { count: 2 }, ...system, disks, streams: streamsOn(1) });
    expect(verdict.streams.admitted).toBe(0);
    expect(verdict.refusal.message).toContain('the drive "ibm-dfhs" under disks.others.0');
  });
});

it('a refusal, a late request and a capacity each say which disk and drive they are about', async () => {
  const server = {
    duration: '10 s',
    channels: { count: 2 },
    disks: { count: 2, model: 'ibm-dfhs', others: [{ disks: [1], model: 'wren-v' }] },
    streams: [{ count: 30, rate: '3 Mbit/s' }],
  };
  for (const policy of ['delta-l', 'cyclical-plan'])
    expect((await admit({ ...server, scheduler: { policy } })).refusal.message).toMatch(/^on disk 1 \(wren-v\), /);
  const file = scratchFile(JSON.stringify(server), 'server.json');
  expect(spindle(['why', file]).stdout).toContain("Its disk is the server's disk 1, whose drive is wren-v.");
  expect(spindle(['capacity', file]).stdout).toMatch(/Busiest +disk 1 \(wren-v\)/);
});

it("RT-OPT's bound on clients is that of the slowest disk", async () => {
  const { rtOpt } = await simulate({
    duration: '3 s',
    channels: { rate: 'unlimited' },
    disks: { count: 2, model: fixed(10), others: [{ disks: [1], model: fixed(50) }] },
    scheduler: { policy: 'rt-opt' },
    layout: { blockSize: '100 kB' },
    streams: [{ count: 4, rate: '100 kB/s' }],
  });
  // A client reads half a block a second from each disk, and the slow one reads 20.
  expect(rtOpt.bandwidthBoundClients).toBeCloseTo(40);
  expect(rtOpt.ioMs).toBeCloseTo(30);
});

it('a drive with no buffer takes one command at a time beside others that queue', async () => {
  const { channels } = await createSimulation({
    channels: { maxOutstanding: 8 },
    disks: { count: 2, others: [{ disks: [1], transfer: 'unbuffered' }] },
    background: [{ every: '1 s' }],
  });
  expect(channels[0].disks.map(({ maxOutstanding }) => maxOutstanding)).toEqual([8, 1]);
});

it.each([
  ['scsi-2', 'a wide SCSI bus takes at most 15'],
  ['sas-1200', "Spindle's model of a channel takes at most 15"],
])('24 disks on one channel of %s are refused with the true cause', (link, words) => {
  const text = `duration: 1 s\nchannels: { link: ${link} }\nbackground: [{ every: 1 s }]\ndisks: { count: 24 }\n`;
  expect(spindle(['run', scratchFile(text, 'server.yaml')]).stderr).toContain(words);
});

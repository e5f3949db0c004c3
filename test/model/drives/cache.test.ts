import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { channels } from '../../../src/config/channels-schema.ts';
import { readDriveFile } from '../../../src/formats/disksim/drive-file.ts';
import { createSimulation, simulate } from '../../../src/index.ts';
import { firmwareDrive } from '../../../src/model/drives/firmware.ts';
import { timesOf } from '../../../src/model/server/channel-times.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { FileSource } from '../../../src/trace/file-source.ts';
import { explain } from '../../../src/trace/why.ts';
import { runChannel } from '../../machines/round-channel.ts';
import { scratchFile } from '../../scratch-files.ts';
import { simulated, textOf, traceOf } from '../../trace/records.ts';
import { CACHING, READING_AHEAD, toyFile } from './toy-file.ts';

type Row = [atMs: number, kind: 'R' | 'W', sector: number, sectors: number];

/** On a bus whose phases take no time. Sector s of the first track starts at s ms, and those of the next 1 ms later. */
async function run(disk: object, rows: Row[], spec = {}) {
  const { motion, layout, buffer } = await readDriveFile(nodeFiles, toyFile({ disk: disk as never }));
  const drive = firmwareDrive(motion, layout, buffer);
  const arrivals = rows.map(([atMs, kind, sector, sectors], index) => ({
    name: `${index}`,
    at: 1000 * atMs,
    disk: 0,
    isWrite: kind === 'W',
    sector,
    bytes: 512 * sectors,
  }));
  const { timing } = timesOf(channels.parse({ rate: 'unlimited' }));
  const { steps } = runChannel('compiled', arrivals, (kernel) => ({
    disks: 1,
    maxOutstanding: 1,
    readGapNs: 0,
    timing,
    createMechanics: () => drive.createMechanics(kernel, () => 0, 0),
    ...spec,
  }));
  const ms = ({ timeNs }) => Math.round(timeNs / 1e3) / 1e3;
  const stays = (actor: string, region: string, state: string) =>
    steps
      .filter(
        ({ to, before, after }) => to.startsWith(actor) && (before[region] === state) !== (after[region] === state),
      )
      .map(ms);
  return {
    ends: steps.filter(({ type, from }) => type === 'COMPLETED' && from.startsWith('scheduler')).map(ms),
    stays,
  };
}

const ends = async (disk: object, ...rows: Row[]) => (await run(disk, rows)).ends;

describe('a read', () => {
  it.each([
    // Sectors 2 to 5 are in at 3, 4, 5 and 6 ms, and each takes 0.5 ms on the bus.
    [1, 1, [6, 8]],
    [0.75, 1, [5, 7]],
    [0, 1, [3, 6.5]],
    [0, 0, [4.5, 6.5]],
  ])('with a watermark of %d and hold %d has the bus for %j', async (mark, hold, tenure) => {
    const { stays } = await run({ 'High (read) water mark': mark, 'Hold bus entire read xfer': hold }, [
      [0, 'R', 2, 4],
    ]);
    expect(stays('bus', 'phase', 'dataIn')).toEqual(tenure);
  });

  it('waits for a change of cylinder even if the bus is slower than the media', async () => {
    // Sector 19 is in at 11 ms, and 20 and 21 at 15 and 16.
    expect(await ends({ 'High (read) water mark': 0, 'Bulk sector transfer time': 2 }, [0, 'R', 19, 3])).toEqual([19]);
  });

  it('pays its overheads, which can cost it a turn', async () => {
    const overheads = {
      'Read miss over. after read': 1,
      'Per-request overhead time': 0.25,
      'First reselect overhead': 0.1,
      'Data preparation overhead': 0.02,
      'Read completion overhead': 0.003,
      'Time scale for overheads': 2,
    };
    expect(await ends(overheads, [0, 'R', 3, 1])).toEqual([4.746]);
    expect(await ends(overheads, [0, 'R', 2, 1])).toEqual([13.746]);
  });

  it('with zero latency takes one turn for a whole track', async () => {
    expect(await ends({}, [4, 'R', 0, 10])).toEqual([25]);
    expect(await ends({ 'Immediate buffer read': 1 }, [4, 'R', 0, 10])).toEqual([19]);
  });
});

describe('the cache', () => {
  it('serves a repeated read for the hit overhead and the bus time', async () => {
    expect(await ends({ ...CACHING, 'Read hit over. after read': 0.2 }, [0, 'R', 0, 2], [25, 'R', 0, 2])).toEqual([
      3, 26.2,
    ]);
    expect(await ends({}, [0, 'R', 0, 2], [25, 'R', 0, 2])).toEqual([3, 33]);
  });

  it('gives up the segment that was used least recently', async () => {
    const rows = [0, 2, 0, 4, 0, 2].map((sector, index): Row => [20 * index, 'R', sector, 1]);
    expect(await ends(CACHING, ...rows)).toEqual([1.5, 23.5, 40.5, 65.5, 80.5, 103.5]);
  });

  it('drops what a write makes stale, and hits on the new data only if it may', async () => {
    const rows: Row[] = [
      [0, 'R', 4, 1],
      [20, 'W', 4, 1],
      [40, 'R', 4, 1],
    ];
    expect((await ends(CACHING, ...rows))[2]).toBe(45.5);
    expect((await ends({ ...CACHING, 'Allow read hits on write data': 1 }, ...rows))[2]).toBe(40.5);
  });

  it('serves a PRE-FETCH, so that a READ with a token follows at once', async () => {
    const rows: Row[] = [
      [0, 'R', 0, 2],
      [20, 'R', 4, 2],
    ];
    expect((await run(READING_AHEAD, rows, { access: 'read-tokens' })).ends).toEqual([3, 21]);
  });
});

describe('read-ahead', () => {
  it.each([
    ['the track', { 'Buffer continuous read': 1 }, 10],
    [
      'the cylinder',
      { 'Buffer continuous read': 2, 'Segment size (in blks)': 64, 'Maximum read-ahead (blks)': 64 },
      21,
    ],
    ['its limit', {}, 15],
    ['a segment that keeps what was sent', { 'Read-ahead over requested': 0, 'Segment size (in blks)': 8 }, 8],
    ['the track with the next block', { 'Buffer continuous read': 4 }, 10],
  ])('runs to the end of %s', async (_, keys, endMs) => {
    const { stays } = await run({ ...READING_AHEAD, ...keys }, [[0, 'R', 0, 2]]);
    expect(stays('mechanism', 'arm', 'readingAhead')).toEqual([2, endMs]);
  });

  it('makes hits of the blocks that it reached, and of no others', async () => {
    expect(await ends(READING_AHEAD, [0, 'R', 0, 2], [50, 'R', 13, 1])).toEqual([3, 50.5]);
    expect(await ends(READING_AHEAD, [0, 'R', 0, 2], [50, 'R', 14, 1])).toEqual([3, 56.5]);
  });

  it('goes on into a read that is partly there, with no turn lost', async () => {
    // At 4.5 ms sectors 2 and 3 are in. Sector 11 is in at 13 ms.
    expect(await ends(READING_AHEAD, [0, 'R', 0, 2], [4.5, 'R', 2, 10])).toEqual([3, 18]);
    expect(
      await ends({ ...READING_AHEAD, 'Immed transfer partial hit': 1 }, [0, 'R', 0, 2], [4.5, 'R', 2, 10]),
    ).toEqual([3, 13.5]);
  });

  it('counts the sector under the head as a hit only if the drive does', async () => {
    const rows: Row[] = [
      [0, 'R', 0, 2],
      [4.5, 'R', 4, 1],
    ];
    expect(await ends(READING_AHEAD, ...rows)).toEqual([3, 15.5]);
    expect(await ends({ ...READING_AHEAD, 'Allow almost read hits': 1 }, ...rows)).toEqual([3, 5.5]);
  });

  it('yields to a miss, and keeps what it had', async () => {
    const { ends: all, stays } = await run(READING_AHEAD, [
      [0, 'R', 0, 2],
      [5.5, 'R', 40, 1],
      [100, 'R', 4, 1],
      [110, 'R', 5, 1],
    ]);
    expect(stays('mechanism', 'arm', 'readingAhead').slice(0, 2)).toEqual([2, 5.5]);
    expect(all[2]).toBe(100.5);
    expect(all[3]).toBeGreaterThan(113);
  });

  it('leaves the arm where it ends', async () => {
    // It ends on the second cylinder, so the way back misses sector 2 at 52 ms.
    expect((await ends(READING_AHEAD, [0, 'R', 10, 2], [50, 'R', 2, 1]))[1]).toBe(63.5);
  });

  it('starts again after a hit only if the drive says so', async () => {
    const rows: Row[] = [
      [0, 'R', 0, 2],
      [50, 'R', 12, 2],
      [100, 'R', 16, 1],
    ];
    expect((await ends(READING_AHEAD, ...rows))[2]).toBe(108.5);
    expect((await ends({ ...READING_AHEAD, 'Read-ahead on idle hit': 1 }, ...rows))[2]).toBe(100.5);
  });
});

describe('a write', () => {
  const writingBack = { ...CACHING, 'Fast write level': 1, 'Combine seq writes': 1 };

  it('seeks while its data crosses the bus', async () => {
    expect(await ends({}, [0, 'W', 20, 4])).toEqual([8]);
  });

  it('loses a turn when the head gets ahead of the data', async () => {
    expect(await ends({}, [0, 'W', 0, 1])).toEqual([11]);
    // Sectors 3, 4 and 5 arrive at 2, 4 and 6 ms: the last too late.
    expect(await ends({ 'Bulk sector transfer time': 2 }, [0, 'W', 3, 3])).toEqual([16]);
  });

  it('takes the least seek delay', async () => {
    expect(await ends({ 'Minimum seek delay': 2.5 }, [0, 'W', 2, 1])).toEqual([13]);
  });

  it('leaves the bus once more if it does not continue the write before', async () => {
    const extra = { 'Extra write disconnect': 1, 'Extradisc inter-disconnect delay': 3 };
    expect(await ends(extra, [0, 'W', 2, 1], [20, 'W', 3, 1], [40, 'W', 3, 1])).toEqual([3, 24, 54]);
  });

  it('with write-back ends when its data is in, and a later read waits for the arm', async () => {
    const { ends: all, stays } = await run(writingBack, [
      [0, 'W', 6, 2],
      [2, 'R', 3, 1],
    ]);
    expect(all).toEqual([1, 14.5]);
    expect(stays('controller', 'media', 'writingBack')).toEqual([1, 8]);
    expect(stays('mechanism', 'arm', 'writingBack')).toEqual([6, 8]);
  });

  it('joins the run that it continues, and otherwise waits for that to reach the media', async () => {
    const { ends: all, stays } = await run(writingBack, [
      [0, 'W', 6, 2],
      [2, 'W', 8, 2],
    ]);
    expect([all, stays('controller', 'media', 'writingBack')]).toEqual([
      [1, 3],
      [1, 10],
    ]);
    expect(await ends(writingBack, [0, 'W', 6, 2], [2, 'W', 2, 2])).toEqual([1, 8]);
  });

  it('waits for the only segment', async () => {
    const one = { ...writingBack, 'Number of buffer segments': 1 };
    expect(
      (
        await run(
          one,
          [
            [0, 'W', 6, 2],
            [2, 'W', 2, 2],
          ],
          { segments: 1 },
        )
      ).ends,
    ).toEqual([1, 9]);
  });
});

describe('with faults', () => {
  const outcomes = async (requests: object[], timeline: object[], disks = {}) => {
    const model = toyFile({
      disk: { ...READING_AHEAD, 'Fast write level': 1, 'High (read) water mark': 0, 'Hold bus entire read xfer': 1 },
    });
    const placed = requests.map((request, index) => ({ name: `r${index}`, sector: 0, size: '512 B', ...request }));
    const { named, disks: results } = await simulate({
      duration: '1 s',
      channels: { rate: 'unlimited' },
      disks: { model, ...disks },
      requests: placed,
      timeline,
    } as never);
    return {
      all: named.map(({ outcome }) => outcome),
      tookMs: named.map(({ issuedMs, endedMs }) => endedMs - issuedMs),
      busyMs: 1000 * results[0].utilization,
    };
  };

  it('a failed disk serves nothing from its cache, takes no write, and comes back empty', async () => {
    const { all, tookMs } = await outcomes(
      [{ at: '0 ms' }, { at: '50 ms' }, { at: '110 ms' }, { at: '120 ms', write: true }, { at: '300 ms' }],
      [{ at: '100 ms', do: 'fail-disk', for: '100 ms' }],
    );
    expect(all).toEqual(['served', 'served', 'failed', 'failed', 'served']);
    expect([tookMs[1], tookMs[4] >= 1.5]).toEqual([0.5, true]);
  });

  it('a read fails if the disk does while its data is on the bus', async () => {
    expect((await outcomes([{ at: '0 ms', size: '50 KiB' }], [{ at: '50 ms', do: 'fail-disk' }])).all).toEqual([
      'failed',
    ]);
  });

  it('a reset does not lose a write that was acknowledged', async () => {
    const { all, busyMs } = await outcomes(
      [{ at: '0 ms', write: true, size: '8 KiB' }],
      [{ at: '9 ms', do: 'reset-channel' }],
    );
    expect([all, busyMs >= 17]).toEqual([['served'], true]);
  });

  it('a transfer keeps pace with a slow disk', async () => {
    const { tookMs, busyMs } = await outcomes(
      [{ at: '1 ms', size: '4 KiB' }],
      [{ at: '0 ms', do: 'slow-disk', factor: 5 }],
    );
    expect(busyMs).toBeGreaterThanOrEqual(40);
    expect(tookMs[0]).toBeCloseTo(busyMs + 0.5, 3);
  });

  it('disks.cache turns off hits and write-back', async () => {
    const { tookMs } = await outcomes([{ at: '0 ms' }, { at: '50 ms' }, { at: '100 ms', write: true }], [], {
      cache: false,
    });
    expect(Math.min(...tookMs)).toBeGreaterThanOrEqual(1.5);
  });
});

describe('on random servers with random caches and faults', () => {
  const bit = fc.nat(1);
  const at = fc.nat(600_000).map((us) => `${us} us`);
  const lasting = fc.constantFrom('1 ms', '40 ms');
  const disk = fc.nat(1);
  const server = fc.record({
    disk: fc.record({
      'Number of buffer segments': fc.integer({ min: 1, max: 3 }),
      'Enable caching in buffer': fc.nat(2),
      'Buffer continuous read': fc.nat(4),
      'Read-ahead over requested': fc.integer({ min: -1, max: 1 }),
      'Fast write level': fc.nat(2),
      'High (read) water mark': fc.constantFrom(0, 0.5, 1),
      'Bulk sector transfer time': fc.constantFrom(0, 0.5, 1.5),
      'Per-request overhead time': fc.constantFrom(0, 0.7, 12),
      ...Object.fromEntries(
        [
          'Read-ahead on idle hit',
          'Allow almost read hits',
          'Allow read hits on write data',
          'Use separate write segment',
          'Combine seq writes',
          'Hold bus entire read xfer',
          'Immed transfer partial hit',
          'Immediate buffer read',
          'Immediate buffer write',
          'Extra write disconnect',
          'First reselect overhead',
        ].map((key) => [key, bit]),
      ),
    }),
    depth: fc.integer({ min: 1, max: 3 }),
    transfer: fc.constantFrom(undefined, undefined, 'after-media', 'overlapped', 'unbuffered'),
    hasFirmware: fc.constantFrom(true, true, true, false),
    access: fc.constantFrom('direct', 'read-tokens', 'fair-tokens'),
    arbitration: fc.constantFrom('priority', 'round-robin', 'time-slice', 'tdm'),
    requests: fc.array(
      fc.record({
        at,
        disk,
        sector: fc.oneof(fc.nat(30), fc.constant(1980)),
        size: fc.constantFrom('512 B', '2 KiB', '10 KiB'),
        write: fc.boolean(),
      }),
      { minLength: 15, maxLength: 30 },
    ),
    timeline: fc.array(
      fc.oneof(
        fc.record({ at, do: fc.constantFrom('fail-disk', 'recalibrate'), disk, for: lasting }),
        fc.record({ at, do: fc.constant('slow-disk'), disk, factor: fc.constant(2.5), for: lasting }),
        fc.record({ at, do: fc.constant('retry'), disk, retries: fc.constant(2), for: lasting }),
        fc.record({ at, do: fc.constant('slow-channel'), factor: fc.constant(300), for: lasting }),
        fc.record({ at, do: fc.constant('reset-channel'), for: lasting }),
      ),
      { maxLength: 6 },
    ),
  });
  const scenarioOf = ({ disk: keys, depth, transfer, hasFirmware, access, arbitration, requests, timeline }): any => {
    const isUnbuffered = transfer === 'unbuffered';
    const maxOutstanding = isUnbuffered ? 1 : Math.min(depth, hasFirmware ? keys['Number of buffer segments'] : 2);
    return {
      duration: '1 min',
      channels: { access: isUnbuffered ? 'direct' : access, arbitration, maxOutstanding },
      disks: { perChannel: 2, model: hasFirmware ? toyFile({ disk: keys }) : 'ibm-allicat', transfer },
      background: [{ sequential: true, size: '1 KiB', count: 12, writes: depth === 2 ? 1 : 0, outstanding: depth }],
      requests,
      timeline,
    };
  };
  const holds = (numRuns: number, test: (scenario) => Promise<void>) =>
    fc.assert(
      fc.asyncProperty(server, (drawn) => test(scenarioOf(drawn))),
      { seed: 3, numRuns, endOnFailure: true },
    );

  it('the invariants hold, every request ends, and the disks come to rest with their segments free', () =>
    holds(150, async (scenario) => {
      const simulation = await createSimulation(scenario, { checkInvariants: true });
      simulation.run();
      const { bestEffort, backlog } = simulation.result();
      expect([bestEffort.requests + bestEffort.failed, backlog]).toEqual([scenario.requests.length + 12, 0]);
      for (const { controller, mechanism } of simulation.channels[0].disks) {
        expect([controller.context.segmentsInUse, mechanism.isIn('arm.idle')]).toEqual([0, true]);
      }
    }));

  it('both engines agree', () =>
    holds(4, async (scenario) => {
      expect((await simulate(scenario, { engine: 'xstate' })).fingerprint).toBe((await simulate(scenario)).fingerprint);
    }));

  it('a trace reads back, and accounts for the whole of every request', () =>
    holds(10, async (scenario) => {
      const trace = await traceOf(
        new FileSource(scratchFile(await textOf(await simulated(scenario)), 'run.jsonl'), () => undefined),
      );
      expect(trace.operations.size).toBe(scenario.requests.length + 12);
      for (const operation of trace.operations.values()) {
        const { partsNs, responseNs, doneNs } = explain(trace, operation);
        expect([Object.values(partsNs).reduce((a, b) => a + b), doneNs === null]).toEqual([responseNs, false]);
      }
    }));
});

it('spindle why splits a miss, a hit and a write-back into their stages', async () => {
  const model = toyFile({ disk: { ...CACHING, 'Fast write level': 1, 'Per-request overhead time': 0.25 } });
  const requests = [{ at: '0 ms' }, { at: '50 ms' }, { at: '100 ms', write: true }].map((each) => ({
    ...each,
    sector: 40,
    size: '1 KiB',
  }));
  const trace = await traceOf(
    await simulated({ duration: '1 s', channels: { rate: 'unlimited' }, disks: { model }, requests }),
  );
  const stages = [...trace.operations.values()].map((operation) =>
    explain(trace, operation)
      .stages.filter(({ fromNs, toNs, stage }) => toNs > fromNs && stage !== 'rotation')
      .map(({ stage, fromNs, toNs }) => `${stage} ${Math.round((toNs - fromNs) / 1e3) / 1e3}`),
  );
  expect(stages).toEqual([
    ['command 0.25', 'seek 3', 'media 2', 'data 1'],
    ['command 0.25', 'data 1'],
    ['command 0.25', 'data 1'],
  ]);
});

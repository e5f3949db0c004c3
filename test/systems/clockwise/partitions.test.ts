import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../../src/index.ts';
import { randomStream } from '../../../src/kernel/random.ts';
import { Volume } from '../../../src/systems/clockwise/volume.ts';
import { refusal } from '../../scratch-files.ts';

const MIB = 2 ** 20;

it('partitions never overlap, and their space is accounted for, however they are changed', () => {
  const layout = fc.record({ disks: fc.shuffledSubarray([0, 1, 2], { minLength: 1 }), isRandom: fc.boolean() });
  const step = fc.record({
    does: fc.constantFrom('create', 'resize', 'rearrange'),
    which: fc.nat(),
    units: fc.nat(40),
    unitBytes: fc.constantFrom(256 * 1024, 300_032, MIB, 2.5 * MIB),
    layout,
  });
  let failures = 0;
  const property = fc.property(fc.array(step, { minLength: 10, maxLength: 20 }), (steps) => {
    const volume = new Volume(3, 30 * 2048);
    const all: any[] = [];
    for (const { does, which, units, unitBytes, layout } of steps) {
      const where = { disks: layout.disks, random: layout.isRandom ? randomStream(which, 'test') : undefined };
      const { partition } = all[which % all.length] ?? {};
      const before = volume.usedBytes;
      let done: unknown;
      if (does === 'create' || !partition) {
        done = volume.create({ ...where, unitBytes }, units);
        if (done) all.push({ partition: done, unitBytes });
      } else done = does === 'resize' ? partition.resize(units) : partition.rearrange(where);
      if (!done) failures++;
      if (!done) expect(volume.usedBytes).toBe(before);
    }
    const extents = all
      .flatMap(({ partition, unitBytes }) =>
        Array.from({ length: partition.units }, (_, unit) => {
          const start = partition.diskIndexOf(unit) * 100 * MIB + partition.sectorOf(unit) * 512;
          return [start, start + unitBytes];
        }),
      )
      .sort((a, b) => a[0] - b[0]);
    expect(extents.filter(([, end], index) => end > extents[index + 1]?.[0] || end % (100 * MIB) > 30 * MIB)).toEqual(
      [],
    );
    const blocks = extents.flatMap(([start, end]) =>
      [0, 1, 2].map((n) => Math.floor(Math.min(start + n * MIB, end - 1) / MIB)),
    );
    expect(volume.usedBytes).toBe(new Set(blocks).size * MIB);
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
  expect(failures).toBeGreaterThan(20);
});

const movies = { count: 1, length: '10 min' };

/** The paper's server, with `steps` times two fast videos, a slow one, and the audio of each. */
function paperServer(placement, steps, scale = 1, more = {}): any {
  const group = (kibPerSecond, kib, disk) => ({
    count: steps,
    rate: `${kibPerSecond} KiB/s`,
    blockSize: `${scale * kib} KiB`,
    movies,
    ...(placement === 'memory-optimised' && { disk }),
  });
  return {
    duration: '1 ms',
    channels: { count: 3, rate: 'unlimited' },
    disks: { model: 'quantum-atlas-ii' },
    admission: 'delta-l',
    scheduler: { policy: 'delta-l' },
    layout: { placement },
    streams: [0, 1, 2].flatMap((disk) => [
      disk < 2 ? group(817, 1024, disk) : group(245, 256, disk),
      group(172, 256, disk),
    ]),
    ...more,
  };
}

async function requestsOf(scenario): Promise<any[]> {
  const simulation = await createSimulation(scenario);
  const requests: any[] = [];
  simulation.events$.subscribe((step: any) => step.type === 'REQUEST' && requests.push(step.event.request));
  simulation.run();
  return requests;
}

describe('placements', () => {
  const one = (placement, more = {}) =>
    paperServer(placement, 0, 1, {
      duration: '30 s',
      streams: [{ rate: '256 KiB/s', blockSize: '256 KiB', movies, ...more }],
    });

  it('rotate small blocks one by one over the fast zones, scatter them, or keep them on one disk', async () => {
    const rotation = await requestsOf(one('rotation'));
    const random = await requestsOf(one('random'));
    for (const requests of [rotation, random])
      expect(requests.map(({ diskIndex }, n) => (diskIndex + 30 - n) % 3)).toEqual(
        Array(30).fill(requests[0].diskIndex),
      );
    expect(Math.max(...rotation.map(({ cylinder }) => cylinder))).toBeLessThan(100);
    expect(Math.max(...random.map(({ cylinder }) => cylinder))).toBeGreaterThan(3000);
    expect(new Set((await requestsOf(one('memory-optimised'))).map(({ diskIndex }) => diskIndex)).size).toBe(1);
  });

  it('refuse movies that do not fit', async () => {
    expect(await refusal(simulate(one('rotation', { movies: { count: 100, length: '10 min' } })))).toMatch(
      /streams.0.movies: rotation accounts for space, and only \d+ of the group's 100 movies fit/,
    );
  });

  it('grow a recording as it is written, and shrink it when it ends', async () => {
    const recorder = (more) =>
      one('memory-optimised', {
        records: true,
        movies: { length: '20 s' },
        viewers: { viewings: 1, start: 'thinking', think: '0 s' },
        ...more,
      });
    const writes = await requestsOf(recorder({ preallocate: '1 MiB' }));
    expect(writes.map(({ isWrite, sector }) => isWrite && sector / 512)).toEqual([...Array(20).keys()]);
    expect((await simulate(recorder({ preallocate: '100 MiB' }))).clockwise!.allocatedBytes).toBe(5 * MIB);
  });

  it('end a recording at the edge of the zone that it reserved for', async () => {
    const scenario = {
      ...one('memory-optimised', { records: true, rate: '5 MiB/s', blockSize: '1 MiB' }),
      duration: '2 min',
    };
    expect(Math.max(...(await requestsOf(scenario)).map(({ cylinder }) => cylinder))).toBeOneOf([647, 648, 649]);
    expect(await simulate(scenario)).toMatchObject({
      realtime: { missed: 0 },
      clockwise: { recordingsCutShort: 1, streams: 0 },
    });
  });
});

describe("the paper's server", () => {
  const figures = async (...setting: Parameters<typeof paperServer>) =>
    (await simulate(paperServer(...setting))).clockwise!;

  it('admits most with rotation, and more with large buffers than with small', async () => {
    const [rotation, random, small, large] = await Promise.all(
      [['rotation'], ['random'], ['memory-optimised'], ['memory-optimised', 2]].map(
        async ([placement, scale]: any) => (await figures(placement, 10, scale)).admittedMBps,
      ),
    );
    expect(random).toBeLessThan(rotation);
    expect(small).toBeLessThan(Math.min(large, rotation));
    expect(Math.min(rotation, small, large)).toBeGreaterThan(14);
    expect(Math.max(rotation, small, large)).toBeLessThan(24);
  });

  it('leaves nearly 3 s of slack with one stream, and twice the slack with twice the buffers', async () => {
    const { slackMs } = await figures('rotation', 1, 1, { streams: paperServer('rotation', 1).streams.slice(4) });
    expect(Math.abs(slackMs! - 2950)).toBeLessThan(250);
    const ratio = (await figures('memory-optimised', 1, 2)).slackMs! / (await figures('memory-optimised', 1)).slackMs!;
    expect(Math.abs(ratio - 2)).toBeLessThan(0.2);
  });

  it('at half load serves small requests about as soon under ΔL as under LST, and both beat EDF and miss nothing', async () => {
    const background = [{ every: '1 s', burst: { requests: 20, gap: '5 ms' }, region: { from: 0.8, to: 1 } }];
    const [deltaL, lst, edf] = await Promise.all(
      ['delta-l', 'lst', 'background-edf'].map(async (policy) => {
        const result = await simulate(
          paperServer('rotation', 4, 1, { duration: '2 min', scheduler: { policy }, background }),
        );
        expect(result.realtime.missed).toBe(0);
        return result.bestEffort.responseMs.mean;
      }),
    );
    expect(Math.abs(deltaL / lst - 1)).toBeLessThan(0.25);
    expect(Math.max(deltaL, lst)).toBeLessThan(edf);
  });
});

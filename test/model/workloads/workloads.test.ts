import { describe, expect, it } from 'vitest';
import { createSimulation, simulate } from '../../../src/index.ts';
import { randomStream } from '../../../src/kernel/random.ts';
import { inStripeOrder } from '../../../src/model/layout/striping.ts';
import { Library } from '../../../src/model/workloads/library.ts';
import { stripedMovies } from '../../../src/model/workloads/placements.ts';
import { variableRate } from '../../../src/model/workloads/timetable.ts';
import { scratchFile } from '../../scratch-files.ts';
import { hasShared, sharedPath } from '../../shared-data.ts';

async function requestsOf(scenario) {
  const simulation = await createSimulation(scenario);
  const requests = [];
  simulation.events$.subscribe(
    ({ event, from }) => event.type === 'REQUEST' && requests.push({ ...event.request, from }),
  );
  simulation.run();
  return requests;
}

it('a block of a trace is due when the first frame with data in it plays', () => {
  // Frames end at bytes 150, 200, 200, 230 and 520.
  const { blocks, dueNs, bytesOf } = variableRate(Float64Array.of(150, 50, 0, 30, 290), 10, 100);
  expect(blocks).toBe(6);
  expect([0, 1, 2, 3, 4, 5, 6].map((block) => dueNs(block) / 1e6)).toEqual([0, 0, 300, 400, 400, 400, 500]);
  expect([bytesOf(4), bytesOf(5)]).toEqual([100, 20]);
});

it.each([
  [0, [1 / 3, 1 / 3, 1 / 3]],
  [1, [6 / 11, 3 / 11, 2 / 11]],
  [2, [36 / 49, 9 / 49, 4 / 49]],
])('with a Zipf exponent of %d, movies are chosen in the shares %j', (exponent, shares) => {
  const library = new Library(
    [0, 1, 2].map((layoutKey): any => ({ layoutKey })),
    exponent,
  );
  const random = randomStream(1, 'choice');
  const counts = [0, 0, 0];
  for (let draw = 0; draw < 100_000; draw++) counts[library.choose(random).layoutKey]++;
  shares.forEach((share, rank) => expect(counts[rank] / 100_000).toBeCloseTo(share, 2));
});

describe('striping over 2 channels of 3 disks', () => {
  const all: any = [0, 1, 2, 3, 4, 5].map((index) => ({
    index,
    channel: Math.floor(index / 3),
    id: index % 3,
    drive: { sectors: 1e6 },
  }));
  const placement = (order) => stripedMovies(inStripeOrder(all, order), 1024);
  const movie: any = { layoutKey: 600 };
  const disks = (order) => [0, 1, 2, 3, 4, 5, 6].map((block) => placement(order).diskIndexOf(movie, block));

  it('alternates channels, or goes along one', () => {
    expect(disks('across')).toEqual([0, 3, 1, 4, 2, 5, 0]);
    expect(disks('along')).toEqual([0, 1, 2, 3, 4, 5, 0]);
  });

  it("keeps a movie's blocks on one disk contiguous, from an offset that differs by disk", () => {
    const sector = (block) => placement('across').sectorOf(movie, block);
    expect([sector(6) - sector(0), sector(13) - sector(1)]).toEqual([2, 4]);
    expect(new Set([0, 1, 2, 3, 4, 5].map(sector)).size).toBe(6);
  });
});

it('background traffic has its rate, its share of writes and its count, and is even over the disks', async () => {
  const base = { duration: '200 s', disks: { perChannel: 4 } };
  const requests = await requestsOf({ ...base, background: [{ every: '20 ms', writes: 0.25 }] });
  const share = (keep) => requests.filter(keep).length / 10_000;
  expect(share(() => true)).toBeCloseTo(1, 1);
  for (const keep of [(r) => r.isWrite, (r) => r.diskIndex === 0, (r) => r.diskIndex === 3]) {
    expect(Math.abs(share(keep) - 0.25)).toBeLessThan(0.02);
  }
  expect(await requestsOf({ ...base, background: [{ every: '20 ms', count: 7 }] })).toHaveLength(7);
});

it('adding clients does not disturb the requests of the others', async () => {
  const ofStream3 = async (count, background) =>
    (await requestsOf({ duration: '5 s', disks: { perChannel: 6 }, streams: [{ count }], background }))
      .filter(({ from }) => from === 'stream:0.3')
      .map(({ issuedNs, diskIndex, sector }) => [issuedNs, diskIndex, sector]);
  const alone = await ofStream3(4, []);
  expect(alone.length).toBeGreaterThan(10);
  expect(await ofStream3(9, [{ every: '50 ms' }])).toEqual(alone);
});

it('a viewer of a trace reads every byte of it once', async () => {
  const sizes = Array.from({ length: 200 }, (_, frame) => (frame % 12 === 0 ? 300_000 : 7001));
  const viewers = { start: 'thinking', think: '0 s', viewings: 1 } as const;
  const { realtime } = await simulate({
    streams: [{ trace: scratchFile(sizes.join('\n')), buffer: '2 MiB', viewers }],
  });
  expect([realtime.bytes, realtime.missed]).toEqual([17 * 300_000 + 183 * 7001, 0]);
});

it.skipIf(!hasShared)('a stream of a real movie reads the whole movie in one length of it', async () => {
  // The totals are those of data/totals.json.
  const trace = sharedPath('data/video/Verbose_Jurassic.dat');
  const { realtime } = await simulate({ duration: `${89_998 / 25} s`, streams: [{ count: 2, trace }] });
  expect(Math.abs(realtime.bytes - 2 * 344_827_127)).toBeLessThanOrEqual(2 * 131_072);
  expect(realtime.missed).toBe(0);
});

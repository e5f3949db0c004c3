import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MonotoneSearch } from '../../../src/experiments/plan/search.ts';

const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const weight = fc.integer({ min: 0, max: 9 });

/** A family passes if its disks, its channels and a blend of disks and buffer each reach a threshold. */
const families = fc.array(
  fc.record({ disks: fc.nat(30), channels: fc.nat(4), blend: fc.nat(60), stricter: fc.nat(4), price: weight }),
  { minLength: 1, maxLength: 4 },
);

const reaches = ({ family, channels, perChannel, bufferBlocks }, margin) =>
  channels * perChannel >= family.disks + margin &&
  channels >= family.channels &&
  channels * perChannel * bufferBlocks >= family.blend;

it('finds the first confirmed point of any monotone space, and of any part of it, asking nothing twice', async () => {
  const property = fc.asyncProperty(families, weight, weight, fc.nat(), async (all, perBus, perBlock, salt) => {
    const points = all
      .flatMap((family) =>
        upTo(4).flatMap((channels) =>
          upTo(6).flatMap((perChannel) =>
            upTo(3).map((bufferBlocks) => ({
              family,
              channels,
              perChannel,
              bufferBlocks,
              cost: family.price * channels * perChannel + perBus * channels + perBlock * bufferBlocks,
              // The guess is noise here, so the answer cannot rest on it.
              strain: ((salt + 7 * channels + 3 * perChannel + family.blend) % 11) / 5,
            })),
          ),
        ),
      )
      .sort((a, b) => a.cost - b.cost);
    const tried: unknown[] = [];
    const confirmed: unknown[] = [];
    const holds = (point) => reaches(point, point.family.stricter);
    const search = new MonotoneSearch(points, {
      passes: async (point) => (tried.push(point), reaches(point, 0)),
      confirms: async (point) => (confirmed.push(point), holds(point)),
    });
    const best = await search.cheapest();
    expect(best).toBe(points.find(holds));
    const differs = (point) => point.channels !== best?.channels;
    expect(await search.cheapest(differs)).toBe(points.filter(differs).find(holds));
    expect([new Set(tried).size, new Set(confirmed).size]).toEqual([tried.length, confirmed.length]);
  });
  await fc.assert(property, { seed: 9, numRuns: 150 });
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readDriveFile } from '../../../src/formats/disksim/drive-file.ts';
import { nodeFiles } from '../../../src/node/files.ts';
import { toyFile } from './toy-file.ts';

const [HEADS, TRACK, CYLINDERS, RANGE, FIRST] = [3, 8, 7, 2, 5];
const CYLINDER = HEADS * TRACK;
const SIZE = CYLINDERS * CYLINDER;
const count = (length: number) => Array.from({ length }, (_, index) => index);

/** The place of every block, by walking over the zone one physical sector at a time. */
function walk(scheme: number, spares: number, empty: number, slips: number[], defects: number[][]): number[] {
  const unit = scheme === 1 ? TRACK : 1;
  const group = { 2: CYLINDER, 3: TRACK, 4: CYLINDER, 5: CYLINDER, 6: CYLINDER, 8: RANGE * CYLINDER }[scheme] ?? SIZE;
  const reserved = scheme === 0 || scheme === 7 ? 0 : spares * unit;
  const places = count(Math.ceil(SIZE / group)).flatMap((index) => {
    const all = count(group).map((offset) => index * group + offset);
    const sound = (some: number[]) => some.filter((place) => place < SIZE && !slips.includes(Math.floor(place / unit)));
    if (scheme === 6) return sound(all.slice(reserved));
    if ([4, 7, 10].includes(scheme)) return sound(all.slice(0, group - reserved));
    if (scheme === 5) return sound(all).slice(reserved - group);
    return sound(all).slice(0, group - reserved);
  });
  return places.slice(empty).map((place) => {
    const defect = defects.find(([bad]) => bad === Math.floor(place / unit));
    return defect ? defect[1] * unit + (place % unit) : place;
  });
}

it.each(count(11))('sparing scheme %d puts every block where a walk over the sectors does', async (scheme) => {
  const spares = 2;
  const units = scheme === 1 ? SIZE / TRACK : SIZE;
  // Slips lie among the blocks and in whole ranges, and there are no more of them than spares.
  const slip = fc
    .nat(scheme === 1 ? units - 3 : 6 * CYLINDER - 1)
    .filter((place) => scheme === 1 || (place % TRACK >= spares && place % TRACK < TRACK - spares));
  const zones = fc.record({
    mapping: fc.nat(2),
    empty: fc.nat(30),
    slips: fc.uniqueArray(slip, { maxLength: scheme === 0 ? 0 : spares }),
    defects: fc.uniqueArray(fc.tuple(fc.nat(units - 1), fc.nat(units - 1)), { maxLength: 3, selector: ([bad]) => bad }),
  });
  const agrees = async ({ mapping, empty, slips, defects }) => {
    const { layout } = await readDriveFile(
      nodeFiles,
      toyFile({
        model: { 'Number of data surfaces': HEADS },
        layout: { 'Sparing scheme used': scheme, 'LBN-to-PBN mapping scheme': mapping, 'Rangesize for sparing': RANGE },
        zones: [
          {
            'First cylinder number': FIRST,
            'Last cylinder number': FIRST + CYLINDERS - 1,
            'Blocks per track': TRACK,
            'Offset of first block': 2,
            'Empty space at zone front': empty,
            'Number of spares': spares,
            slips: `[${slips.join(', ')}]`,
            defects: `[${defects.flat().join(', ')}]`,
          },
        ],
      }),
    );
    const places = walk(scheme, spares, empty, slips, defects);
    const expected = places.map((place) => {
      const [cylinder, head] = [Math.floor(place / CYLINDER), Math.floor(place / TRACK) % HEADS];
      const before = scheme === 3 ? place - (place % TRACK) : scheme >= 2 && scheme <= 6 ? cylinder * CYLINDER : 0;
      const sectors = 2 + head + (HEADS - 1) * cylinder + 3 * cylinder + slips.filter((each) => each < before).length;
      const isReversed = (mapping === 1 && cylinder % 2 === 1) || (mapping === 2 && (FIRST + cylinder) % 2 === 1);
      return [FIRST + cylinder, isReversed ? HEADS - 1 - head : head, ((sectors + place) % TRACK) / TRACK].join();
    });
    const found = count(layout.sectors).map((block) => layout.locate(block));
    expect(found.map(({ cylinder, head, angle }) => [cylinder, head, angle].join())).toEqual(expected);
    const liesInARow = ({ sectorsLeft }, block) =>
      sectorsLeft >= 1 &&
      places[block + sectorsLeft - 1] === places[block] + sectorsLeft - 1 &&
      (places[block] % TRACK) + sectorsLeft <= TRACK;
    expect(found.every(liesInARow)).toBe(true);
  };
  await fc.assert(fc.asyncProperty(zones, agrees), { seed: scheme, numRuns: 25 });
});

it('skips unused cylinders between zones, and takes skews in revolutions', async () => {
  const inner = { 'First cylinder number': 10, 'Last cylinder number': 11, 'Blocks per track': 4 };
  const skews = { 'Skew units': 'revolutions', 'Skew for track switch': 0.25, 'Skew for cylinder switch': 0.5 };
  const { layout } = await readDriveFile(
    nodeFiles,
    toyFile({ zones: [{ 'Last cylinder number': 1 }, { ...inner, ...skews }] }),
  );
  expect([layout.sectors, ...[0, 1, 5, 11, 99].map((cylinder) => layout.sectorAt(cylinder))]).toEqual([
    56, 0, 20, 40, 48, 55,
  ]);
  expect([40, 44, 48].map((block) => layout.locate(block).angle)).toEqual([0, 0.25, 0.75]);
});

it('keeps addresses past 2^32 exact', async () => {
  const zones = [{ 'Last cylinder number': 499_999, 'Blocks per track': 10_000, slips: '[5000000000]' }];
  const { layout } = await readDriveFile(nodeFiles, toyFile({ layout: { 'Sparing scheme used': 7 }, zones }));
  expect(layout.sectors).toBe(1e10 - 1);
  expect(layout.locate(4_999_999_999)).toMatchObject({ cylinder: 249_999, head: 1, sectorsLeft: 1 });
  expect(layout.locate(5_000_000_000)).toMatchObject({ cylinder: 250_000, head: 0, sectorsLeft: 9999 });
});

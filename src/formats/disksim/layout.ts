import { grouped } from '../../common/printable.ts';
import { SparedLayout, type Format, type FormattedZone, type Sparing } from '../../model/drives/spared-layout.ts';
import { numberOf, wholeFrom, type Parameters } from './parameters.ts';
import { errorAt } from './syntax.ts';

const MAX_CYLINDERS = 2_000_000;
const MAX_HEADS = 256;
const MAX_SECTORS_PER_TRACK = 100_000;

/** By `Sparing scheme used`. */
const SPARING_SCHEMES: readonly (Sparing & { readonly text: string })[] = [
  { text: 'none', per: 'zone', spares: 'none' },
  { text: 'tracks at the end of each zone', per: 'zone', spares: 'tracks' },
  { text: 'sectors at the end of each cylinder', per: 'cylinder', spares: 'sectors' },
  { text: 'sectors on each track', per: 'track', spares: 'sectors' },
  {
    text: "sectors at the end of each cylinder, slips to the zone's end",
    per: 'cylinder',
    spares: 'sectors',
    slipsShortenZone: true,
  },
  { text: 'sectors at the front of each cylinder', per: 'cylinder', spares: 'sectors', areAtFront: true },
  {
    text: "sectors at the front of each cylinder, slips to the zone's end",
    per: 'cylinder',
    spares: 'sectors',
    areAtFront: true,
    slipsShortenZone: true,
  },
  { text: 'sectors at the end of the disk', per: 'zone', spares: 'none', slipsShortenZone: true },
  { text: 'sectors for each range of cylinders', per: 'range', spares: 'sectors' },
  { text: 'sectors at the end of each zone', per: 'zone', spares: 'sectors' },
  {
    text: "sectors at the end of each zone, slips to the zone's end",
    per: 'zone',
    spares: 'sectors',
    slipsShortenZone: true,
  },
];

const REVERSED: readonly Format['reversed'][] = ['none', 'odd-in-zone', 'odd'];
const SKEW_UNITS = ['sectors', 'revolutions'] as const;

export interface ReadLayout {
  readonly format: Format & { readonly sparing: { readonly text: string } };
  readonly layout: SparedLayout;
}

function readZone(
  zone: Parameters,
  after: number,
  disk: Pick<Format, 'heads' | 'sparing'>,
  units: (typeof SKEW_UNITS)[number],
): FormattedZone {
  const firstCylinder = zone.number('First cylinder number', wholeFrom(after + 1, MAX_CYLINDERS));
  const lastCylinder = zone.number('Last cylinder number', wholeFrom(firstCylinder, MAX_CYLINDERS));
  const sectorsPerTrack = zone.number('Blocks per track', wholeFrom(1, MAX_SECTORS_PER_TRACK));
  const scale = zone.choice('Skew units', SKEW_UNITS, units) === 'revolutions' ? sectorsPerTrack : 1;
  const skew = (key: string): number => scale * zone.number(key, { min: 0, max: MAX_SECTORS_PER_TRACK }, 0);
  const tracks = (lastCylinder - firstCylinder + 1) * disk.heads;
  const within = wholeFrom(0, tracks * (disk.sparing.spares === 'tracks' ? 1 : sectorsPerTrack) - 1);
  const places = (key: string): number[] =>
    zone.list(key).map((item) => numberOf(item, `each of the zone's "${key}"`, within));
  const defects = places('defects');
  if (defects.length % 2 === 1)
    throw errorAt(zone.placeOf('defects'), '"defects" must hold pairs: a bad place, then its replacement.');
  const formatted = {
    firstCylinder,
    lastCylinder,
    sectorsPerTrack,
    offset: skew('Offset of first block'),
    trackSkew: skew('Skew for track switch'),
    cylinderSkew: skew('Skew for cylinder switch'),
    emptySectors: zone.number('Empty space at zone front', wholeFrom(0), 0),
    spares: zone.number('Number of spares', wholeFrom(0), 0),
    slips: places('slips'),
    defects: defects.flatMap((bad, index) => (index % 2 === 0 ? [[bad, defects[index + 1]!] as const] : [])),
  };
  zone.finish();
  return formatted;
}

/** `model` is a `dm_disk` block. */
export function readLayout(model: Parameters): ReadLayout {
  const heads = model.number('Number of data surfaces', wholeFrom(1, MAX_HEADS));
  const statedCylinders = model.number('Number of cylinders', wholeFrom(1, MAX_CYLINDERS));
  const block = model.child(model.value('Layout Model'), 'dm_layout_g1');
  const reversed = REVERSED[block.number('LBN-to-PBN mapping scheme', wholeFrom(0, REVERSED.length - 1), 0)]!;
  const sparing = SPARING_SCHEMES[block.number('Sparing scheme used', wholeFrom(0, SPARING_SCHEMES.length - 1), 0)]!;
  const rangeCylinders = block.number(
    'Rangesize for sparing',
    wholeFrom(sparing.per === 'range' ? 1 : 0, MAX_CYLINDERS),
    1,
  );
  const units = block.choice('Skew units', SKEW_UNITS, 'sectors');
  const items = block.list('Zones');
  block.finish();
  if (items.length === 0)
    throw errorAt(block.placeOf('Zones'), '"Zones" must list at least one dm_layout_g1_zone block.');

  const zones: FormattedZone[] = [];
  for (const item of items) {
    zones.push(
      readZone(block.child(item, 'dm_layout_g1_zone'), zones.at(-1)?.lastCylinder ?? -1, { heads, sparing }, units),
    );
  }
  const cylinders = Math.max(statedCylinders, zones.at(-1)!.lastCylinder + 1);
  const format = { heads, cylinders, reversed, sparing, rangeCylinders, zones };
  const layout = new SparedLayout(format);
  const empty = layout.zoneBlocks.findIndex((blocks) => blocks <= 0);
  if (empty >= 0)
    throw errorAt(items[empty]!, 'the spares, slips and empty space of this zone leave no room for a block.');
  if (model.number('Block count', wholeFrom(0, 2 ** 53), layout.sectors) !== layout.sectors) {
    model.note('Block count', `the sum of the zones, ${grouped(layout.sectors)}`);
  }
  return { format, layout };
}

import { scratchFile } from '../../scratch-files.ts';

type Parameters = Record<string, string | number | undefined>;

export interface Toy {
  disk?: Parameters;
  model?: Parameters;
  layout?: Parameters;
  zones?: Parameters[];
  mechanics?: Parameters;
}

const block = (head: string, parameters: Parameters): string =>
  `${head} {\n${Object.entries(parameters)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  ${key} = ${value}`)
    .join(',\n')}\n}`;

const ZONE = {
  'First cylinder number': 0,
  'Last cylinder number': 99,
  'Blocks per track': 10,
  'Skew for track switch': 1,
  'Skew for cylinder switch': 3,
};

/** A turn of 10 ms, so 1 ms a sector; 2 heads; any seek 3 ms and a head switch 1 ms, which the skews just cover. */
export const toyModel = ({ model, layout, zones = [{}], mechanics }: Toy = {}): string =>
  block('dm_disk TOY_model', {
    'Number of data surfaces': 2,
    'Number of cylinders': 100,
    'Layout Model': block('dm_layout_g1', {
      ...layout,
      Zones: `[\n${zones.map((zone) => block('dm_layout_g1_zone', { ...ZONE, ...zone })).join(',\n')}\n]`,
    }),
    'Mechanical Model': block('dm_mech_g1', {
      'Seek type': 'constant',
      'Constant seek time': 3,
      'Head switch time': 1,
      'Rotation speed (in rpms)': 6000,
      ...mechanics,
    }),
    ...model,
  });

/** With 0.5 ms a sector on the bus, and no overheads and no cache unless they are asked for. */
export const toyText = (toy: Toy = {}): string =>
  `${block('disksim_disk TOY', {
    'Number of buffer segments': 2,
    'Segment size (in blks)': 16,
    'Bulk sector transfer time': 0.5,
    Model: toyModel(toy),
    ...toy.disk,
  })}\n`;

export const toyFile = (toy?: Toy): string => scratchFile(toyText(toy), 'toy.diskspecs');

export const CACHING = { 'Enable caching in buffer': 1, 'Read-ahead over requested': 1 };
export const READING_AHEAD = { ...CACHING, 'Buffer continuous read': 3, 'Maximum read-ahead (blks)': 12 };

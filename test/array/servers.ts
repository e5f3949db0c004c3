import { scratchFile } from '../scratch-files.ts';

/** A rotating drive with no cache. Its inner zone has half the rate of its outer one. */
export const smallDrive = (capacity: string, more: object = {}) => ({
  kind: 'datasheet',
  capacity,
  rpm: 7200,
  heads: 2,
  outerRate: '40 MB/s',
  innerRate: '20 MB/s',
  trackToTrackSeek: '1 ms',
  averageSeek: '6 ms',
  fullSeek: '12 ms',
  ...more,
});

export const arrayOf = (array: object, count: number, model: string | object, more: object = {}) => ({
  channels: { link: 'sata-600' },
  disks: { count, model },
  array,
  ...more,
});

/** A load that replays rows of [ms, offset, bytes, isWrite]. */
export const replaying = (rows: readonly (readonly [number, number, number, boolean])[]) => ({
  trace: scratchFile(
    [
      'time_ms,op,offset,size',
      ...rows.map(([ms, offset, bytes, isWrite]) => `${ms},${isWrite ? 'W' : 'R'},${offset},${bytes}`),
    ].join('\n'),
    'requests.csv',
  ),
});

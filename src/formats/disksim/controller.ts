import {
  READ_AHEAD_MODES,
  type BufferModel,
  type ByPrevious,
  type CacheModel,
  type Overheads,
} from '../../model/drives/buffer-model.ts';
import { wholeFrom, type Parameters } from './parameters.ts';

const NO_EFFECT = 'has no effect on times';
const IN_ORDER = 'commands are served in order of arrival';
const DATA_WITH_COMMAND = "a write's data follows its command in one piece";

/** The parameters of a `disksim_disk` that have no effect here, or none under the file's other settings. */
export const UNMODELLED: Readonly<Record<string, string>> = {
  Scheduler: IN_ORDER,
  'Allow sneaky full read hits': IN_ORDER,
  'Allow sneaky partial read hits': IN_ORDER,
  'Allow sneaky intermediate read hits': IN_ORDER,
  'Preseeking level': 'a queued command starts as soon as the media is free',
  'Never disconnect': 'the drive leaves the bus after each command',
  'Hold bus entire write xfer': DATA_WITH_COMMAND,
  'Allow write prebuffering': DATA_WITH_COMMAND,
  'Disconnect write if seek': DATA_WITH_COMMAND,
  'Low (write) water mark': DATA_WITH_COMMAND,
  'Maximum number of write segments': 'one run of writes is dirty at a time',
  'Minimum read-ahead (blks)': 'read-ahead yields at once',
  'Stop prefetch in sector': 'read-ahead yields at once',
  'Write hit stop prefetch': 'every write stops read-ahead',
  'Read any free blocks': 'no sector before a request is kept',
  'Read directly to buffer': 'a read never waits for room in its segment',
  'Calc sector by sector': 'transfers are worked out a track at a time',
  'Avg sectors per cylinder': NO_EFFECT,
  'Print stats': NO_EFFECT,
};

function readOverheads(disk: Parameters, writesBack: boolean): Overheads {
  const scale = disk.number('Time scale for overheads', { min: 0, max: 1000 }, 1);
  const ns = (...keys: string[]): number => Math.round(scale * keys.reduce((sum, key) => sum + disk.ns(key), 0));
  const commandNs = (...keys: string[]): number => ns('Per-request overhead time', ...keys);
  const command = (kind: string): ByPrevious => ({
    afterReadNs: commandNs(`${kind} over. after read`),
    afterWriteNs: commandNs(`${kind} over. after write`),
  });
  const [writeHit, writeMiss] = [command('Write hit'), command('Write miss')];
  const extraDisconnect = {
    seekAfterNs: commandNs('Extradisc command overhead', 'Extradisc seek delta'),
    dataAfterNs: commandNs(
      'Extradisc command overhead',
      'Extradisc disconnect overhead',
      'Extradisc inter-disconnect delay',
      'First reselect overhead',
      'Data preparation overhead',
    ),
    disconnectNs: ns('Extradisc 2nd disconnect overhead'),
    reselectNs: ns('Other reselect overhead'),
  };
  return {
    readHit: command('Read hit'),
    readMiss: command('Read miss'),
    write: writesBack ? writeHit : writeMiss,
    dataPreparationNs: ns('Data preparation overhead'),
    reselectNs: ns('First reselect overhead'),
    readDisconnect: { afterReadNs: ns('Read disconnect afterread'), afterWriteNs: ns('Read disconnect afterwrite') },
    writeDisconnectNs: ns('Write disconnect overhead'),
    readCompletionNs: ns('Read completion overhead'),
    writeCompletionNs: ns('Write completion overhead'),
    extraDisconnect: disk.flag('Extra write disconnect') ? extraDisconnect : undefined,
    leastWriteSeekNs: disk.ns('Minimum seek delay'),
  };
}

function readCache(disk: Parameters, isOn: boolean): CacheModel {
  const segmentSectors = disk.number('Segment size (in blks)', wholeFrom(1, 2 ** 18));
  const keepsData = disk.number('Enable caching in buffer', wholeFrom(0, 2), 0) > 0 && isOn;
  const readAhead =
    READ_AHEAD_MODES[disk.number('Buffer continuous read', wholeFrom(0, READ_AHEAD_MODES.length - 1), 0)]!;
  return {
    segments: disk.number('Number of buffer segments', wholeFrom(1, 1024)),
    segmentSectors,
    hasWriteSegment: disk.flag('Use separate write segment'),
    hitsOnWrittenData: disk.flag('Allow read hits on write data'),
    keepsData,
    readAhead: keepsData ? readAhead : 'none',
    maxReadAheadSectors: disk.number('Maximum read-ahead (blks)', wholeFrom(0), 0) || segmentSectors,
    sentData: (['dropped', 'kept', 'overwritten'] as const)[
      disk.number('Read-ahead over requested', wholeFrom(-1, 1), 0) + 1
    ]!,
    readsAheadAfterHit: disk.flag('Read-ahead on idle hit'),
    hasAlmostHits: disk.flag('Allow almost read hits'),
    writesBack: disk.number('Fast write level', wholeFrom(0, 2), 0) > 0 && isOn,
    joinsWrites: disk.flag('Combine seq writes'),
  };
}

/** The least time for a sector on the buses and controllers above the disk. */
export interface PathTimes {
  readonly readNs: number;
  readonly writeNs: number;
}

/** `disk` is a `disksim_disk` block. With its cache off, a drive neither keeps data nor reads ahead nor writes back. */
export function readController(disk: Parameters, path: PathTimes, hasCacheOn: boolean): BufferModel {
  const cache = readCache(disk, hasCacheOn);
  const sectorNs = disk.ns('Bulk sector transfer time');
  return {
    cache,
    overheads: readOverheads(disk, cache.writesBack),
    transfer: {
      readSectorNs: Math.max(sectorNs, path.readNs),
      writeSectorNs: Math.max(sectorNs, path.writeNs),
      watermark: disk.number('High (read) water mark', { min: 0, max: 1 }, 1),
      watermarkIsOfRequest: disk.number('Set watermark by reqsize', wholeFrom(0, 1), 1) === 1,
      sendsPartialHitAtOnce: disk.flag('Immed transfer partial hit'),
      holdsBus: disk.flag('Hold bus entire read xfer'),
    },
  };
}

import { WATERMARKS, type BufferModel, type Overheads } from './buffer-model.ts';
import { sectorsIn, type Drive } from './drive.ts';
import { firmwareMechanics } from './firmware.ts';
import { FlashMedia } from './flash-media.ts';
import type { Transfer } from './transfer.ts';

/** How a scenario sets up the cache of a drive from a data sheet. */
export interface CacheSetup {
  readonly cachesWrites: boolean;
  readonly hasQueue: boolean;
  readonly segments: number;
  readonly transfer: Exclude<Transfer, 'unbuffered'>;
}

// No sheet gives these. Half of the cache is for reads, in segments of at least this size, and half for writes.
const LEAST_SEGMENT_BYTES = 2 * 2 ** 20;
const MAX_SEGMENTS = 32;
export const USUAL_CACHE_BYTES = 64 * 2 ** 20;
export const USUAL_CACHED_WRITES = 64;

const NO_TIME = { afterReadNs: 0, afterWriteNs: 0 };

/** The channel's READ gap and data overhead go on standing for the controller's work. */
const NO_OVERHEADS: Overheads = {
  readHit: NO_TIME,
  readMiss: NO_TIME,
  write: NO_TIME,
  readDisconnect: NO_TIME,
  dataPreparationNs: 0,
  reselectNs: 0,
  writeDisconnectNs: 0,
  readCompletionNs: 0,
  writeCompletionNs: 0,
  extraDisconnect: undefined,
  leastWriteSeekNs: 0,
};

function bufferOf(readBytes: number, writesBack: boolean, transfer: Transfer): BufferModel {
  const segments = Math.max(1, Math.min(MAX_SEGMENTS, Math.floor(readBytes / LEAST_SEGMENT_BYTES)));
  const segmentSectors = sectorsIn(readBytes / segments);
  return {
    overheads: NO_OVERHEADS,
    cache: {
      segments: segments + 1,
      segmentSectors,
      hasWriteSegment: true,
      hitsOnWrittenData: false,
      keepsData: true,
      readAhead: 'segment',
      maxReadAheadSectors: segmentSectors,
      sentData: 'overwritten',
      // The arm never leaves its track for work that nobody has asked for.
      readsAheadAfterHit: false,
      hasAlmostHits: true,
      writesBack,
      joinsWrites: true,
    },
    transfer: {
      readSectorNs: 0,
      writeSectorNs: 0,
      watermark: 0,
      watermarkIsOfRequest: true,
      sendsPartialHitAtOnce: false,
      holdsBus: false,
      ...WATERMARKS[transfer],
    },
  };
}

/** A rotating drive from a data sheet, with the cache model of the DiskSim drives. */
export function withSheetCache(drive: Drive, { cachesWrites, hasQueue, segments, transfer }: CacheSetup): Drive {
  const { motion, layout } = drive.moving!;
  const { cacheSize = USUAL_CACHE_BYTES, cachedWrites = USUAL_CACHED_WRITES, trackToTrackSeek } = drive.dataSheet!;
  const bounds = drive.bounds!;
  // With a queue, cached writes take their turn in it. Without one, a run of them is written back at once.
  const buffer = bufferOf(cacheSize / 2, cachesWrites && !hasQueue, transfer);
  const writeRoom = cachesWrites && hasQueue ? { writes: cachedWrites, bytes: cacheSize / 2 } : undefined;
  return {
    ...drive,
    sheetCache: { bytes: cacheSize, cachesWrites, writeRoom },
    // A change of track that read-ahead has begun is finished first.
    bounds: { accessNs: (...access) => bounds.accessNs(...access) + trackToTrackSeek },
    createMechanics: firmwareMechanics(motion, layout, buffer, segments, hasQueue),
  };
}

/** Flash that has a queue or a cache, or both. */
export function withFlashMedia(drive: Drive, readsAhead: boolean, cachesWrites: boolean): Drive {
  const sheet = drive.flashSheet!;
  const bounds = drive.bounds!;
  const leftNs = FlashMedia.mostLeftNs(sheet);
  return {
    ...drive,
    isPipelined: true,
    ...(readsAhead && { sheetCache: { cachesWrites } }),
    bounds: { accessNs: (...access) => bounds.accessNs(...access) + leftNs },
    createMechanics: (clock) => new FlashMedia(sheet, readsAhead, cachesWrites, clock),
  };
}

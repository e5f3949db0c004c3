import type { SegmentRules } from './segments.ts';
import type { Transfer } from './transfer.ts';

/** A time that depends on the kind of the command before. */
export interface ByPrevious {
  readonly afterReadNs: number;
  readonly afterWriteNs: number;
}

/** A write that does not continue the write before it leaves the bus, and comes back for its data. */
export interface ExtraDisconnect {
  /** From the command until the seek starts, and until the data does. */
  readonly seekAfterNs: number;
  readonly dataAfterNs: number;
  /** In place of the usual ones, after the data and before the status. */
  readonly disconnectNs: number;
  readonly reselectNs: number;
}

/** The times of a drive's controller. It keeps the bus during all of them. */
export interface Overheads {
  /** Before any seek or transfer. */
  readonly readHit: ByPrevious;
  readonly readMiss: ByPrevious;
  readonly write: ByPrevious;
  readonly dataPreparationNs: number;
  readonly reselectNs: number;
  /** The arm is moving by then. */
  readonly readDisconnect: ByPrevious;
  readonly writeDisconnectNs: number;
  readonly readCompletionNs: number;
  readonly writeCompletionNs: number;
  readonly extraDisconnect: ExtraDisconnect | undefined;
  /** The least positioning time of a write that does not follow straight on from the one before. */
  readonly leastWriteSeekNs: number;
}

/** `next-track`: to the end of the track that has the next sector, or one track more if the segment began on an earlier one. */
export const READ_AHEAD_MODES = ['none', 'track', 'cylinder', 'segment', 'next-track'] as const;

export interface CacheModel extends SegmentRules {
  /** Without it the segments only buffer. */
  readonly keepsData: boolean;
  readonly readAhead: (typeof READ_AHEAD_MODES)[number];
  readonly maxReadAheadSectors: number;
  /** What becomes of sectors that the host has had: they stay, read-ahead may overwrite them, or they go at once. */
  readonly sentData: 'kept' | 'overwritten' | 'dropped';
  readonly readsAheadAfterHit: boolean;
  /** A read of the very sector that is being read ahead counts as a hit. */
  readonly hasAlmostHits: boolean;
  readonly writesBack: boolean;
  readonly joinsWrites: boolean;
}

export interface TransferModel {
  /** The least time that a sector takes on the bus. */
  readonly readSectorNs: number;
  readonly writeSectorNs: number;
  /** How much is in the buffer before a read's transfer starts, as a fraction of the request or of a segment. */
  readonly watermark: number;
  readonly watermarkIsOfRequest: boolean;
  /** A read whose first sectors are cached does not wait for the watermark. */
  readonly sendsPartialHitAtOnce: boolean;
  /** A transfer that catches up with the media keeps the bus. */
  readonly holdsBus: boolean;
  /** A read takes as long on the bus as on the media, however late it gets there. */
  readonly isUnbuffered?: boolean;
}

/** A drive's controller and its buffer. */
export interface BufferModel {
  readonly overheads: Overheads;
  readonly cache: CacheModel;
  readonly transfer: TransferModel;
}

/** `disks.transfer` in these terms. */
export const WATERMARKS: Readonly<Record<Transfer, Partial<TransferModel>>> = {
  'after-media': { watermark: Infinity, sendsPartialHitAtOnce: false },
  overlapped: { watermark: 0, holdsBus: false },
  unbuffered: { watermark: 0, holdsBus: true, isUnbuffered: true },
};

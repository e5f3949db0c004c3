// U and V (Anderson, Osawa and Govindan 1991, section 3), from the bounds of the simulated drive and its channel.
import {
  estimatedBound,
  onItsBus,
  requestBound,
  type DiskOnBus,
  type RequestBound,
} from '../../model/admission/request-bound.ts';
import { largestAmong, sharesBus, transfersOf } from '../../model/admission/transfers.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';
import type { Disk } from '../../model/drives/disk.ts';
import { SECTOR_BYTES } from '../../model/drives/drive.ts';
import type { Largest } from '../../model/server/description.ts';
import type { Demand } from './admission/was.ts';
import type { Server } from './keys.ts';

/** Each disk of a bus waits for the others' longest transfers, so there those have to be short. */
const SHARED_BUS_TRANSFER_BYTES = 512 * 1024;
const MAX_TRANSFER_BYTES = 2 ** 30;

export interface SessionDemand extends Demand {
  /** V: for an operation that ends at this sector. */
  placedBoundNs(blocks: number, endSector: number): number;
}

export interface DiskBounds extends Pick<RequestBound, 'worstNs'> {
  /** Why the figures are only estimates, if they are. */
  readonly refusal: Refusal | undefined;
  /** The longest operation of a session. */
  readonly maxTransferBytes: number;
  /** The longest non-real-time requests that the bounds allow for. */
  readonly largest: Largest;
  /** What a byte adds to a long operation. */
  byteNs(isWrite: boolean): number;
  /** The drive's part of that, for a read; 0 if it is not known. */
  readonly driveByteNs: number;
}

const longBytesOf = ({ drive }: Disk): number => Math.min(MAX_TRANSFER_BYTES, drive.sectors * SECTOR_BYTES);

export function boundsOf(server: Server, onBus: DiskOnBus, maxTransfer: number | undefined): DiskBounds {
  const { disk, neighbours } = onBus;
  const longBytes = longBytesOf(disk);
  const onSharedBus = server.groups.reduce((most, each) => Math.max(most, each.blockBytes), SHARED_BUS_TRANSFER_BYTES);
  const allowedBytes = maxTransfer ?? (sharesBus(server, disk) ? onSharedBus : Infinity);
  const maxTransferBytes = Math.min(longBytes, allowedBytes);
  const longestOnBus = Math.min(Math.max(longBytes, ...neighbours.map(longBytesOf)), allowedBytes);
  // A request of unknown size, such as a script's, counts as a session's.
  const scripted = server.hasScript ? [{ readBytes: Infinity, writeBytes: Infinity }] : [];
  const largest = largestAmong([...transfersOf(server, longestOnBus), ...scripted], longestOnBus);
  const answer = requestBound(onBus, largest);
  const bound = isRefusal(answer) ? estimatedBound(onBus) : answer;
  const slope = (timeNs: (bytes: number) => number): number =>
    (timeNs(longBytes) - timeNs(longBytes / 2)) / (longBytes / 2);
  // A disk that can promise nothing must still keep to the size that its neighbours' promises rest on.
  const hasBound = (each: Disk): boolean => !isRefusal(requestBound(onItsBus(server, each, onBus.isMixed), largest));
  const isLimited =
    sharesBus(server, disk) && server.settings.admission !== 'none' && [disk, ...neighbours].some(hasBound);
  return {
    refusal: isRefusal(answer) ? answer : undefined,
    maxTransferBytes,
    largest: isLimited ? largest : { readBytes: Infinity, writeBytes: Infinity },
    worstNs: (bytes, isWrite, endSector) => bound.worstNs(bytes, isWrite, endSector),
    byteNs: (isWrite) => slope((bytes) => bound.worstNs(bytes, isWrite)),
    driveByteNs: slope((bytes) => disk.drive.bounds?.accessNs(bytes, false) ?? 0),
  };
}

/** Planning asks for the same few thousand values over and over. */
const CACHED_BLOCKS = 1 << 14;

export function demandOf(
  bounds: DiskBounds,
  asked: Pick<Demand, 'rate' | 'blockBytes' | 'cushionBytes' | 'isWrite'>,
): SessionDemand {
  const { rate, blockBytes, cushionBytes, isWrite } = asked;
  const known = new Map<number, number>();
  return {
    rate,
    blockBytes,
    cushionBytes,
    isWrite,
    blockNs: blockBytes * bounds.byteNs(isWrite),
    maxBlocks: Math.floor(bounds.maxTransferBytes / blockBytes),
    boundNs(blocks): number {
      let boundNs = known.get(blocks);
      if (boundNs === undefined) {
        boundNs = bounds.worstNs(blocks * blockBytes, isWrite);
        if (known.size < CACHED_BLOCKS) known.set(blocks, boundNs);
      }
      return boundNs;
    },
    placedBoundNs: (blocks, endSector) => bounds.worstNs(blocks * blockBytes, isWrite, endSector),
  };
}

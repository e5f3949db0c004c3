// U and V (Anderson, Osawa and Govindan 1991, section 3), from the bounds of the simulated drive and its channel.
import type { ResolvedScenario } from '../../config/resolve.ts';
import { estimatedBound, requestBound, type RequestBound } from '../../model/admission/request-bound.ts';
import { largestAmong, sharesBus, transfersOf, type Largest } from '../../model/admission/transfers.ts';
import { isRefusal, type Refusal } from '../../model/admission/verdict.ts';
import { SECTOR_BYTES } from '../../model/drives/drive.ts';
import type { Demand } from './admission/was.ts';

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

export function boundsOf(plan: ResolvedScenario, maxTransfer: number | undefined): DiskBounds {
  const longBytes = Math.min(MAX_TRANSFER_BYTES, plan.drive.sectors * SECTOR_BYTES);
  const onSharedBus = plan.groups.reduce((most, each) => Math.max(most, each.blockBytes), SHARED_BUS_TRANSFER_BYTES);
  const maxTransferBytes = Math.min(longBytes, maxTransfer ?? (sharesBus(plan) ? onSharedBus : Infinity));
  // A request of unknown size, such as a script's, counts as a session's.
  const scripted = plan.settings.script ? [{ readBytes: Infinity, writeBytes: Infinity }] : [];
  const largest = largestAmong([...transfersOf(plan, maxTransferBytes), ...scripted], maxTransferBytes);
  const answer = requestBound(plan, largest);
  const bound = isRefusal(answer) ? estimatedBound(plan) : answer;
  const slope = (timeNs: (bytes: number) => number): number =>
    (timeNs(longBytes) - timeNs(longBytes / 2)) / (longBytes / 2);
  const isLimited = sharesBus(plan) && plan.settings.admission !== 'none' && !isRefusal(answer);
  return {
    refusal: isRefusal(answer) ? answer : undefined,
    maxTransferBytes,
    largest: isLimited ? largest : { readBytes: Infinity, writeBytes: Infinity },
    worstNs: (bytes, isWrite, endSector) => bound.worstNs(bytes, isWrite, endSector),
    byteNs: (isWrite) => slope((bytes) => bound.worstNs(bytes, isWrite)),
    driveByteNs: slope((bytes) => plan.drive.bounds?.accessNs(bytes, false) ?? 0),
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

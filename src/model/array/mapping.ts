import type { Members, Update } from '../../../machines/array/vocabulary.ts';
import type { ArrayMapping, Peer } from '../../../machines/index.ts';
import { SECTOR_BYTES, sectorsIn } from '../drives/drive.ts';
import type { Operation } from '../io/operation.ts';
import type { LogicalRequest } from '../io/request.ts';
import type { Storage } from '../io/storage.ts';
import { ARRAY_INDEX, bandSectorsOf, type ArrayDescription } from './description.ts';
import { ROW_SECTORS, type Geometry, type Place } from './geometry.ts';
import { canRead, isDirect, losesData, updateOf, type ArrayPiece } from './plans.ts';

interface MappedPiece extends ArrayPiece {
  readonly request: LogicalRequest;
  /** In its file. */
  readonly offset: number;
  readonly bytesAfter: number;
}

/** What md's choice among the copies of a mirror knows of one disk. */
interface Head {
  sector: number;
  reads: number;
}

/** Cuts logical requests into pieces of an array, and follows them until they have ended. */
export class RequestMapping implements ArrayMapping {
  /** The requests that the array holds, oldest first. */
  readonly pending = new Set<LogicalRequest>();
  /** How many it has taken in all, and how many of those had no deadline. */
  taken = 0;
  bestEffortTaken = 0;
  bestEffortPending = 0;
  lostRequests = 0;
  private readonly geometry: Geometry;
  private readonly bandSectors: number;
  private readonly storage: Storage;
  private readonly self: Peer;
  private readonly direct = new Map<Operation, { readonly piece: MappedPiece; readonly slot: number }>();
  private readonly heads = new Map<number, Head>();

  constructor(array: ArrayDescription, storage: Storage, self: Peer) {
    this.geometry = array.geometry;
    this.bandSectors = bandSectorsOf(array);
    this.storage = storage;
    this.self = self;
    if (array.geometry.isMirrored) for (const disk of array.disks) this.heads.set(disk, { sector: 0, reads: 0 });
  }

  losesData(members: Members): boolean {
    return losesData(this.geometry, members);
  }

  begin(request: LogicalRequest): MappedPiece {
    this.pending.add(request);
    this.taken++;
    if (request.deadlineNs === Infinity) {
      this.bestEffortTaken++;
      this.bestEffortPending++;
    }
    return this.pieceAt(request, request.nextOffset, request.unmappedBytes);
  }

  after({ request, offset, bytes, bytesAfter }: MappedPiece): MappedPiece | null {
    return bytesAfter === 0 ? null : this.pieceAt(request, offset + sectorsIn(bytes), bytesAfter);
  }

  isDirect(piece: MappedPiece, members: Members): boolean {
    return isDirect(this.geometry, piece, members);
  }

  operationFor(piece: MappedPiece, members: Members): Operation {
    const { request: parent, bytes } = piece;
    const copies = this.geometry.copiesOf(piece.sector);
    const { slot, sector } = copies.length === 1 ? copies[0]! : this.chooseCopy(copies, sectorsIn(bytes), members);
    const operation = this.storage.operation({
      parent,
      purpose: 'client',
      client: this.self,
      diskIndex: members[slot]!.disk,
      sector,
      bytes,
      isWrite: parent.isWrite,
    });
    this.direct.set(operation, { piece, slot });
    return operation;
  }

  isCurrent(operation: Operation, members: Members): boolean {
    const { slot } = this.direct.get(operation)!;
    const { diskIndex, sector, bytes } = operation;
    return members[slot]?.disk === diskIndex && canRead(members, slot, sector + sectorsIn(bytes));
  }

  pieceOf(operation: Operation): MappedPiece {
    const { piece } = this.direct.get(operation)!;
    this.direct.delete(operation);
    if (this.geometry.isMirrored) this.heads.get(operation.diskIndex)!.reads--;
    return piece;
  }

  updateFor(piece: MappedPiece): Update {
    return updateOf(this.geometry, piece);
  }

  /** Only the clients' updates of one stripe with parity can share their rows. */
  readonly bandOf = ({ from, pieces }: Update): number | undefined => {
    const { parities, chunkSectors } = this.geometry;
    if (parities === 0 || pieces.length === 0) return undefined;
    const sector = from * ROW_SECTORS;
    return sector - ((sector % chunkSectors) % this.bandSectors);
  };

  end({ request, bytes }: MappedPiece, isLost: boolean): void {
    request.unmappedBytes -= bytes;
    if (request.unmappedBytes > 0) return;
    this.pending.delete(request);
    if (request.deadlineNs === Infinity) this.bestEffortPending--;
    if (isLost) this.lostRequests++;
  }

  hasEnded(request: LogicalRequest): boolean {
    return request.unmappedBytes === 0;
  }

  isFromCache({ scheduler }: LogicalRequest): boolean {
    return scheduler !== this.self;
  }

  private pieceAt(request: LogicalRequest, offset: number, bytesLeft: number): MappedPiece {
    const { layout, file } = request;
    const { chunkSectors } = this.geometry;
    const unit = Math.floor(offset / layout.unitSectors);
    const inUnit = offset - unit * layout.unitSectors;
    const sector = layout.sectorOf(file, unit) + inUnit;
    const inChunk = sector % chunkSectors;
    const sectors = Math.min(
      layout.unitSectors - inUnit,
      layout.maxSectorsOn?.(ARRAY_INDEX) ?? Infinity,
      chunkSectors - inChunk,
      this.bandSectors - (inChunk % this.bandSectors),
    );
    const bytes = Math.min(bytesLeft, sectors * SECTOR_BYTES);
    return { request, sector, bytes, offset, bytesAfter: bytesLeft - bytes };
  }

  /** The copy that continues a sequential run, or else one on an idle disk, or else the nearest to its disk's head. */
  private chooseCopy(copies: readonly Place[], sectors: number, members: Members): Place {
    const readable = copies.filter(({ slot, sector }) => canRead(members, slot, sector + sectors));
    const headOf = ({ slot }: Place): Head => this.heads.get(members[slot]!.disk)!;
    const distanceOf = (copy: Place): number => Math.abs(headOf(copy).sector - copy.sector);
    const chosen =
      readable.find((copy) => distanceOf(copy) === 0) ??
      readable.find((copy) => headOf(copy).reads === 0) ??
      readable.reduce((nearest, copy) => (distanceOf(copy) < distanceOf(nearest) ? copy : nearest));
    const head = headOf(chosen);
    head.sector = chosen.sector + sectors;
    head.reads++;
    return chosen;
  }
}

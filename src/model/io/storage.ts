import type { Peer } from '../../../machines/index.ts';
import type { Clock } from '../../kernel/kernel.ts';
import { below, type Random } from '../../kernel/random.ts';
import type { Disk } from '../drives/disk.ts';
import { SECTOR_BYTES, sectorsIn } from '../drives/drive.ts';
import type { Layout } from '../layout/layout.ts';
import type { Operation, Purpose } from './operation.ts';
import { LogicalRequest, type IoSpec } from './request.ts';

export interface OperationSpec {
  readonly parent: LogicalRequest | undefined;
  readonly purpose: Purpose;
  /** Who is told when it has ended. */
  readonly client: Peer;
  readonly diskIndex: number;
  readonly sector: number;
  readonly bytes: number;
  readonly isWrite: boolean;
}

/** The volume managers of a server. */
export interface Managers {
  /** Takes the streams' reads. */
  readonly cache?: Peer | undefined;
  /** Takes what is laid out on its volume. */
  readonly array?: { readonly actor: Peer; readonly volume: Disk } | undefined;
  /** Takes all that names no disk, in place of those two. */
  readonly all?: Peer | undefined;
}

/** The disks, as clients see them: it maps a logical request through its layout, and routes each operation to its disk. */
export class Storage {
  readonly clock: Clock;
  readonly disks: readonly Disk[];
  /** By the index of the disk. */
  readonly schedulers: readonly Peer[];
  private readonly managers: Managers;
  private readonly isPlain: boolean;
  private lastId = 0;

  constructor(clock: Clock, disks: readonly Disk[], schedulers: readonly Peer[], managers: Managers = {}) {
    this.clock = clock;
    this.disks = disks;
    this.schedulers = schedulers;
    this.managers = managers;
    this.isPlain = Object.values(managers).every((manager) => manager === undefined);
  }

  /** The array as one disk, if there is one. */
  get volume(): Disk | undefined {
    return this.managers.array?.volume;
  }

  /** The array, if a file lies on it. */
  arrayUnder<File>(layout: Layout<File>, file: File): Peer | undefined {
    const { array } = this.managers;
    return array !== undefined && layout.diskIndexOf(file, 0) === array.volume.index ? array.actor : undefined;
  }

  /**
   * Makes a logical request, and returns what its client is to send: the request itself if a volume manager takes it,
   * and else its first operation. A request within one unit of its layout has no other.
   */
  submit<File>(spec: IoSpec<File>): LogicalRequest | Operation {
    const manager = this.isPlain ? undefined : this.managerFor(spec);
    if (manager === undefined) return this.submitDirectly(spec);
    return new LogicalRequest(++this.lastId, spec, this.clock.nowNs, manager);
  }

  /** The same for a client that must know its disk, as the systems' do. */
  submitDirectly<File>(spec: IoSpec<File>): Operation {
    // The id is not taken yet, so the first operation has it too.
    return this.nextOperation(new LogicalRequest(this.lastId + 1, spec, this.clock.nowNs, undefined), spec.client);
  }

  /** The operation for the request's next bytes, as far as they lie together on one disk. */
  nextOperation(parent: LogicalRequest, client: Peer): Operation {
    const { layout, file, nextOffset, isWrite } = parent;
    const unit = Math.floor(nextOffset / layout.unitSectors);
    const inUnit = nextOffset - unit * layout.unitSectors;
    const diskIndex = layout.diskIndexOf(file, unit);
    const sectors = Math.min(layout.unitSectors - inUnit, layout.maxSectorsOn?.(diskIndex) ?? Infinity);
    const bytes = Math.min(parent.unmappedBytes, sectors * SECTOR_BYTES);
    parent.nextOffset += sectorsIn(bytes);
    parent.unmappedBytes -= bytes;
    const sector = layout.sectorOf(file, unit) + inUnit;
    return this.operation({ parent, purpose: 'client', client, diskIndex, sector, bytes, isWrite });
  }

  /** Any operation. It inherits its parent's deadline, so that every policy works beneath a volume manager. */
  operation({ parent, purpose, client, diskIndex, sector, bytes, isWrite }: OperationSpec): Operation {
    parent?.addPiece();
    return {
      id: ++this.lastId,
      isWrite,
      client,
      scheduler: this.schedulers[diskIndex]!,
      diskIndex,
      sector,
      cylinder: this.disks[diskIndex]!.drive.cylinderOf(sector),
      bytes,
      issuedNs: this.clock.nowNs,
      purpose,
      parent,
      deadlineNs: parent === undefined ? Infinity : parent.deadlineNs,
      block: parent === undefined ? -1 : parent.block,
      name: parent?.name,
      isBackground: parent === undefined || parent.isBackground,
      traced: parent?.isTraced ? parent : undefined,
      ledgerSlot: -1,
      bytesTransferred: 0,
      readyNs: NaN,
    };
  }

  private managerFor<File>({ layout, file, block, isWrite }: IoSpec<File>): Peer | undefined {
    const { all, cache } = this.managers;
    if (all !== undefined) return layout.namesDisks ? undefined : all;
    return cache !== undefined && block >= 0 && !isWrite ? cache : this.arrayUnder(layout, file);
  }
}

/** The first sector of a random one of a disk's blocks of this size. */
export function randomSector(random: Random, { drive }: Disk, bytes: number): number {
  const sectors = sectorsIn(bytes);
  return below(random, Math.floor(drive.sectors / sectors)) * sectors;
}

import { lastAtMost } from '../../common/search.ts';
import type { Disk } from '../../model/drives/disk.ts';
import { sectorsIn, type Drive } from '../../model/drives/drive.ts';
import type { Placement } from '../../model/workloads/placements.ts';
import type { Partition } from './volume.ts';

/** The end of the zone that holds the sector before `endSector`: as far as a write's worst case stays the same. */
function zoneEnd({ bounds, sectors }: Drive, bytes: number, endSector: number): number {
  const worstNs = (end: number): number => bounds?.accessNs(bytes, true, end) ?? 0;
  return 1 + lastAtMost(sectors, (sector) => worstNs(sector + 1), worstNs(endSector));
}

/** A partition that is written from its start. It grows as it fills, but into no zone slower than was reserved for. */
export class Recording implements Placement {
  readonly unitSectors: number;
  readonly endSectors: readonly number[];
  private readonly partition: Partition;
  private written = 0;

  constructor(partition: Partition, disks: readonly Disk[], unitBytes: number) {
    this.unitSectors = sectorsIn(unitBytes);
    this.partition = partition;
    this.endSectors = partition
      .endSectors()
      .map((end, column) => zoneEnd(disks[partition.diskIndexOf(column)]!.drive, unitBytes, end));
  }

  diskIndexOf(): number {
    return this.partition.diskIndexOf(this.written);
  }

  sectorOf(): number {
    return this.partition.sectorOf(this.written);
  }

  /** Moves on to the next unit, and says whether there is room for it. */
  advance(): boolean {
    return ++this.written < this.partition.units || this.partition.resize(this.written + 1, this.endSectors);
  }

  /** Gives back the blocks that were not written. */
  trim(): void {
    this.partition.resize(this.written);
  }
}

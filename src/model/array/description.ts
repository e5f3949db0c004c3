import type { Members } from '../../../machines/array/vocabulary.ts';
import type { Disk } from '../drives/disk.ts';
import { SECTOR_BYTES } from '../drives/drive.ts';
import { ROW_SECTORS, type Geometry } from './geometry.ts';

/** The index of the disk that an array stands for to a layout. */
export const ARRAY_INDEX = -1;

export interface SyncSettings {
  /** In bytes a second of one member. */
  readonly min: number;
  readonly max: number;
  readonly policy: 'md' | 'deadline';
}

export interface ArrayDescription {
  readonly geometry: Geometry;
  /** The array as one large disk, over which streams and loads are laid out. */
  readonly volume: Disk;
  /** The indexes of all its disks, spares and failed ones too. */
  readonly disks: readonly number[];
  /** At time 0. */
  readonly members: Members;
  readonly spares: readonly number[];
  readonly scrubFrom: number | null;
  /** What the stripe cache holds. */
  readonly cacheRows: number;
  readonly sync: SyncSettings;
}

/** Only its size is asked of such a disk, and a guess at the time of a request, which is a member's. */
export function volumeOver(member: Disk, { sectors, level }: Geometry): Disk {
  const drive = Object.create(member.drive, { sectors: { value: sectors }, segmentBytes: {} }) as Disk['drive'];
  return { ...member, index: ARRAY_INDEX, key: 'array', name: level, drive };
}

export const usableBytesOf = ({ geometry }: ArrayDescription): number => geometry.sectors * SECTOR_BYTES;

/** The most sectors of a chunk that one update may take, so that it fits the stripe cache. */
export const bandSectorsOf = ({ geometry, cacheRows }: ArrayDescription): number =>
  geometry.parities === 0 ? geometry.chunkSectors : Math.min(geometry.chunkSectors, cacheRows * ROW_SECTORS);

/** The same array with one more member replaced by a blank disk, unless one is, and rebuilt as far as this share. */
export function whileRebuilding(array: ArrayDescription, share: number): ArrayDescription {
  const { members, geometry, spares } = array;
  const front = Math.floor(share * geometry.rows);
  const isBlank = (slot: number): boolean => (members[slot]?.front ?? 0) < Infinity;
  const slots = [...members.keys()];
  const blank = slots.some(isBlank) ? slots.filter(isBlank) : [0];
  const unused = [...spares, ...array.disks.filter((disk) => !spares.includes(disk))].filter((disk) =>
    members.every((member) => member?.disk !== disk),
  );
  const rebuilt = members.map((member, slot) =>
    blank.includes(slot) ? { disk: member?.disk ?? unused.shift()!, front } : member,
  );
  return { ...array, members: rebuilt, spares: [], scrubFrom: null };
}

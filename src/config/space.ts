import { storageText } from '../common/quantities.ts';
import { sumOf } from '../common/sums.ts';
import { NS_PER_S } from '../common/units.ts';
import { usableBytesOf, type ArrayDescription } from '../model/array/description.ts';
import type { Disk } from '../model/drives/disk.ts';
import { SECTOR_BYTES } from '../model/drives/drive.ts';
import type { ResolvedGroup } from '../model/server/description.ts';
import type { Timetable } from '../model/workloads/timetable.ts';
import type { Settings, StreamGroup } from './schema.ts';

export interface Space {
  readonly usableBytes: number;
  readonly neededBytes: number;
}

export interface ResolvedSpace extends Space {
  /** Whether too little of it is a fault. */
  readonly isCounted: boolean;
  /** A sentence for each place that is too small. */
  readonly shortages: readonly string[];
}

const bytesIn = ({ blocks, bytesOf }: Timetable, blockBytes: number): number =>
  (blocks - 1) * blockBytes + bytesOf(blocks - 1);

/** Recorders need their retention, and viewers their library, if the scenario says how many movies that has. */
function neededBy({ group, library, blockBytes, rate }: ResolvedGroup<StreamGroup>, streams: number): number {
  const { records, retention = 0, movies, trace } = group;
  if (records) {
    const meanRate = (): number =>
      library.mean(({ timetable }) => (bytesIn(timetable, blockBytes) * NS_PER_S) / timetable.dueNs(timetable.blocks));
    return retention === 0 ? 0 : Math.round((streams * (rate ?? meanRate()) * retention) / NS_PER_S);
  }
  if (movies.count === undefined && trace === undefined) return 0;
  return sumOf(library.movies.map(({ timetable }) => bytesIn(timetable, blockBytes)));
}

/** The papers' servers let their movies overlap, so on their bus only an array or a retention makes space a limit. */
const isCounted = ({ array, streams, channels }: Settings): boolean =>
  array !== undefined || channels.link !== 'scsi-2' || streams.some(({ retention }) => retention !== undefined);

const shortageText = ({ usableBytes, neededBytes }: Space, place: string): string =>
  `${place} is ${storageText(neededBytes - usableBytes)} short: it holds ${storageText(usableBytes)}, and the streams need ${storageText(neededBytes)}`;

export function resolveSpace(
  settings: Settings,
  groups: readonly ResolvedGroup<StreamGroup>[],
  viewers: readonly number[],
  disks: readonly Disk[],
  array: ArrayDescription | undefined,
): ResolvedSpace {
  const bytesOn = ({ drive }: Disk): number => drive.sectors * SECTOR_BYTES;
  const onDisk = new Map<number, number>();
  let neededBytes = 0;
  for (const [index, resolved] of groups.entries()) {
    const { disk } = resolved.group;
    const bytes = neededBy(resolved, viewers[index]!);
    if (disk !== undefined) onDisk.set(disk, (onDisk.get(disk) ?? 0) + bytes);
    if (disk === undefined || array === undefined) neededBytes += bytes;
  }
  const whole = { usableBytes: array ? usableBytesOf(array) : sumOf(disks.map(bytesOn)), neededBytes };
  const places: (readonly [string, Space])[] = [
    [array ? 'the array' : 'the server', whole],
    ...[...onDisk].map(
      ([disk, bytes]) => [`disk ${disk}`, { usableBytes: bytesOn(disks[disk]!), neededBytes: bytes }] as const,
    ),
  ];
  const short = isCounted(settings) ? places.filter(([, space]) => space.neededBytes > space.usableBytes) : [];
  return {
    ...whole,
    isCounted: isCounted(settings),
    shortages: short.map(([place, space]) => shortageText(space, place)),
  };
}

import type { Arrivals, Request } from '../../../machines/index.ts';
import type { Refuse } from '../../common/fields.ts';
import { below } from '../../kernel/random.ts';
import { leastOf, smallestOf, type Disk } from '../../model/drives/disk.ts';
import { SECTOR_BYTES, sectorsIn } from '../../model/drives/drive.ts';
import { randomSector } from '../../model/io/storage.ts';
import { RAW_DISKS } from '../../model/layout/layout.ts';
import type { ServerDescription } from '../../model/server/description.ts';
import type { Movie } from '../../model/workloads/library.ts';
import type { LoadContext } from '../../model/workloads/load.ts';
import type { Placement } from '../../model/workloads/placements.ts';
import { callUserCode } from '../error-location.ts';
import { OwnValues } from './own-values.ts';
import type { Arrival, OwnArrivals, OwnPlacement } from './parts.ts';

const DEFAULT_BYTES = 4096;

export function ownPlacement(
  name: string,
  place: OwnPlacement,
  { disks, channels, blockBytes }: Pick<ServerDescription, 'disks' | 'channels'> & { readonly blockBytes: number },
  refuse: Refuse,
): Placement {
  const values = new OwnValues((problem) => refuse(['parts', 'placements', name], problem));
  const part = `the placement "${name}"`;
  const unitSectors = sectorsIn(blockBytes);
  const slotsOn = ({ drive }: Disk): number => Math.floor(drive.sectors / unitSectors);
  const server = { disks: disks.length, channels: channels.length, slots: leastOf(disks, slotsOn) };
  const placeOf = ({ rank, layoutKey }: Movie, block: number): Partial<ReturnType<OwnPlacement>> =>
    values.section(
      callUserCode(part, () => place({ movie: rank, block, key: layoutKey }, server)),
      ['disk', 'slot'],
    );
  return {
    unitSectors,
    diskIndexOf: (movie, block) => values.index('disk', placeOf(movie, block).disk, server.disks),
    sectorOf: (movie, block) => values.index('slot', placeOf(movie, block).slot, server.slots) * unitSectors,
  };
}

export function ownArrivals(
  name: string,
  generate: OwnArrivals,
  { storage, client, random, isBackground }: LoadContext,
  refuse: Refuse,
): Arrivals {
  const values = new OwnValues((problem) => refuse(['parts', 'arrivals', name], problem));
  const part = `the arrival process "${name}"`;
  const { disks, clock } = storage;
  const arrivals = callUserCode(part, () =>
    generate({ random, disks: disks.length, sectors: smallestOf(disks).drive.sectors })[Symbol.iterator](),
  );
  const advance = (): Partial<Arrival> | undefined => {
    const { done, value } = callUserCode(part, () => arrivals.next());
    return done ? undefined : values.section(value, ['afterNs', 'disk', 'sector', 'bytes', 'write', 'withinNs']);
  };
  let next = advance();
  return {
    hasMore: () => next !== undefined,
    nextGapNs: () => values.timeNs('afterNs', next!.afterNs),
    nextRequest(): Request {
      const { disk, sector, bytes = DEFAULT_BYTES, write = false, withinNs } = next!;
      const file =
        (disk === undefined ? storage.volume : undefined) ??
        disks[values.index('disk', disk ?? below(random, disks.length), disks.length)]!;
      const { drive } = file;
      const sectors = sectorsIn(values.index('bytes', bytes, drive.sectors * SECTOR_BYTES + 1, 1));
      const request = storage.submit({
        client,
        layout: RAW_DISKS,
        file,
        offset: values.index('sector', sector ?? randomSector(random, file, bytes), drive.sectors - sectors + 1),
        bytes,
        isWrite: write,
        deadlineNs: withinNs === undefined ? Infinity : clock.nowNs + values.timeNs('withinNs', withinNs),
        block: -1,
        isBackground,
      });
      next = advance();
      return request;
    },
  };
}

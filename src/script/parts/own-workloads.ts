import type { Arrivals, Request } from '../../../machines/index.ts';
import type { Refuse } from '../../common/fields.ts';
import { below } from '../../kernel/random.ts';
import { SECTOR_BYTES, sectorsIn } from '../../model/drives/drive.ts';
import type { Origin } from '../../model/layout/area.ts';
import type { Placement, StripeLayout } from '../../model/layout/striping.ts';
import type { Movie } from '../../model/workloads/library.ts';
import { callUserCode } from '../error-location.ts';
import { OwnValues } from './own-values.ts';
import type { Arrival, OwnArrivals, OwnPlacement } from './parts.ts';

const DEFAULT_BYTES = 4096;

export function ownPlacement(name: string, place: OwnPlacement, layout: StripeLayout, refuse: Refuse): Placement {
  const values = new OwnValues((problem) => refuse(['parts', 'placements', name], problem));
  const part = `the placement "${name}"`;
  const sectorsPerBlock = sectorsIn(layout.blockBytes);
  const slots = Math.floor(layout.sectorsPerDisk / sectorsPerBlock);
  const server = { disks: layout.channels * layout.disksPerChannel, channels: layout.channels, slots };
  const placeOf = ({ rank, layoutKey }: Movie, block: number): Partial<ReturnType<OwnPlacement>> =>
    values.section(
      callUserCode(part, () => place({ movie: rank, block, key: layoutKey }, server)),
      ['disk', 'slot'],
    );
  return {
    diskIndexOf: (movie, block) => values.index('disk', placeOf(movie, block).disk, server.disks),
    sectorOf: (movie, block) => values.index('slot', placeOf(movie, block).slot, slots) * sectorsPerBlock,
  };
}

export function ownArrivals(
  name: string,
  generate: OwnArrivals,
  { storage, client, random, isBackground }: Origin,
  refuse: Refuse,
): Arrivals {
  const values = new OwnValues((problem) => refuse(['parts', 'arrivals', name], problem));
  const part = `the arrival process "${name}"`;
  const { disks, drive, clock } = storage;
  const arrivals = callUserCode(part, () => generate({ random, disks, sectors: drive.sectors })[Symbol.iterator]());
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
      const sectors = sectorsIn(values.index('bytes', bytes, drive.sectors * SECTOR_BYTES + 1, 1));
      const request = storage.request({
        client,
        diskIndex: values.index('disk', disk ?? below(random, disks), disks),
        sector: values.index('sector', sector ?? storage.randomSector(random, bytes), drive.sectors - sectors + 1),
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

import type { z } from 'zod';
import { flag, list, number, oneOf, section, whole, type Refuse } from '../../../common/fields.ts';
import { NS_PER_S, rate, size, time } from '../../../common/units.ts';
import { catalogueDrive, DRIVE_NAMES } from '../../../model/drives/catalogue/index.ts';
import { SECTOR_BYTES } from '../../../model/drives/drive.ts';
import type { Task } from './tasks.ts';

const MAX_DISKS = 64;
const MAX_RESERVATIONS = 200;

/** The QoS parameters of Bosch and Mullender 2000, section 3.1. */
const reservation = section({
  bandwidth: rate(),
  blockSize: size(),
  count: whole(1, 1_000_000).default(1),
  /** Successive blocks rotate over these. */
  disks: list(whole(0, MAX_DISKS - 1), MAX_DISKS)
    .min(1, 'must name at least one disk')
    .default([0]),
  /** The range's slowest sector, as a fraction of a disk's sectors from the outer edge. */
  reach: number(0, 1).default(1),
  records: flag.default(false),
  from: time().prefault('0 s'),
  until: time('1 ns').optional(),
});

export const QOS_KEYS = {
  drive: oneOf(DRIVE_NAMES).optional(),
  /** What each disk's own bus adds to the drive's time. */
  bus: section({ rate: rate(), overhead: time().prefault('0 s') }).optional(),
  reservations: list(reservation, MAX_RESERVATIONS).optional(),
};

/** A task on some disks, for a span of time. */
interface Booking extends Task {
  readonly disks: readonly number[];
  readonly fromNs: number;
  readonly untilNs: number;
}

export function bookingsOf(
  { drive: name, bus, reservations = [] }: z.output<z.ZodObject<typeof QOS_KEYS>>,
  refuse: Refuse,
): Booking[] {
  if (reservations.length === 0) return [];
  if (name === undefined) throw refuse(['reservations'], 'need a "drive", whose worst case gives their costs');
  const { bounds, sectors } = catalogueDrive(name);
  if (bounds === undefined) throw refuse(['drive'], 'has no worst case. Choose another, or give "tasks"');

  return reservations.map(({ bandwidth, blockSize, count, disks, reach, records, from, until = Infinity }, index) => {
    const demand = (key: string, holds: boolean, problem: string): void => {
      if (!holds) throw refuse(['reservations', index, key], problem);
    };
    const periodNs = disks.length * Math.round((blockSize * NS_PER_S) / bandwidth);
    demand('blockSize', blockSize % SECTOR_BYTES === 0, `must be a whole number of sectors of ${SECTOR_BYTES} bytes`);
    demand('disks', new Set(disks).size === disks.length, 'must name each disk once');
    demand('until', until > from, 'must be later than "from"');
    demand('bandwidth', periodNs >= 1 && Number.isSafeInteger(periodNs), 'must give a period from 1 ns to 104 days');
    const busNs = bus ? bus.overhead + Math.ceil((blockSize * NS_PER_S) / bus.rate) : 0;
    const costNs = bounds.accessNs(blockSize, records, Math.max(1, Math.ceil(reach * sectors))) + busNs;
    return { costNs, periodNs, count, disks, fromNs: from, untilNs: until };
  });
}

/** The sets that must each pass the test: what one disk holds as each of its bookings begins. */
export function* setsOf(bookings: readonly Booking[]): Generator<{ disk: number; fromNs: number; tasks: Booking[] }> {
  const rising = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  for (const disk of rising(bookings.flatMap(({ disks }) => disks))) {
    const onDisk = bookings.filter(({ disks }) => disks.includes(disk));
    for (const fromNs of rising(onDisk.map((booking) => booking.fromNs)))
      yield { disk, fromNs, tasks: onDisk.filter((booking) => booking.fromNs <= fromNs && fromNs < booking.untilNs) };
  }
}

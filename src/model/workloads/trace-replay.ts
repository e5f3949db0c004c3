import type { Arrivals, Request } from '../../../machines/index.ts';
import { SECTOR_BYTES, sectorsIn } from '../drives/drive.ts';
import type { Operation } from '../io/operation.ts';
import { LogicalRequest } from '../io/request.ts';
import type { Area } from '../layout/area.ts';
import type { Layout } from '../layout/layout.ts';
import { striped, type StripedFile } from '../layout/striping.ts';
import { submitBestEffort, type LoadContext } from './load.ts';

/** Goes through a block trace in order of time. Its fields are those of the row that `next` moved to. */
export interface TraceCursor {
  readonly timeNs: number;
  readonly offsetBytes: number;
  readonly bytes: number;
  readonly isWrite: boolean;
  readonly device: number;
  next(): boolean;
}

/** One device of a trace, as a file in the load's area. */
export interface DeviceFile extends StripedFile {
  readonly layout: Layout<DeviceFile>;
  readonly firstRow: number;
  /** On all its disks together. An address past them wraps round. */
  readonly sectors: number;
  /** What the device's addresses are multiplied by, if they are scaled. */
  readonly scale: number | undefined;
}

export interface Replay {
  readonly cursor: () => TraceCursor;
  /** The time of the trace's first row, which is time 0 of the run. */
  readonly earliestNs: number;
  /** By the index of the device; none for a device that is skipped. */
  readonly devices: readonly (DeviceFile | undefined)[];
  /** How many to make. */
  readonly requests: number;
  readonly timeScale: number;
  /** A closed loop's think time is in nanoseconds, or is the trace's own gap. */
  readonly closedLoop: { readonly outstanding: number; readonly think: number | 'trace' } | undefined;
}

/** A stripe over the area, in which each device has its own rows. No operation is larger than `maxSectorsOn` allows. */
export function deviceLayout(
  area: Area,
  unitSectors: number,
  maxSectorsOn: (diskIndex: number) => number,
): Layout<DeviceFile> {
  const stripe = striped<DeviceFile>(area, unitSectors, ({ firstRow }) => firstRow);
  return {
    ...stripe,
    sectorOf: (file, unit) => stripe.sectorOf(file, unit % (file.sectors / unitSectors)),
    maxSectorsOn,
  };
}

function offsetOf({ offsetBytes, bytes }: TraceCursor, { scale, sectors }: DeviceFile): number {
  const sector = Math.floor(offsetBytes / SECTOR_BYTES);
  if (scale === undefined) return sector;
  return Math.min(Math.floor(sector * scale), Math.max(0, sectors - sectorsIn(Math.max(1, bytes))));
}

/** The requests of a block trace. One that crosses a unit of the stripe, or passes a buffer segment, is several operations. */
export function replayArrivals(replay: Replay, context: LoadContext): Arrivals {
  const { earliestNs, devices, timeScale, closedLoop } = replay;
  const cursor = replay.cursor();
  const think = closedLoop?.think ?? 'trace';
  let left = replay.requests;
  let previousNs = 0;
  /** The request that arrived last, unless a volume manager has it. */
  let latest: LogicalRequest | undefined;
  // Each time is rounded by itself, so that the errors of the gaps do not add up.
  const dueNs = (): number => Math.round((cursor.timeNs - earliestNs) * timeScale);
  const moveOn = (): void => {
    while (cursor.next() && devices[cursor.device] === undefined);
  };
  moveOn();
  return {
    maxOutstanding: closedLoop?.outstanding,
    pieces: {
      hasMore: () => latest !== undefined && latest.unmappedBytes > 0,
      next: () => context.storage.nextOperation(latest!, context.client),
      end: (ended) => Number(ended instanceof LogicalRequest || --(ended as Operation).parent!.piecesAwaited === 0),
    },
    hasMore: () => left > 0,
    nextGapNs: () => (think === 'trace' ? dueNs() - previousNs : think),
    nextRequest(): Request {
      const { bytes, isWrite } = cursor;
      const file = devices[cursor.device]!;
      const offset = offsetOf(cursor, file);
      const sent = submitBestEffort(context, { layout: file.layout, file, offset, bytes, isWrite, isTraced: true });
      latest = sent instanceof LogicalRequest ? undefined : sent.parent;
      previousNs = dueNs();
      if (--left > 0) moveOn();
      return sent;
    },
  };
}

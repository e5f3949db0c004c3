import type { Arrivals, Pieces } from '../../../machines/clients/background-client.ts';
import type { Cursor } from '../../formats/block/spool.ts';
import type { SpooledTrace } from '../../formats/block/spooled-trace.ts';
import { SECTOR_BYTES, sectorsIn } from '../drives/drive.ts';
import { TracedRequest, type TrackedRequest } from '../io/request.ts';
import { requestIn, type Origin } from '../layout/area.ts';

/** Where one device of a trace lies in the load's area: in stripes over a run of disks, or as one stripe on one disk. */
export interface DeviceMap {
  readonly firstDisk: number;
  readonly disks: number;
  readonly firstSector: number;
  readonly stripeSectors: number;
  /** On all its disks together. */
  readonly sectors: number;
  /** What the device's addresses are multiplied by, if they are scaled. */
  readonly scale: number | undefined;
}

export interface Replay {
  readonly trace: SpooledTrace;
  /** By the index of the device; none for a device that is skipped. */
  readonly deviceMaps: readonly (DeviceMap | undefined)[];
  /** How many to make. */
  readonly requests: number;
  /** The most that one piece may have. */
  readonly pieceSectors: number;
  readonly timeScale: number;
  /** A closed loop's think time is in nanoseconds, or is the trace's own gap. */
  readonly closedLoop: { readonly outstanding: number; readonly think: number | 'trace' } | undefined;
}

/** Cuts the request that arrived last at the ends of stripes and of buffer segments. */
class Splitter implements Pieces {
  private readonly origin: Origin;
  private readonly pieceSectors: number;
  private deviceMap!: DeviceMap;
  private traced!: TracedRequest;
  private isWrite = false;
  private sector = 0;
  private bytesLeft = 0;

  constructor(origin: Origin, pieceSectors: number) {
    this.origin = origin;
    this.pieceSectors = pieceSectors;
  }

  begin({ offsetBytes, bytes, isWrite }: Cursor, deviceMap: DeviceMap): void {
    const sector = Math.floor(offsetBytes / SECTOR_BYTES);
    this.deviceMap = deviceMap;
    this.traced = new TracedRequest(bytes);
    this.isWrite = isWrite;
    // A request of no bytes still takes the disk to its sector.
    this.bytesLeft = Math.max(1, bytes);
    const last = Math.max(0, deviceMap.sectors - sectorsIn(this.bytesLeft));
    this.sector = deviceMap.scale === undefined ? sector : Math.min(Math.floor(sector * deviceMap.scale), last);
  }

  hasMore(): boolean {
    return this.bytesLeft > 0;
  }

  next(): TrackedRequest {
    const { firstDisk, disks, firstSector, stripeSectors, sectors } = this.deviceMap;
    const sector = this.sector < sectors ? this.sector : this.sector % sectors;
    const stripe = Math.floor(sector / stripeSectors);
    const inStripe = sector - stripe * stripeSectors;
    const row = Math.floor(stripe / disks);
    const room = Math.min(stripeSectors - inStripe, this.pieceSectors);
    const bytes = Math.min(this.bytesLeft, room * SECTOR_BYTES);
    this.sector = sector + room;
    this.bytesLeft -= bytes;
    this.traced.addPiece();
    const onDisk = firstSector + row * stripeSectors + inStripe;
    return requestIn(this.origin, firstDisk + stripe - row * disks, onDisk, bytes, this.isWrite, this.traced);
  }

  end(piece: TrackedRequest): number {
    return Number(--piece.traced!.piecesAwaited === 0);
  }
}

/** The requests of a block trace. Its earliest is at time 0. */
export function replayArrivals(
  { trace, deviceMaps, requests, pieceSectors, timeScale, closedLoop }: Replay,
  origin: Origin,
): Arrivals {
  const cursor = trace.spool.cursor();
  const pieces = new Splitter(origin, pieceSectors);
  const think = closedLoop?.think ?? 'trace';
  let left = requests;
  let previousNs = 0;
  // Each time is rounded by itself, so that the errors of the gaps do not add up.
  const dueNs = (): number => Math.round((cursor.timeNs - trace.totals.earliestNs) * timeScale);
  const moveOn = (): void => {
    while (cursor.next() && deviceMaps[cursor.device] === undefined);
  };
  moveOn();
  return {
    maxOutstanding: closedLoop?.outstanding,
    pieces,
    hasMore: () => left > 0,
    nextGapNs: () => (think === 'trace' ? dueNs() - previousNs : think),
    nextRequest(): TrackedRequest {
      pieces.begin(cursor, deviceMaps[cursor.device]!);
      previousNs = dueNs();
      if (--left > 0) moveOn();
      return pieces.next();
    },
  };
}

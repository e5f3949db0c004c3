import type { Peer } from '../../../machines/index.ts';
import type { Random } from '../../kernel/random.ts';
import { sectorsIn } from '../drives/drive.ts';
import type { Storage, TracedRequest, TrackedRequest } from '../io/request.ts';

/** The part of the server that a best-effort load uses: the same stretch of sectors on each of a run of disks. */
export interface Area {
  readonly firstDisk: number;
  readonly disks: number;
  readonly firstSector: number;
  readonly sectors: number;
}

/** How many blocks of this size the area has on each of its disks. */
export const slotsIn = (area: Area, bytes: number): number => Math.floor(area.sectors / sectorsIn(bytes));

/** What a load has for one run. */
export interface Origin {
  readonly storage: Storage;
  readonly client: Peer;
  readonly random: Random;
  readonly area: Area;
  readonly isBackground: boolean;
}

/** A best-effort request. `disk` and `sector` count from the start of the load's area. */
export function requestIn(
  { storage, client, area, isBackground }: Origin,
  disk: number,
  sector: number,
  bytes: number,
  isWrite: boolean,
  traced?: TracedRequest,
): TrackedRequest {
  return storage.request({
    client,
    diskIndex: area.firstDisk + disk,
    sector: area.firstSector + sector,
    bytes,
    isWrite,
    deadlineNs: Infinity,
    block: -1,
    isBackground,
    traced,
  });
}

// The ports of a checked array. They use the simulator's own geometry, plans and queue, but keep no accounts outside a chart.
import type { Members, Update } from '../../../machines/array/vocabulary.ts';
import type { Peer, Request, SyncThrottle, WaitingUpdates } from '../../../machines/index.ts';
import type { ArrayPorts } from '../../model/array/actors.ts';
import { ROW_BYTES, ROW_SECTORS, type Geometry } from '../../model/array/geometry.ts';
import {
  canRead,
  isDirect,
  losesData,
  planUpdate,
  updateOf,
  type ArrayPiece,
  type MemberTransfer,
} from '../../model/array/plans.ts';
import { UpdateQueue, type BandOf } from '../../model/array/update-queue.ts';
import { StatefulPort } from '../core/values.ts';

/** A client's read or write of one chunk, which is one row. */
export interface SmallRequest extends Pick<Request, 'client' | 'isWrite'> {
  readonly bytes: number;
  readonly number: number;
  readonly sector: number;
}

export interface SmallOperation extends Pick<Request, 'client' | 'scheduler'>, MemberTransfer {
  /** The number of its stripe, or `~number` of the client whose direct read it is. */
  readonly owner: number;
  readonly piece?: ArrayPiece;
  readonly slot?: number;
}

/** What the throttle may answer in one step. A rebuild that is below its least speed has every other reason to wait too. */
export const PRESSURES = ['belowMin', 'otherWork', 'aboveMax', 'deadlineNear'] as const;
export type Pressure = (typeof PRESSURES)[number];

/** The simulator's queue, as a value that a state can hold. */
class HeldQueue extends StatefulPort implements WaitingUpdates {
  private readonly bandOf: BandOf;
  private readonly queue: UpdateQueue;

  constructor(bandOf: BandOf, updates: readonly Update[]) {
    super();
    this.bandOf = bandOf;
    this.queue = new UpdateQueue(bandOf);
    for (const update of updates) this.queue.add(update);
  }

  get contents(): readonly Update[] {
    return Array.from({ length: this.size }, (_, position) => this.at(position));
  }

  get size(): number {
    return this.queue.size;
  }

  with(contents: readonly Update[]): HeldQueue {
    return new HeldQueue(this.bandOf, contents);
  }

  add(update: Update): void {
    this.queue.add(update);
  }

  at(position: number): Update {
    return this.queue.at(position);
  }

  take(position: number): Update {
    return this.queue.take(position);
  }
}

const nothing = (): void => undefined;
const asRequest = (operation: SmallOperation): Request & MemberTransfer => operation as Request & SmallOperation;
const small = (operation: Request): SmallOperation => operation as Request & SmallOperation;

/** As in a run, a step is longer when nothing holds it back. */
function throttleUnder(pressure: () => Pressure, longestStep: number, rows: number): SyncThrottle {
  const feels = (wanted: Pressure) => (): boolean => pressure() === wanted || pressure() === 'belowMin';
  return {
    begin: nothing,
    advance: nothing,
    noteStep: nothing,
    stepEnd: (from) => Math.min(rows, from + (pressure() === 'belowMin' ? longestStep : 1)),
    isBelowMin: feels('belowMin'),
    isAboveMax: feels('aboveMax'),
    hasOtherWork: feels('otherWork'),
    isDeadlineNear: feels('deadlineNear'),
  };
}

export interface Peers {
  readonly environment: Peer;
  readonly array: Peer;
  readonly stripes: readonly Peer[];
}

export function smallPorts(geometry: Geometry, cacheRows: number, peers: Peers, pressure: () => Pressure): ArrayPorts {
  const scheduler = peers.environment;
  const readOf = (piece: ArrayPiece, members: Members): Request => {
    const { slot, sector } = geometry
      .copiesOf(piece.sector)
      .find((copy) => canRead(members, copy.slot, copy.sector + ROW_SECTORS))!;
    const { number } = piece.request as Request & SmallRequest;
    const transfer = { diskIndex: members[slot]!.disk, sector, bytes: ROW_BYTES, isWrite: false };
    return asRequest({ ...transfer, purpose: 'client', owner: ~number, client: peers.array, scheduler, piece, slot });
  };
  return {
    mapping: {
      losesData: (members) => losesData(geometry, members),
      begin: (request): ArrayPiece => ({
        request,
        sector: (request as Request & SmallRequest).sector,
        bytes: ROW_BYTES,
      }),
      after: () => null,
      isDirect: (piece: ArrayPiece, members) => isDirect(geometry, piece, members),
      operationFor: readOf,
      pieceOf: (operation) => small(operation).piece!,
      isCurrent: (operation, members) => {
        const { slot, diskIndex, sector } = small(operation);
        return members[slot!]?.disk === diskIndex && canRead(members, slot!, sector + ROW_SECTORS);
      },
      updateFor: (piece: ArrayPiece) => updateOf(geometry, piece),
      end: nothing,
      hasEnded: () => true,
      isFromCache: () => false,
    },
    planner: {
      plan: (update, members) => planUpdate(geometry, update, members),
      operationFor: (transfer: MemberTransfer, _, owner) =>
        asRequest({ ...transfer, owner, client: peers.stripes[owner]!, scheduler }),
    },
    throttle: throttleUnder(pressure, geometry.level === 'raid10' ? 1 : cacheRows, geometry.rows),
    waiting: new HeldQueue(({ from, pieces }) => (geometry.parities > 0 && pieces.length > 0 ? from : undefined), []),
  };
}

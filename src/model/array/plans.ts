import type { Members, Piece, Transfer, Update, UpdatePlan } from '../../../machines/array/vocabulary.ts';
import { SECTOR_BYTES, sectorsIn } from '../drives/drive.ts';
import type { Purpose } from '../io/operation.ts';
import type { LogicalRequest } from '../io/request.ts';
import { ROW_SECTORS, type Geometry, type Place } from './geometry.ts';

// What each update reads and writes. A member that is being rebuilt takes every write, and is read only behind its front.

export interface ArrayPiece extends Piece {
  /** Of the array. */
  readonly sector: number;
  readonly bytes: number;
}

export interface MemberTransfer extends Transfer {
  readonly sector: number;
  bytes: number;
  readonly isWrite: boolean;
  purpose: Purpose;
}

export const canRead = (members: Members, slot: number, endSector: number): boolean =>
  (members[slot]?.front ?? 0) * ROW_SECTORS >= endSector;

export const losesData = (geometry: Geometry, members: Members): boolean =>
  geometry.losesData(members.map((member) => member?.front !== Infinity));

/** Whether one operation will do for a piece, with no lock. */
export function isDirect(geometry: Geometry, { request, sector, bytes }: ArrayPiece, members: Members): boolean {
  if (request.isWrite || geometry.parities === 0) return !request.isWrite || geometry.level === 'raid0';
  // md reads through the stripe cache while a member is missing, so a read that spans it reads no row twice.
  const stripe = Math.floor(sector / geometry.chunkSectors / geometry.dataChunks);
  const place = geometry.copiesOf(sector)[0]!;
  return (request as LogicalRequest).bytes <= bytes
    ? canRead(members, place.slot, place.sector + sectorsIn(bytes))
    : members.every((_, slot) => canRead(members, slot, (stripe + 1) * geometry.chunkSectors));
}

/** The transfers of one phase. Rows are added in rising order, and those that follow one another become one operation. */
class Transfers {
  readonly all: MemberTransfer[] = [];
  private readonly latest: (MemberTransfer | undefined)[] = [];
  private readonly members: Members;
  private readonly isWrite: boolean;

  constructor(members: Members, isWrite: boolean) {
    this.members = members;
    this.isWrite = isWrite;
  }

  add({ slot, sector }: Place, bytes: number, purpose: Purpose): void {
    const member = this.members[slot];
    if (!member) return;
    const latest = this.latest[slot];
    if (latest !== undefined && latest.sector + latest.bytes / SECTOR_BYTES === sector) {
      latest.bytes += bytes;
      if (purpose === 'client') latest.purpose = purpose;
    } else {
      this.all.push((this.latest[slot] = { diskIndex: member.disk, sector, bytes, isWrite: this.isWrite, purpose }));
    }
  }
}

/** A piece on its member: the rows that it touches, and those among them that it fills. */
interface Extent {
  readonly slot: number;
  readonly from: number;
  readonly to: number;
  readonly fullFrom: number;
  readonly fullTo: number;
}

function extentOf(geometry: Geometry, { sector, bytes }: ArrayPiece): Extent {
  const place = geometry.copiesOf(sector)[0]!;
  const [first, end] = [place.sector / ROW_SECTORS, (place.sector + sectorsIn(bytes)) / ROW_SECTORS];
  return {
    slot: place.slot,
    from: Math.floor(first),
    to: Math.ceil(end),
    fullFrom: Math.ceil(first),
    fullTo: Math.floor(end),
  };
}

const [UNTOUCHED, PARTLY, WHOLLY] = [0, 1, 2];

/** The stretches of an update's rows in which each slot is touched alike, with how each is. */
function forEachStretch(
  geometry: Geometry,
  { pieces }: Update,
  visit: (from: number, to: number, touches: readonly number[]) => void,
): void {
  const extents = (pieces as readonly ArrayPiece[]).map((piece) => extentOf(geometry, piece));
  const edges = [...new Set(extents.flatMap(({ from, to, fullFrom, fullTo }) => [from, to, fullFrom, fullTo]))];
  edges.sort((a, b) => a - b);
  for (let edge = 1; edge < edges.length; edge++) {
    const row = edges[edge - 1]!;
    const touches: number[] = [];
    for (let slot = 0; slot < geometry.width; slot++) touches.push(UNTOUCHED);
    for (const { slot, from, to, fullFrom, fullTo } of extents) {
      if (row >= fullFrom && row < fullTo) touches[slot] = WHOLLY;
      else if (row >= from && row < to) touches[slot] ||= PARTLY;
    }
    if (touches.some(Boolean)) visit(row, edges[edge]!, touches);
  }
}

/**
 * The slots that a write must read first. Read-modify-write takes the old data and parity, and reconstruct-write the
 * rest of the data. The fewer reads win, and a tie goes to the second. If each lacks a member, all the others are read.
 */
function slotsToRead(
  touches: readonly number[],
  paritySlots: readonly number[],
  isReadable: (slot: number) => boolean,
  needsParity: boolean,
): number[] {
  const [modify, reconstruct]: [number[], number[]] = [[], []];
  for (const [slot, touch] of touches.entries()) {
    const isParity = paritySlots.includes(slot);
    if (isParity || touch !== UNTOUCHED) modify.push(slot);
    if (!isParity && (needsParity ? touch !== WHOLLY : touch === PARTLY)) reconstruct.push(slot);
  }
  const canModify = modify.every(isReadable);
  if (reconstruct.every(isReadable)) return canModify && modify.length < reconstruct.length ? modify : reconstruct;
  return canModify ? modify : [...touches.keys()].filter(isReadable);
}

function planParity(geometry: Geometry, update: Update, members: Members): UpdatePlan {
  const [reads, writes] = [new Transfers(members, false), new Transfers(members, true)];
  const stripe = Math.floor((update.from * ROW_SECTORS) / geometry.chunkSectors);
  const paritySlots = [geometry.slotOf(stripe, 0), geometry.slotOf(stripe, 1)].slice(0, geometry.parities);
  const needsParity = paritySlots.some((slot) => members[slot] !== null);
  forEachStretch(geometry, update, (from, to, touches) => {
    const [sector, bytes] = [from * ROW_SECTORS, (to - from) * ROW_SECTORS * SECTOR_BYTES];
    const isReadable = (slot: number): boolean => canRead(members, slot, to * ROW_SECTORS);
    if (update.kind === 'write') {
      for (const slot of slotsToRead(touches, paritySlots, isReadable, needsParity))
        reads.add({ slot, sector }, bytes, 'parity');
      for (const [slot, touch] of touches.entries()) if (touch) writes.add({ slot, sector }, bytes, 'client');
      for (const slot of paritySlots) writes.add({ slot, sector }, bytes, 'parity');
      return;
    }
    const lacksData = touches.some((touch, slot) => touch && !isReadable(slot));
    for (const [slot, touch] of touches.entries())
      if (isReadable(slot) && (touch || lacksData))
        reads.add({ slot, sector }, bytes, touch ? 'client' : 'reconstruction');
  });
  return { reads: reads.all, writes: writes.all };
}

function planMirrorWrite(geometry: Geometry, { pieces }: Update, members: Members): UpdatePlan {
  const writes = new Transfers(members, true);
  const { sector, bytes } = pieces[0] as ArrayPiece;
  for (const place of geometry.copiesOf(sector)) writes.add(place, bytes, 'client');
  return { reads: [], writes: writes.all };
}

function planSync(geometry: Geometry, { kind, from, to }: Update, members: Members): UpdatePlan {
  const [reads, writes] = [new Transfers(members, false), new Transfers(members, true)];
  const [sector, sectors] = [from * ROW_SECTORS, (to - from) * ROW_SECTORS];
  const [bytes, purpose] = [sectors * SECTOR_BYTES, kind as Purpose];
  const slots = [...members.keys()];
  const isBehind = (slot: number): boolean => members[slot] !== null && !canRead(members, slot, sector + sectors);
  const targets = kind === 'scrub' ? [] : slots.filter(isBehind);
  const sources = new Map<number, Place>();
  if (kind === 'scrub' || (!geometry.isMirrored && targets.length > 0)) {
    for (const slot of slots) if (!isBehind(slot)) reads.add({ slot, sector }, bytes, purpose);
  }
  for (const slot of targets) {
    if (geometry.isMirrored) {
      const own = geometry.sectorAt({ slot, sector });
      if (own >= geometry.sectors) continue;
      const source = geometry.copiesOf(own).find((copy) => canRead(members, copy.slot, copy.sector + sectors))!;
      if (sources.get(source.slot)?.sector !== source.sector) reads.add(source, bytes, purpose);
      sources.set(source.slot, source);
    }
    writes.add({ slot, sector }, bytes, purpose);
  }
  return { reads: reads.all, writes: writes.all };
}

export function planUpdate(geometry: Geometry, update: Update, members: Members): UpdatePlan {
  if (update.pieces.length === 0) return planSync(geometry, update, members);
  return (geometry.isMirrored ? planMirrorWrite : planParity)(geometry, update, members);
}

/** The update of one piece. The two copies of a chunk lie on different rows if RAID 10 has an odd number of members. */
export function updateOf(geometry: Geometry, piece: ArrayPiece): Update {
  const { sector, bytes, request } = piece;
  const copies = geometry.copiesOf(sector);
  return {
    kind: request.isWrite ? 'write' : 'reconstruction',
    from: Math.floor(copies[0]!.sector / ROW_SECTORS),
    to: Math.ceil((copies.at(-1)!.sector + sectorsIn(bytes)) / ROW_SECTORS),
    chunk: geometry.isMirrored ? Math.floor(sector / geometry.chunkSectors) : undefined,
    pieces: [piece],
  };
}

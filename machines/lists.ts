// The protocol's short queues are immutable lists, so a snapshot of a machine stays true. They hold at most a few
// entries a disk and usually one or none, which is what the special cases are for.

import type { Request } from './vocabulary.ts';

/** V8 takes `[]` for a list of small numbers, and would have to tell it from the other lists at every use. */
const EMPTY: readonly never[] = [{} as never].slice(1);

export const none = <T>(): readonly T[] => EMPTY;

export function head<T>(list: readonly T[]): T {
  return entry(list, 0);
}

export function last<T>(list: readonly T[]): T {
  return entry(list, list.length - 1);
}

export function entry<T>(list: readonly (T | undefined)[], index: number): T {
  const found = list[index];
  if (found === undefined) throw new RangeError('an entry that the protocol needs is missing');
  return found;
}

export function append<T>(list: readonly T[], item: T): readonly T[] {
  return list.length === 0 ? [item] : insertAt(list, list.length, item);
}

export function rest<T>(list: readonly T[]): readonly T[] {
  return list.length === 1 ? EMPTY : removeAt(list, 0);
}

/** The list without the first `item` in it, if there is one. */
export function remove<T>(list: readonly T[], item: T): readonly T[] {
  return list.length === 0 ? list : removeAt(list, list.indexOf(item));
}

export function insertInOrder(list: readonly number[], item: number): readonly number[] {
  let index = list.length;
  while (index > 0 && entry(list, index - 1) > item) index--;
  return insertAt(list, index, item);
}

interface OfDisk {
  readonly disk: number;
}

/** Lists with entries for several disks are kept in order of SCSI id, and for each disk oldest first. */
export function appendForDisk<T extends OfDisk>(list: readonly T[], item: T): readonly T[] {
  let index = list.length;
  while (index > 0 && entry(list, index - 1).disk > item.disk) index--;
  return insertAt(list, index, item);
}

export function oldestOfDisk<T extends OfDisk>(list: readonly T[], disk: number): T {
  return entry(list, indexOfDisk(list, disk));
}

export function removeOldestOfDisk<T extends OfDisk>(list: readonly T[], disk: number): readonly T[] {
  return removeAt(list, indexOfDisk(list, disk));
}

interface OfRequest {
  readonly request?: Request;
}

export const hasRequest = (list: readonly OfRequest[], request: Request): boolean => indexOfRequest(list, request) >= 0;

/** The entry of this request, or the first if no request is named. */
export function entryFor<T extends OfRequest>(list: readonly T[], request: Request | undefined): T {
  const first = entry(list, 0);
  return request === undefined || first.request === request ? first : entry(list, indexOfRequest(list, request));
}

export function removeRequest<T extends OfRequest>(list: readonly T[], request: Request): readonly T[] {
  return removeAt(list, indexOfRequest(list, request));
}

export function indexOfRequest(list: readonly OfRequest[], request: Request): number {
  for (let index = 0; index < list.length; index++) if (list[index]!.request === request) return index;
  return -1;
}

function indexOfDisk(list: readonly OfDisk[], disk: number): number {
  for (let index = 0; index < list.length; index++) if (entry(list, index).disk === disk) return index;
  return -1;
}

export function insertAt<T>(list: readonly T[], index: number, item: T): readonly T[] {
  if (list.length === 0) return [item];
  if (list.length === 1) return index === 0 ? [item, list[0] as T] : [list[0] as T, item];
  const longer = blank<T>(list.length + 1);
  for (let from = 0; from < list.length; from++) longer[from < index ? from : from + 1] = list[from] as T;
  longer[index] = item;
  return longer;
}

function removeAt<T>(list: readonly T[], index: number): readonly T[] {
  if (index < 0) return list;
  if (list.length <= 1) return EMPTY;
  if (list.length === 2) return [list[1 - index] as T];
  const shorter = blank<T>(list.length - 1);
  for (let to = 0; to < shorter.length; to++) shorter[to] = list[to < index ? to : to + 1] as T;
  return shorter;
}

// oxlint-disable-next-line unicorn/no-new-array -- V8 inlines this and a loop, but not toSpliced() or Array.from()
const blank = <T>(length: number): T[] => new Array<T>(length);

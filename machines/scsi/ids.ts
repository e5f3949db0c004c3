export const HOST_ID = 7;

/** A wide bus has sixteen ids, and the host takes one. */
export const MAX_DISKS = 15;

/** The lowest ids that are free for disks. */
export function diskIds(count: number): number[] {
  return Array.from({ length: count }, (_, index) => (index < HOST_ID ? index : index + 1));
}

/** The position of an id in `diskIds`. */
export const indexOfId = (id: number): number => (id > HOST_ID ? id - 1 : id);

/** A set of SCSI ids: bit n stands for id n. */
export type IdSet = number;

export const has = (set: IdSet, id: number): boolean => (set & (1 << id)) !== 0;
export const including = (set: IdSet, id: number): IdSet => set | (1 << id);
export const excluding = (set: IdSet, id: number): IdSet => set & ~(1 << id);
export const idSet = (ids: readonly number[]): IdSet => ids.reduce(including, 0);

/** The first of the contenders whose id is above `last`, or else the lowest. */
export function nextInTurn(contenders: IdSet, last: number): number {
  const candidates = contenders & (-2 << last) || contenders;
  return 31 - Math.clz32(candidates & -candidates);
}

/** The winner of an arbitration. Priority runs 7…0, then 15…8. */
export function highestPriority(contenders: IdSet): number {
  return 31 - Math.clz32(contenders & 0xff || contenders);
}

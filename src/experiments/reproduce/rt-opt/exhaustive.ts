import type { Blocks } from '../../../systems/rt-opt/admission/blocks.ts';

/** Its times are small whole numbers. */
export type SmallBlock = readonly [disk: number, ioTime: number, deadline: number];

export const columnsOf = (blocks: readonly SmallBlock[]): Blocks => ({
  disk: Int32Array.from(blocks, ([disk]) => disk),
  ioNs: Float64Array.from(blocks, ([, ioTime]) => ioTime),
  deadlineNs: Float64Array.from(blocks, ([, , deadline]) => deadline),
});

/** Tries every whole starting time for every block. It shares nothing with the algorithms that it judges. */
export function someScheduleServesAll(
  blocks: readonly SmallBlock[],
  buffers: number,
  orderOnDisk: 'deadline' | 'any' = 'deadline',
): boolean {
  const sorted = blocks.toSorted((a, b) => a[2] - b[2]);
  const place = (starts: readonly number[], held: readonly number[]): boolean => {
    if (starts.length === sorted.length) return true;
    const [disk, ioTime, deadline] = sorted[starts.length]!;
    for (let start = 0; start + ioTime <= deadline; start++) {
      const diskIsFree = starts.every((other, at) => {
        const [itsDisk, itsIoTime] = sorted[at]!;
        return itsDisk !== disk || other + itsIoTime <= start || (orderOnDisk === 'any' && start + ioTime <= other);
      });
      if (!diskIsFree) continue;
      const more = held.map((count, time) => count + Number(time >= start && time < deadline));
      if (Math.max(...more) <= buffers && place([...starts, start], more)) return true;
    }
    return false;
  };
  return place(
    [],
    Array.from({ length: sorted.at(-1)?.[2] ?? 0 }, () => 0),
  );
}

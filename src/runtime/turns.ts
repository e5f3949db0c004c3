import type { Turns } from '../../machines/index.ts';
import { has } from '../../machines/scsi/ids.ts';
import type { Clock } from '../kernel/kernel.ts';
import type { ChannelSettings } from '../model/server/description.ts';

/** Undefined under fixed priority. On an unlimited channel nobody waits, so the scheme does not matter. */
export function turnsOf(clock: Clock, channels: ChannelSettings, ids: readonly number[]): Turns | undefined {
  const { arbitration, slice: sliceNs, rate } = channels;
  if (arbitration === 'priority' || rate === Infinity) return undefined;
  if (arbitration === 'round-robin') return { scheme: arbitration };
  if (arbitration === 'time-slice') return { scheme: arbitration, sliceNs };

  const ownerAfter = (slots: number): number => ids[(Math.floor(clock.nowNs / sliceNs) + slots) % ids.length]!;
  return {
    scheme: arbitration,
    owner: () => ownerAfter(0),
    leftNs: (disk) => (ownerAfter(0) === disk ? sliceNs - (clock.nowNs % sliceNs) : 0),
    untilNs(wanting): number {
      let slots = 1;
      while (slots < ids.length && !has(wanting, ownerAfter(slots))) slots++;
      return slots * sliceNs - (clock.nowNs % sliceNs);
    },
  };
}

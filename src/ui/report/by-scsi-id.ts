import { sumOf } from '../../common/sums.ts';
import type { DiskResult } from '../../model/metrics/statistics.ts';
import { byPriority } from '../../trace/vocabulary.ts';

interface IdSummary {
  readonly id: number;
  readonly requests: number;
  readonly missed: number;
  readonly utilization: number;
  readonly meanBusWaitMs: number;
  readonly maxBusWaitMs: number;
}

/** The disks that share a SCSI id on all channels, taken together, from the highest priority to the lowest. */
export function byScsiId(disks: readonly DiskResult[]): IdSummary[] {
  const ids = [...new Set(disks.map(({ id }) => id))].sort(byPriority);
  return ids.map((id) => {
    const group = disks.filter((disk) => disk.id === id);
    const sum = (of: (disk: DiskResult) => number): number => sumOf(group.map(of));
    const requests = sum((disk) => disk.requests);
    return {
      id,
      requests,
      missed: sum((disk) => disk.missed),
      utilization: sum((disk) => disk.utilization) / group.length,
      meanBusWaitMs: requests === 0 ? 0 : sum((disk) => disk.busWaitMs.mean * disk.requests) / requests,
      maxBusWaitMs: Math.max(...group.map((disk) => disk.busWaitMs.max)),
    };
  });
}

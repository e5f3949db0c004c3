import { sumOf } from '../../common/sums.ts';
import { NS_PER_MS } from '../../common/units.ts';
import type { AdmissionControl } from './admission-control.ts';
import { msOrNull } from './admission/tasks.ts';
import type { DiskQueues } from './disk-queues.ts';

/** Of one disk; or of all, where it is the least, the greatest or the sum. */
interface Figures {
  /** Whether the tasks pass the test, with costs that are true bounds. */
  readonly promised: boolean;
  /** Σ C/T. */
  readonly utilization: number;
  /** ΔL; null while there are no tasks. */
  readonly slackMs: number | null;
  /** The least deadline − finish of a reserved request; null if none has finished. */
  readonly leastMarginMs: number | null;
  /** Reserved requests that were served as best-effort work, before their release. */
  readonly servedEarly: number;
  /** Best-effort requests that are too long ever to run beside these tasks, or wait behind one that is. */
  readonly starved: number;
  /** The time for which a disk stood idle while best-effort work waited. */
  readonly withheldMs: number;
}

/** The system's own figures in a run's result. Those of tasks and slack are as they stand at the end. */
export interface ClockwiseResult extends Figures {
  /** Those with an open reservation, and the sum of their mean rates. */
  readonly streams: number;
  readonly admittedMBps: number;
  readonly peakAdmittedMBps: number;
  /** The longest wait of an admitted stream for its disks to change mode. */
  readonly longestModeChangeMs: number;
  readonly allocatedBytes: number;
  /** Those whose partition could not grow within its zones. */
  readonly recordingsCutShort: number;
  readonly disks: readonly (Figures & { readonly tasks: number })[];
}

function figuresOf(disk: DiskQueues, mayStarve: boolean): ClockwiseResult['disks'][number] {
  const { tasks, figures, server } = disk.parts;
  return {
    tasks: tasks.size,
    promised: disk.isPromised,
    utilization: tasks.utilization,
    slackMs: msOrNull(tasks.slackNs),
    leastMarginMs: msOrNull(figures.leastMarginNs),
    servedEarly: figures.early,
    starved: mayStarve && disk.isPromised ? disk.stuckAbove(Math.max(disk.slackNs, server?.costNs ?? 0)) : 0,
    withheldMs: figures.withheldWith(disk.withheldSinceNs) / NS_PER_MS,
  };
}

export function resultOf(
  policy: string,
  { counts, volume }: AdmissionControl,
  queues: readonly DiskQueues[],
): ClockwiseResult {
  const disks = queues.map((disk) => figuresOf(disk, policy === 'delta-l' || policy === 'periodic-server'));
  const least = (key: 'slackMs' | 'leastMarginMs'): number | null =>
    disks.reduce<number | null>((low, { [key]: ms }) => (ms === null ? low : Math.min(low ?? ms, ms)), null);
  return {
    streams: counts.streams,
    admittedMBps: counts.bytesPerSecond / 1e6,
    peakAdmittedMBps: counts.mostBytesPerSecond / 1e6,
    promised: disks.every(({ promised }) => promised),
    utilization: disks.reduce((most, { utilization }) => Math.max(most, utilization), 0),
    slackMs: least('slackMs'),
    leastMarginMs: least('leastMarginMs'),
    servedEarly: sumOf(disks.map(({ servedEarly }) => servedEarly)),
    starved: sumOf(disks.map(({ starved }) => starved)),
    withheldMs: sumOf(disks.map(({ withheldMs }) => withheldMs)),
    longestModeChangeMs: counts.longestOpenNs / NS_PER_MS,
    allocatedBytes: volume.usedBytes,
    recordingsCutShort: counts.recordingsCutShort,
    disks,
  };
}

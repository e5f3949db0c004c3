import { printable } from '../../common/printable.ts';
import { sumOf } from '../../common/sums.ts';
import { fixed, integer, percent, table } from '../../common/table.ts';
import type { DiskResult } from '../../model/metrics/measurements.ts';
import type { RunResult } from '../../runtime/simulation.ts';
import { byPriority } from '../../trace/vocabulary.ts';

/** A server of different drives is listed disk by disk up to this size, and past it by drive and SCSI id. */
const MAX_LISTED_DISKS = 64;
const BUSIEST_LISTED = 16;

interface DiskSummary {
  readonly requests: number;
  readonly missed: number;
  readonly utilization: number;
  readonly meanBusWaitMs: number;
  readonly maxBusWaitMs: number;
}

function summaryOf(group: readonly DiskResult[]): DiskSummary {
  const sum = (of: (disk: DiskResult) => number): number => sumOf(group.map(of));
  const requests = sum((disk) => disk.requests);
  return {
    requests,
    missed: sum((disk) => disk.missed),
    utilization: sum((disk) => disk.utilization) / group.length,
    meanBusWaitMs: requests === 0 ? 0 : sum((disk) => disk.busWaitMs.mean * disk.requests) / requests,
    maxBusWaitMs: Math.max(...group.map((disk) => disk.busWaitMs.max)),
  };
}

/** The disks that share a SCSI id on all channels, taken together, from the highest priority to the lowest. */
export function byScsiId(disks: readonly DiskResult[]): (DiskSummary & { readonly id: number })[] {
  const ids = [...new Set(disks.map(({ id }) => id))].sort(byPriority);
  return ids.map((id) => ({ id, ...summaryOf(disks.filter((disk) => disk.id === id)) }));
}

const FIGURES = ['requests', 'missed', 'disk busy', 'mean bus wait ms', 'max bus wait ms'];

const cellsOf = ({ requests, missed, utilization, meanBusWaitMs, maxBusWaitMs }: DiskSummary): string[] => [
  integer(requests),
  integer(missed),
  percent(utilization),
  fixed(meanBusWaitMs, 2),
  fixed(maxBusWaitMs, 2),
];

/** On a serial link no id has priority over another. A longer list has only the busiest. */
function serialTable(disks: readonly DiskResult[]): string {
  const numbered = disks.map((disk, index) => ({ disk, index }));
  const isLong = disks.length > MAX_LISTED_DISKS;
  const listed = isLong
    ? numbered.sort((a, b) => b.disk.utilization - a.disk.utilization).slice(0, BUSIEST_LISTED)
    : numbered;
  const rows = listed.map(({ disk, index }) => [
    String(index),
    printable(disk.drive),
    String(disk.channel),
    ...cellsOf(summaryOf([disk])),
  ]);
  const heading = isLong ? `The ${BUSIEST_LISTED} busiest of ${integer(disks.length)} disks; --json has each:\n` : '';
  const all = isLong ? [['all', '', '', ...cellsOf(summaryOf(disks))]] : [];
  return (
    heading +
    table(
      [['Disk', 'drive', 'channel', ...FIGURES.map((name) => name.replace('bus wait', 'link wait'))], ...rows, ...all],
      2,
    )
  );
}

/** A result that was stored before there were links has none. */
export function disksTable({
  disks,
  channels,
  link = 'scsi-2',
}: Pick<RunResult, 'disks' | 'channels'> & { readonly link?: string }): string {
  if (link !== 'scsi-2') return serialTable(disks);
  const drives = [...new Set(disks.map(({ drive }) => drive))];
  const heading = channels.length > 1 ? 'Disks by SCSI id, all channels together, highest priority first:\n' : '';
  if (drives.length === 1 && disks.length % channels.length === 0)
    return (
      heading + table([['SCSI id', ...FIGURES], ...byScsiId(disks).map((row) => [String(row.id), ...cellsOf(row)])])
    );
  if (disks.length <= MAX_LISTED_DISKS) {
    const rows = disks.map((disk, index) => [
      String(index),
      printable(disk.drive),
      String(disk.channel),
      String(disk.id),
      ...cellsOf(summaryOf([disk])),
    ]);
    return table([['Disk', 'drive', 'channel', 'SCSI id', ...FIGURES], ...rows], 2);
  }
  const rows = drives.flatMap((name) =>
    byScsiId(disks.filter(({ drive }) => drive === name)).map((row) => [
      printable(name),
      String(row.id),
      ...cellsOf(row),
    ]),
  );
  return heading + table([['Drive', 'SCSI id', ...FIGURES], ...rows]);
}

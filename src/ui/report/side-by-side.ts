import { fixed, integer, percent, table } from '../../common/table.ts';
import type { RunResult } from '../../runtime/simulation.ts';
import { byScsiId } from './disks.ts';
import { meanChannelUtilization } from './run.ts';

export interface Column {
  readonly heading: readonly [string, string];
  readonly result: RunResult;
}

/** Runs of one server, side by side: the wait for the bus and the misses at each SCSI id, then the totals. */
export function sideBySide(columns: readonly Column[]): string {
  const ids = columns.map(({ result }) => byScsiId(result.disks));
  const cell = (wait: string, missed: string): string => `${wait.padStart(11)} ${missed.padStart(7)}`;
  const row = (label: string, of: (result: RunResult, column: number) => string): string[] => [
    label,
    ...columns.map(({ result }, column) => of(result, column)),
  ];
  const last = ids[0]!.length - 1;
  const note = (rank: number): string => (rank === 0 ? ' (highest)' : rank === last ? ' (lowest)' : '');
  return table([
    ['', ...columns.map(({ heading }) => heading[0])],
    ['', ...columns.map(({ heading }) => heading[1])],
    row('SCSI id', () => cell('bus wait ms', 'missed')),
    ...ids[0]!.map(({ id }, rank) =>
      row(`${id}${note(rank)}`, (_, column) => {
        const { meanBusWaitMs, missed } = ids[column]![rank]!;
        return cell(fixed(meanBusWaitMs), integer(missed));
      }),
    ),
    [],
    row('requests', ({ realtime }) => integer(realtime.requests)),
    row('missed', ({ realtime }) => integer(realtime.missed)),
    row('p99 response', ({ realtime }) => `${integer(realtime.responseMs.p99)} ms`),
    row('max response', ({ realtime }) => `${integer(realtime.responseMs.max)} ms`),
    row('bus busy', (result) => percent(meanChannelUtilization(result))),
  ]);
}

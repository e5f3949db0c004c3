import type { TrafficResult } from '../metrics/statistics.ts';
import type { RunResult } from '../scenario/simulation.ts';
import { byScsiId } from './by-scsi-id.ts';
import { counted, fixed, integer, percent, table } from './table.ts';

export const meanChannelUtilization = ({ channels }: RunResult): number =>
  channels.reduce((sum, { utilization }) => sum + utilization, 0) / channels.length;

function trafficRow(label: string, { requests, bytes, responseMs }: TrafficResult, missed: string): string[] {
  const { mean, p50, p99, max } = responseMs;
  return [label, integer(requests), missed, fixed(bytes / 1e6), ...[mean, p50, p99, max].map((ms) => fixed(ms, 2))];
}

export function runReport(result: RunResult): string {
  const { realtime, bestEffort, viewers, channels } = result;
  const hasStreams = realtime.requests + realtime.missed + viewers.viewings > 0;
  const traffic = table([
    ['Traffic', 'requests', 'missed', 'MB', 'mean ms', 'p50 ms', 'p99 ms', 'max ms'],
    ...(hasStreams ? [trafficRow('real-time', realtime, integer(realtime.missed))] : []),
    ...(bestEffort.requests > 0 || !hasStreams ? [trafficRow('best-effort', bestEffort, '-')] : []),
  ]);
  const disks = table([
    ['SCSI id', 'requests', 'missed', 'disk busy', 'mean bus wait ms', 'max bus wait ms'],
    ...byScsiId(result.disks).map(({ id, requests, missed, utilization, meanBusWaitMs, maxBusWaitMs }) => [
      String(id),
      integer(requests),
      integer(missed),
      percent(utilization),
      fixed(meanBusWaitMs, 2),
      fixed(maxBusWaitMs, 2),
    ]),
  ]);
  const busiest = Math.max(...channels.map(({ utilization }) => utilization));
  const spread =
    channels.length > 1 ? ` on average over ${counted(channels.length, 'channel')}, at most ${percent(busiest)}` : '';
  const glitches = `${integer(viewers.glitches)} ${viewers.glitches === 1 ? 'glitch' : 'glitches'}`;
  const summary = table(
    [
      ['Bus busy', percent(meanChannelUtilization(result)) + spread],
      ...(hasStreams ? [['Viewers', `${glitches}, stalled for ${fixed(viewers.stalledMs / 1000, 2)} s in all`]] : []),
      ['Backlog', `${counted(result.backlog, 'request')} unfinished at the end`],
      [
        'Run',
        `${fixed(result.simulatedMs / 1000, 3)} s simulated, seed ${result.seed}, ${counted(result.events, 'event')}`,
      ],
      ['Fingerprint', `${result.fingerprint} (${result.engine} engine)`],
    ],
    2,
  );
  const heading = channels.length > 1 ? 'Disks by SCSI id, all channels together, highest priority first:\n' : '';
  return [traffic, heading + disks, summary].join('\n\n');
}

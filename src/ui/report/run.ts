import { printable, quoted } from '../../common/printable.ts';
import { meanOf, sumOf } from '../../common/sums.ts';
import { counted, fixed, integer, percent, table } from '../../common/table.ts';
import { isMostlyUnserved, type TrafficResult } from '../../model/metrics/measurements.ts';
import type { RunResult } from '../../runtime/simulation.ts';
import { groupsSections, serverSections } from './array.ts';
import { disksTable } from './disks.ts';
import { systemFigures } from './system-figures.ts';

const MAX_NAMED_ROWS = 50;
const MAX_STARTUPS = 4;

export const meanChannelUtilization = ({ channels }: RunResult): number =>
  meanOf(channels.map(({ utilization }) => utilization));

export const UNSERVED_NOTE =
  '† Most requests of this class were never served, so its response times are those of a lucky few.';

/** What the means over all streams and disks hide. */
export function streamRows({ groups, worstStream: worst, fairness, disks }: RunResult): string[][] {
  const startups = groups.flatMap(({ name, startupMs }) =>
    startupMs
      ? `${fixed(startupMs.mean, 0)} ms on average and at most ${fixed(startupMs.max, 0)}${groups.length > 1 ? ` for ${quoted(name)}` : ''}`
      : [],
  );
  const indexes = [
    disks.length > 1 && fairness.disks !== null && `${fixed(fairness.disks, 3)} over the disks`,
    fairness.streams !== null && `${fixed(fairness.streams, 3)} over the streams`,
  ].filter(Boolean);
  return [
    ...(startups.length > 0 ? [['Start-up', startups.slice(0, MAX_STARTUPS).join('; ')]] : []),
    ...(worst
      ? [
          [
            'Worst stream',
            `${worst.stream}, which missed ${integer(worst.missed)} and waited up to ${fixed(worst.maxMs)} ms`,
          ],
        ]
      : []),
    ...(indexes.length > 0 ? [['Fairness', `${indexes.join(', and ')} (Jain's index of mean response)`]] : []),
  ];
}

function trafficRow(label: string, traffic: TrafficResult, missed: string): string[] {
  const { requests, bytes, responseMs } = traffic;
  const { mean, p50, p99, max } = responseMs;
  const times = [mean, p50, p99, max].map((ms) => (requests === 0 ? '-' : fixed(ms, 2)));
  return [isMostlyUnserved(traffic) ? `${label} †` : label, integer(requests), missed, fixed(bytes / 1e6), ...times];
}

function namedTable({ named, disks }: RunResult): string {
  const ms = (value: number | null): string => (value === null ? '-' : fixed(value, 2));
  const rows = named
    .slice(0, MAX_NAMED_ROWS)
    .map(({ name, outcome, cylinder, issuedMs, deadlineMs, endedMs }) => [
      printable(name),
      outcome,
      String(cylinder),
      ms(issuedMs),
      ms(deadlineMs),
      ms(endedMs),
    ]);
  const more =
    named.length > rows.length ? ` The other ${integer(named.length - rows.length)} requests are in --json.` : '';
  const travel = counted(sumOf(disks.map(({ armTravel }) => armTravel)), 'cylinder');
  return `${table([['Request', 'outcome', 'cylinder', 'issued ms', 'deadline ms', 'ended ms'], ...rows], 2)}\nArm travel: ${travel}.${more}`;
}

export function runReport(result: RunResult): string {
  const { realtime, bestEffort, viewers, channels } = result;
  const hasStreams = realtime.requests + realtime.missed + viewers.viewings > 0;
  const failed = realtime.failed + bestEffort.failed;
  const traffic = table([
    ['Traffic', 'requests', 'missed', 'MB', 'mean ms', 'p50 ms', 'p99 ms', 'max ms'],
    ...(hasStreams ? [trafficRow('real-time', realtime, integer(realtime.missed))] : []),
    ...(bestEffort.requests + bestEffort.unfinished > 0 || !hasStreams
      ? [trafficRow('best-effort', bestEffort, '-')]
      : []),
  ]);
  const busiest = Math.max(...channels.map(({ utilization }) => utilization));
  const spread =
    channels.length > 1 ? ` on average over ${counted(channels.length, 'channel')}, at most ${percent(busiest)}` : '';
  const glitches = `${integer(viewers.glitches)} ${viewers.glitches === 1 ? 'glitch' : 'glitches'}`;
  const summary = table(
    [
      [result.link === 'scsi-2' ? 'Bus busy' : 'Link busy', percent(meanChannelUtilization(result)) + spread],
      ...(viewers.viewings + viewers.glitches > 0
        ? [['Viewers', `${glitches}, stalled for ${fixed(viewers.stalledMs / 1000, 2)} s in all`]]
        : []),
      ...streamRows(result),
      ...(viewers.turnedAway > 0 ? [['Turned away', counted(viewers.turnedAway, 'time')]] : []),
      ...(failed > 0 ? [['Failed', counted(failed, 'request')]] : []),
      ['Backlog', `${counted(result.backlog, 'request')} unfinished at the end`],
      [
        'Run',
        `${fixed(result.simulatedMs / 1000, 3)} s simulated, seed ${result.seed}, ${counted(result.events, 'event')}`,
      ],
      ['Fingerprint', `${result.fingerprint} (${result.engine} engine)`],
    ],
    2,
  );
  return [
    [realtime, bestEffort].some(isMostlyUnserved) ? `${traffic}\n${UNSERVED_NOTE}` : traffic,
    ...groupsSections(result, MAX_NAMED_ROWS),
    disksTable(result),
    ...(result.named.length > 0 ? [namedTable(result)] : []),
    ...systemFigures(result),
    ...serverSections(result),
    summary,
  ].join('\n\n');
}

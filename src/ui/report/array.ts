import { printable } from '../../common/printable.ts';
import { storageText } from '../../common/quantities.ts';
import { sumOf } from '../../common/sums.ts';
import { counted, fixed, integer, percent, table } from '../../common/table.ts';
import type { Space } from '../../config/space.ts';
import type { ArrayResult, SyncResult } from '../../model/array/result.ts';
import type { RunResult } from '../../runtime/simulation.ts';

const LONG_TIMES = [
  ['days', 86_400_000, 2],
  ['hours', 3_600_000, 2],
  ['minutes', 60_000, 2],
  ['seconds', 1000, 0],
] as const;

function longTimeText(timeMs: number): string {
  const [unit, ms] = LONG_TIMES.find(([, each, least]) => timeMs >= least * each)!;
  return `${fixed(timeMs / ms)} ${unit}`;
}

function spaceText({ usableBytes, neededBytes }: Space): string {
  const [usable, needed] = [storageText(usableBytes), storageText(neededBytes)];
  if (neededBytes === 0) return `${usable} usable`;
  return neededBytes > usableBytes
    ? `does not fit: ${needed} is needed of ${usable}, so it is ${storageText(neededBytes - usableBytes)} short`
    : `fits: ${needed} is needed of ${usable}, which leaves ${storageText(usableBytes - neededBytes)}`;
}

function stateText({ level, state, members, spares, lostRequests }: ArrayResult): string {
  const missing = members.filter((disk) => disk === null).length;
  return [
    `${level} of ${members.length}, ${state}`,
    state === 'failed'
      ? 'it has lost more members than it bears'
      : missing > 0 && `${counted(missing, 'member')} missing`,
    spares.length > 0 && counted(spares.length, 'spare'),
    lostRequests > 0 ? `${counted(lostRequests, 'request')} lost` : 'no request lost',
  ]
    .filter(Boolean)
    .join('; ');
}

function syncText({ progress, estimatedMs, samples }: SyncResult): string {
  if (progress === 1) return `took ${longTimeText(estimatedMs!)}`;
  const done = `${progress < 0.001 ? 'under 0.1%' : percent(progress)} is done`;
  if (estimatedMs === null) return `${done}, and it ${samples ? 'makes no headway' : 'has stopped'}`;
  return `takes about ${longTimeText(estimatedMs)}; ${done}`;
}

function effectText({ samples = [], estimatedMisses = 0 }: SyncResult, { realtime, viewers }: RunResult): string {
  const of = (count: number): string => `in ${count} of the ${samples.length} short runs below`;
  const behind = samples.filter(({ isFallingBehind }) => isFallingBehind).length;
  const hurt = samples.filter(({ missed, glitches }) => missed + glitches > 0).length;
  if (behind > 0) return `cameras fall behind ${of(behind)}, so they would lose segments`;
  if (hurt > 0)
    return `streams suffer ${of(hurt)}: about ${integer(Number(estimatedMisses.toPrecision(2)))} missed deadlines in all`;
  return realtime.missed + viewers.glitches > 0
    ? `streams may suffer: they did in this run, though the ${samples.length} short runs below show nothing`
    : `nothing is late or lost in the ${samples.length} short runs below`;
}

const samplesTable = (kind: string, { samples = [] }: SyncResult): string =>
  table([
    [`${kind} at`, 'MB/s', 'run s', 'requests', 'missed', 'glitches'],
    ...samples.map(({ at, bytesPerSecond, simulatedMs, requests, missed, glitches }) => [
      percent(at),
      fixed(bytesPerSecond / 1e6),
      fixed(simulatedMs / 1000, 0),
      ...[requests, missed, glitches].map(integer),
    ]),
  ]);

function streamsText({ realtime, viewers, disks }: RunResult, isSyncing: boolean): string {
  const busiest = disks.reduce((most, { utilization }) => Math.max(most, utilization), 0);
  const outcome =
    realtime.missed + viewers.glitches === 0
      ? 'nothing was late or lost'
      : `${counted(realtime.missed, 'deadline')} missed, and ${integer(viewers.glitches)} ${viewers.glitches === 1 ? 'glitch' : 'glitches'} or lost segments`;
  // A rebuild or a scrub takes whatever time is left, so idle time then says nothing of headroom.
  return isSyncing ? outcome : `${outcome}; the busiest disk is idle ${percent(1 - busiest)} of the time`;
}

const syncsOf = ({ array }: RunResult): { kind: string; sync: SyncResult }[] =>
  Object.entries({ Rebuild: array?.rebuild, Scrub: array?.scrub }).flatMap(([kind, sync]) =>
    sync ? [{ kind, sync }] : [],
  );

/** What a server with an array or a cache comes to, in words. */
export function serverRows(result: RunResult): string[][] {
  const { array, cache, space, groups } = result;
  if (array === undefined && cache === undefined) return [];
  const syncs = syncsOf(result);
  const hasStreams = sumOf(groups.map(({ requests, missed }) => requests + missed)) > 0;
  return [
    ...(array ? [['Array', stateText(array)]] : []),
    ['Space', spaceText(space)],
    ...(hasStreams ? [['Streams', streamsText(result, syncs.length > 0)]] : []),
    ...(cache ? [['Cache', `${percent(cache.hitRatio)} of the streams' reads were hits`]] : []),
    ...syncs.flatMap(({ kind, sync }) => [
      [kind, syncText(sync)],
      ...(sync.samples && hasStreams ? [['Meanwhile', effectText(sync, result)]] : []),
    ]),
  ];
}

export function serverSections(result: RunResult): string[] {
  const rows = serverRows(result);
  const samples = syncsOf(result).flatMap(({ kind, sync }) => (sync.samples ? samplesTable(kind, sync) : []));
  return rows.length === 0 ? [] : [table(rows, 2), ...samples];
}

/** Only where there are several groups to tell apart. */
export function groupsSections({ groups }: RunResult, maxRows: number): string[] {
  if (groups.length < 2) return [];
  const rows = groups
    .slice(0, maxRows)
    .map(({ name, requests, missed, glitches, responseMs: { mean, p99, max } }) => [
      printable(name),
      ...[requests, missed, glitches].map(integer),
      ...[mean, p99, max].map((ms) => (requests === 0 ? '-' : fixed(ms, 2))),
    ]);
  const more = groups.length > maxRows ? `\nThe other ${integer(groups.length - maxRows)} groups are in --json.` : '';
  return [table([['Group', 'requests', 'missed', 'glitches', 'mean ms', 'p99 ms', 'max ms'], ...rows]) + more];
}

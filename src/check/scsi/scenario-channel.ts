import { usesTokens } from '../../../machines/host/adapter-context.ts';
import type { Access, Request } from '../../../machines/index.ts';
import { quoted } from '../../common/printable.ts';
import { counted } from '../../common/table.ts';
import { NS_PER_MS } from '../../common/units.ts';
import { plainPolicy } from '../../config/plain-policy.ts';
import type { ResolvedScenario } from '../../config/resolve.ts';
import { isKnown, largestAmong, largestOf, transfersOf } from '../../model/admission/transfers.ts';
import { leastOf, type Disk } from '../../model/drives/disk.ts';
import { SECTOR_BYTES } from '../../model/drives/drive.ts';
import { commandTenureNs, longestRunNs, statusTenureNs, timesOf } from '../../model/server/channel-times.ts';
import type { ChannelSettings } from '../../model/server/description.ts';
import type { Assumption } from './assumptions.ts';
import { isSliced, SLICES_PER_TRANSFER, type Times } from './channel-model.ts';
import { MAX_OUTSTANDING, MAX_SEGMENTS, type ParsedSearch, type SearchOptions } from './options.ts';

/** The actions of a timeline that make a disk or a bus slower than its times say. */
const SLOWING: readonly string[] = ['slow-disk', 'slow-channel', 'retry', 'recalibrate'];

const mostOf = (disks: readonly Disk[], figureOf: (disk: Disk) => number): number =>
  -leastOf(disks, (disk) => -figureOf(disk));

/** The channel that a scenario describes, as the options of a search. It is the longest, with the deepest queue of any disk. */
export function optionsOf(resolved: ResolvedScenario): SearchOptions {
  const { settings, disks, channels, protocol } = resolved;
  const { access, tokens, quota, arbitration, hostPriority, rate } = settings.channels;
  const does = (name: string): boolean => settings.timeline.some((action) => action.do === name);
  const maxOutstanding = mostOf(disks, (disk) => disk.maxOutstanding);
  if (maxOutstanding > MAX_OUTSTANDING)
    throw resolved.refuse(['channels', 'maxOutstanding'], `the model checker takes at most ${MAX_OUTSTANDING}`);
  return {
    disks: channels[0]!.length,
    access: protocol ? 'direct' : (access as Access),
    tokens: usesTokens(access) ? tokens : 0,
    quota,
    maxOutstanding,
    segments: Math.min(
      MAX_SEGMENTS,
      leastOf(disks, (disk) => disk.segments),
    ),
    holdCommands: true,
    arbitration: rate === Infinity ? 'priority' : arbitration,
    hostPriority,
    writes: transfersOf(resolved).some(({ writeBytes }) => writeBytes > 0),
    faults: does('fail-disk') ? does('reset-channel') || 'disk-failure' : does('reset-channel') && 'bus-reset',
  };
}

/** What a run of the scenario may do that the model has no part for, each as the end of a sentence. */
function leftOut(
  { settings, disks, channels, system, protocol, hasScript, otherTransfers }: ResolvedScenario,
  search: ParsedSearch,
): string[] {
  const withFirmware = disks.find(({ drive }) => drive.firmware);
  const withCache = disks.find(({ drive }) => drive.sheetCache);
  const withQueue = disks.find(({ drive, queue }) => queue && (drive.isPipelined ?? !drive.isArmless));
  const overlapping = disks.find(({ transfer = 'after-media' }) => transfer !== 'after-media');
  const slowing = settings.timeline.find((action) => SLOWING.includes(action.do));
  const hasUnlikeBuffers =
    search.segments < search.maxOutstanding && disks.some(({ segments }) => segments !== disks[0]!.segments);
  return [
    withFirmware && `the firmware and the cache of the drive ${quoted(withFirmware.name)}`,
    settings.array &&
      `the array, whose own charts "spindle check --array ${settings.array.level === 'raid0' ? 'raid5' : settings.array.level}" checks`,
    withCache && `the cache of the drive ${quoted(withCache.name)}`,
    withQueue && `that the drive ${quoted(withQueue.name)} serves its queue in an order of its own`,
    overlapping && `transfer: ${overlapping.transfer}`,
    slowing && `the timeline's ${slowing.do}`,
    hasScript && "whatever the scenario's script does",
    !otherTransfers.every(isKnown) && 'the sizes of requests that only a run can tell',
    system && `the sizes that ${settings.scheduler.policy} gives its requests`,
    hasUnlikeBuffers && 'that some disks have more segments than others',
    protocol &&
      channels.at(-1)!.length !== channels[0]!.length &&
      `the channels that have only ${counted(channels.at(-1)!.length, 'disk')}`,
    protocol &&
      settings.timeline.some((action) => action.do === 'burst') &&
      'that the requests of a burst arrive in one step',
    isSliced(search) && `transfers of other than ${SLICES_PER_TRANSFER} slices`,
  ].filter((text) => typeof text === 'string');
}

const ms = (timeNs: number): string => `${Number((timeNs / NS_PER_MS).toPrecision(3))} ms`;

/** What holds in place of A2 and A4, unless they were switched off by hand. Without it a counterexample could be far from any run. */
function weakerAssumptions(
  channels: ChannelSettings,
  { without }: ParsedSearch,
): Pick<Times, 'gapTenures' | 'hasQuickHost'> {
  const { timing, readGapNs, hostLatencyNs } = timesOf(channels);
  const tenuresNs = [commandTenureNs(timing), statusTenureNs(timing)];
  const longestNs = Math.max(...tenuresNs) + Math.min(hostLatencyNs, timing.arbitrationNs);
  const gapTenures = readGapNs > timing.arbitrationNs ? Math.ceil((readGapNs - timing.arbitrationNs) / longestNs) : 0;
  return {
    gapTenures: without.includes('long-gap') ? 0 : gapTenures,
    hasQuickHost: !without.includes('instant-host') && hostLatencyNs <= Math.min(...tenuresNs),
  };
}

/** The assumptions that a channel's times do not meet, each with the reason. */
function unmetAssumptions(
  { channels, smallestBytes, gapTenures, hasQuickHost }: Times,
  search: ParsedSearch,
): [Assumption, string][] {
  const { timing, readGapNs, hostLatencyNs } = timesOf(channels);
  const requests = search.disks * search.maxOutstanding;
  const reads = usesTokens(search.access) ? Math.min(search.tokens, requests) : requests;
  const runNs = longestRunNs(channels, requests, reads);
  const gapsNs = Math.min(reads, search.maxOutstanding) * readGapNs;
  const dataNs = timing.dataNs({ bytes: smallestBytes } as unknown as Request);
  const transferNs = isSliced(search) ? Math.min(dataNs, channels.slice) : dataNs;
  const stillGap = gapTenures ? `. A gap still lasts until ${gapTenures} of them are over` : '';
  const stillHost = hasQuickHost ? '. It still reacts before the next use of the bus has ended' : '';
  const unmet: [Assumption, boolean, string][] = [
    [
      'long-gap',
      readGapNs <= runNs,
      `commands and statuses in a row can take ${ms(runNs)}, and a READ gap only ${ms(readGapNs)}${stillGap}`,
    ],
    [
      'long-transfer',
      transferNs <= gapsNs,
      `one disk's gaps take up to ${ms(gapsNs)}, and a ${isSliced(search) ? 'slice' : 'transfer'} as little as ${ms(transferNs)}`,
    ],
    [
      'instant-host',
      hostLatencyNs > timing.arbitrationNs,
      `the host takes ${ms(hostLatencyNs)} to react, and an arbitration only ${ms(timing.arbitrationNs)}${stillHost}`,
    ],
  ];
  return unmet.flatMap(([name, isUnmet, reason]) => (isUnmet ? [[name, reason]] : []));
}

export interface ScenarioTimes {
  readonly times: Times;
  readonly unmet: readonly (readonly [Assumption, reason: string])[];
  readonly warnings: readonly string[];
}

/** A scenario's times, and what follows from them for a search with these options. */
export function scenarioTimes(resolved: ResolvedScenario, search: ParsedSearch): ScenarioTimes {
  const { settings, disks, groups, loads, system, hasScript } = resolved;
  const { blockSize } = settings.layout;
  const listed = transfersOf(resolved);
  const transfers = listed.length === 0 ? [largestOf(blockSize, false)] : listed;
  const largest = largestAmong(transfers, blockSize);
  const largestBytes = Math.max(largest.readBytes, largest.writeBytes);
  const hasAnySize =
    hasScript || system !== undefined || loads.some(({ replay }) => replay) || !transfers.every(isKnown);
  const lastBlocks = groups.flatMap(({ library }) =>
    library.movies.map(({ timetable }) => timetable.bytesOf(timetable.blocks - 1)),
  );
  const sizes = [
    ...transfers.flatMap(({ readBytes, writeBytes }) => [readBytes, writeBytes]).filter(Boolean),
    ...lastBlocks,
  ];
  const omitted = leftOut(resolved, search);
  // A seek to an edge of the disk takes no longer than the slowest access to one sector.
  const detours = plainPolicy(settings)?.detours?.(settings.scheduler) ?? 0;
  const accessNs = ({ drive }: Disk): number =>
    drive.bounds
      ? Math.max(drive.bounds.accessNs(largestBytes, false), drive.bounds.accessNs(largestBytes, true)) +
        detours * drive.bounds.accessNs(SECTOR_BYTES, true)
      : Infinity;
  const times = {
    channels: settings.channels,
    smallestBytes: hasAnySize ? SECTOR_BYTES : sizes.reduce((least, bytes) => Math.min(least, bytes)),
    readBytes: largest.readBytes || largestBytes,
    writeBytes: largest.writeBytes || largestBytes,
    fetchNs: omitted.length > 0 ? Infinity : mostOf(disks, accessNs),
    areReal: true,
    areComplete: omitted.length === 0 && search.faults.length === 0,
    ...weakerAssumptions(settings.channels, search),
  };
  const warnings = [
    ...omitted.map(
      (what) => `the model leaves out ${what}, so no wait has a bound in time, and a run may differ from the verdicts.`,
    ),
    ...(search.faults.length > 0 ? ['with faults no wait has a bound in time.'] : []),
  ];
  return { times, unmet: unmetAssumptions(times, search), warnings };
}

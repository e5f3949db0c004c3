import { awaitsProtocol } from '../../machines/host/protocol.ts';
import { quoted } from '../common/printable.ts';
import { counted, fixed, percent } from '../common/table.ts';
import { NS_PER_MS, NS_PER_S } from '../common/units.ts';
import type { ResolvedScenario } from '../config/resolve.ts';
import type { Kernel } from '../kernel/kernel.ts';
import type { ArrayResult } from '../model/array/result.ts';
import type { BlockCache } from '../model/io/block-cache.ts';
import type { DiskRequest } from '../model/io/operation.ts';
import type { ChannelState } from '../model/metrics/invariants.ts';
import type { GroupResult, Measurements } from '../model/metrics/measurements.ts';
import { changedCharts, chartWarnings } from '../script/parts/own-charts.ts';

/** What is doubtful in the charts that a user has given, and those that this server has no use for. */
export function machineWarnings(given: object, kernel: Kernel): string[] {
  const changed = changedCharts(given);
  if (changed.length === 0) return [];
  const running = new Set(kernel.liveActors().map(({ machine }) => machine));
  const unused = changed.filter(([, chart]) => !running.has(chart));
  return [
    ...chartWarnings(given),
    ...unused.map(([name]) => `the chart ${name} was given, but no actor of this server runs it.`),
  ];
}

/** A camera loses nothing until several segments wait, so a short run shows overload only as a wait this long. */
const BEHIND = { ms: 2000, shareOfRun: 0.02 };

type Observed = Pick<Measurements, 'groups'> & { readonly simulatedMs: number };

/** The groups of cameras whose segments are piling up. */
export const groupsFallingBehind = ({ settings }: ResolvedScenario, { groups, simulatedMs }: Observed): GroupResult[] =>
  groups.filter(
    ({ oldestWaitMs }, index) =>
      settings.streams[index]!.segment !== undefined &&
      oldestWaitMs > Math.max(BEHIND.ms, BEHIND.shareOfRun * simulatedMs),
  );

/** What the state of the streams, the cache and the array at the end of a run says of a longer one. */
export function serverWarnings(
  resolved: ResolvedScenario,
  result: Observed & { readonly array?: ArrayResult },
  cache: BlockCache | undefined,
): string[] {
  const { timeline, script } = resolved.settings;
  const { array, simulatedMs } = result;
  const warnings = [
    ...resolved.space.shortages.map((shortage) => `${shortage}. The run lets their data overlap.`),
    ...groupsFallingBehind(resolved, result).map(
      ({ name, oldestWaitMs }) =>
        `the cameras of ${quoted(name)} are falling behind: at the end a segment had waited ${fixed(oldestWaitMs / 1000)} s. A longer run may lose more than this one shows.`,
    ),
  ];
  if (cache && !cache.hasFilled && cache.result().misses > 0)
    warnings.push(
      `the cache starts empty, and was only ${percent(cache.result().fill)} full at the end. Unless it holds all the movies, a server that has run for longer has more hits. Lengthen the warm-up.`,
    );
  if (array && array.stripeCacheFull > 0.5 && resolved.array!.geometry.parities > 0)
    warnings.push(
      `the stripe cache was full for ${percent(array.stripeCacheFull)} of the time, so it may be the limit and not the disks. Try a larger array.stripeCache, which is md's stripe_cache_size.`,
    );
  if (array && !array.scrub && timeline.some((action) => action.do === 'scrub' && action.at < simulatedMs * NS_PER_MS))
    warnings.push('the scrub did not start, because the array was not clean.');
  const changesLoad =
    script !== undefined || timeline.some((action) => !['fail-disk', 'return-disk', 'scrub'].includes(action.do));
  if (changesLoad && (array?.rebuild?.samples ?? array?.scrub?.samples))
    warnings.push(
      "the estimate of the array's rebuild or scrub is for the load at the start. It leaves out what the timeline or the script changed.",
    );
  return warnings;
}

/** A protocol that has stopped gives a run with no error, and with figures that look like overload or like no load. */
export function protocolWarnings(name: string, channels: readonly ChannelState[], nowNs: number): string[] {
  const isOld = (request: unknown): boolean => nowNs - (request as DiskRequest).issuedNs > NS_PER_S;
  const index = channels.findIndex(({ adapter: { context } }) => {
    const reads = context.delegated ?? [];
    return reads.every(awaitsProtocol) && reads.some(({ request }) => isOld(request));
  });
  if (index < 0) return [];
  const held = counted(channels[index]!.adapter.context.delegated!.length, 'read');
  return [
    `the protocol "${name}" may have stopped, or be far behind. On channel ${index} it holds ${held}, the oldest over a second old, and has no command at any disk. "spindle check" can show how that comes about.`,
  ];
}

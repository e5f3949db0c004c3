import { printable, quoted } from '../../common/printable.ts';
import { counted, fixed, integer, percent, table } from '../../common/table.ts';
import type { Capacity } from '../../experiments/capacity.ts';
import { FULLY_BUSY } from '../../experiments/search/bottleneck.ts';
import type { Confirmation } from '../../experiments/steady/confirmation.ts';

const ratioText = (ratio: number): string =>
  `${Number((100 * ratio).toPrecision(3)).toLocaleString('en-US', { maximumSignificantDigits: 3 })}%`;

export const fitText = (maxMiss: number): string =>
  maxMiss === 0 ? 'with no miss' : `with at most ${ratioText(maxMiss)} of requests missed`;

export const busiestText = ({ disk, channel }: { readonly disk: number; readonly channel: number }): string =>
  `the busiest disk is ${percent(disk)} busy, and the busiest channel ${percent(channel)}`;

const MAX_NAMES = 5;

const LIMITS = {
  disks: 'the disks',
  channel: 'the channel',
  buffer: 'the buffers',
  space: 'space',
  fault: 'a fault, under which requests fail',
};

function evidence({ requests, missed, seeds, result }: Capacity): string {
  const over = `${counted(requests, 'real-time request')} in ${counted(seeds.length, 'run')} of ${fixed(result.simulatedMs / 1000, 0)} s`;
  if (missed > 0) return `${integer(missed)} missed of ${over}: ${ratioText(missed / requests)}`;
  // The rule of three: no event in n trials puts the rate below 3/n, with 95% confidence.
  const bound = requests < 30 ? '' : `; a miss in ${integer(Number((requests / 3).toPrecision(2)))} could go unseen`;
  return `none missed of ${over}${bound}`;
}

export function confirmationText({ runs, simulatedMs, requests, missed }: Confirmation): string {
  const over = `${counted(requests, 'request')} in ${counted(runs, 'more run')} on fresh seeds, of ${fixed(simulatedMs / runs / 1000, 0)} s on average`;
  return `${missed === 0 ? 'none' : integer(missed)} missed of ${over}, with nothing drifting`;
}

/** With several groups it matters which was counted. */
function groupsRow({ groups, result }: Capacity): string[][] {
  const names = result.groups.map(({ name }) => quoted(name));
  const others = names.filter((_, group) => !groups.includes(group));
  if (others.length === 0) return [];
  const listed = (some: readonly string[]): string =>
    some.slice(0, MAX_NAMES).join(', ') + (some.length > MAX_NAMES ? ' and others' : '');
  return [['Counted', `${listed(groups.map((group) => names[group]!))}, beside all the streams of ${listed(others)}`]];
}

/** Where the disks differ, it matters which is the busiest. */
function busiestRow({ disks, channels }: Capacity['result']): string[][] {
  if (disks.every(({ drive }) => drive === disks[0]!.drive)) return [];
  const busiest = (parts: readonly { readonly utilization: number }[]): number =>
    parts.reduce((most, { utilization }, index) => (utilization > parts[most]!.utilization ? index : most), 0);
  const disk = busiest(disks);
  return [['Busiest', `disk ${disk} (${printable(disks[disk]!.drive)}), and channel ${busiest(channels)}`]];
}

export function capacityReport(capacity: Capacity): string {
  const { streams, maxMiss, limit, searches } = capacity;
  const least = searches.find((search) => search.streams === streams)!;
  const { utilization, refusal, confirmation } = least;
  const { array, simulatedMs } = capacity.result;
  const rebuiltMs = array?.rebuild?.elapsedMs ?? 0;
  const isRebuilding = rebuiltMs > 0.99 * simulatedMs;
  const next = least.probes.find((probe) => probe.streams === streams + 1)!;
  const missed = `${integer(next.missed)} of ${counted(next.due, 'request')} missed in the first ${fixed(next.simulatedMs / 1000)} s`;
  const fate = refusal
    ? `refused: ${printable(refusal.message)}`
    : (next.problem ?? (next.missed > 0 ? missed : 'the server is overloaded'));
  const facts = table(
    [
      ...groupsRow(capacity),
      ['Limit', `${LIMITS[limit]}; ${busiestText(utilization)}`],
      ...busiestRow(capacity.result),
      ...(capacity.requests > 0 ? [['Evidence', evidence(capacity)]] : []),
      ...(confirmation ? [['Steady', confirmationText(confirmation)]] : []),
      ['One more', next.problem ? fate : `on seed ${least.seed}, ${fate}`],
    ],
    2,
  );
  const counts = (fits: boolean, { probes }: (typeof searches)[number]): string =>
    probes.flatMap((probe) => (probe.fits === fits ? probe.streams : [])).join(' ') || '–';
  const seeds = table(
    [
      ['Seed', 'Streams', 'Limit', 'Counts that fit', 'Counts that do not'],
      ...searches.map((search) => [
        String(search.seed),
        integer(search.streams),
        search.limit,
        counts(true, search),
        counts(false, search),
      ]),
    ],
    5,
  );
  const notes = [
    maxMiss === 0 &&
      (confirmation?.missed ?? 0) > 0 &&
      'A few requests missed on the fresh seeds, so viewers would see a rare glitch at this count. For none, stay some way below it.',
    refusal === undefined &&
      streams > 0 &&
      !confirmation &&
      !array?.rebuild &&
      Math.max(utilization.disk, utilization.channel) >= FULLY_BUSY &&
      'The server is never idle, so the streams may be living on their buffers. A longer duration may carry fewer.',
    searches.some(({ alsoFits }) => alsoFits.length > 0) &&
      'Some higher counts fit by luck. The answer lies below every count that was seen not to.',
    array?.rebuild &&
      !isRebuilding &&
      `The array was being rebuilt for only ${fixed(rebuiltMs / 1000, 0)} s of the run. For a count that holds all through a rebuild, add --during-rebuild.`,
    searches.length === 1 &&
      !confirmation &&
      refusal === undefined &&
      'This is one seed. Others may carry fewer: try --seeds 5.',
  ].filter(Boolean);
  return [
    `Capacity: ${counted(streams, 'stream')} ${fitText(maxMiss)}${isRebuilding ? ', during a rebuild' : ''}`,
    facts,
    seeds,
    notes.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

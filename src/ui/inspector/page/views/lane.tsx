import type { JSX } from 'preact';
import { entryOf } from '../../../../trace/lookup.ts';
import type { Actor, DiskActors, Drop, Miss, Trace } from '../../../../trace/model.ts';
import { longestOf, type Span } from '../../../../trace/spans.ts';
import { commandName, OUTAGES } from '../../../../trace/vocabulary.ts';
import { stretchesOf } from '../../../../trace/why.ts';
import { tone } from '../parts.tsx';
import { inSight, type TimeAxis } from './time-axis.tsx';

export const LANE_HEIGHT = 20;
const BAR_HEIGHT = 13;
const LABEL_CHARACTER_WIDTH = 6;
/** Zoomed out further than this, single waits cannot be told apart. */
const MAX_WAITING_REQUESTS = 300;
const WAITS: ReadonlySet<string> = new Set(['busWait', 'tokenWait', 'protocolWait']);

export interface Lane {
  readonly name: string;
  readonly channel: number;
  readonly actor: Actor;
  readonly disk?: DiskActors;
  readonly misses: readonly Miss[];
  readonly drops: readonly Drop[];
}

function labelOf({ request, command, disk, phases }: Span, room: number): string | undefined {
  const fits = (text: string): boolean => text.length * LABEL_CHARACTER_WIDTH + 6 < room;
  if (OUTAGES.has(phases[0]!.phase)) return [phases[0]!.phase].find(fits);

  const choices =
    disk === undefined
      ? [`#${request}`]
      : [`disk ${disk} · ${commandName(command)} #${request}`, `disk ${disk} #${request}`, `disk ${disk}`, `${disk}`];
  return request === undefined ? undefined : choices.find(fits);
}

export const diamond = (x: number, y: number): string => `M${x} ${y - 2}l7 8.5-7 8.5-7-8.5z`;

interface Props {
  readonly trace: Trace;
  readonly lane: Lane;
  readonly axis: TimeAxis;
  readonly y: number;
  readonly request: number | undefined;
}

/** One bus or disk over time. All the bars of one colour are one path. */
export function LaneBars({ trace, lane: { actor, disk, misses, drops }, axis, y, request }: Props): JSX.Element {
  const { x } = axis;
  const paths = new Map<string, string[]>();
  const bar = (fromNs: number, toNs: number, top: number, height: number): string =>
    toNs < axis.fromNs || fromNs > axis.toNs
      ? ''
      : `M${x(fromNs)} ${top}h${Math.max(0.7, x(toNs) - x(fromNs)).toFixed(1)}v${height}H${x(fromNs)}z`;
  const labels: JSX.Element[] = [];
  let outline = '';
  let joints = '';

  for (const index of inSight(
    actor.spans,
    axis,
    ({ startNs }) => startNs,
    ({ endNs }) => endNs,
  )) {
    const span = actor.spans[index]!;
    const longest = longestOf(span.phases);
    // A phase too thin to see is drawn as a part of the longest.
    const isFine = span.endNs - span.startNs > 4 * axis.pixelNs;
    for (const { phase, startNs, endNs } of isFine ? span.phases : [{ ...span, phase: longest.phase }]) {
      if (endNs > startNs) entryOf(paths, phase, () => []).push(bar(startNs, endNs, y, BAR_HEIGHT));
    }
    if (span.endNs - span.startNs > 10 * axis.pixelNs) joints += `M${x(span.endNs) - 0.5} ${y}v${BAR_HEIGHT}`;
    if (request !== undefined && span.request === request) outline += bar(span.startNs, span.endNs, y, BAR_HEIGHT);
    const named = disk ? span.phases.at(-1)! : longest;
    const label = labelOf(span, x(named.endNs) - x(named.startNs));
    if (label === undefined) continue;
    labels.push(
      <text key={index} x={(x(named.startNs) + x(named.endNs)) / 2} y={y + 10}>
        {label}
      </text>,
    );
  }

  const waiting =
    disk?.operations.touching(trace.positionAt(axis.fromNs), trace.positionAt(axis.toNs), MAX_WAITING_REQUESTS) ?? [];
  for (const operation of waiting.length < MAX_WAITING_REQUESTS ? waiting : []) {
    for (const { part, fromNs, toNs } of stretchesOf(trace, operation)) {
      if (!WAITS.has(part) || toNs - fromNs < axis.pixelNs) continue;
      entryOf(paths, part, () => []).push(bar(fromNs, toNs, y + BAR_HEIGHT + 1, 3));
    }
  }
  return (
    <g class="lane" data-actor={actor.name}>
      {[...paths].map(([name, bars]) => (
        <path key={name} class={`bar ${tone(name)}`} d={bars.join('')} />
      ))}
      <path class="joint" d={joints} />
      {labels}
      <path class="outline" d={outline} />
      {inSight(misses, axis, ({ deadlineNs }) => deadlineNs).map((index) => (
        <path key={index} class="miss" d={diamond(x(misses[index]!.deadlineNs), y)} />
      ))}
      {inSight(drops, axis, ({ timeNs }) => timeNs).map((index) => (
        <path key={`drop ${index}`} class="miss" d={diamond(x(drops[index]!.timeNs), y)} />
      ))}
    </g>
  );
}

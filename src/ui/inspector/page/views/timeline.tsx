import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { countWhile } from '../../../../trace/lookup.ts';
import type { ChannelActors, Trace } from '../../../../trace/model.ts';
import { durationText } from '../../../../trace/time-text.ts';
import { byPriority, READING_AHEAD } from '../../../../trace/vocabulary.ts';
import { goToRequest, placeOfDrop } from '../navigation.ts';
import { classes, Legend, Toggle, useSize, type ViewProps } from '../parts.tsx';
import { cursorAtTime, focusOn, loopStartIn } from '../state.ts';
import { LANE_HEIGHT, LaneBars, type Lane } from './lane.tsx';
import { Ticks, useTimeAxis, ZoomButtons } from './time-axis.tsx';

const NAMES_WIDTH = 84;
const AXIS_HEIGHT = 17;
const FIRST_SPAN_NS = 150e6;
const MISS_PIXELS = 7;

const LEGEND = [
  ['arbitration', 'arbitration'],
  ['command', 'command'],
  ['dataIn', 'data'],
  ['status', 'status'],
  ['seek', 'seek'],
  ['rotation', 'rotation'],
  ['media', 'media'],
  [READING_AHEAD, 'read-ahead'],
  ['tokenWait', 'token wait'],
  ['protocolWait', 'protocol wait'],
  ['busWait', 'bus wait'],
  ['miss', 'miss'],
] as const;

/** Without the colours that this server cannot show. */
function legendOf({ header: { server }, events, protocol }: Trace): (typeof LEGEND)[number][] {
  const isAbsent: Record<string, boolean | undefined> = {
    seek: server.armless,
    rotation: server.armless,
    tokenWait: server.access === 'direct' || protocol !== undefined,
    protocolWait: protocol === undefined,
    [READING_AHEAD]: !events.some(({ facts }) => facts?.phase === READING_AHEAD),
  };
  return LEGEND.filter(([key]) => !isAbsent[key]);
}

function lanesOf(trace: Trace, { channel, bus, disks }: ChannelActors): Lane[] {
  const prefix = trace.channels.size > 1 ? `${channel}.` : '';
  const missed = trace.misses.filter((miss) => miss.channel === channel);
  const dropped = trace.drops.filter((drop) => drop.channel === channel);
  return [
    ...(bus ? [{ name: `bus ${prefix.slice(0, -1)}`, channel, actor: bus, misses: [], drops: [] }] : []),
    ...disks
      .toSorted((a, b) => byPriority(a.id, b.id))
      .map((disk) => {
        const misses = missed.filter((miss) => miss.disk === disk.id);
        const drops = dropped.filter((drop) => drop.disk === disk.id);
        return { name: `disk ${prefix}${disk.id}`, channel, actor: disk.mechanism, disk, misses, drops };
      }),
  ];
}

export function Timeline({ session, state }: ViewProps): JSX.Element {
  const { trace, timeNs, request } = state;
  const [ref, size] = useSize();
  const [isOpen, setIsOpen] = useState(true);
  const [showsAll, setShowsAll] = useState(false);
  const [scrolled, setScrolled] = useState(0);
  const byChannel = useMemo(
    () => new Map([...trace.channels].map(([key, each]) => [key, lanesOf(trace, each)])),
    [trace],
  );
  const legend = useMemo(() => legendOf(trace), [trace]);
  const lanes = showsAll ? [...byChannel.values()].flat() : (byChannel.get(state.channel) ?? []);

  const axis = useTimeAxis(
    state,
    [NAMES_WIDTH, size.width - 12],
    trace.header.counterexample ? Infinity : FIRST_SPAN_NS,
    (atNs, y) => {
      const lane = lanes[Math.floor((y - AXIS_HEIGHT) / LANE_HEIGHT)];
      const focus = lane && { channel: lane.channel, disk: lane.disk?.id ?? state.disk };
      if (atNs < axis.fromNs) return session.update({ ...focus });
      const miss = lane?.misses.find(({ deadlineNs }) => Math.abs(deadlineNs - atNs) < MISS_PIXELS * axis.pixelNs);
      if (miss) return goToRequest(session, miss.id, { view: 'why' });
      const drop = lane?.drops.find((each) => Math.abs(each.timeNs - atNs) < MISS_PIXELS * axis.pixelNs);
      if (drop) return session.jump(placeOfDrop(trace, drop));
      const span = lane?.actor.spans[countWhile(lane.actor.spans, ({ startNs }) => startNs <= atNs) - 1];
      const operation = span && span.endNs >= atNs ? trace.operations.get(span.request ?? -1) : undefined;
      session.go({ ...cursorAtTime(trace, atNs), ...focus, ...(operation && focusOn(operation)) });
    },
  );

  const height = AXIS_HEIGHT + LANE_HEIGHT * lanes.length + 2;
  const first = Math.max(0, Math.floor(scrolled / LANE_HEIGHT) - 1);
  const last = isOpen ? first + Math.ceil(size.height / LANE_HEIGHT) + 1 : 0;
  // The bars stay as they are while the cursor moves within sight.
  const bars = useMemo(
    () =>
      lanes
        .slice(first, last)
        .map((lane, index) => (
          <LaneBars
            key={lane.actor.name}
            trace={trace}
            lane={lane}
            axis={axis}
            y={AXIS_HEIGHT + LANE_HEIGHT * (first + index) + 2}
            request={request}
          />
        )),
    [trace, showsAll, state.channel, first, last, axis.fromNs, axis.toNs, axis.right, request],
  );
  const loopStart = loopStartIn(trace);
  const loopX = loopStart && axis.x(trace.timeAt(loopStart));
  return (
    <section class={classes('timeline', !isOpen && 'closed')} aria-label="Timeline">
      <div class="toolbar">
        <button class="fold" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
          {isOpen ? '▾' : '▸'} Timeline
        </button>
        <Legend entries={legend} />
        {trace.channels.size > 1 && (
          <Toggle isOn={showsAll} set={setShowsAll}>
            All channels
          </Toggle>
        )}
        <span class="span">{durationText(axis.toNs - axis.fromNs)}</span>
        <ZoomButtons axis={axis} />
      </div>
      <div class="lanes" ref={ref} onScroll={(event) => setScrolled(event.currentTarget.scrollTop)}>
        <svg style={{ height: `${height}px` }} {...axis.gestures}>
          {loopX && (
            <g class="loop">
              <rect x={loopX} width={axis.right - loopX} height={height} />
            </g>
          )}
          <Ticks axis={axis} top={2} bottom={height} labelY={11} />
          {lanes.slice(first, last).map(({ name, channel, disk }, index) => (
            <text
              key={name}
              class={classes('lane-name', channel === state.channel && disk?.id === state.disk && 'chosen')}
              x="16"
              y={AXIS_HEIGHT + LANE_HEIGHT * (first + index) + 13}
            >
              {name}
            </text>
          ))}
          {bars}
          {timeNs >= axis.fromNs && timeNs <= axis.toNs && <path class="cursor" d={`M${axis.x(timeNs)} 0V${height}`} />}
        </svg>
      </div>
    </section>
  );
}

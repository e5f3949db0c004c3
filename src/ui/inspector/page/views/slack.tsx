import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped, spaced } from '../../../../common/printable.ts';
import { countWhile } from '../../../../trace/lookup.ts';
import type { Actor, Trace } from '../../../../trace/model.ts';
import { readingsOf, type Reading } from '../../../../trace/readings.ts';
import { slackText } from '../../../../trace/schedule-text.ts';
import { durationText } from '../../../../trace/time-text.ts';
import { classes, Dropdown, Legend, useSize, type ViewProps } from '../parts.tsx';
import { cursorAtTime, plannerIn } from '../state.ts';
import { diamond } from './lane.tsx';
import { PlanPanel } from './plan.tsx';
import { scaleOf, StepPlot } from './step-plot.tsx';
import { Streams } from './streams.tsx';
import { inSight, Ticks, useTimeAxis, ZoomButtons, type TimeAxis } from './time-axis.tsx';

const LEFT = 76;
const TOP = 10;
const GAP = 16;
const STRIP_HEIGHT = 13;
const BOTTOM = 22;
const FIRST_SPAN_NS = 10e9;
/** The slack's share of the height, where there is a buffer too. */
const SLACK_SHARE = 0.62;
const MODE_COLOURS = 7;

type Props = ViewProps & { readonly planner: Actor };

interface Mode {
  readonly name: string;
  readonly startNs: number;
  readonly endNs: number;
}

const modesOf = (phases: readonly Reading<string>[], toNs: number): Mode[] =>
  phases
    .map(({ value, timeNs }, index) => ({ name: value, startNs: timeNs, endNs: phases[index + 1]?.timeNs ?? toNs }))
    .filter(({ startNs, endNs }) => endNs > startNs);

const toneOf = (names: readonly string[], name: string): string =>
  name === 'idle' ? name : `mode${names.indexOf(name) % MODE_COLOURS}`;

function ModeStrip(props: {
  modes: readonly Mode[];
  names: readonly string[];
  axis: TimeAxis;
  y: number;
}): JSX.Element {
  const { modes, names, axis, y } = props;
  const shown = inSight(
    modes,
    axis,
    ({ startNs }) => startNs,
    ({ endNs }) => endNs,
  ).map((index) => modes[index]!);
  // A mode that is drawn stands for those too short to see that follow it.
  const bar = ({ startNs, endNs }: Mode, index: number): string =>
    `M${axis.x(startNs)} ${y}H${axis.x(shown[index + 1]?.startNs ?? endNs)}v${STRIP_HEIGHT}H${axis.x(startNs)}z`;
  return (
    <g class="ticks">
      <text x={axis.left - 6} y={y + 10} text-anchor="end">
        mode
      </text>
      {names.map((name) => (
        <path
          key={name}
          class={`bar tone-${toneOf(names, name)}`}
          d={shown.map((mode, index) => (mode.name === name ? bar(mode, index) : '')).join('')}
        />
      ))}
    </g>
  );
}

/** A planner's own buffer, or else the one that the whole server shares. */
const bufferOwnerOf = ({ planners }: Trace, planner: Actor): Actor =>
  [planner, ...planners].find(
    (actor) => actor.facts.level !== undefined && (actor === planner || actor.id === undefined),
  ) ?? planner;

function PlannerChoice({ session, state: { trace }, planner }: Props): JSX.Element {
  const options = useMemo(() => [...trace.planners].map(({ name }) => [name, name] as const), [trace]);
  const choose = (actor: string): void => {
    const { channel, id } = trace.actors.get(actor)!;
    session.update(id === undefined ? { actor } : { actor: undefined, channel, disk: id });
  };
  if (options.length === 1) return <h3>{planner.name}</h3>;
  return <Dropdown label="Planner" value={planner.name} options={options} choose={choose} />;
}

function Plots(props: Props): JSX.Element {
  const { session, state, planner } = props;
  const { trace, timeNs, position } = state;
  const [ref, { width, height }] = useSize();
  const axis = useTimeAxis(state, [LEFT, width - 12], FIRST_SPAN_NS, (atNs) => session.go(cursorAtTime(trace, atNs)));
  const { slack, level, modes, names, missesNs } = useMemo(() => {
    const isHere = ({ channel, disk }: { channel?: number; disk?: number }): boolean =>
      planner.id === undefined || (channel === planner.channel && disk === planner.id);
    const lasting = modesOf(readingsOf(trace, planner, 'phase'), trace.end.toNs);
    return {
      slack: readingsOf(trace, planner, 'slackNs'),
      level: readingsOf(trace, bufferOwnerOf(trace, planner), 'level'),
      modes: lasting,
      names: [...new Set(lasting.map(({ name }) => name))].sort(),
      missesNs: [
        ...trace.misses.filter(isHere).map(({ deadlineNs }) => deadlineNs),
        ...trace.drops.filter(isHere).map((drop) => drop.timeNs),
      ].sort((a, b) => a - b),
    };
  }, [trace, planner]);

  const capacity = bufferOwnerOf(trace, planner).facts.capacity ?? 1;
  const stripY = height - BOTTOM - STRIP_HEIGHT;
  const bottom = modes.length > 0 ? stripY - GAP / 2 : height - BOTTOM;
  const plots = useMemo(() => {
    const middle = slack.length === 0 ? TOP - GAP : level.length === 0 ? bottom : TOP + SLACK_SHARE * (bottom - TOP);
    return [
      { name: 'slack', series: slack, scale: scaleOf(slack, 1e6, TOP, middle), label: durationText },
      { name: 'buffer', series: level, scale: scaleOf(level, capacity || 1, middle + GAP, bottom), label: grouped },
    ].filter(({ series }) => series.length > 0);
  }, [slack, level, capacity, bottom]);
  // The picture stays as it is while the cursor moves within sight.
  const picture = useMemo(
    () => (
      <>
        <Ticks axis={axis} top={TOP} bottom={height - 8} labelY={height - 8} />
        {plots.map((plot) => (
          <StepPlot key={plot.name} {...plot} axis={axis} />
        ))}
        {modes.length > 0 && <ModeStrip modes={modes} names={names} axis={axis} y={stripY} />}
        <g class="lane">
          {inSight(missesNs, axis, (atNs) => atNs).map((index) => (
            <path key={index} class="miss" d={diamond(axis.x(missesNs[index]!), stripY)} />
          ))}
        </g>
      </>
    ),
    [plots, axis.fromNs, axis.toNs, axis.right],
  );
  return (
    <div class="slack-plot">
      <div class="toolbar">
        <PlannerChoice {...props} />
        <Legend
          entries={[
            ...names.map((name) => [toneOf(names, name), spaced(name)] as const),
            ...(missesNs.length > 0 ? [['miss', 'miss'] as const] : []),
          ]}
        />
        <span class="span">{durationText(axis.toNs - axis.fromNs)}</span>
        <ZoomButtons axis={axis} />
      </div>
      <div class="canvas" ref={ref}>
        <svg {...axis.gestures} role="img" aria-label={`The slack of ${planner.name} over time`}>
          {picture}
          {timeNs >= axis.fromNs && timeNs <= axis.toNs && (
            <>
              <path class="cursor" d={`M${axis.x(timeNs)} ${TOP}V${height - BOTTOM}`} />
              {plots.map(({ name, series, scale }) => {
                const value =
                  series[countWhile<Reading<unknown>>(series, (each) => each.position <= position) - 1]?.value;
                return (
                  typeof value === 'number' && (
                    <circle key={name} class="head-now" cx={axis.x(timeNs)} cy={scale.y(value)} r="4" />
                  )
                );
              })}
            </>
          )}
        </svg>
      </div>
    </div>
  );
}

function Figures({ state: { trace, position }, planner }: Props): JSX.Element {
  const { slackNs, phase } = trace.snapshot(planner, position).facts;
  const { level, capacity } = trace.snapshot(bufferOwnerOf(trace, planner), position).facts;
  const figure = (name: string, text: string, isBad = false): JSX.Element => (
    <div class={classes(name, isBad && 'missed')}>
      <dt>{name}</dt>
      <dd>{text}</dd>
    </div>
  );
  return (
    <dl class="figures">
      {slackNs !== undefined && figure('slack', slackText(slackNs), (slackNs ?? 0) < 0)}
      {level !== undefined &&
        figure('buffer', grouped(level) + (capacity === undefined ? '' : ` of ${grouped(capacity)}`))}
      {phase !== undefined && figure('mode', spaced(phase))}
    </dl>
  );
}

/** How far ahead a scheduler is, what it means to do, and the buffers that it fills. */
export function SlackView(props: ViewProps): JSX.Element {
  const planner = plannerIn(props.state)!;
  return (
    <div class="view slack">
      <Plots {...props} planner={planner} />
      <section class="planning">
        <Figures {...props} planner={planner} />
        <PlanPanel {...props} planner={planner} />
      </section>
      {props.state.trace.streams.length > 0 && <Streams {...props} />}
    </div>
  );
}

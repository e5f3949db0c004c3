import type { JSX, TargetedWheelEvent } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { isWithin, parentOf } from '../../../../model/actors/state-paths.ts';
import type { ChartRecord } from '../../../../trace/format.ts';
import { lastUpTo } from '../../../../trace/lookup.ts';
import { CHILD } from '../../../../trace/vocabulary.ts';
import {
  innerRows,
  labelLines,
  LINE_HEIGHT,
  PADDING,
  titleOf,
  type Arrow,
  type ChartLayout,
  type Point,
} from '../../chart-picture.ts';
import { ActorChoice } from '../actor-choice.tsx';
import { runUntilState } from '../navigation.ts';
import { classes, Toggle, useSize, type Size, type ViewProps } from '../parts.tsx';
import { actorNameIn } from '../state.ts';
import { arrowHead } from './arrow-head.ts';
import { actorsServing } from './serving.ts';

const MARGIN = 12;
const MAX_FITTED_SCALE = 1.35;
const CORNER = 6;
/** Between the two borders of a final state. */
const FINAL_INSET = 3;

function roundedPath(points: readonly Point[]): string {
  const toward = (from: Point, to: Point): string => {
    const part = Math.min(0.5, CORNER / (Math.hypot(to.x - from.x, to.y - from.y) || 1));
    return `${from.x + (to.x - from.x) * part} ${from.y + (to.y - from.y) * part}`;
  };
  return points
    .map((point, index) => {
      const [before, after] = [points[index - 1], points[index + 1]];
      if (!before || !after) return `${before ? 'L' : 'M'}${point.x} ${point.y}`;
      return `L${toward(point, before)}Q${point.x} ${point.y} ${toward(point, after)}`;
    })
    .join('');
}

interface PictureProps {
  readonly chart: ChartRecord;
  readonly layout: ChartLayout;
  readonly leaves: readonly string[];
  readonly taken: readonly number[];
  readonly runUntil: (path: string) => void;
}

function Transition({
  chart,
  arrow,
  isTaken,
}: {
  chart: ChartRecord;
  arrow: Arrow;
  isTaken: boolean;
}): JSX.Element | null {
  const { points, label } = arrow;
  const transition = chart.transitions[arrow.transition ?? -1];
  if (points.length < 2) return null;
  return (
    <g class={classes('arrow', isTaken && 'taken')}>
      <path class="line" d={roundedPath(points)} />
      <path class="head" d={arrowHead(points.at(-2)!, points.at(-1)!)} />
      {transition === undefined && <circle class="head" cx={points[0]!.x} cy={points[0]!.y} r="3.5" />}
      {label && <rect x={label.x} y={label.y} width={label.width} height={label.height} rx="4" />}
      {transition && label && (
        <text>
          <title>{[transition.description, transition.actions.join(', ')].filter(Boolean).join('\n')}</title>
          {labelLines(transition).map((line, row) => (
            <tspan key={row} x={label.x + label.width / 2} y={label.y + LINE_HEIGHT * row + 11}>
              {line}
            </tspan>
          ))}
        </text>
      )}
    </g>
  );
}

function Picture({ chart, layout, leaves, taken, runUntil }: PictureProps): JSX.Element {
  const regions = chart.states.filter(({ type }) => type === 'parallel').map(({ path }) => path);
  const passed = taken.flatMap((index) => chart.transitions[index]!.targets);

  return (
    <>
      {chart.states.map(({ path, type, entry, exit }, index) => {
        const { x, y, width, height } = layout.boxes[index]!;
        const isLeaf = type !== 'compound' && type !== 'parallel';
        const isActive = path !== '' && leaves.some((leaf) => isWithin(leaf, path));
        const canBeEntered = isLeaf && path !== '' && type !== 'history';
        const isRegion = path !== '' && regions.includes(parentOf(path));
        const notes = [
          (type === 'final' || type === 'history') && `A ${type} state`,
          entry.length > 0 && `entry: ${entry.join(', ')}`,
          exit.length > 0 && `exit: ${exit.join(', ')}`,
          canBeEntered && 'Double-click to run until this state',
        ];
        return (
          <g
            key={path}
            data-path={path}
            class={classes(
              'state',
              isLeaf && path !== '' ? 'leaf' : 'composite',
              (type === 'final' || type === 'history') && type,
              isRegion && 'region',
              isActive && 'active',
              passed.includes(path) && 'passed',
            )}
            onDblClick={canBeEntered ? () => runUntil(path) : undefined}
          >
            {isLeaf && <title>{notes.filter(Boolean).join('\n')}</title>}
            <rect x={x} y={y} width={width} height={height} rx={type === 'history' ? height / 2 : isLeaf ? 7 : 9} />
            {type === 'final' && (
              <rect
                class="inset"
                x={x + FINAL_INSET}
                y={y + FINAL_INSET}
                width={width - 2 * FINAL_INSET}
                height={height - 2 * FINAL_INSET}
                rx="4"
              />
            )}
            <text class="name" x={x + PADDING} y={y + 17}>
              {titleOf(chart, path)}
            </text>
            {innerRows(chart, path).map(({ transition, text, ...offset }, row) => (
              <text
                key={row}
                class={classes('inner', taken.includes(transition ?? -1) && 'taken')}
                x={x + PADDING + offset.x}
                y={y + 17 + offset.y}
              >
                {text}
              </text>
            ))}
          </g>
        );
      })}
      {layout.arrows.map((arrow, index) => (
        <Transition key={index} chart={chart} arrow={arrow} isTaken={taken.includes(arrow.transition ?? -1)} />
      ))}
    </>
  );
}

interface Camera extends Point {
  readonly scale: number;
}

function fitted(whole: Size, { width, height }: Size): Camera {
  const scale = Math.min(MAX_FITTED_SCALE, (width - 2 * MARGIN) / whole.width, (height - MARGIN) / whole.height);
  return { scale, x: (width - scale * whole.width) / 2, y: (height - scale * whole.height) / 2 };
}

export function StatechartView({ session, state }: ViewProps): JSX.Element {
  const { trace, position, layouts } = state;
  const actor = trace.actors.get(actorNameIn(state))!;
  const chart = trace.charts.get(actor.chart)!;
  const layout = layouts?.get(chart.name);
  const latest = lastUpTo(actor.positions, position) ?? 0;
  const [ref, size] = useSize();
  const [cameras, setCameras] = useState<ReadonlyMap<string, Camera | undefined>>(new Map());
  const camera = cameras.get(chart.name) ?? fitted(layout?.boxes[0] ?? size, size);
  const setCamera = (moved: Camera | undefined): void => setCameras(new Map(cameras).set(chart.name, moved));
  const shortcuts = useMemo(() => actorsServing(state), [trace, state.channel, state.disk, state.request]);
  useEffect(() => session.loadLayouts(), [session, trace]);
  const { state: leaves, facts } = trace.snapshot(actor, position);

  const zoom = (event: TargetedWheelEvent<HTMLElement>): void => {
    event.preventDefault();
    const { left, top } = event.currentTarget.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    const scale = Math.min(4, Math.max(0.2, camera.scale * Math.exp(-event.deltaY / 400)));
    setCamera({
      scale,
      x: x - ((x - camera.x) * scale) / camera.scale,
      y: y - ((y - camera.y) * scale) / camera.scale,
    });
  };
  const pan = ({ buttons, movementX, movementY }: PointerEvent): void => {
    if (buttons === 1) setCamera({ ...camera, x: camera.x + movementX, y: camera.y + movementY });
  };
  return (
    <div class="view">
      <div class="toolbar">
        <ActorChoice
          state={state}
          label="Actor"
          value={actor.name}
          choose={(name) => session.update({ actor: name })}
        />
        <Toggle
          isOn={state.actor === undefined}
          set={(isOn) => session.update({ actor: isOn ? undefined : actor.name })}
        >
          Follow the events
        </Toggle>
        <span class="pills">
          {shortcuts
            .filter(({ role }, index) => role === CHILD || role !== shortcuts[index - 1]?.role)
            .map(({ name, role, parent }) => (
              <button
                key={name}
                class={classes('pill', (role === CHILD ? name === actor.name : role === actor.role) && 'on')}
                title={name}
                onClick={() => session.update({ actor: name })}
              >
                {parent === undefined ? role : name.slice(parent.length)}
              </button>
            ))}
        </span>
        {cameras.get(chart.name) && <button onClick={() => setCamera(undefined)}>Fit</button>}
      </div>
      <div
        class={classes('canvas statechart', latest !== position && 'earlier')}
        ref={ref}
        onWheel={zoom}
        onPointerMove={pan}
      >
        {facts.running === false && (
          <p class="not-running">
            {actor.name} is not running{leaves.length > 0 && ': it has reached its final state'}.
          </p>
        )}
        {layout ? (
          <svg role="img" aria-label={`Statechart of ${actor.name}`}>
            <g transform={`translate(${camera.x} ${camera.y}) scale(${camera.scale})`}>
              <Picture
                key={chart.name}
                chart={chart}
                layout={layout}
                leaves={leaves}
                taken={trace.eventAt(latest)?.transitions ?? []}
                runUntil={(path) => runUntilState(session, actor, path)}
              />
            </g>
          </svg>
        ) : (
          <p class="hint">{layouts ? 'This chart is too large, or cannot be drawn.' : 'Laying out the charts…'}</p>
        )}
      </div>
    </div>
  );
}

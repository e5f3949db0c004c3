import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { keyOf } from '../../../../model/actors/state-paths.ts';
import { countUpTo } from '../../../../trace/lookup.ts';
import type { Actor, Trace } from '../../../../trace/model.ts';
import { clockText } from '../../../../trace/time-text.ts';
import { typeText } from '../../../../trace/vocabulary.ts';
import { CHARACTER_WIDTH } from '../../chart-picture.ts';
import { ActorChoice } from '../actor-choice.tsx';
import { classes, Toggle, useSize, type ViewProps } from '../parts.tsx';
import { cursorAt, loopStartIn, requestIn } from '../state.ts';
import { useWheelSteps } from '../wheel-steps.ts';
import { arrowHead } from './arrow-head.ts';
import { actorsServing } from './serving.ts';

const ROW = 24;
const GUTTER = 92;
const MIN_LANE_WIDTH = 100;
/** The share of the rows that lie before the cursor. */
const PAST = 0.65;

/** Up to `rows` entries around a position, from several sorted lists. */
function around(lists: readonly (readonly number[])[], position: number, rows: number): number[] {
  const near = lists
    .flatMap((list) => {
      const passed = countUpTo(list, position);
      return list.slice(Math.max(0, passed - rows), passed + rows);
    })
    .sort((a, b) => a - b);
  const first = Math.max(0, Math.min(countUpTo(near, position) - Math.ceil(rows * PAST), near.length - rows));
  return near.slice(first, first + rows);
}

interface RowProps {
  readonly trace: Trace;
  readonly at: number;
  readonly y: number;
  readonly laneWidth: number;
  readonly xOf: (actor: string) => number;
}

const cut = (text: string, width: number): string => {
  const room = Math.max(4, Math.floor(width / (CHARACTER_WIDTH - 0.6)));
  return text.length > room ? `${text.slice(0, room - 1)}…` : text;
};

function Message({ trace, at, y, laneWidth, xOf }: RowProps): JSX.Element {
  const { from, to, type, request, state } = trace.eventAt(at)!;
  const before = trace.snapshot(trace.actors.get(to)!, at - 1).state;
  const entered = cut(keyOf(state?.find((path) => !before.includes(path)) ?? ''), laneWidth - 22);
  const [start, end] = [xOf(from), xOf(to)];
  const label = `${typeText(type)}${request === undefined ? '' : ` #${request}`}`;
  // The new state goes on the far side of the receiver from the label.
  const side = end >= start ? 1 : -1;
  const pillWidth = entered.length * (CHARACTER_WIDTH - 0.6) + 10;
  const pillX = side > 0 ? end + 7 : end - 7 - pillWidth;
  const lineY = y + ROW - 7;
  return (
    <>
      {from === to ? (
        <>
          <circle class="timer" cx={end} cy={lineY - 3} r="4" />
          <text class="delay" x={end - 9} y={lineY} text-anchor="end">
            {cut(typeText(type), end - GUTTER)}
          </text>
        </>
      ) : (
        <>
          <path class="line" d={`M${start} ${lineY}H${end}`} />
          <path class="head" d={arrowHead({ x: start, y: lineY }, { x: end, y: lineY })} />
          <text x={end - side * 9} y={lineY - 5} text-anchor={side > 0 ? 'end' : 'start'}>
            {label}
          </text>
        </>
      )}
      {entered && (
        <g class="entered">
          <rect x={pillX} y={lineY - 11} width={pillWidth} height="15" rx="7.5" />
          <text x={pillX + 5} y={lineY}>
            {entered}
          </text>
        </g>
      )}
    </>
  );
}

export function SequenceView({ session, state }: ViewProps): JSX.Element {
  const { trace, position } = state;
  const [ref, size] = useSize();
  const [showsTimers, setShowsTimers] = useState(true);
  const [isOneRequest, setIsOneRequest] = useState(false);
  const lanes = useMemo(
    () => state.lanes?.flatMap((name) => trace.actors.get(name) ?? []) ?? actorsServing(state),
    [trace, state.lanes, state.channel, state.disk, state.request],
  );
  const names = lanes.map(({ name }) => name);
  const operation = requestIn(state);

  // The timers of a planner for the whole server would crowd out the chosen disk, unless its lane was asked for.
  const crowding = state.lanes ? [] : lanes.filter((lane) => lane.id === undefined && trace.planners.has(lane));
  const isShown = (from: string, to: string): boolean =>
    names.includes(from) &&
    names.includes(to) &&
    (from !== to || (showsTimers && !crowding.some(({ name }) => name === to)));
  const listsOf = (to: Actor): number[][] =>
    names.filter((from) => isShown(from, to.name)).map((from) => to.positionsBySender.get(from) ?? []);
  const lists =
    operation && isOneRequest
      ? [operation.positions.filter((at) => isShown(trace.eventAt(at)!.from, trace.eventAt(at)!.to))]
      : lanes.flatMap(listsOf);
  const rows = around(lists, position, Math.max(3, Math.floor(size.height / ROW) - 1));
  const onWheel = useWheelSteps(session, (direction) => {
    const next = direction > 0 ? rows.find((at) => at > position) : rows.findLast((at) => at < position);
    if (next !== undefined) session.go(cursorAt(trace, next));
  });

  const laneWidth = Math.max(MIN_LANE_WIDTH, (size.width - GUTTER - 40) / (lanes.length || 1));
  const width = GUTTER + laneWidth * lanes.length + 40;
  const xOf = (name: string): number => GUTTER + laneWidth * (names.indexOf(name) + 0.5);
  const passed = countUpTo(rows, position);
  const loopStart = loopStartIn(trace) ?? Infinity;
  const choose = (chosen: readonly string[] | undefined): void => session.update({ lanes: chosen });
  return (
    <div class="view">
      <div class="toolbar">
        <ActorChoice
          state={state}
          label="Add an actor"
          value=""
          choose={(name) => name && choose([...new Set([...names, name])])}
        />
        {state.lanes && <button onClick={() => choose(undefined)}>Reset</button>}
        <Toggle isOn={showsTimers} set={setShowsTimers}>
          Timers
        </Toggle>
        {operation && (
          <Toggle isOn={isOneRequest} set={setIsOneRequest}>
            Only request #{operation.id}
          </Toggle>
        )}
      </div>
      <div class="canvas sequence" ref={ref} onWheel={onWheel}>
        <div class="lane-heads" style={{ width: `${width}px` }}>
          {lanes.map(({ name, parent = '' }) => (
            <button
              key={name}
              class="pill"
              style={{ left: `${xOf(name)}px`, maxWidth: `${laneWidth - 2}px` }}
              title={`Remove ${name}`}
              onClick={() => choose(names.filter((other) => other !== name))}
            >
              {name.slice(parent.length)}
            </button>
          ))}
        </div>
        <svg style={{ width: `${width}px` }} role="img" aria-label="Sequence chart">
          {names.map((name) => (
            <path key={name} class="lifeline" d={`M${xOf(name)} ${ROW}V${size.height}`} />
          ))}
          {rows.map((at, row) => {
            const y = ROW * (row + 1);
            const { timeNs, request } = trace.eventAt(at)!;
            const isChosen = request !== undefined && request === state.request;
            return (
              <g
                key={row}
                class={classes(
                  'message',
                  at === position && 'current',
                  at > position && 'future',
                  isChosen && 'chosen',
                )}
                onClick={() => session.go(cursorAt(trace, at))}
              >
                <rect class="band" y={y} width={width} height={ROW} />
                {at >= loopStart && <rect class="loop-edge" y={y} width="4" height={ROW} />}
                <text class="time" x={GUTTER - 8} y={y + ROW - 7} text-anchor="end">
                  {row > 0 && timeNs === trace.timeAt(rows[row - 1]!) ? '' : clockText(timeNs)}
                </text>
                <Message trace={trace} at={at} y={y} laneWidth={laneWidth} xOf={xOf} />
              </g>
            );
          })}
          {rows[passed - 1] !== position && <path class="cursor" d={`M0 ${ROW * (passed + 1)}H${width}`} />}
        </svg>
        {rows.length === 0 && <p class="hint">No event passes between these actors.</p>}
      </div>
    </div>
  );
}

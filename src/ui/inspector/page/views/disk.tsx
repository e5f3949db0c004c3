import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { grouped } from '../../../../common/printable.ts';
import type { DiskActors, RequestSpan, Trace } from '../../../../trace/model.ts';
import { clockText, durationText } from '../../../../trace/time-text.ts';
import { classes, Dropdown, Legend, useSize, type ViewProps } from '../parts.tsx';
import { channelIn, cursorAtTime, diskIn, focusOn } from '../state.ts';
import { armAt, cylinderOf } from './platter.tsx';
import { Streams } from './streams.tsx';
import { inSight, roundStep, Ticks, useTimeAxis, ZoomButtons, type TimeAxis } from './time-axis.tsx';

/** Room for the title of the axis, and for each character of its labels. */
const LEFT = { title: 28, character: 6 };
const TOP = 10;
const BOTTOM = 22;
const FIRST_SPAN_NS = 1.5e9;
const MAX_REQUESTS = 400;
const PICK_PIXELS = 5;

/** When the arm reaches a request, or the cache has served it. */
const servedNs = (trace: Trace, { moves, doneNs }: RequestSpan): number =>
  moves.find(({ stage }) => stage === 'rotation' || stage === 'media')?.timeNs ??
  (moves.some(({ stage }) => stage === 'ioQueue' || stage === 'diskQueue' || stage === 'seek')
    ? (doneNs ?? trace.end.toNs)
    : moves[0]!.timeNs);

function ArmPath({
  trace,
  disk,
  axis,
  y,
}: {
  trace: Trace;
  disk: DiskActors;
  axis: TimeAxis;
  y: (cylinder: number) => number;
}): JSX.Element {
  const { spans } = disk.mechanism;
  const corners = [axis.fromNs];
  let media = '';
  for (const index of inSight(
    spans,
    axis,
    ({ startNs }) => startNs,
    ({ endNs }) => endNs,
  )) {
    const { phases, startNs, endNs, request } = spans[index]!;
    corners.push(...[startNs, phases[0]!.endNs].filter((timeNs) => timeNs > axis.fromNs && timeNs < axis.toNs));
    const last = phases.at(-1)!;
    if (last.phase === 'media' && request !== undefined)
      media += `M${axis.x(last.startNs)} ${y(cylinderOf(trace, disk, index) ?? 0)}H${axis.x(endNs)}`;
  }
  const points = [...corners, axis.toNs].flatMap((timeNs) => {
    const cylinder = armAt(trace, disk, timeNs);
    return cylinder === undefined ? [] : [`${axis.x(timeNs)},${y(cylinder)}`];
  });
  return (
    <>
      {!disk.drive.armless && <polyline class="arm" points={points.join(' ')} />}
      <path class="on-media" d={media} />
    </>
  );
}

function ArmPlot({ session, state, disk }: ViewProps & { disk: DiskActors }): JSX.Element {
  const { trace, timeNs, position } = state;
  const [ref, { width, height }] = useSize();
  const cylinders = disk.drive.cylinders || 1;
  const y = (cylinder: number): number =>
    Math.round(10 * (TOP + (height - TOP - BOTTOM) * (1 - cylinder / cylinders))) / 10;
  const { armless } = disk.drive;
  const left = LEFT.title + LEFT.character * Math.max(5, grouped(cylinders).length);
  const axis = useTimeAxis(state, [left, width - 12], FIRST_SPAN_NS, (atNs, atY) => {
    const isUnder = (operation: RequestSpan): boolean =>
      Math.abs(y(operation.cylinder) - atY) < PICK_PIXELS &&
      operation.issuedNs <= atNs &&
      atNs <= Math.max(operation.doneNs ?? Infinity, operation.deadlineNs ?? 0);
    const operation = operations.find(isUnder);
    session.go({ ...cursorAtTime(trace, atNs), ...(operation && focusOn(operation)) });
  });
  const { x } = axis;
  const operations = useMemo(
    () => disk.operations.touching(trace.positionAt(axis.fromNs), trace.positionAt(axis.toNs), MAX_REQUESTS),
    [disk, axis.fromNs, axis.toNs],
  );
  const isWaiting = (operation: RequestSpan): boolean =>
    operation.start <= position && servedNs(trace, operation) > timeNs;
  const arm = armAt(trace, disk, timeNs);
  const step = Math.max(1, roundStep(cylinders / 6));
  return (
    <div class="arm-plot">
      <div class="toolbar">
        <Dropdown
          label="Disk"
          value={disk.id}
          options={channelIn(state)!.disks.map(({ id, drive }) => [
            id,
            `Disk ${id}${trace.hasMixedDrives ? `: ${drive.name}` : ''}`,
          ])}
          choose={(id) => session.update({ disk: Number(id) })}
        />
        <Legend
          entries={[
            ...(armless ? [] : [['seek', 'arm'] as const]),
            ['media', 'media'],
            ['queue', 'waiting'],
            ['waitingNow', 'waiting now, to its deadline'],
            ['miss', 'missed'],
          ]}
        />
        <span class="span">
          {operations.length < MAX_REQUESTS ? durationText(axis.toNs - axis.fromNs) : `first ${MAX_REQUESTS} requests`}
        </span>
        <ZoomButtons axis={axis} />
      </div>
      <div class="canvas" ref={ref}>
        <svg {...axis.gestures} role="img" aria-label={`The arm of disk ${disk.id} over time`}>
          <Ticks axis={axis} top={TOP} bottom={height - 8} labelY={height - 8} />
          <g class="ticks">
            {Array.from({ length: Math.floor(cylinders / step) + 1 }, (_, tick) => (
              <text key={tick} x={left - 6} y={y(tick * step) + 3} text-anchor="end">
                {grouped(tick * step)}
              </text>
            ))}
            <text transform={`translate(13 ${height / 2}) rotate(-90)`} text-anchor="middle">
              {armless ? 'band of addresses' : 'cylinder'}
            </text>
          </g>
          {operations.map((operation) => {
            const { id, issuedNs, deadlineNs, cylinder } = operation;
            const isMiss = trace.isMiss(operation);
            const isLit = isWaiting(operation) || id === state.request;
            const showsDeadline = deadlineNs !== null && (isLit || isMiss);
            return (
              <g
                key={id}
                class={classes(
                  'waiter',
                  isWaiting(operation) && 'waiting',
                  isMiss && 'late',
                  deadlineNs === null && 'best-effort',
                  id === state.request && 'chosen',
                )}
              >
                <title>{`#${id}, cylinder ${cylinder}${deadlineNs === null ? '' : `, due at ${clockText(deadlineNs)}`}`}</title>
                <path class="wait" d={`M${x(issuedNs)} ${y(cylinder)}H${x(servedNs(trace, operation))}`} />
                {issuedNs >= axis.fromNs && <circle cx={x(issuedNs)} cy={y(cylinder)} r="2.5" />}
                {showsDeadline && (
                  <path class="slack" d={`M${x(servedNs(trace, operation))} ${y(cylinder)}H${x(deadlineNs)}`} />
                )}
                {showsDeadline && deadlineNs >= axis.fromNs && deadlineNs <= axis.toNs && (
                  <path class="deadline" d={`M${x(deadlineNs)} ${y(cylinder) - 5}l4 5-4 5-4-5z`} />
                )}
              </g>
            );
          })}
          <ArmPath trace={trace} disk={disk} axis={axis} y={y} />
          {timeNs >= axis.fromNs && timeNs <= axis.toNs && (
            <>
              <path class="cursor" d={`M${x(timeNs)} ${TOP}V${height - BOTTOM}`} />
              {arm !== undefined && !armless && <circle class="head-now" cx={x(timeNs)} cy={y(arm)} r="4" />}
            </>
          )}
        </svg>
      </div>
    </div>
  );
}

export function DiskView(props: ViewProps): JSX.Element {
  const disk = diskIn(props.state);
  return (
    <div class="view disk">
      {disk && <ArmPlot {...props} disk={disk} />}
      {props.state.trace.streams.length > 0 && <Streams {...props} />}
    </div>
  );
}

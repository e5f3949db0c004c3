import type { JSX } from 'preact';
import { during, type Reading } from '../../../../trace/readings.ts';
import { roundStep, type TimeAxis } from './time-axis.tsx';

const PIXELS_PER_TICK = 36;

/** Null leaves a gap in the line. */
type Series = readonly Reading<number | null>[];

interface Scale {
  readonly ticks: readonly number[];
  readonly y: (value: number) => number;
}

/** From 0, or from the lowest value if that is less, to a round figure at or above the highest. */
export function scaleOf(series: Series, least: number, top: number, bottom: number): Scale {
  let [low, high] = [0, least];
  for (const { value } of series) [low, high] = [Math.min(low, value ?? 0), Math.max(high, value ?? 0)];
  const step = Math.max(1, roundStep(((high - low) * PIXELS_PER_TICK) / Math.max(PIXELS_PER_TICK, bottom - top)));
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  return {
    ticks: Array.from({ length: last - first + 1 }, (_, tick) => (first + tick) * step),
    y: (value) => Math.round(10 * (bottom - ((bottom - top) * (value / step - first)) / (last - first))) / 10,
  };
}

/** The corners of a line of steps. Within one pixel only the extremes and the last value are kept. */
function pathsOf(series: Series, axis: TimeAxis, { y }: Scale): { line: string; area: string } {
  const readings = during(series, axis.fromNs, axis.toNs);
  let [line, area, run] = ['', '', ''];
  for (let index = 0; index < readings.length; index++) {
    const { timeNs, value } = readings[index]!;
    if (value === null) continue;
    const x = axis.x(timeNs);
    let [low, high, last] = [value, value, value];
    for (let next = readings[index + 1]; next && next.value !== null && axis.x(next.timeNs) < x + 1;) {
      [low, high, last] = [Math.min(low, next.value), Math.max(high, next.value), next.value];
      next = readings[++index + 1];
    }
    if (run === '') [line, area] = [`${line}M${x} ${y(value)}`, `${area}M${x} ${y(0)}`];
    const next = readings[index + 1];
    run += `${low < high ? `V${y(low)}V${y(high)}` : ''}V${y(last)}H${axis.x(next?.timeNs ?? axis.toNs)}`;
    if (next === undefined || next.value === null) [line, area, run] = [line + run, `${area}${run}V${y(0)}z`, ''];
  }
  return { line, area };
}

interface Props {
  readonly name: string;
  readonly series: Series;
  readonly axis: TimeAxis;
  readonly scale: Scale;
  readonly label: (value: number) => string;
}

/** One figure over time, as it was last reported. What lies below zero has the colour of a miss. */
export function StepPlot({ name, series, axis, scale, label }: Props): JSX.Element {
  const { line, area } = pathsOf(series, axis, scale);
  const { ticks, y } = scale;
  const [top, bottom] = [y(ticks.at(-1)!), y(ticks[0]!)];
  return (
    <g class={`steps ${name}`}>
      <g class="ticks">
        <path d={ticks.map((tick) => `M${axis.left} ${y(tick)}H${axis.right}`).join('')} />
        {ticks.map((tick) => (
          <text key={tick} x={axis.left - 6} y={y(tick) + 3} text-anchor="end">
            {label(tick)}
          </text>
        ))}
        <text transform={`translate(15 ${(top + bottom) / 2}) rotate(-90)`} text-anchor="middle">
          {name}
        </text>
      </g>
      {bottom > y(0) && (
        <rect class="below" x={axis.left} y={y(0)} width={axis.right - axis.left} height={bottom - y(0)} />
      )}
      <path class="area" d={area} />
      <path class="zero" d={`M${axis.left} ${y(0)}H${axis.right}`} />
      <path class="line" d={line} />
    </g>
  );
}

import type { JSX, DOMAttributes, TargetedMouseEvent } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { countWhile } from '../../../../trace/lookup.ts';
import type { State } from '../state.ts';

const MIN_SPAN_NS = 2000;
const DRAG_PIXELS = 4;
const PIXELS_PER_TICK = 110;

export interface TimeAxis {
  readonly fromNs: number;
  readonly toNs: number;
  readonly left: number;
  readonly right: number;
  readonly pixelNs: number;
  /** Kept near the picture, since browsers draw very large coordinates badly. */
  readonly x: (timeNs: number) => number;
  readonly zoom: (factor: number) => void;
  /** The wheel zooms, a drag pans, and a click calls back with its time and height. */
  readonly gestures: Pick<DOMAttributes<SVGSVGElement>, 'onWheel' | 'onPointerDown' | 'onPointerMove' | 'onPointerUp'>;
}

/** A stretch of time between two pixels. It turns to the cursor whenever that moves out of sight. */
export function useTimeAxis(
  { trace, timeNs }: State,
  [left, right]: readonly [number, number],
  firstSpanNs: number,
  click: (timeNs: number, y: number) => void,
): TimeAxis {
  const view = useRef({ fromNs: -Infinity, spanNs: firstSpanNs, cursorNs: NaN }).current;
  const drag = useRef<{ x: number; fromNs: number; hasMoved: boolean } | undefined>(undefined);
  const [, redraw] = useState({});
  const wholeNs = Math.max(MIN_SPAN_NS, trace.end.toNs - trace.header.fromNs);
  const spanNs = Math.min(view.spanNs, wholeNs);
  const isInSight = timeNs >= view.fromNs && timeNs <= view.fromNs + 0.9 * spanNs;
  if (timeNs !== view.cursorNs && !isInSight) view.fromNs = timeNs - 0.45 * spanNs;
  view.cursorNs = timeNs;
  const fromNs = (view.fromNs = Math.max(
    trace.header.fromNs,
    Math.min(view.fromNs, trace.header.fromNs + wholeNs - spanNs),
  ));
  const pixelNs = spanNs / Math.max(1, right - left);

  const timeAt = ({ clientX, currentTarget }: TargetedMouseEvent<SVGSVGElement>): number =>
    fromNs + (clientX - currentTarget.getBoundingClientRect().left - left) * pixelNs;
  const zoomAbout = (pivotNs: number, factor: number): void => {
    view.spanNs = Math.min(wholeNs, Math.max(MIN_SPAN_NS, spanNs * factor));
    view.fromNs = pivotNs - ((pivotNs - fromNs) * view.spanNs) / spanNs;
    redraw({});
  };
  return {
    fromNs,
    toNs: fromNs + spanNs,
    left,
    right,
    pixelNs,
    x: (atNs) => Math.round(10 * Math.min(right, Math.max(left, left + (atNs - fromNs) / pixelNs))) / 10,
    zoom: (factor) => zoomAbout(Math.min(fromNs + spanNs, Math.max(fromNs, timeNs)), factor),
    gestures: {
      onWheel(event) {
        // Over the names, the wheel scrolls them.
        if (timeAt(event) < fromNs) return;
        event.preventDefault();
        zoomAbout(timeAt(event), Math.exp(event.deltaY / 300));
        view.fromNs += event.deltaX * pixelNs;
      },
      onPointerDown({ clientX, currentTarget, pointerId }) {
        drag.current = { x: clientX, fromNs, hasMoved: false };
        currentTarget.setPointerCapture(pointerId);
      },
      onPointerMove({ clientX }) {
        const held = drag.current;
        if (!held || !(held.hasMoved ||= Math.abs(clientX - held.x) > DRAG_PIXELS)) return;
        view.fromNs = held.fromNs - (clientX - held.x) * pixelNs;
        redraw({});
      },
      onPointerUp(event) {
        const y = event.clientY - event.currentTarget.getBoundingClientRect().top;
        if (drag.current?.hasMoved === false) click(timeAt(event), y);
        drag.current = undefined;
      },
    },
  };
}

/** 1, 2 or 5 times a power of ten, and at least `least`. */
export function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5].map((digit) => digit * power).find((step) => step >= least) ?? 10 * power;
}

/** Grid lines from `top` to `bottom`, with their times written at the height `labelY`. */
export function Ticks({
  axis,
  top,
  bottom,
  labelY,
}: {
  axis: TimeAxis;
  top: number;
  bottom: number;
  labelY: number;
}): JSX.Element {
  const stepNs = roundStep(axis.pixelNs * PIXELS_PER_TICK);
  const digits = Math.min(9, Math.max(0, 9 - Math.floor(Math.log10(stepNs))));
  const first = Math.ceil(axis.fromNs / stepNs);
  const times = Array.from(
    { length: Math.floor(axis.toNs / stepNs) - first + 1 },
    (_, tick) => (first + tick) * stepNs,
  );
  return (
    <g class="ticks">
      <path d={times.map((timeNs) => `M${axis.x(timeNs)} ${top}V${bottom}`).join('')} />
      {times
        .filter((timeNs) => axis.x(timeNs) < axis.right - 60)
        .map((timeNs, tick) => (
          <text key={tick} x={axis.x(timeNs) + 4} y={labelY}>
            {(timeNs / 1e9).toFixed(digits)} s
          </text>
        ))}
    </g>
  );
}

/** The indices of the items in sight, but only one for each pixel, so the cost follows the width and not the count. */
export function inSight<Item>(
  items: readonly Item[],
  axis: TimeAxis,
  startOf: (item: Item) => number,
  endOf = startOf,
): number[] {
  const indices: number[] = [];
  let index = countWhile(items, (item) => endOf(item) < axis.fromNs);
  while (index < items.length && startOf(items[index]!) <= axis.toNs) {
    indices.push(index);
    const nextPixelNs = Math.max(startOf(items[index]!), axis.fromNs) + axis.pixelNs;
    index++;
    if (index < items.length && endOf(items[index]!) < nextPixelNs)
      index = countWhile(items, (item) => endOf(item) < nextPixelNs);
  }
  return indices;
}

export function ZoomButtons({ axis }: { axis: TimeAxis }): JSX.Element {
  return (
    <span class="group">
      <button aria-label="Zoom out" title="Zoom out" onClick={() => axis.zoom(2.5)}>
        −
      </button>
      <button aria-label="Zoom in" title="Zoom in" onClick={() => axis.zoom(0.4)}>
        +
      </button>
    </span>
  );
}

import type { ChartRecord, ChartTransition } from '../trace/format.ts';

// What the layout, which runs in Node, and the page, which draws it, agree on.

/** Of the monospaced type in a chart. */
export const CHARACTER_WIDTH = 6.7;
export const LINE_HEIGHT = 14;
export const TITLE_HEIGHT = 26;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export interface Arrow {
  /** Its position in the chart's transitions; undefined for the arrow to an initial state. */
  readonly transition?: number;
  readonly points: readonly Point[];
  readonly label?: Box;
}

export interface ChartLayout {
  /** In the order of the chart's states, so the first is the whole picture. */
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

export type Layouts = readonly (readonly [chart: string, layout: ChartLayout])[];

export const keyOf = (path: string): string => path.slice(path.lastIndexOf('.') + 1);

export function labelLines({ trigger, on, guard }: ChartTransition): string[] {
  const cause = trigger === 'always' ? [] : [trigger === 'after' ? `after ${on}` : on];
  const lines = guard === undefined ? cause : [...cause, `[${guard}]`];
  return lines.length > 0 ? lines : ['always'];
}

/** Transitions with no target are written inside their state. */
export function innerRows({ transitions }: ChartRecord, path: string): { transition: number; text: string }[] {
  return transitions.flatMap((each, transition) =>
    each.source === path && each.targets.length === 0 ? [{ transition, text: labelLines(each).join(' ') }] : [],
  );
}

import { keyOf } from '../../model/actors/state-paths.ts';
import type { ChartRecord, ChartTransition } from '../../trace/format.ts';

// What the layout, which runs in Node, and the page, which draws it, agree on.

/** Of the monospaced type in a chart. */
export const CHARACTER_WIDTH = 6.7;
export const LINE_HEIGHT = 14;
export const PADDING = 10;
const INNER_GAP = 18;
/** A longer guard has a line for each of its terms. */
const MAX_GUARD_LINE = 30;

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

const guardLines = (text: string): string[] => (text.length > MAX_GUARD_LINE ? text.split(/ (?=(?:and|or) )/) : [text]);

export function labelLines({ trigger, on, guard }: ChartTransition): string[] {
  const cause = trigger === 'always' ? [] : [trigger === 'after' ? `after ${on}` : on];
  const lines = guard === undefined ? cause : [...cause, ...guardLines(`[${guard}]`)];
  return lines.length > 0 ? lines : ['always'];
}

export const titleOf = (chart: ChartRecord, path: string): string => keyOf(path) || chart.name;

export const widthOf = (text: string): number => CHARACTER_WIDTH * text.length;

/** A state's name is in larger type. */
export const titleWidthOf = (chart: ChartRecord, path: string): number => 1.1 * widthOf(titleOf(chart, path));

/** A transition of a whole chart or region leaves every state in it, so an arrow from any one place would mislead. */
export function hasArrow({ states }: ChartRecord, { source, targets }: ChartTransition): boolean {
  const isRegion = states[0]!.type === 'parallel' && !source.includes('.');
  return targets.length > 0 && source !== '' && !isRegion;
}

interface InnerRow extends Point {
  readonly transition: number;
  readonly text: string;
}

/**
 * Transitions with no arrow are written inside their state: under its name, or beside it if the state holds others,
 * since a screen is short of height. Each is placed from the start of the name.
 */
export function innerRows(chart: ChartRecord, path: string): InnerRow[] {
  const isComposite = path === '' || chart.states.some((state) => state.path.startsWith(`${path}.`));
  const rows: InnerRow[] = [];
  let x = titleWidthOf(chart, path) + INNER_GAP;
  for (const [transition, each] of chart.transitions.entries()) {
    if (each.source !== path || hasArrow(chart, each)) continue;
    const text = [
      ...labelLines(each),
      ...(each.targets.length > 0 ? ['→', each.targets.map(keyOf).join(', ')] : []),
    ].join(' ');
    rows.push({ transition, text, ...(isComposite ? { x, y: 0 } : { x: 0, y: LINE_HEIGHT * (rows.length + 1) + 2 }) });
    x += widthOf(text) + INNER_GAP;
  }
  return rows;
}

import { keyOf } from '../../model/actors/state-paths.ts';
import type { ChartRecord, ChartTransition } from '../../trace/format.ts';
import { typeText } from '../../trace/vocabulary.ts';

// What the layout, which runs in Node, and the page, which draws it, agree on.

/** Of the monospaced type in a chart. */
export const CHARACTER_WIDTH = 6.7;
export const LINE_HEIGHT = 14;
export const PADDING = 10;
const INNER_GAP = 18;
/** A longer guard has a line for each of its terms. */
const MAX_GUARD_LINE = 30;
/** The rows beside a state's name go on in a new line past this width. */
const MAX_ROW_WIDTH = 1000;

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
  const cause = trigger === 'always' ? [] : [trigger === 'after' ? `after ${on}` : typeText(on)];
  const lines = guard === undefined ? cause : [...cause, ...guardLines(`[${guard}]`)];
  return lines.length > 0 ? lines : ['always'];
}

/** A history state has the usual mark before its name: H, or H* if it is deep. */
export function titleOf(chart: ChartRecord, path: string): string {
  const { type, deep } = chart.states.find((state) => state.path === path)!;
  return `${type === 'history' ? (deep ? 'H* ' : 'H ') : ''}${keyOf(path) || chart.name}`;
}

export const widthOf = (text: string): number => CHARACTER_WIDTH * text.length;

/** A state's name is in larger type. */
export const titleWidthOf = (chart: ChartRecord, path: string): number => 1.1 * widthOf(titleOf(chart, path));

/**
 * A transition of a whole chart or region leaves every state in it, so an arrow from any one place would mislead. One to
 * the whole chart has no box to end at.
 */
export function hasArrow({ states }: ChartRecord, { source, targets }: ChartTransition): boolean {
  const isRegion = states[0]!.type === 'parallel' && !source.includes('.');
  return targets.length > 0 && source !== '' && !isRegion && !targets.includes('');
}

interface InnerRow extends Point {
  /** Undefined for an invocation. */
  readonly transition?: number;
  readonly text: string;
}

/**
 * Invocations, and transitions with no arrow, are written inside their state: under its name, or beside it if the state holds others,
 * since a screen is short of height. Each is placed from the start of the name.
 */
export function innerRows(chart: ChartRecord, path: string): InnerRow[] {
  const { states, transitions } = chart;
  const isOnlyState = states.length === 1;
  const isComposite = !isOnlyState && (path === '' || states.some((state) => state.path.startsWith(`${path}.`)));
  const invoked = states.find((state) => state.path === path)!.invoke ?? [];
  const texts: Omit<InnerRow, keyof Point>[] = invoked.map((id) => ({ text: `invoke ${id}` }));
  for (const [transition, each] of transitions.entries()) {
    if (each.source !== path || hasArrow(chart, each)) continue;
    const targets =
      each.targets.length > 0 ? ['→', each.targets.map((target) => titleOf(chart, target)).join(', ')] : [];
    // With no states to move between, a chart's actions are all that it does.
    const actions = isOnlyState && each.actions.length > 0 ? ['/', each.actions.join(', ')] : [];
    texts.push({ transition, text: [...labelLines(each), ...targets, ...actions].join(' ') });
  }
  if (!isComposite) return texts.map((row, index) => ({ ...row, x: 0, y: LINE_HEIGHT * (index + 1) + 2 }));
  const left = titleWidthOf(chart, path) + INNER_GAP;
  let [x, y] = [left, 0];
  return texts.map((row) => {
    if (x > left && x + widthOf(row.text) > MAX_ROW_WIDTH) [x, y] = [left, y + LINE_HEIGHT];
    const placed = { ...row, x, y };
    x += widthOf(row.text) + INNER_GAP;
    return placed;
  });
}

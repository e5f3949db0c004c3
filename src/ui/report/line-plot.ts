import * as Plot from '@observablehq/plot';
import type { LinePlot, PlotMark, PlotPoint, Series } from '../../experiments/sweep/plot-data.ts';
import { markup, type Markup } from './markup.ts';
import { CHARACTER_WIDTH, distinct, tickText, xScale, yScale } from './plot-scales.ts';
import { panel, shortened, svgFile } from './svg.ts';

/** Okabe and Ito's colours, which colour-blind readers can tell apart. Shapes do the same in black and white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333', '#8c6d31'];
const SHAPES = [
  ['circle', 'M-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0'],
  ['square', 'M-3.5,-3.5h7v7h-7z'],
  ['triangle', 'M0,-5L4.5,3H-4.5z'],
  ['diamond', 'M0,-5.5L3.5,0L0,5.5L-3.5,0z'],
  ['cross', 'M-1.5,-4.5h3v3h3v3h-3v3h-3v-3h-3v-3h3z'],
] as const;
const EVENT_COLOUR = '#b42318';
const DASH = '5 4';
const MAX_IN_LEGEND = 40;
const MAX_DOTS = 40;
const LINE_HEIGHT = 20;
const EDGE = 12;

const styleOf = (index: number): { colour: string; shape: (typeof SHAPES)[number] } => ({
  colour: COLOURS[index % COLOURS.length]!,
  shape: SHAPES[index % SHAPES.length]!,
});

function legend(names: readonly string[], series: readonly Series[], width: number, top: number): [Markup[], number] {
  let [x, y] = [EDGE, top];
  const shown = names.length > MAX_IN_LEGEND ? [] : names;
  const entries = shown.flatMap((name, index) => {
    if (name === '') return [];
    const text = shortened(name, 70);
    const entryWidth = 46 + CHARACTER_WIDTH * text.length;
    if (x > EDGE && x + entryWidth > width) [x, y] = [EDGE, y + LINE_HEIGHT];
    const { colour, shape } = styleOf(index);
    const dash = series.find((each) => each.name === name)?.isDashed ? DASH : 'none';
    const entry = markup`<g transform="translate(${Math.round(x + 12)},${y + 10})"><path d="M-12,0h24" stroke="${colour}" stroke-width="1.8" stroke-dasharray="${dash}"/><path d="${shape[1]}" fill="${colour}"/><text x="17" y="4" font-size="12" fill="currentColor">${text}</text></g>`;
    x += entryWidth;
    return [entry];
  });
  return [entries, entries.length > 0 ? y + LINE_HEIGHT : top];
}

/** Breaks text at spaces, into lines of about this many characters. */
const linesOf = (text: string, length: number): string[] =>
  shortened(text, 600).match(new RegExp(`\\S.{0,${length - 1}}(?=\\s|$)|\\S{1,${length}}`, 'gu')) ?? [];

/** Lines with confidence bands, as one SVG file. On an axis of categories they are dots with bars. */
export function linePlot(plot: LinePlot): string {
  const isLogX = plot.log === 'x' || plot.log === 'both';
  const isLogY = plot.log === 'y' || plot.log === 'both';
  const canShow = ({ x, y }: PlotPoint): boolean =>
    Number.isFinite(y) && (!isLogY || y > 0) && (typeof x === 'string' || (Number.isFinite(x) && (!isLogX || x > 0)));
  const references = (plot.marks ?? []).filter(canShow);
  const points = plot.series.flatMap((series) => series.points.filter(canShow));
  const names = distinct(plot.series.map(({ name }) => name));
  const facets = plot.series.length > 0 ? distinct(plot.series.map(({ facet }) => facet)) : [undefined];
  const columns = facets.length === 4 ? 2 : Math.min(3, facets.length);
  const [panelWidth, plotHeight] = columns === 1 ? [560, 330] : columns === 2 ? [440, 290] : [370, 270];
  const width = columns * panelWidth;

  const x = xScale(
    [...points, ...references].map((point) => point.x),
    isLogX,
    panelWidth - 80,
  );
  const categories = x.type === 'point' ? [...(x.domain as string[])] : undefined;
  const slot = (panelWidth - 80) / (categories?.length ?? 1);
  const slotLength = Math.max(1, Math.floor(slot / CHARACTER_WIDTH));
  const tickNames = categories?.map((name) => shortened(name, 28)) ?? [];
  const canWrap = tickNames.every(
    (name) => name.split(' ').every(({ length }) => length <= slotLength) && linesOf(name, slotLength).length <= 2,
  );
  const longest = Math.max(0, ...tickNames.map(({ length }) => length));
  const slant = canWrap ? 0 : Math.ceil(0.57 * CHARACTER_WIDTH * longest);
  const tickRoom = slant || (longest > slotLength ? 12 : 0);
  const categoryText = (name: string): string => linesOf(shortened(name, 28), canWrap ? slotLength : 28).join('\n');
  const ys = [
    ...points.flatMap(({ y, low = y, high = y }) => [y, low > 0 || !isLogY ? low : y, high]),
    ...references.map(({ y }) => y),
  ];
  const isNeverNegative = [...points, ...references].every(({ y }) => y >= 0);
  const y = yScale(ys, isLogY, isNeverNegative);
  const [floor, ceiling] = y.domain as [number, number];
  const tickLength = Math.max(...[floor, ceiling].map((end) => tickText(Number(end.toPrecision(2))).length));
  const yLabels = linesOf(plot.yLabel, Math.floor((plotHeight - 20) / CHARACTER_WIDTH)).slice(0, 3);
  const marginLeft = Math.round(30 + 14 * Math.max(1, yLabels.length) + CHARACTER_WIDTH * Math.max(3, tickLength));

  const titles = linesOf(plot.title ?? '', Math.floor(width / 8.4));
  const [entries, top] = legend(names, plot.series, width, 8 + LINE_HEIGHT * titles.length + (titles.length && 4));
  const marginTop = facets[0] === undefined ? 14 : 32;
  const height = plotHeight + tickRoom;
  const place = (point: { readonly x: number | string }): number | string => (categories ? String(point.x) : point.x);

  function marksOf(series: Series): Plot.Markish[] {
    const index = names.indexOf(series.name);
    const { colour, shape } = styleOf(index);
    const shown = series.points.filter((point) => canShow(point) && !point.isDoubtful);
    const doubtful = series.points.filter((point) => canShow(point) && point.isDoubtful);
    const spread = shown.filter(({ low, high }) => low !== undefined && high !== undefined);
    const reach = { x: place, y1: ({ low }: PlotPoint) => Math.max(floor, low!), y2: 'high' };
    const dx = categories ? (index - (names.length - 1) / 2) * Math.min(12, (0.7 * slot) / names.length) : 0;
    const isOrdered = shown.every((point, at) => at === 0 || point.x > shown[at - 1]!.x);
    return [
      categories || spread.length === 1 || !isOrdered
        ? Plot.ruleX(spread, { ...reach, stroke: colour, strokeWidth: 1.6, dx })
        : Plot.areaY(spread, { ...reach, fill: colour, fillOpacity: 0.16 }),
      categories
        ? null
        : Plot.line(shown, {
            x: 'x',
            y: 'y',
            stroke: colour,
            strokeWidth: 1.8,
            strokeDasharray: series.isDashed ? DASH : undefined,
          }),
      Plot.dot(doubtful, { x: place, y: 'y', fill: 'white', stroke: colour, symbol: shape[0], r: 4.2, dx }),
      Plot.dot(categories || (series.hasDots ?? shown.length <= MAX_DOTS) ? shown : [], {
        x: place,
        y: 'y',
        fill: colour,
        symbol: shape[0],
        r: categories ? 4.2 : 3.4,
        dx,
      }),
    ];
  }

  function eventMarks(): Plot.Markish[] {
    const [left, right] = x.domain as [number, number];
    const events = (plot.events ?? []).map((event) => ({ ...event, x: Math.max(left, event.x) }));
    const lasting = events.filter(({ to }) => to !== undefined);
    const text = {
      x: 'x',
      text: 'label',
      frameAnchor: 'top',
      rotate: -90,
      textAnchor: 'end',
      dx: -7,
      fontSize: 11,
    } as const;
    return [
      Plot.rectX(lasting, { x1: 'x', x2: ({ to }) => Math.min(right, to), fill: EVENT_COLOUR, fillOpacity: 0.1 }),
      Plot.ruleX(events, { x: 'x', stroke: EVENT_COLOUR, strokeDasharray: DASH }),
      Plot.text(events, { ...text, fill: EVENT_COLOUR, stroke: 'white', strokeWidth: 3 }),
    ];
  }

  function referencesIn(facet: string | undefined): Plot.Markish[] {
    const shown = references.filter((mark) => mark.facet === undefined || mark.facet === facet);
    const [left, right] = x.domain as [number, number];
    const middle = isLogX ? Math.sqrt(left * right) : (left + right) / 2;
    const isOnRight = (mark: PlotMark): boolean =>
      categories ? categories.indexOf(String(mark.x)) >= categories.length / 2 : Number(mark.x) > middle;
    const text = { x: place, y: 'y', text: ({ label }: PlotMark) => shortened(label, 40), fontSize: 11, dy: -9 };
    const halo = { fill: 'currentColor', stroke: 'white', strokeWidth: 3 };
    return [
      Plot.dot(shown, { x: place, y: 'y', symbol: 'circle', r: 6, stroke: 'currentColor', strokeWidth: 1.4 }),
      Plot.text(
        shown.filter((mark) => !isOnRight(mark)),
        { ...text, ...halo, textAnchor: 'start', dx: 8 },
      ),
      Plot.text(shown.filter(isOnRight), { ...text, ...halo, textAnchor: 'end', dx: -8 }),
    ];
  }

  const panels = facets.map((facet, index) => {
    const [left, upper] = [(index % columns) * panelWidth, top + Math.floor(index / columns) * height];
    const drawn = panel(
      {
        width: panelWidth,
        height,
        marginTop,
        marginLeft,
        marginRight: 18,
        marginBottom: 46 + tickRoom,
        x,
        y,
        marks: [
          // Given as a format, the text of some ticks of a logarithmic axis would be dropped.
          Plot.axisX({
            ticks: x.ticks,
            label: null,
            tickRotate: slant && -35,
            text: categories ? categoryText : tickText,
          }),
          Plot.axisY({ ticks: y.ticks, label: null, tickSize: 4, text: tickText }),
          Plot.gridY({ ticks: y.ticks }),
          Plot.frame({ anchor: 'left' }),
          Plot.frame({ anchor: 'bottom' }),
          plot.series.filter((series) => series.facet === facet).map(marksOf),
          referencesIn(facet),
          plot.events && eventMarks(),
        ],
      },
      left,
      upper,
    );
    const centre = left + (marginLeft + panelWidth - 18) / 2;
    const middle = upper + (marginTop + plotHeight - 46) / 2;
    const heading =
      facet !== undefined &&
      markup`<text x="${centre}" y="${upper + 22}" font-weight="600">${shortened(facet, 48)}</text>`;
    const yLabel = yLabels.map(
      (line, at) => markup`<text transform="translate(${left + 18 + 14 * at},${middle}) rotate(-90)">${line}</text>`,
    );
    const xLabel = markup`<text x="${centre}" y="${upper + height - 8}">${shortened(plot.xLabel, 52)}</text>`;
    return markup`${drawn}<g font-size="12" text-anchor="middle" fill="currentColor">${heading}${xLabel}${index % columns === 0 && yLabel}</g>`;
  });

  const bottom = top + Math.ceil(facets.length / columns) * height;
  const hasHidden = plot.series.some((series) => !series.points.every(canShow));
  const remarks = [
    plot.note,
    hasHidden && plot.log && 'Zeros are not shown.',
    names.length > MAX_IN_LEGEND && `${names.length} lines, too many for a legend.`,
  ];
  const notes = linesOf(remarks.filter(Boolean).join(' '), Math.floor(width / 6.2));
  return svgFile(width, bottom + 6 + 15 * notes.length, [
    markup`<title>${plot.title ?? `${plot.yLabel} against ${plot.xLabel}`}</title>`,
    ...titles.map(
      (line, at) =>
        markup`<text x="${EDGE}" y="${22 + LINE_HEIGHT * at}" font-size="14" font-weight="600" fill="currentColor">${line}</text>`,
    ),
    ...entries,
    ...panels,
    ...notes.map(
      (line, at) => markup`<text x="${EDGE}" y="${bottom + 13 + 15 * at}" font-size="11" fill="#57606a">${line}</text>`,
    ),
  ]);
}

import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { printable } from '../../common/printable.ts';
import { Markup, markup, type Content } from './markup.ts';

interface Drawn {
  readonly outerHTML: string;
  setAttribute(name: string, value: string): void;
}

export const shortened = (text: string, length: number): string =>
  printable(text.length > length ? `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…` : text);

/** One of Observable Plot's drawings, with more attributes on its root. */
export function drawing(options: Plot.PlotOptions, attributes: Readonly<Record<string, string | number>>): Markup {
  const { document } = parseHTML('<html></html>') as unknown as { document: NonNullable<Plot.PlotOptions['document']> };
  const drawn = Plot.plot({ ...options, document }) as unknown as Drawn;
  for (const [name, value] of Object.entries(attributes)) drawn.setAttribute(name, String(value));
  return new Markup(drawn.outerHTML);
}

/** A drawing placed at a point of a larger one. */
export const panel = (options: Plot.PlotOptions, x: number, y: number): Markup =>
  drawing(options, { 'font-size': 12, x, y });

/** A whole SVG file, on white. */
export function svgFile(width: number, height: number, parts: readonly Content[]): string {
  const size = markup`width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`;
  return markup`<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="system-ui, sans-serif" color="#222">
<rect width="100%" height="100%" fill="white"/>
${parts.map((part) => markup`${part}\n`)}</svg>
`.text;
}

/** Of a file that `svgFile` made. */
export const heightOf = (svg: string): number => Number(/ height="([\d.]+)"/.exec(svg)![1]);

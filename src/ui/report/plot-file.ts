import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { writeWhole } from '../../node/output-file.ts';

const PIXELS_PER_UNIT = 2;
const FONT = 'DejaVu Sans';

type Render = (svg: string) => Uint8Array;

/** The font comes with Spindle, so a plot looks the same on a machine that has none. */
async function loadRenderer(): Promise<Render> {
  const read = (path: string): Promise<Buffer> => readFile(createRequire(import.meta.url).resolve(path));
  const { initWasm, Resvg } = await import('@resvg/resvg-wasm');
  await initWasm(await read('@resvg/resvg-wasm/index_bg.wasm'));
  const fontBuffers = await Promise.all(
    ['DejaVuSans', 'DejaVuSans-Bold'].map((name) => read(`dejavu-fonts-ttf/ttf/${name}.ttf`)),
  );
  const font = { fontBuffers, defaultFontFamily: FONT, sansSerifFamily: FONT };
  return (svg) => new Resvg(svg, { font, fitTo: { mode: 'zoom', value: PIXELS_PER_UNIT } }).render().asPng();
}

let renderer: Promise<Render> | undefined;

export const pngOf = async (svg: string): Promise<Uint8Array> => (await (renderer ??= loadRenderer()))(svg);

/** Writes a plot as SVG, or as PNG if the name says so. */
export async function writePlot(path: string, inputs: readonly string[], svg: string): Promise<void> {
  const content = /\.png$/i.test(path) ? await pngOf(svg) : svg;
  await writeWhole(path, inputs, (write) => write(content));
}
